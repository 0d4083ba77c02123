CREATE TABLE t (a INT, b TEXT) AS VALUES (1, 'z'), (2, 'y'), (3, 'y'), (NULL, 'x');

SELECT -a AS a FROM t ORDER BY a LIMIT 2;
--> -3
--> -2

SELECT b FROM t ORDER BY a DESC OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY;
--> y
--> y

SELECT a FROM t ORDER BY 1 NULLS FIRST LIMIT 1, 1 + 1;
--> 1
--> 2

SELECT DISTINCT b FROM t ORDER BY t.b DESC LIMIT ALL;
--> z
--> y
--> x

SELECT DISTINCT ON (b) a FROM t ORDER BY b, a DESC LIMIT NULL;
--> NULL
--> 3
--> 1

SELECT DISTINCT b FROM t ORDER BY a;
--! PLAN must be in the select list

SELECT DISTINCT ON (b) a FROM t ORDER BY a;
--! PLAN first keys of ORDER BY

SELECT a FROM t ORDER BY 2;
--! PLAN not in the select list

SELECT a FROM t LIMIT -1;
--! PLAN negative

SELECT a FROM t LIMIT 'one';
--! TYPE must be an integer
