CREATE TABLE runs (team VARCHAR, id INT, score INT) AS VALUES
  ('a', 1, 10), ('a', 2, 20), ('a', 3, 20), ('a', 4, NULL), ('a', 5, 50), ('b', 6, NULL), (NULL, 7, 70), (NULL, 8, 80);

SELECT id, row_number() OVER (PARTITION BY team ORDER BY score, id), rank() OVER w, dense_rank() OVER w, percent_rank() OVER w,
  cume_dist() OVER w, ntile(3) OVER (PARTITION BY team ORDER BY id)
FROM runs WINDOW w AS (PARTITION BY team ORDER BY score) ORDER BY id;
--> 1 | 1 | 1 | 1 | 0.0 | 0.2 | 1
--> 2 | 2 | 2 | 2 | 0.25 | 0.6 | 1
--> 3 | 3 | 2 | 2 | 0.25 | 0.6 | 2
--> 4 | 5 | 5 | 4 | 1.0 | 1.0 | 2
--> 5 | 4 | 4 | 3 | 0.75 | 0.8 | 3
--> 6 | 1 | 1 | 1 | 0.0 | 1.0 | 1
--> 7 | 1 | 1 | 1 | 0.0 | 0.5 | 1
--> 8 | 2 | 2 | 2 | 1.0 | 1.0 | 2

SELECT id, lag(score) OVER w, lag(score, 2, -id) OVER w, lead(score) IGNORE NULLS OVER w, lag(team, -1, 'none') OVER w, lead(id, id - 1) OVER w
FROM runs WINDOW w AS (PARTITION BY team ORDER BY id) ORDER BY id;
--> 1 | NULL | -1 | 20 | a | 1
--> 2 | 10 | -2 | 20 | a | 3
--> 3 | 20 | 10 | 50 | a | 5
--> 4 | 20 | 20 | 50 | a | NULL
--> 5 | NULL | 20 | NULL | none | NULL
--> 6 | NULL | -6 | NULL | none | NULL
--> 7 | NULL | -7 | 80 | NULL | NULL
--> 8 | 70 | -8 | NULL | none | NULL

SELECT id, first_value(score) OVER w, last_value(score) OVER w, last_value(score) IGNORE NULLS OVER w, nth_value(score, 3) OVER w,
  nth_value(score, -2) IGNORE NULLS OVER w, nth_value(score, 0) OVER w
FROM runs WHERE team = 'a' WINDOW w AS (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) ORDER BY id;
--> 1 | 10 | 20 | 20 | NULL | 10 | NULL
--> 2 | 10 | 20 | 20 | 20 | 20 | NULL
--> 3 | 20 | NULL | 20 | NULL | 20 | NULL
--> 4 | 20 | 50 | 50 | 50 | 20 | NULL
--> 5 | NULL | 50 | 50 | NULL | NULL | NULL

SELECT id FROM runs QUALIFY rank() OVER (PARTITION BY team ORDER BY score) <= 2 ORDER BY id;
--> 1
--> 2
--> 3
--> 6
--> 7
--> 8

SELECT row_number() OVER (), sum(score) OVER () FROM runs WHERE id > 100;

SELECT ntile(0) OVER () FROM runs;
--! EXECUTION positive

SELECT id, lag(score, 1, 0) IGNORE NULLS OVER (ORDER BY id), lag(score, 1, 0) OVER (ORDER BY id) FROM runs WHERE id BETWEEN 3 AND 5;
--> 3 | 0 | 0
--> 4 | 20 | 20
--> 5 | 20 | NULL
