CREATE TABLE t (at TIMESTAMP, text VARCHAR) AS VALUES (TIMESTAMP '2023-01-01 04:05:06.078912345', '2/29/2024'), (TIMESTAMP '1969-12-31 23:59:59', '02/30/2024'), (NULL, NULL);

SELECT strftime(at, '%c.%g %f %n'), strftime(at, '%a %-d %B %y, %-I:%M %p %% é'), strftime('%G-W%V-%u %j', at::DATE) FROM t;
--> 2023-01-01 04:05:06.078 078912 078912345 | Sun 1 January 23, 4:05 AM % é | 2022-W52-7 001
--> 1969-12-31 23:59:59.000 000000 000000000 | Wed 31 December 69, 11:59 PM % é | 1970-W01-3 365
--> NULL | NULL | NULL

SELECT strftime(TIMESTAMP '2024-01-01 00:00:00' AT TIME ZONE 'Asia/Kolkata', '%H:%M %z %Z'), strftime(DATE '+12023-01-01', '%Y'), strftime(DATE '0023-01-01', '%Y');
--> 00:00 +05:30 Asia/Kolkata | 12023 | 0023

-- Days that share a place among those that are remembered.
SELECT count(DISTINCT strftime(DATE '1960-01-01' + value, '%Y-%m-%d')) FROM generate_series(1, 9000);
--> 9000

SELECT strftime(at, '%Q') FROM t;
--! EXECUTION there is no %Q

SELECT try_strptime(text, '%m/%d/%Y'), TRY(strptime(text, '%m/%d/%Y')), try_strptime(text, ['%d/%m/%Y', '%m/%M/%Y']) FROM t;
--> 2024-02-29T00:00:00 | 2024-02-29T00:00:00 | 2024-02-01T00:29:00
--> NULL | NULL | 2024-02-01T00:30:00
--> NULL | NULL | NULL

SELECT strptime(text, '%Y') FROM t WHERE text = '';

SELECT strptime(text, '%m/%d/%Y') FROM t;
--! EXECUTION Cannot read '02/30/2024' as a timestamp with the format '%m/%d/%Y'

SELECT try_strptime(text, format) FROM (VALUES
  (' 10:30 ', '%H:%M'), ('5.12', '%S.%f'), ('68', '%y'), ('69', '%y'), ('12 am', '%I %p'), ('march  3', '%B %d'), ('2024 60', '%Y %j'), ('2021 10 7', '%G %V %u'),
  ('2024 10', '%Y %W'), ('99991231', '%Y%m%d'), ('2024年', '%Y年'), ('24', '%H'), ('60', '%S'), ('2023 366', '%Y %j'), ('2024x', '%Y'), ('', '%Y'), ('0', '%m')) AS v(text, format);
--> 1900-01-01T10:30:00
--> 1900-01-01T00:00:05.120
--> 2068-01-01T00:00:00
--> 1969-01-01T00:00:00
--> 1900-01-01T00:00:00
--> 1900-03-03T00:00:00
--> 2024-02-29T00:00:00
--> 2021-03-14T00:00:00
--> 2024-03-04T00:00:00
--> 9999-12-31T00:00:00
--> 2024-01-01T00:00:00
--> NULL
--> NULL
--> NULL
--> NULL
--> NULL
--> NULL

SELECT strptime('2024 10 +02', '%Y %H %z'), strptime('2024 10 Europe/Oslo', '%Y %H %Z'), strptime('5.123456789', '%S.%n');
--> 2024-01-01T08:00:00Z | 2024-01-01T09:00:00Z | 1900-01-01T00:00:05.123456789
