CREATE TABLE t (n INT, start TIMESTAMP(0), stop TIMESTAMP(0)) AS VALUES
  (1, '2024-01-01 00:00:00', '2024-01-01 23:59:59'), (2, '2024-01-01 00:00:00', '2024-01-03 00:00:00'),
  (3, '2024-01-01 00:00:00', '2024-03-01 00:00:00'), (4, '2024-03-01 00:00:00', '2024-01-01 00:00:00'), (5, NULL, NULL);

SELECT stop - start < INTERVAL '1 day', INTERVAL '2 days' = stop - start, stop - start >= INTERVAL '2 months',
  stop - start BETWEEN INTERVAL '23:59:59.5' AND INTERVAL '1 week', stop - start IN (INTERVAL '60 days', INTERVAL '48 hours') FROM t ORDER BY n;
--> true | false | false | false | false
--> false | true | false | true | true
--> false | false | true | false | true
--> true | false | false | false | false
--> NULL | NULL | NULL | NULL | NULL

SELECT stop - start >= INTERVAL (n) DAY, stop - start > -INTERVAL '1 month', stop - start < '3 days'::INTERVAL FROM t ORDER BY n;
--> false | true | true
--> true | true | true
--> true | true | false
--> false | false | true
--> NULL | NULL | NULL

SELECT TIMESTAMP '2024-03-01' - TIMESTAMP '2024-01-01' < INTERVAL '1 day', TIMESTAMP '2224-03-01' - TIMESTAMP '2024-01-01' < INTERVAL '1000 years',
  '9999-12-31'::TIMESTAMP(0) - '2024-01-01'::TIMESTAMP(0) > INTERVAL '1 year';
--> false | true | true

SELECT count(*) FROM t a JOIN t b ON a.stop - b.start BETWEEN INTERVAL '1 day' AND INTERVAL '1 month';
--> 3
