CREATE TABLE t (n INT, start TIMESTAMP(0), stop TIMESTAMP(0)) AS VALUES
  (2, '2024-01-31 00:00:00', '2024-01-31 00:00:03'), (-1, '2024-03-31 00:00:00', '2024-03-31 00:01:01'), (NULL, NULL, NULL);

SELECT start + INTERVAL (n) DAY, start::DATE + INTERVAL (n - 1) MONTHS, n * INTERVAL '1 day 2 hours', INTERVAL '1 day' / n FROM t;
--> 2024-02-02T00:00:00 | 2024-02-29 | 2 days 4 hours | 12 hours
--> 2024-03-30T00:00:00 | 2024-01-31 | -1 days -2 hours | -1 days
--> NULL | NULL | NULL | NULL

SELECT INTERVAL '1 month 1 day 1 hour' * 1.5, INTERVAL '1 month' * 0.1, INTERVAL '-1 month 1 day' / 4, INTERVAL '2 seconds' / 3, INTERVAL '1 hour' * 0.25::DECIMAL(3, 2), INTERVAL '1 day' * NULL;
--> 1 mons 16 days 13 hours 30 mins | 3 days | -7 days -6 hours | 0.666666667 secs | 15 mins | NULL

SELECT epoch((stop - start) * n), epoch((stop - start) / 2), epoch(0.1 * (stop - start)), (stop - start) / ((stop - start) / 4) FROM t;
--> 6.0 | 1.5 | 0.3 | 4.0
--> -61.0 | 30.5 | 6.1 | 4.0
--> NULL | NULL | NULL | NULL

SELECT epoch(avg(stop - start)), epoch(median(stop - start)), epoch(quantile_disc(stop - start, 1)) FROM t;
--> 32.0 | 32.0 | 61.0

SELECT avg(stop - start), median(stop - start), max(INTERVAL (n) DAY) FROM t WHERE n > 9;
--> NULL | NULL | NULL

SELECT epoch_ns(median(at - TIMESTAMP '1970-01-01 00:00:00')) FROM (VALUES (TIMESTAMP '2024-01-01 00:00:00.000000001'), (TIMESTAMP '2024-01-01 00:00:00.000000003')) AS v(at);
--> 1704067200000000002

SELECT INTERVAL '1 day' / 0;
--! EXECUTION Divide by zero

SELECT INTERVAL (3000000000) DAY;
--! EXECUTION out of range

SELECT INTERVAL '1 day' * 'NaN'::DOUBLE;
--! EXECUTION cannot be scaled by NaN

SELECT 2 / INTERVAL '1 day';
--! TYPE Cannot apply /

SELECT start + INTERVAL 2 * n DAY FROM t;
--! SYNTAX INTERVAL (2 * n) DAY

SELECT INTERVAL 1 + 1 DAY;
--! SYNTAX needs brackets

SET datafusion.sql_parser.dialect = 'MySQL';

SELECT DATE '2024-03-10' - INTERVAL 1 + '2' DAY, INTERVAL '7' - 1 - 2 MONTH, -INTERVAL 3 + 1 HOUR, INTERVAL 1 DAY + INTERVAL 2 HOUR;
--> 2024-03-07 | 4 mons | -2 hours | 1 days 2 hours
