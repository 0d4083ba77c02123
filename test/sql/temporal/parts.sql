CREATE TABLE days (d DATE) AS VALUES ('2021-01-03'), ('2024-12-30'), ('1969-12-31'), ('2000-02-29');

SELECT d, date_part('year', d), date_part('isoyear', d), date_part('quarter', d), date_part('month', d), date_part('week', d),
  date_part('day', d), date_part('doy', d), date_part('dow', d), date_part('isodow', d) FROM days;
--> 2021-01-03 | 2021 | 2020 | 1 | 1 | 53 | 3 | 3 | 0 | 7
--> 2024-12-30 | 2024 | 2025 | 4 | 12 | 1 | 30 | 365 | 1 | 1
--> 1969-12-31 | 1969 | 1970 | 4 | 12 | 1 | 31 | 365 | 3 | 3
--> 2000-02-29 | 2000 | 2000 | 1 | 2 | 9 | 29 | 60 | 2 | 2

SELECT EXTRACT(YEAR FROM d), count(*) FROM days GROUP BY 1;
--> 1969 | 1
--> 2000 | 1
--> 2021 | 1
--> 2024 | 1

SELECT EXTRACT(HOUR FROM t), EXTRACT(MINUTE FROM t), EXTRACT(SECOND FROM t), EXTRACT(MILLISECOND FROM t),
  EXTRACT(NANOSECOND FROM t), EXTRACT(EPOCH FROM t)
FROM (VALUES (TIMESTAMP '1969-12-31 23:58:01.5'), (TIMESTAMP '2024-05-17 10:30:45.25')) AS v(t);
--> 23 | 58 | 1 | 1500 | 1500000000 | -118.5
--> 10 | 30 | 45 | 45250 | 45250000000 | 1715941845.25

SELECT date_part('year', i), date_part('month', i), date_part('day', i), date_part('hour', i), date_part('minute', i)
FROM (VALUES (INTERVAL '26 months 40 days 30 hours 70 minutes')) AS v(i);
--> 2 | 2 | 40 | 31 | 10

-- A part that is not a literal gives a float, since it may be `epoch`.
SELECT date_part(p, DATE '2024-05-17'), date_trunc(p, DATE '2024-05-17') FROM (VALUES ('YEAR'), ('months')) AS v(p);
--> 2024.0 | 2024-01-01T00:00:00
--> 5.0 | 2024-05-01T00:00:00

SELECT date_part(p, DATE '2024-05-17') FROM (VALUES ('day'), ('moon')) AS v(p);
--! EXECUTION 'moon'

SELECT date_part('year', TIME '10:00:00');
--! PLAN 'year'

SELECT date_trunc('year', t), date_trunc('quarter', t), date_trunc('week', t), date_trunc('minute', t), date_trunc('millisecond', t)
FROM (VALUES (TIMESTAMP '1969-08-17 10:30:45.123456')) AS v(t);
--> 1969-01-01T00:00:00 | 1969-07-01T00:00:00 | 1969-08-11T00:00:00 | 1969-08-17T10:30:00 | 1969-08-17T10:30:45.123

SELECT date_trunc('hour', TIME '10:30:45');
--> 10:00:00

SELECT date_bin('20 minutes', t), date_bin('1 hour', t, '2030-01-01 00:45:00'), date_bin('3 months', t, '2000-01-31')
FROM (VALUES (TIMESTAMP '2024-05-17 10:30:45'), (TIMESTAMP '1969-12-31 23:59:59')) AS v(t);
--> 2024-05-17T10:20:00 | 2024-05-17T09:45:00 | 2024-04-30T00:00:00
--> 1969-12-31T23:40:00 | 1969-12-31T23:45:00 | 1969-10-31T00:00:00

SELECT date_bin('1 hour', TIME '00:10:00', TIME '00:30:00');
--> 23:30:00

SELECT date_bin('0 days', TIMESTAMP '2024-05-17 10:30:45');
--! EXECUTION more than zero
