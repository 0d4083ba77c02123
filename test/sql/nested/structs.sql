CREATE TABLE t (id INT, s STRUCT<a INT, b STRUCT<c VARCHAR>>) AS VALUES
  (1, {a: 0, b: {c: 'x'}}), (2, {a: NULL, b: NULL}), (3, NULL);

SELECT id, s.a, s['b']['c'], get_field(s, 'b', 'c'), struct(id, s.a), named_struct('k', s.b) FROM t;
--> 1 | 0 | x | x | {c0: 1, c1: 0} | {k: {c: x}}
--> 2 | NULL | NULL | NULL | {c0: 2, c1: NULL} | {k: NULL}
--> 3 | NULL | NULL | NULL | {c0: 3, c1: NULL} | {k: NULL}

SELECT named_struct('Name', 1)['name'], named_struct('A', 1, 'a', 2)['a'], get_field(NULL, 'a');
--> 1 | 2 | NULL

SELECT s['z'] FROM t;
--! PLAN no field named z. The fields are: a, b

SELECT get_field(s, 'a', 'b') FROM t;
--! TYPE Only structs and maps have fields

SELECT named_struct(s.b.c, 1) FROM t;
--! TYPE must be a string literal

SELECT named_struct('a', 1, 'a', 2);
--! PLAN stands twice

CREATE TABLE starred AS SELECT * FROM (VALUES (1, {a: 1, b: {c: 'x', d: 2}}), (2, NULL)) AS v(id, s);

SELECT id, s.*, starred.s.b.* FROM starred;
--> 1 | 1 | {c: x, d: 2} | x | 2
--> 2 | NULL | NULL | NULL | NULL

SELECT e, d FROM (SELECT s.b.* REPLACE (id AS d) RENAME (c AS e), s.* EXCLUDE (b) FROM starred) WHERE a = 1;
--> x | 1

SELECT ('{"x": 1, "y": [2]}'::STRUCT(x INT, y INT[])).*, ({n: count(*)}).* FROM starred WHERE id > 9;
--> 1 | [2] | 0

-- A table wins over a column.
SELECT s.* FROM (SELECT {a: 1} AS s, 2 AS b) AS s;
--> {a: 1} | 2

SELECT id.* FROM starred;
--! TYPE Only a table or a struct

SELECT ({a: 1, b: 2}).*;
--> 1 | 2
