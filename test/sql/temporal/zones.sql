-- Oslo's clocks went from 02:00 to 03:00 on 31 March 2024, and from 03:00 back to 02:00 on 27 October.
CREATE TABLE oslo AS SELECT x AT TIME ZONE 'Europe/Oslo' AS t FROM (VALUES
  ('2024-03-31T00:59:59Z'), ('2024-03-31T01:00:00Z'), ('2024-10-27T00:30:00Z'), ('2024-10-27T01:30:00Z')) AS v(x);

SELECT t, date_part('hour', t), date_trunc('hour', t), date_trunc('day', t), to_local_time(t) FROM oslo ORDER BY t;
--> 2024-03-31T01:59:59+01:00 | 1 | 2024-03-31T01:00:00+01:00 | 2024-03-31T00:00:00+01:00 | 2024-03-31T01:59:59
--> 2024-03-31T03:00:00+02:00 | 3 | 2024-03-31T03:00:00+02:00 | 2024-03-31T00:00:00+01:00 | 2024-03-31T03:00:00
--> 2024-10-27T02:30:00+02:00 | 2 | 2024-10-27T02:00:00+02:00 | 2024-10-27T00:00:00+02:00 | 2024-10-27T02:30:00
--> 2024-10-27T02:30:00+01:00 | 2 | 2024-10-27T02:00:00+01:00 | 2024-10-27T00:00:00+02:00 | 2024-10-27T02:30:00

SELECT t + INTERVAL '1 day', t + INTERVAL '24 hours' FROM (VALUES ('2024-03-30 12:00:00' AT TIME ZONE 'Europe/Oslo')) AS v(t);
--> 2024-03-31T12:00:00+02:00 | 2024-03-31T13:00:00+02:00

SELECT ('2024-03-30 02:30:00' AT TIME ZONE 'Europe/Oslo') + INTERVAL '1 day';
--> 2024-03-31T03:30:00+02:00

SELECT '2024-03-31 02:30:00' AT TIME ZONE 'Europe/Oslo';
--! EXECUTION 2024-03-31 02:30:00

SELECT '2024-10-27 02:30:00' AT TIME ZONE 'Europe/Oslo';
--! EXECUTION 2024-10-27 02:30:00

SELECT t, CAST(t AS DATE), date_trunc('hour', t), date_trunc('month', t)
FROM (VALUES ('2024-05-31T20:10:00Z' AT TIME ZONE '+05:45')) AS v(t);
--> 2024-06-01T01:55:00+05:45 | 2024-06-01 | 2024-06-01T01:00:00+05:45 | 2024-06-01T00:00:00+05:45

SET TIME ZONE = 'America/New_York';

SELECT to_timestamp('2024-07-01 12:00:00'), to_timestamp(0), arrow_typeof(now());
--> 2024-07-01T12:00:00-04:00 | 1969-12-31T19:00:00-05:00 | Timestamp(ns, "America/New_York")

SELECT current_date() = CAST(now() AS DATE), current_time() = CAST(now() AS TIME);
--> true | true
