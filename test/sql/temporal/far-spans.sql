-- A far date beside a column of nanoseconds, and the distance to one.

CREATE TABLE terms (id INT, ends DATE, closed TIMESTAMP) AS VALUES
  (1, DATE '9999-12-31', NULL),
  (2, DATE '2020-01-01', TIMESTAMP '2020-01-01 00:00:00.000000001'),
  (3, NULL, TIMESTAMP '1969-12-31 23:59:59.999999999');

SELECT id, greatest(ends, closed) > now(), greatest(ends, closed) = closed, least(ends, closed) < closed FROM terms;
--> 1 | true | NULL | NULL
--> 2 | false | true | true
--> 3 | false | true | false

SELECT id, coalesce(closed, ends)::DATE, greatest(ends, closed)::DATE, (CASE WHEN id = 2 THEN closed ELSE ends END)::TIMESTAMP(6) FROM terms;
--> 1 | 9999-12-31 | 9999-12-31 | 9999-12-31T00:00:00
--> 2 | 2020-01-01 | 2020-01-01 | 2020-01-01T00:00:00
--> 3 | 1969-12-31 | 1969-12-31 | NULL

SELECT id, ends - now() > INTERVAL '30 days', now() - ends BETWEEN INTERVAL '1 day' AND INTERVAL '900 years', extract(day FROM ends - now()) > 2000000 FROM terms;
--> 1 | true | false | true
--> 2 | false | true | false
--> 3 | NULL | NULL | NULL

SELECT extract(day FROM ends - TIMESTAMP '9999-12-01 00:00:00') FROM terms WHERE id = 1;
--> 30

SELECT DATE '9999-12-31' - TIMESTAMP '2000-01-01 00:00:00.5', arrow_typeof(DATE '9999-12-31' - now());
--> 2921938 days 23 hours 59 mins 59.500000 secs | Duration(µs)

-- The digits of nanoseconds are kept.
SELECT closed - ends > INTERVAL '0 seconds', arrow_typeof(ends - now()) FROM terms WHERE id = 2;
--> true | Duration(ns)
