CREATE TABLE t (id INT, a INT[], x INT, n INT) AS VALUES
  (1, [1, 2, 1, 1], 1, 2), (2, [NULL, 1, NULL], NULL, 1), (3, NULL, 1, 1), (4, [1], 1, NULL), (5, [1], 1, -1);

SELECT id, array_remove(a, x), array_remove_n(a, x, n), array_remove_all(a, x) FROM t;
--> 1 | [2, 1, 1] | [2, 1] | [2]
--> 2 | NULL | NULL | NULL
--> 3 | NULL | NULL | NULL
--> 4 | [] | NULL | []
--> 5 | [] | [1] | []

SELECT id, array_replace(a, x, 0), array_replace_n(a, x, 0, n), array_replace_all(a, x, NULL), a FROM t;
--> 1 | [0, 2, 1, 1] | [0, 2, 0, 1] | [NULL, 2, NULL, NULL] | [1, 2, 1, 1]
--> 2 | [0, 1, NULL] | [0, 1, NULL] | [NULL, 1, NULL] | [NULL, 1, NULL]
--> 3 | NULL | NULL | NULL | NULL
--> 4 | [0] | NULL | [NULL] | [1]
--> 5 | [0] | [1] | [NULL] | [1]

SELECT array_sort(a), array_sort(a, 'desc'), array_sort(a, 'ASC', 'nulls last'), array_reverse(a), a
FROM (VALUES ([10, NULL, 9, 100])) AS v(a);
--> [NULL, 9, 10, 100] | [NULL, 100, 10, 9] | [9, 10, 100, NULL] | [100, 9, NULL, 10] | [10, NULL, 9, 100]

SELECT array_sort(['😀', 'Ａ', 'a']), array_sort([1], NULL);
--> [a, Ａ, 😀] | NULL

SELECT array_sort([1], 'up');
--! EXECUTION not 'up'

SELECT array_pop_front([1, 2]), array_pop_back([1, 2]), array_pop_back([]), array_compact([NULL, [NULL]]);
--> [2] | [1] | [] | [[NULL]]

SELECT array_distinct([2, NULL, 1, 2, NULL]), array_distinct([[1], [1], ['2']]), array_distinct([['a,b'], ['a', 'b']]);
--> [2, NULL, 1] | [[1], [2]] | [[a,b], [a, b]]

SELECT array_union([3, 1, 3], [NULL, 1]), array_intersect([1, NULL, 2, 1], [1, NULL]), array_except([1, 2, 2, NULL], [1]);
--> [3, 1, NULL] | [1, NULL] | [2, NULL]

SELECT array_union([1], NULL), array_intersect(NULL, [1]), array_except([1], NULL);
--> NULL | NULL | NULL
