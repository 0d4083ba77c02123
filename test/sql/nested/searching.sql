CREATE TABLE t (id INT, a DOUBLE[], x DOUBLE) AS VALUES
  (1, [1, 2, 1], 1), (2, [NULL, 3], NULL), (3, NULL, 1), (4, [0, 'NaN'::DOUBLE], 'NaN'::DOUBLE), (5, [0], -0.0), (6, [NULL], 7);

SELECT id, array_has(a, x), array_position(a, x), array_positions(a, x), array_has([1, 0, 'NaN'::DOUBLE], x) FROM t;
--> 1 | true | 1 | [1, 3] | true
--> 2 | NULL | 1 | [1] | NULL
--> 3 | NULL | NULL | NULL | true
--> 4 | true | 2 | [2] | true
--> 5 | true | 1 | [1] | true
--> 6 | false | NULL | [] | false

SELECT id, array_has_all(a, [1, 2]), array_has_any(a, [3, 0]), array_has_all([0, 1, 2], a) FROM t;
--> 1 | true | false | true
--> 2 | false | true | false
--> 3 | NULL | NULL | NULL
--> 4 | false | true | false
--> 5 | false | true | true
--> 6 | false | false | false

SELECT array_has([[1, NULL], [2]], [1, NULL]), array_has([{a: 'x'}], {a: 'y'}), array_has([x'01'], x'01');
--> true | false | true

SELECT array_has([9007199254740993], 9007199254740992), array_has_all([1], []), array_has_any([1], []);
--> false | true | false

SELECT array_position([1, 2, 1], 1, 2), array_position([1], 1, 2);
--> 3 | NULL

SELECT array_position([1], 1, 0);
--! EXECUTION cannot start at 0
