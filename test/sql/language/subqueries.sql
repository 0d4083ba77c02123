CREATE TABLE t (a INT, b INT) AS VALUES (1, 10), (2, 20), (3, NULL);

SELECT a FROM t WHERE a >= ALL (SELECT a FROM t);
--> 3

SELECT 5 < ALL (SELECT b FROM t), 15 < ALL (SELECT b FROM t), 15 < SOME (SELECT b FROM t), 1 > ALL (SELECT b FROM t WHERE false);
--> NULL | false | true | true

SELECT a FROM t WHERE (a, b) IN (SELECT 2, 20);
--> 2

SELECT 2 = ANY ([1, 2]), 2 > ANY ([3, NULL]), 2 < ALL ([3, 4]), 2 < ALL ([3, NULL]);
--> true | false | true | NULL

SELECT (SELECT max(a) FROM t) BETWEEN 2 AND 4, CASE (SELECT min(a) FROM t) WHEN 0 THEN 'no' WHEN 1 THEN 'yes' END;
--> true | yes

SELECT (SELECT max(u.a) FROM t u WHERE u.a < t.a) AS before FROM t ORDER BY before + a DESC NULLS LAST LIMIT 1;
--> 2

-- An aggregate over the enclosing query's columns belongs to that query.
SELECT (SELECT count(*) FROM t u WHERE u.a < max(t.a)) FROM t;
--> 2

SELECT (SELECT a, b FROM t);
--! PLAN must give 1 column

SELECT a FROM t WHERE (SELECT count(*) FROM t u WHERE u.a <= t.a) BETWEEN (SELECT 2) AND (SELECT max(a) - 1 FROM t);
--> 2
