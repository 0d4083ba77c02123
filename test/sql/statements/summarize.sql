CREATE TABLE t (name TEXT, n INT NOT NULL, day DATE) AS VALUES
  ('a', 1, '2024-01-01'), ('b', 2, '2024-01-03'), (NULL, 3, '2024-01-05');

SUMMARIZE t;
--> name | Utf8View | a | b | 2 | NULL | NULL | NULL | NULL | NULL | 3 | 33.33
--> n | Int32 | 1 | 3 | 3 | 2.0 | 1.0 | 1.5 | 2.0 | 2.5 | 3 | 0.00
--> day | Date32 | 2024-01-01 | 2024-01-05 | 3 | 2024-01-03 | NULL | 2024-01-02 | 2024-01-03 | 2024-01-04 | 3 | 0.00

SUMMARIZE SELECT n FROM t WHERE false;
--> n | Int32 | NULL | NULL | 0 | NULL | NULL | NULL | NULL | NULL | 0 | NULL

SELECT column_name FROM (SUMMARIZE TABLE t) WHERE null_percentage > 0;
--> name

SELECT column_name, min, approx_unique, q50 FROM (SUMMARIZE SELECT NULL AS z, true AS b, [1] AS l, {x: 1} AS s, MAP {'k': 1} AS m,
  X'ff' AS x, INTERVAL 1 DAY AS i, TIME '10:00' AS t, TIMESTAMP '2024-01-01 10:00' AS ts, 1.5::DECIMAL(5, 2) AS d,
  arrow_cast('k', 'Dictionary(Int32, Utf8)') AS k);
--> z | NULL | 0 | NULL
--> b | true | 1 | NULL
--> l | [1] | 1 | NULL
--> s | {x: 1} | 1 | NULL
--> m | NULL | 1 | NULL
--> x | ff | 1 | NULL
--> i | 1 days | 1 | NULL
--> t | 10:00:00 | 1 | 10:00:00
--> ts | 2024-01-01T10:00:00 | 1 | 2024-01-01T10:00:00
--> d | 1.50 | 1 | 1.5
--> k | k | 1 | NULL

SELECT * FROM (DESCRIBE t) WHERE is_nullable = 'NO';
--> n | Int32 | NO

SELECT d.column_name, s.max FROM (DESCRIBE SELECT n FROM t) d JOIN (SUMMARIZE t) s USING (column_name);
--> n | 3

SELECT max FROM (SUMMARIZE range(5));
--> 4

SELECT q50 FROM (SUMMARIZE SELECT TIMESTAMP '2262-04-11 23:47:16.854775807');
--> 2262-04-11T23:47:16.854775807

SUMMARIZE missing;
--! PLAN No table named 'missing'

SELECT * FROM (DESCRIBE missing);
--! PLAN No table named 'missing'
