WITH a (n) AS (VALUES (1), (2)), b AS (SELECT n * 10 AS n FROM a) SELECT * FROM b;
--> 10
--> 20

-- A table that is read twice is computed once.
WITH r AS (SELECT random() AS x) SELECT count(*) FROM r JOIN r AS s USING (x);
--> 1

WITH t AS (SELECT 1 AS n) SELECT * FROM (WITH t AS (SELECT n + 1 AS n FROM t) SELECT * FROM t) i, t;
--> 2 | 1

SELECT (WITH c AS (SELECT v.n * 2 AS m) SELECT x.m + y.m FROM c x, c y) FROM (VALUES (1), (2)) v (n);
--> 4
--> 8

WITH RECURSIVE powers (n) AS (SELECT 1 UNION ALL SELECT n * 3 FROM powers WHERE n < 9) SELECT * FROM powers;
--> 1
--> 3
--> 9

WITH RECURSIVE ring AS (SELECT 0 AS n UNION SELECT (n + 1) % 3 FROM ring) SELECT count(*) FROM ring;
--> 3

WITH a AS (SELECT 1), a AS (SELECT 2) SELECT * FROM a;
--! PLAN two tables named 'a'

WITH loop AS (SELECT 1 UNION ALL SELECT * FROM loop) SELECT * FROM loop;
--! PLAN No table named 'loop'
