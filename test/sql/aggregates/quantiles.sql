CREATE TABLE scores (g INT, x INT) AS VALUES (1, 40), (1, 10), (1, 30), (1, 20), (1, NULL), (2, 7), (2, 7), (2, 9), (3, NULL);

SELECT g, median(x), percentile_cont(x, 0), percentile_cont(0.25) WITHIN GROUP (ORDER BY x DESC), approx_median(x), median(DISTINCT x)
FROM scores GROUP BY g;
--> 1 | 25.0 | 10.0 | 32.5 | 25.0 | 25.0
--> 2 | 7.0 | 7.0 | 8.0 | 7.0 | 8.0
--> 3 | NULL | NULL | NULL | NULL | NULL

SELECT median(x), percentile_cont(x, 1) FROM (VALUES (1.0), (CAST('NaN' AS DOUBLE)), (CAST('-inf' AS DOUBLE))) AS t(x);
--> 1.0 | NaN

SELECT median(CAST(x AS DECIMAL(30, 1))) FROM (VALUES ('100000000000000000000.1'), ('100000000000000000000.5'), ('1'), ('200000000000000000000')) AS t(x);
--> 100000000000000000000.3

SELECT percentile_cont(x, 1.5) FROM scores;
--! PLAN from 0 to 1

SELECT percentile_cont(x, g) FROM scores;
--! PLAN literal

-- 7919 and 100,000 have no common factor, so these are the numbers below 100,000, shuffled.
CREATE TABLE many AS SELECT value * 7919 % 100000 AS x FROM range(100000);

SELECT median(x), percentile_cont(x, 0.75), median(x % 3) FROM many;
--> 49999.5 | 74999.25 | 1.0

SELECT abs(approx_median(x) - 50000) < 200, abs(approx_percentile_cont(x, 0.999) - 99900) < 20, approx_percentile_cont(x, 1) FROM many;
--> true | true | 99999.0

-- With each value as its own weight, half of the weight lies below 100,000 / sqrt(2).
SELECT abs(approx_percentile_cont_with_weight(x, x, 0.5) - 70711) < 300 FROM many;
--> true

SELECT approx_percentile_cont_with_weight(x, -1, 0.5) FROM scores;
--! EXECUTION weight

SELECT approx_distinct(x % 1000), approx_distinct(x) BETWEEN 97000 AND 103000, approx_distinct(x % 3000) BETWEEN 2930 AND 3070,
  approx_distinct('key ' || x) BETWEEN 97000 AND 103000 FROM many;
--> 1000 | true | true | true
