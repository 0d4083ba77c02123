SELECT CAST(x AS DATE) FROM (VALUES ('2024-02-29'), ('2024-3-5'), ('19991231'), ('+12000-01-02'), ('2024-05-17T23:30:00-02:00')) AS t(x);
--> 2024-02-29
--> 2024-03-05
--> 1999-12-31
--> +12000-01-02
--> 2024-05-18

SELECT CAST('2023-02-29' AS DATE);
--! EXECUTION '2023-02-29'

SELECT TRY_CAST(x AS DATE) FROM (VALUES ('1900-02-29'), ('2024-13-01'), ('2024-01-00'), ('soon'), ('')) AS t(x);
--> NULL
--> NULL
--> NULL
--> NULL
--> NULL

SELECT CAST(x AS TIME) FROM (VALUES ('9:05'), ('12:00:01 AM'), ('1:02:03.5 pm'), ('23:59:59.1234567891')) AS t(x);
--> 09:05:00
--> 00:00:01
--> 13:02:03.500
--> 23:59:59.123456789

SELECT TRY_CAST('24:00:00' AS TIME), TRY_CAST('13:00 PM' AS TIME);
--> NULL | NULL

SELECT CAST(x AS TIMESTAMP) FROM (VALUES
  ('2024-05-17'), ('2024-05-17 10:30'), ('2024-05-17T10:30:05.000001'), ('2024-05-17 10:30:05+05:30'),
  ('2024-05-17 10:30:05 Asia/Tokyo'), ('1969-12-31 23:59:59.25')) AS t(x);
--> 2024-05-17T00:00:00
--> 2024-05-17T10:30:00
--> 2024-05-17T10:30:05.000001
--> 2024-05-17T05:00:05
--> 2024-05-17T01:30:05
--> 1969-12-31T23:59:59.250

-- Nanoseconds reach the year 2262, seconds much further.
SELECT TRY_CAST('2300-01-01' AS TIMESTAMP), arrow_cast('2300-01-01', 'Timestamp(s)');
--> NULL | 2300-01-01T00:00:00

SELECT CAST(DATE '2300-01-01' AS TIMESTAMP);
--! EXECUTION Timestamp(ns)

SELECT CAST(t AS DATE), CAST(t AS TIME), CAST(t AS BIGINT), CAST(t AS VARCHAR)
FROM (VALUES (TIMESTAMP '1969-12-31 23:00:00')) AS v(t);
--> 1969-12-31 | 23:00:00 | -3600000000000 | 1969-12-31T23:00:00

SELECT CAST(19860 AS DATE), CAST(DATE '2024-05-17' AS INT), arrow_cast(DATE '2024-05-17', 'Date64');
--> 2024-05-17 | 19860 | 2024-05-17T00:00:00

SELECT CAST(x AS INTERVAL) FROM (VALUES
  ('1 year 2 months'), ('1.5 years'), ('1.5 months'), ('1.5 weeks'), ('-1.25 days'), ('90min'), ('2 days 03:04:05.5'), ('0 s')) AS t(x);
--> 14 mons
--> 18 mons
--> 1 mons 15 days
--> 10 days 12 hours
--> -1 days -6 hours
--> 1 hours 30 mins
--> 2 days 3 hours 4 mins 5.500000000 secs
--> 0 secs

SELECT TRY_CAST(x AS INTERVAL) FROM (VALUES ('1 day 1 day'), ('day'), ('1 2 days'), ('3 fortnights'), ('9999999999 days')) AS t(x);
--> NULL
--> NULL
--> NULL
--> NULL
--> NULL

SELECT arrow_cast('14 months', 'Interval(YearMonth)'), arrow_cast('1 day 1.5 seconds', 'Interval(DayTime)');
--> 1 years 2 mons | 1 days 1.500 secs

SELECT arrow_cast(-90061, 'Duration(s)'), arrow_cast(INTERVAL '90 seconds', 'Duration(ms)');
--> -1 days -1 hours -1 mins -1 secs | 0 days 0 hours 1 mins 30.000 secs

SELECT arrow_cast(INTERVAL '1 month', 'Duration(s)');
--! EXECUTION 1 mons
