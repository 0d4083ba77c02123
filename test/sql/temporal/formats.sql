CREATE TABLE moments AS SELECT '2024-01-07T15:04:05.06+01:00' AT TIME ZONE 'Europe/Oslo' AS t;

SELECT to_char(t, '%a %b %e, %y: %I.%M %p'), to_char(t, '%j %U %W %G-W%V-%u %-m %%'), to_char(t, '%T%.f %.6f %3f %z'), to_char(t, '%+ %s') FROM moments;
--> Sun Jan  7, 24: 03.04 PM | 007 01 01 2024-W01-7 1 % | 15:04:05.060 .060000 060 +0100 | 2024-01-07T15:04:05.060+01:00 1704636245

SELECT to_char(DATE '2024-01-07', '%D %R'), to_char(TIME '00:05:00', '%l:%M%P'), to_char(arrow_cast(1500, 'Duration(ms)'), 'iso8601');
--> 01/07/24 00:00 | 12:05am | PT1.5S

SELECT to_char(TIME '00:05:00', '%Y');
--! EXECUTION a time has no %Y

SELECT to_char(DATE '2024-01-07', '%J');
--! EXECUTION unknown specifier

SELECT to_timestamp(x, f) FROM (VALUES
  ('7 january 2024 3:04 PM', '%d %B %Y %I:%M %p'), ('20240107150405', '%Y%m%d%H%M%S'), ('2024-060', '%Y-%j'),
  ('2020-W53-7', '%G-W%V-%u'), ('2024 01 Sun', '%Y %U %a'), ('2024 01 Mon', '%Y %W %a'), ('-1.5', '%s%.f'),
  ('01/07/99 10:00 -0230', '%D %R %z'), ('2024-01-07', NULL)) AS t(x, f);
--> 2024-01-07T15:04:00
--> 2024-01-07T15:04:05
--> 2024-02-29T00:00:00
--> 2021-01-03T00:00:00
--> 2024-01-07T00:00:00
--> 2024-01-01T00:00:00
--> 1969-12-31T23:59:59.500
--> 1999-01-07T12:30:00
--> NULL

SELECT to_date(x, '%d.%m.%Y', '%m/%d/%Y') FROM (VALUES ('07.01.2024'), ('01/08/2024'), (NULL)) AS t(x);
--> 2024-01-07
--> 2024-01-08
--> NULL

SELECT to_date('Mon 07.01.2024', '%a %d.%m.%Y');
--! EXECUTION 'Mon 07.01.2024'

SELECT to_timestamp(1.5), to_timestamp(CAST(1.25 AS DECIMAL(5, 2))), to_timestamp_millis(-1), to_unixtime(TIMESTAMP '1969-12-31 23:59:59.5');
--> 1970-01-01T00:00:01.500 | 1970-01-01T00:00:01.250 | 1969-12-31T23:59:59.999 | -1

SELECT to_timestamp(1e10);
--! EXECUTION out of range

SELECT make_date(2024, '2', 29), make_time(23, 59, 59), to_time('7h05', '%Hh%M');
--> 2024-02-29 | 23:59:59 | 07:05:00

SELECT make_date(2023, 2, 29);
--! EXECUTION no date

SELECT make_time(-1, 0, 0);
--! EXECUTION no time
