CREATE TABLE t (id INT, a INT[], n INT) AS VALUES (1, [1, 2], 2), (2, [], 0), (3, NULL, 1), (4, [NULL, 5], NULL);

SELECT [1, 2.5, NULL], [], [[1], NULL, []], arrow_typeof([1, 2.5]), arrow_typeof([[1], []]);
--> [1.0, 2.5, NULL] | [] | [[1], NULL, []] | List(Float64) | List(List(Int64))

SELECT [9007199254740993, -1], [true, NULL], [DATE '2024-02-29'];
--> [9007199254740993, -1] | [true, NULL] | [2024-02-29]

SELECT [1, [2]];
--! TYPE no common type

SELECT id, array_append(a, n), array_prepend(n, a) FROM t;
--> 1 | [1, 2, 2] | [2, 1, 2]
--> 2 | [0] | [0]
--> 3 | [1] | [1]
--> 4 | [NULL, 5, NULL] | [NULL, NULL, 5]

SELECT array_append([[1]], [2, 3]), array_append([1], 0.5), 0 || [1] || 2;
--> [[1], [2, 3]] | [1.0, 0.5] | [0, 1, 2]

SELECT id, array_concat(a, a), array_concat(a, [7]), array_concat([[0]], a) FROM t;
--> 1 | [1, 2, 1, 2] | [1, 2, 7] | [[0], [1, 2]]
--> 2 | [] | [7] | [[0], []]
--> 3 | NULL | [7] | [[0]]
--> 4 | [NULL, 5, NULL, 5] | [NULL, 5, 7] | [[0], [NULL, 5]]

SELECT arrow_typeof(array_concat(arrow_cast([1], 'LargeList(Int32)'), arrow_cast([2], 'FixedSizeList(1, Int64)')));
--> LargeList(Int64)

SELECT flatten([[[1], [2]], NULL, [[3]]]), flatten([1, 2]), flatten(NULL);
--> [[1], [2], [3]] | [1, 2] | NULL

SELECT id, array_repeat(a, n), array_resize(a, n + 1, 9) FROM t;
--> 1 | [[1, 2], [1, 2]] | [1, 2, 9]
--> 2 | [] | [9]
--> 3 | [NULL] | NULL
--> 4 | NULL | NULL

SELECT array_repeat('x', -3), array_resize([1, 2, 3], 1), array_resize([[1]], 2);
--> [] | [1] | [[1], NULL]

SELECT array_resize([1], -1);
--! EXECUTION array_resize

SELECT array_repeat(1, 9223372036854775807);
--! LIMIT array_repeat

SELECT array_repeat(array_repeat(1, 100000), 100000);
--! LIMIT the limit is 33554432

SELECT array_resize([1], 40000000);
--! LIMIT array_resize

SELECT id, arrays_zip(a, ['x']) FROM t;
--> 1 | [{1: 1, 2: x}, {1: 2, 2: NULL}]
--> 2 | [{1: NULL, 2: x}]
--> 3 | [{1: NULL, 2: x}]
--> 4 | [{1: NULL, 2: x}, {1: 5, 2: NULL}]
