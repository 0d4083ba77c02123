CREATE TABLE days (d DATE, i INTERVAL) AS VALUES
  ('2024-01-31', '1 month'), ('2023-03-31', '-1 month'), ('2024-02-29', '1 year 1 day'), (NULL, '1 day');

SELECT d + i, d - i, d + INTERVAL '1 month', d - INTERVAL '36 hours', 2 + d, d - DATE '2024-01-01' FROM days;
--> 2024-02-29 | 2023-12-31 | 2024-02-29 | 2024-01-30 | 2024-02-02 | 30
--> 2023-02-28 | 2023-04-30 | 2023-04-30 | 2023-03-30 | 2023-04-02 | -276
--> 2025-03-01 | 2023-02-27 | 2024-03-29 | 2024-02-28 | 2024-03-02 | 59
--> NULL | NULL | NULL | NULL | NULL | NULL

SELECT d + TIME '01:02:03', arrow_cast(d, 'Date64') + i, CAST(d AS TIMESTAMP) + i FROM days WHERE d = '2024-01-31';
--> 2024-01-31T01:02:03 | 2024-02-29T00:00:00 | 2024-02-29T00:00:00

SELECT TIMESTAMP '2024-03-01 00:00:00' - TIMESTAMP '2024-02-28 12:00:00.000000001';
--> 1 days 11 hours 59 mins 59.999999999 secs

SELECT arrow_typeof(to_timestamp_seconds(5) - to_timestamp_millis(5)), to_timestamp_seconds(5) + arrow_cast(2000, 'Duration(ms)');
--> Duration(ms) | 1970-01-01T00:00:07

SELECT INTERVAL '1 day' - INTERVAL '1 hour', -INTERVAL '1 month 2 days', TIME '05:00:00' - TIME '03:30:00';
--> 1 days -1 hours | -1 mons -2 days | 1 hours 30 mins

SELECT DATE '2024-01-01' + INTERVAL '300000 years';
--! EXECUTION out of range

SELECT TIMESTAMP '2262-01-01 00:00:00' + INTERVAL '1 year';
--! EXECUTION out of range

SELECT INTERVAL '2147483647 days' + INTERVAL '1 day';
--! EXECUTION out of range

SELECT INTERVAL '1 day' - DATE '2024-01-01';
--! TYPE Interval
