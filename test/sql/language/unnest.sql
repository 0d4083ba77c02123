CREATE TABLE t AS VALUES (1, [10, 20], [[1], [2, 3]]), (2, [], NULL);

SELECT column1, unnest(column2), unnest(['a']) FROM t;
--> 1 | 10 | a
--> 1 | 20 | NULL
--> 2 | NULL | a

SELECT unnest(unnest(column3)) + 1 FROM t;
--> 2
--> 3
--> 4

SELECT unnest(unnest([{a: 1, b: 'x'}, {a: 2, b: 'y'}]));
--> 1 | x
--> 2 | y

SELECT unnest([1, 1, 2]) AS n, count(*) FROM t GROUP BY n;
--> 1 | 4
--> 2 | 2

SELECT unnest(array_agg(column1 ORDER BY column1)) FROM t;
--> 1
--> 2

SELECT column1, n FROM t, unnest(t.column2) AS u (n);
--> 1 | 10
--> 1 | 20

SELECT unnest(1);
--! TYPE needs a list or a struct

SELECT 1 FROM t WHERE unnest(column2) > 1;
--! PLAN not allowed in WHERE
