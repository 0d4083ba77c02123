CREATE TABLE t (id INT, at TIMESTAMP) AS VALUES (1, TIMESTAMP '2023-01-01 04:05:06.789123'), (2, TIMESTAMP '1969-12-31 23:59:59.9994'), (3, NULL);

SELECT year(at), quarter(at), month(at), day(at), dayofweek(at), isodow(at), dayofyear(at), week(at), isoyear(at), yearweek(at) FROM t;
--> 2023 | 1 | 1 | 1 | 0 | 7 | 1 | 52 | 2022 | 202252
--> 1969 | 4 | 12 | 31 | 3 | 3 | 365 | 1 | 1970 | 197001
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT hour(at), minute(at), second(at), millisecond(at), microsecond(at), dayname(at), monthname(at), last_day(at), epoch_ms(at), epoch_us(at) FROM t;
--> 4 | 5 | 6 | 6789 | 6789123 | Sunday | January | 2023-01-31 | 1672545906789 | 1672545906789123
--> 23 | 59 | 59 | 59999 | 59999400 | Wednesday | December | 1969-12-31 | 0 | -600
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT year(at), last_day(at), epoch(at), date_diff('day', at, at), time_bucket(INTERVAL '1 day', at), strftime(at, '%Y') FROM t WHERE id > 9;

SELECT arrow_typeof(year(at)), year(NULL), year('2024-02-03'), last_day(DATE '2024-02-01'), last_day(DATE '9999-12-01'), decade(at), century(DATE '2000-12-31'), millennium(at) FROM t WHERE id = 1;
--> Int64 | NULL | 2024 | 2024-02-29 | 9999-12-31 | 202 | 20 | 3

SELECT year, month(month) FROM (SELECT 1 AS year, DATE '2024-02-03' AS month);
--> 1 | 2

SELECT epoch_ms(1500), epoch(DATE '1970-01-02'), epoch_ms(TIME '01:00:00.5'), epoch(INTERVAL '1 year 1 month'), epoch_ms(INTERVAL '1 day 1.5 seconds');
--> 1970-01-01T00:00:01.500 | 86400.0 | 3600500 | 34149600.0 | 86401500

-- Of a duration, EXTRACT gives totals, and these give what a clock would show.
SELECT day(span), hour(span), minute(span), millisecond(span), hour(-span), epoch(span), EXTRACT(hour FROM span)
FROM (SELECT TIMESTAMP '2020-01-03 05:06:07.5' - TIMESTAMP '2020-01-01 00:00:00' AS span);
--> 2 | 5 | 6 | 7500 | -5 | 191167.5 | 53

SELECT year(1);
--! TYPE year(expression) cannot be called with (Int64)

SELECT epoch_ns(DATE '9999-12-31');
--! EXECUTION out of range

-- date_diff counts the boundaries that are crossed.
SELECT unit, date_diff(unit, TIMESTAMP '1969-12-31 23:59:59.9', TIMESTAMP '1970-01-01 00:00:00.1'), date_diff(unit, DATE '2024-04-14', DATE '2024-03-31')
FROM (VALUES ('years'), ('quarter'), ('month'), ('week'), ('day'), ('hour'), ('ms'), (NULL)) AS units(unit);
--> years | 1 | 0
--> quarter | 1 | -1
--> month | 1 | -1
--> week | 0 | -2
--> day | 1 | -14
--> hour | 1 | -336
--> ms | 200 | -1209600000
--> NULL | NULL | NULL

SELECT date_diff('day', at, DATE '9999-12-31'), datediff('hour', TIME '01:59:00', TIME '03:00:00'), date_diff('day', '2024-01-01', NULL) FROM t WHERE id = 1;
--> 2913538 | 2 | NULL

-- In a zone, days follow its clock and hours the time that passes.
SELECT date_diff('day', a, b), date_diff('hour', a, b), date_diff('hour', a, DATE '2024-04-01'), day(a), last_day(b)
FROM (SELECT TIMESTAMP '2024-03-31 00:00:00' AT TIME ZONE 'Europe/Oslo' AS a, TIMESTAMP '2024-04-01 00:00:00' AT TIME ZONE 'Europe/Oslo' AS b);
--> 1 | 23 | 23 | 31 | 2024-04-30

SELECT date_diff('hour', TIMESTAMP '2024-01-01 10:50:00' AT TIME ZONE 'Asia/Kolkata', TIMESTAMP '2024-01-01 11:10:00');
--> 1

SELECT date_diff('fortnight', at, at) FROM t;
--! PLAN not 'fortnight'

SELECT time_bucket(INTERVAL '1 week', at), time_bucket(INTERVAL '5 months', at::DATE), time_bucket('1 day', at, INTERVAL '6 hours'), time_bucket(INTERVAL (id * 7) MINUTE, at) FROM t;
--> 2022-12-26T00:00:00 | 2022-12-01 | 2022-12-31T06:00:00 | 2023-01-01T04:03:00
--> 1969-12-29T00:00:00 | 1969-08-01 | 1969-12-31T06:00:00 | 1969-12-31T23:52:00
--> NULL | NULL | NULL | NULL

SELECT time_bucket(INTERVAL '1 month', at, DATE '2000-01-15'), time_bucket(INTERVAL '1 week', at, TIMESTAMP '2000-01-02 01:00:00'), time_bucket(INTERVAL '1 day', at AT TIME ZONE 'UTC', 'America/New_York') FROM t WHERE id = 1;
--> 2023-01-01T00:00:00 | 2023-01-01T01:00:00 | 2022-12-31T05:00:00Z

SELECT time_bucket(INTERVAL '1 month 1 day', at) FROM t;
--! EXECUTION cannot mix months

SELECT time_bucket(INTERVAL '0 days', at) FROM t;
--! EXECUTION more than zero

-- A zone from a column
SELECT local AT TIME ZONE zone, (local AT TIME ZONE 'UTC') AT TIME ZONE zone
FROM (VALUES (TIMESTAMP '2024-06-01 12:00:00', 'Asia/Tokyo'), (TIMESTAMP '2024-10-27 02:30:00', 'Europe/Oslo'), (TIMESTAMP '2024-03-31 02:30:00', 'Europe/Oslo'), (TIMESTAMP '2024-06-01 12:00:00', NULL)) AS v(local, zone);
--> 2024-06-01T03:00:00Z | 2024-06-01T21:00:00
--> 2024-10-27T01:30:00Z | 2024-10-27T03:30:00
--> 2024-03-31T01:30:00Z | 2024-03-31T04:30:00
--> NULL | NULL

SELECT timezone('Mars/' || id, at) FROM t;
--! EXECUTION Invalid time zone 'Mars/
