CREATE TABLE t (i BIGINT) AS VALUES (-4), (-3), (-1), (0), (1), (3), (4), (NULL), (9223372036854775807);

SELECT i, [10, 20, 30][i], [10, 20, 30][i:3], [10, 20, 30][1:i] FROM t;
--> -4 | NULL | [10, 20, 30] | []
--> -3 | 10 | [10, 20, 30] | [10]
--> -1 | 30 | [30] | [10, 20, 30]
--> 0 | NULL | [10, 20, 30] | []
--> 1 | 10 | [10, 20, 30] | [10]
--> 3 | 30 | [30] | [10, 20, 30]
--> 4 | NULL | [] | [10, 20, 30]
--> NULL | NULL | NULL | NULL
--> 9223372036854775807 | NULL | [] | [10, 20, 30]

SELECT array_slice([1, 2, 3, 4, 5], 5, 1, -2), array_slice([1, 2, 3], 1, 3, -1), array_slice([], 1, 2);
--> [5, 3, 1] | [] | []

SELECT array_slice([1], 1, 1, 0);
--! EXECUTION stride

SELECT [false, true][1], [[1, 2], [3]][1][2], array_any_value([NULL, 0, 1]), array_any_value([NULL]);
--> false | 2 | 0 | NULL

SELECT array_max([1.0, 'NaN'::DOUBLE]), array_min(['b', NULL, 'B']), array_max([[1, 5], [2]]), array_min([]);
--> NaN | B | [2] | NULL

SELECT array_length([]), array_length([[1, 2, 3]], 2), array_length([1], 2), array_length([1], 0), array_length(NULL);
--> 0 | 3 | NULL | NULL | NULL

-- A struct is no dimension.
SELECT array_length([{a: 1, b: 2}], 2), array_ndims([{a: [1]}]), array_dims([{a: 1, b: 2}]), cardinality([{a: 1, b: 2}]);
--> NULL | 1 | [1] | 1

SELECT array_dims([[1, 2], [3, 4], [5, 6]]), array_dims([]), array_dims([[]]), cardinality([[1], NULL, [2, 3]]);
--> [3, 2] | NULL | [1, 0] | 3

SELECT empty([]), empty([[]]), empty(NULL::INT[]), arrow_typeof(array_length([1]));
--> true | false | NULL | UInt64
