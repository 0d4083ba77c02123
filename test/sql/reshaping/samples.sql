CREATE TABLE numbers AS SELECT value AS n, CASE WHEN value % 2 = 0 THEN 1 END AS flag FROM range(10000);

SELECT count(*), count(DISTINCT n), max(n) > 5000, min(n) < 5000 FROM numbers USING SAMPLE 100;
--> 100 | 100 | true | true

SELECT count(*) FROM numbers AS t TABLESAMPLE (20000 ROWS);
--> 10000

-- Equal rows are drawn each on its own.
SELECT count(*) BETWEEN 800 AND 1200, count(flag) BETWEEN 350 AND 650 FROM (SELECT flag FROM numbers) USING SAMPLE 10% (bernoulli, 7);
--> true | true

SELECT count(*) BETWEEN 120 AND 380 FROM numbers TABLESAMPLE SYSTEM (2.5 PERCENT);
--> true

SELECT count(*) FROM range(1005) TABLESAMPLE RESERVOIR (10%);
--> 101

SELECT (SELECT count(*) FROM numbers USING SAMPLE 0%), (SELECT count(*) FROM numbers USING SAMPLE 100 PERCENT), (SELECT count(*) FROM numbers USING SAMPLE 0);
--> 0 | 10000 | 0

-- A seed picks the same rows, and another seed others.
SELECT count(*) FROM numbers a TABLESAMPLE 50 ROWS REPEATABLE (1) JOIN numbers b TABLESAMPLE RESERVOIR (50) REPEATABLE (1) USING (n);
--> 50

SELECT count(*) < 10 FROM numbers a TABLESAMPLE 50 REPEATABLE (1) JOIN numbers b TABLESAMPLE 50 REPEATABLE (2) USING (n);
--> true

-- The sample is drawn from the joined rows, before WHERE.
SELECT count(*) < 50 FROM numbers WHERE n < 100 USING SAMPLE 100;
--> true

SELECT count(DISTINCT a.value), count(*) BETWEEN 4000 AND 6000 FROM range(10) a, range(1000) b USING SAMPLE 50%;
--> 10 | true

SELECT * FROM range(0) USING SAMPLE 5 (reservoir, 1);

PREPARE some AS SELECT count(*) FROM numbers TABLESAMPLE RESERVOIR ($1 PERCENT) REPEATABLE ($2);
EXECUTE some(1.5, 3);
--> 150

EXECUTE some(101, 3);
--! EXECUTION from 0 to 100

SELECT * FROM numbers USING SAMPLE 101%;
--! PLAN from 0 to 100

SELECT * FROM numbers USING SAMPLE 1.5;
--! TYPE must be an integer

SELECT * FROM numbers TABLESAMPLE BERNOULLI (10);
--! PLAN needs a percentage

SELECT * FROM numbers USING SAMPLE 10% (block);
--! SYNTAX Expected RESERVOIR or BERNOULLI or SYSTEM
