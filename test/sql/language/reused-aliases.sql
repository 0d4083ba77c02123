CREATE TABLE t (a INT, b INT) AS VALUES (1, 10), (2, NULL), (3, 30);

SELECT a + 1 AS x, x * 2 AS y, x + y FROM t WHERE y > 4;
--> 3 | 6 | 9
--> 4 | 8 | 12

SELECT b + 1 AS x FROM t WHERE x IS NULL;
--> NULL

-- A column wins over an alias, even a column of an enclosing query.
SELECT a * 100 AS b, b FROM t WHERE b = 10;
--> 100 | 10

SELECT (SELECT x FROM (SELECT 7 AS a, a AS x)) FROM t;
--> 1
--> 2
--> 3

SELECT a % 2 AS odd, sum(b) AS total, total / count(*) AS mean, rank() OVER (ORDER BY total) FROM t GROUP BY odd;
--> 1 | 40 | 20 | 1
--> 0 | NULL | NULL | 2

SELECT a + 1 AS x, (SELECT count(*) FROM t u WHERE u.a < x) AS below, below + 1 FROM t WHERE below > 1;
--> 3 | 2 | 3
--> 4 | 3 | 4

SELECT {k: a} AS s, s.k, a + 1 AS x, array_transform([100], a -> a + x) FROM t WHERE a = 1;
--> {k: 1} | 1 | 2 | [102]

SELECT unnest([1, 2]) AS x, x * 10;
--> 1 | 10
--> 2 | 20

SELECT a AS x FROM t WHERE x > 5;

SELECT x, a AS x FROM t;
--! PLAN No column named 'x'

SELECT x + 1 AS x FROM t;
--! PLAN No column named 'x'

SELECT sum(a) AS total FROM t WHERE total > 1;
--! PLAN not allowed in WHERE

SELECT random() AS r FROM t WHERE r < 0.5;
--! PLAN another value each time

SELECT a AS c, c + c + c + c AS d, d + d + d + d AS e, e + e + e + e AS f, f + f + f + f AS g, g + g + g + g AS h,
  h + h + h + h AS i, i + i + i + i AS j, j + j + j + j AS k FROM t;
--! LIMIT may be used at most
