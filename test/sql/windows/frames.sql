CREATE TABLE sales (id INT, day DATE, amount INT, item VARCHAR) AS VALUES
  (1, '2024-01-01', 1, 'x'), (2, '2024-01-02', 2, 'y'), (3, '2024-01-02', 4, 'x'), (4, '2024-01-05', 8, NULL), (5, NULL, 16, 'z');

SELECT id, sum(amount) OVER (), sum(amount) OVER (ORDER BY day), sum(amount) OVER (ORDER BY id ROWS 1 PRECEDING),
  sum(amount) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING),
  sum(amount) OVER (ORDER BY day RANGE BETWEEN INTERVAL '1 day' PRECEDING AND CURRENT ROW),
  sum(amount) OVER (ORDER BY day DESC GROUPS BETWEEN 2 PRECEDING AND 1 PRECEDING)
FROM sales ORDER BY id;
--> 1 | 31 | 1 | 1 | 30 | 1 | 14
--> 2 | 31 | 7 | 3 | 28 | 7 | 24
--> 3 | 31 | 7 | 6 | 24 | 7 | 24
--> 4 | 31 | 15 | 12 | 16 | 8 | 16
--> 5 | 31 | 31 | 24 | NULL | 16 | NULL

SELECT id, string_agg(item, '+') OVER w, array_agg(item) OVER w, count(DISTINCT item) OVER w, median(amount) OVER w,
  max(item) OVER w, count(*) FILTER (WHERE amount > 2) OVER w
FROM sales WINDOW w AS (ORDER BY id ROWS 2 PRECEDING) ORDER BY id;
--> 1 | x | [x] | 1 | 1.0 | x | 0
--> 2 | x+y | [x, y] | 2 | 1.5 | y | 0
--> 3 | x+y+x | [x, y, x] | 2 | 2.0 | y | 1
--> 4 | y+x | [y, x, NULL] | 2 | 4.0 | y | 2
--> 5 | x+z | [x, NULL, z] | 2 | 8.0 | z | 3

-- A month before the 31st at one o'clock is earlier than a month before the 30th at noon, so this frame moves back.
SELECT t, count(*) OVER w, count(DISTINCT t) OVER w FROM (VALUES
  (TIMESTAMP '2023-02-28 06:00:00'), (TIMESTAMP '2023-03-30 12:00:00'), (TIMESTAMP '2023-03-31 01:00:00')) AS v(t)
WINDOW w AS (ORDER BY t RANGE INTERVAL '1 month' PRECEDING) ORDER BY t;
--> 2023-02-28T06:00:00 | 1 | 1
--> 2023-03-30T12:00:00 | 1 | 1
--> 2023-03-31T01:00:00 | 3 | 3

-- Frames that are as wide as this would take minutes if each row went through its frame.
SELECT sum(total), sum(middle), sum(kinds) FROM (
  SELECT min(value) OVER w AS total, median(value) OVER w AS middle, count(DISTINCT value % 2) OVER w AS kinds
  FROM range(100000) WINDOW w AS (ORDER BY value ROWS 49999 PRECEDING));
--> 1250025000 | 3124987500.0 | 199999

SELECT t, count(*) OVER (ORDER BY t RANGE INTERVAL '1 hour' PRECEDING) FROM (VALUES
  (TIME '00:00:00'), (TIME '00:30:00'), (TIME '01:15:00')) AS v(t);
--> 00:00:00 | 1
--> 00:30:00 | 2
--> 01:15:00 | 2
