CREATE TABLE sales (city TEXT, year INT, kind TEXT, total INT) AS VALUES
  ('Oslo', 2020, 'x', 1), ('Oslo', 2021, 'y', 2), ('Lima', 2020, 'x', 3), ('Lima', NULL, 'y', 4), (NULL, 10, NULL, NULL);
CREATE TABLE nothing (city TEXT, year INT, total INT);

-- The short form finds the values, and orders them by value. NULL gets no column.
PIVOT sales ON year USING sum(total) GROUP BY city ORDER BY city;
--> Lima | NULL | 3 | NULL
--> Oslo | NULL | 1 | 2
--> NULL | NULL | NULL | NULL

SELECT column_name FROM (DESCRIBE PIVOT sales ON year USING sum(total));
--> city
--> kind
--> 10
--> 2020
--> 2021

SELECT string_agg(column_name, ' ') FROM (DESCRIBE PIVOT sales ON kind USING sum(total) AS t, max(total) GROUP BY city);
--> city x_t x_max(total) y_t y_max(total)

SELECT string_agg(column_name, ' ') FROM (DESCRIBE PIVOT sales ON year, kind USING sum(total));
--> city 10_x 10_y 2020_x 2020_y 2021_x 2021_y

-- Without USING it counts, and an empty cell counts 0.
PIVOT sales ON year GROUP BY city;
--> Lima | 0 | 1 | 0
--> Oslo | 0 | 1 | 1
--> NULL | 1 | 0 | 0

PIVOT sales ON year > 2020 USING coalesce(sum(total), 0) * 10 GROUP BY city;
--> Lima | 30 | 0
--> Oslo | 10 | 20
--> NULL | 0 | 0

PIVOT sales ON year IN (2020 AS early, 2021, NULL) USING sum(total) FILTER (WHERE total > 1) GROUP BY city;
--> Lima | 3 | NULL | 4
--> Oslo | NULL | 2 | NULL
--> NULL | NULL | NULL | NULL

PIVOT sales ON year IN (SELECT year FROM sales WHERE year > 2000 ORDER BY year DESC) USING sum(total) GROUP BY city ORDER BY city;
--> Lima | NULL | 3
--> Oslo | 2 | 1
--> NULL | NULL | NULL

PIVOT sales USING sum(total) GROUP BY kind;
--> x | 4
--> y | 6
--> NULL | NULL

PIVOT (SELECT kind, city FROM sales) ON kind USING array_agg(city ORDER BY city), count(DISTINCT city);
--> [Lima, Oslo] | 2 | [Lima, Oslo] | 2

WITH recent AS (SELECT * FROM sales WHERE year > 2000), counted AS (SELECT count(*) AS n FROM recent)
SELECT * FROM (PIVOT recent ON kind USING sum(total) GROUP BY city), counted;
--> Lima | 3 | NULL | 3
--> Oslo | 1 | 2 | 3

-- The standard's form. A bare name among the values is a string.
SELECT p.city, p."2020", late FROM sales PIVOT (sum(total) FOR year IN (2020, 2021 AS late) GROUP BY city) AS p;
--> Lima | 3 | NULL
--> Oslo | 1 | 2
--> NULL | NULL | NULL

FROM (SELECT city, total FROM sales) PIVOT (sum(total) FOR city IN (Oslo, 'Lima', 'Rome'));
--> 3 | 7 | NULL

FROM sales PIVOT (sum(total) FOR (year, kind) IN ((2020, 'x'), (2021, 'y'), (NULL, 'y')));
--> Lima | 3 | NULL | 4
--> Oslo | 1 | 2 | NULL
--> NULL | NULL | NULL | NULL

FROM sales PIVOT (count(total) FOR year IN (2019, 2020, 2021, 2022, NULL) kind IN ('x', 'y'));
--> Lima | 0 | 0 | 1 | 0 | 0 | 0 | 0 | 0 | 0 | 1
--> Oslo | 0 | 0 | 1 | 0 | 0 | 1 | 0 | 0 | 0 | 0
--> NULL | 0 | 0 | 0 | 0 | 0 | 0 | 0 | 0 | 0 | 0

-- A row outside the list is not evaluated.
FROM (VALUES (1, 0), (2, 5)) AS t(k, v) PIVOT (sum(10 / v) FOR k + 0 IN (2));
--> 2

-- A value that is also a column's name gets a number.
SELECT k, k_1 FROM (PIVOT (SELECT 1 AS k, 'k' AS name) ON name);
--> 1 | 1

PIVOT nothing ON year USING sum(total);

FROM (SELECT year, total FROM nothing) PIVOT (sum(total), count(*) FOR year + 1 IN (1));
--> NULL | 0

PIVOT (SELECT year FROM nothing) ON year;
--! PLAN has no column

-- A view's columns are settled when it is made.
CREATE VIEW by_kind AS PIVOT (SELECT kind, total FROM sales) ON kind USING sum(total);
INSERT INTO sales VALUES ('Rome', 2022, 'x', 10);
SELECT * FROM by_kind;
--> 14 | 6

INSERT INTO sales VALUES ('Rome', 2022, 'z', 10);
SELECT * FROM by_kind;
--! EXECUTION lacked when the columns were settled

SELECT "2999" FROM (PIVOT range(3000) ON value USING max(value));
--> 2999

PIVOT range(10001) ON value;
--! LIMIT at most 10000 columns

PIVOT sales ON year USING total;
--! PLAN needs an aggregate function

PIVOT sales ON year USING sum(total) + total;
--! PLAN only within one

PIVOT sales ON year USING sum(total) GROUP BY 1;
--! PLAN not positions

PIVOT sales ON yaer USING sum(total);
--! PLAN No column named 'yaer'

FROM sales PIVOT (sum(total) FOR year IN (2020, 2020));
--! PLAN the value 2020 twice

FROM sales PIVOT (sum(total) FOR (year, kind) IN (2020));
--! PLAN has 2 parts

FROM sales PIVOT (sum(total) FOR year IN ($1));
--! PLAN must be constants

SELECT (SELECT count(*) FROM (PIVOT (SELECT * FROM sales WHERE city = s.city) ON year)) FROM sales s;
--! PLAN depend on an enclosing query

-- The new words are still names.
CREATE TABLE pivot (pivot INT, unpivot INT, summarize INT, tablesample INT, asof INT, percent INT) AS VALUES (1, 2, 3, 4, 5, 6);
SELECT (pivot), (unpivot + 1), (summarize), tablesample, asof, 7 percent FROM pivot pivot;
--> 1 | 3 | 3 | 4 | 5 | 7

SELECT pivot.a FROM (SELECT 1) AS x JOIN (SELECT 2) pivot (a) ON true;
--> 2

SELECT p.pivot FROM (pivot p JOIN pivot AS asof ON true);
--> 1

WITH ordinality AS (SELECT 1 AS sample) SELECT * FROM ordinality JOIN ordinality o USING (sample);
--> 1
