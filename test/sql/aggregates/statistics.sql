CREATE TABLE points (g INT, x DOUBLE, y DOUBLE) AS VALUES
  (1, 1, 2), (1, 3, 8), (1, 5, 8), (1, NULL, 1), (2, 4, 4), (3, NULL, NULL);

SELECT g, var(x), stddev(x), round(var_pop(x), 4), round(stddev_pop(x), 4) FROM points GROUP BY g;
--> 1 | 4.0 | 2.0 | 2.6667 | 1.633
--> 2 | NULL | NULL | 0.0 | 0.0
--> 3 | NULL | NULL | NULL | NULL

SELECT g, covar(y, x), covar_pop(y, x), round(corr(y, x), 4), regr_count(y, x), regr_slope(y, x), regr_intercept(y, x), regr_r2(y, x)
FROM points GROUP BY g;
--> 1 | 6.0 | 4.0 | 0.866 | 3 | 1.5 | 1.5 | 0.75
--> 2 | NULL | 0.0 | NULL | 1 | NULL | NULL | NULL
--> 3 | NULL | NULL | NULL | 0 | NULL | NULL | NULL

SELECT regr_avgx(y, x), regr_avgy(y, x), regr_sxx(y, x), regr_syy(y, x), regr_sxy(y, x) FROM points WHERE g = 1;
--> 3.0 | 6.0 | 8.0 | 24.0 | 12.0

-- Values that lie close together far from zero do not cancel.
SELECT var(x + 1e15) FROM points WHERE g = 1;
--> 4.0

-- With its four more places, the mean of narrow decimals no longer fits 32 bits.
CREATE TABLE prices (p DECIMAL(10, 4)) AS VALUES (100), (125), (300);

SELECT avg(p), avg(DISTINCT p) FROM prices;
--> 175.00000000 | 175.00000000
