CREATE TABLE words (key INT, end INT, left INT, "order" INT, values INT, interval INT, "Mixed" INT, größe INT) AS VALUES (1, 2, 3, 4, 5, 6, 7, 8);

SELECT key, end, left, order, values, interval, mixed, größe, w.end, left('abc', key) AS from FROM words w;
--> 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 2 | a

SELECT key rows, end AS limit, FROM words ORDER BY rows;
--> 1 | 2

SELECT public.words.key, datafusion.public.words.`end` FROM words;
--> 1 | 2

SELECT "mixed" FROM words;
--! PLAN Did you mean 'Mixed'

SELECT * FROM wrods;
--! PLAN Did you mean 'words'

SELECT uper('a');
--! PLAN Did you mean 'upper'

SELECT key FROM words a, words b;
--! PLAN ambiguous

CREATE TABLE t (a INT, b INT, c INT) AS VALUES (1, 2, 3);

SELECT "t.a + Int64(1)", "sum(t.b)", "count(*)" FROM (SELECT a + 1, sum(b), count(*) FROM t GROUP BY a);
--> 2 | 2 | 1

SELECT "a:1" FROM (SELECT a, b AS a FROM t) twice;
--> 2

SELECT * EXCLUDE (a) REPLACE (c * 10 AS c) FROM t;
--> 2 | 30

SELECT t.* EXCEPT (b, c), x.* FROM t, (SELECT 9) x;
--> 1 | 9

SELECT z FROM (SELECT * RENAME (a AS z) FROM t);
--> 1

SELECT * ILIKE '%E_D' FROM words;
--> 2

SELECT * EXCEPT (a, b, c) FROM t;
--! PLAN No column is left

SELECT * FROM t AS u (x, y);
--! PLAN has 3 columns, but 2 names

FROM t SELECT c;
--> 3

SELECT offset + 1, limit FROM (SELECT 1 AS offset, 5 AS limit) WHERE offset < limit LIMIT 1 OFFSET 0;
--> 2 | 5

-- An unfinished clause is not an alias.
SELECT * FROM t LIMIT;
--! SYNTAX Expected an expression

SELECT * FROM t ORDER;
--! SYNTAX Did not expect 'ORDER'

SELECT a LIKE FROM t;
--! SYNTAX Expected an expression

ALTER TABLE t ADD COLUMN d INT;
--! NOT_IMPLEMENTED ALTER
