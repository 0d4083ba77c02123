-- 7919 and 30,000 have no common factor, so `n` is each number below 30,000, shuffled.
CREATE TABLE shuffled AS SELECT value AS id, value * 7919 % 30000 AS n FROM range(30000);

SELECT count(*) FROM (
  SELECT n, row_number() OVER (ORDER BY n DESC) AS falling, rank() OVER (PARTITION BY n % 7 ORDER BY n / 70 * 0.5) AS tens,
    lag(n) OVER (PARTITION BY 'part ' || (n % 3) ORDER BY 'the same start ' || (100000 + n)) AS previous FROM shuffled)
WHERE falling = 30000 - n AND tens = n / 70 * 10 + 1 AND coalesce(previous, n - 3) = n - 3 AND (previous IS NULL) = (n < 3);
--> 30000

-- Rows that tie keep their order, also when they arrive nearly sorted.
SELECT count(*) FROM (SELECT id, row_number() OVER (PARTITION BY id % 2 ORDER BY id / 8, id % 4 DESC) AS place FROM shuffled)
WHERE place = id / 8 * 4 + CASE WHEN id % 4 < 2 THEN 3 ELSE 1 END + id % 8 / 4;
--> 30000

-- These frames take in more rows at once than one call of a pipeline may.
SELECT count(*) FROM (
  SELECT value, sum(value) OVER w AS whole, count(*) OVER (ORDER BY value ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS rest,
    max(value) OVER (ORDER BY value RANGE BETWEEN 70000 FOLLOWING AND 70001 FOLLOWING) AS far
  FROM range(80000) WINDOW w AS (ORDER BY value ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
WHERE whole = 3199960000 AND rest = 80000 - value AND far IS NOT DISTINCT FROM CASE WHEN value < 10000 THEN least(value + 70001, 79999) END;
--> 80000

SELECT part, n FROM (SELECT n % 2 AS part, n, row_number() OVER (PARTITION BY n % 2 ORDER BY n * 1.5 DESC) AS place FROM shuffled)
WHERE place < 3;
--> 0 | 29998
--> 0 | 29996
--> 1 | 29999
--> 1 | 29997

-- Keys that differ only beyond a float's precision, in partitions that have to be hashed.
SELECT n FROM shuffled QUALIFY dense_rank() OVER (PARTITION BY 'part ' || (n % 2), n < 10 ORDER BY 1e12 + n) = 2 ORDER BY n;
--> 2
--> 3
--> 12
--> 13
