CREATE TABLE t (id INT, a INT[]) AS VALUES (1, [1, 2, 3]), (2, [NULL, 2]), (3, NULL), (4, []);

SELECT id, array_transform(a, x -> x + id), array_filter(a, x -> x > id), array_any_match(a, x -> x > 2) FROM t;
--> 1 | [2, 3, 4] | [2, 3] | true
--> 2 | [NULL, 4] | [] | NULL
--> 3 | NULL | NULL | NULL
--> 4 | [] | [] | false

SELECT array_transform([[1, 2], [3]], x -> array_transform(x, y -> y * array_length(x)::INT));
--> [[2, 4], [3]]

SELECT array_transform([1, NULL], id -> coalesce(id, 0)), array_transform(['a'], s -> {name: upper(s)}) FROM t WHERE id = 4;
--> [1, 0] | [{name: A}]

SELECT array_transform([1, 0], x -> 1 / x);
--! EXECUTION Divide by zero

SELECT array_filter([1], x -> x + 1);
--! TYPE array_filter
