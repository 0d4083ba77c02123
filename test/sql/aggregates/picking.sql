CREATE TABLE t (id INT, g INT, name VARCHAR, score DOUBLE) AS VALUES
  (1, 1, NULL, 9), (2, 1, 'b', 3), (3, 1, 'c', 3), (4, 1, 'c', 1), (5, 1, 'e', NULL), (6, 2, NULL, NULL), (7, 3, 'n', 'NaN'::DOUBLE), (8, 3, 'm', 0);

SELECT g, arg_max(name, score), min_by(name, score), max_by(id, name), any_value(name), mode(name), count_if(score > 2) FROM t GROUP BY g;
--> 1 | b | c | 5 | b | c | 3
--> 2 | NULL | NULL | NULL | NULL | NULL | NULL
--> 3 | n | m | 7 | n | n | 1

SELECT arg_max(name, score), any_value(id), mode(id), count_if(id > 0), percentile_disc(0.5) WITHIN GROUP (ORDER BY name), variance(id) FROM t WHERE id > 9;
--> NULL | NULL | NULL | NULL | NULL | NULL

SELECT arg_max(name, score ORDER BY id DESC), any_value(name ORDER BY id DESC), mode() WITHIN GROUP (ORDER BY id DESC), count_if(id > 9), variance(id) FROM t WHERE g = 1;
--> c | e | 5 | 0 | 2.5

SELECT arg_max([id], (g, -id)), mode([g]), arg_min(9007199254740993 + id, id) FROM t;
--> [7] | [1] | 9007199254740994

SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY name), percentile_disc(0.25) WITHIN GROUP (ORDER BY id DESC), quantile_disc(score, 0), quantile_disc(score, 1) FROM t;
--> c | 7 | 0.0 | NaN

SELECT quantile_disc(value, 0.07), quantile_disc(value, 0.071), quantile_disc(value, 0.29) FROM generate_series(1, 100);
--> 7 | 8 | 29

SELECT id, arg_min(id, score) OVER w, mode(name) OVER w, quantile_disc(name, 1) OVER w, count_if(score = 3) OVER w FROM t WHERE g = 1 WINDOW w AS (ORDER BY id ROWS 1 PRECEDING);
--> 1 | 1 | NULL | NULL | 0
--> 2 | 2 | b | b | 1
--> 3 | 2 | b | c | 2
--> 4 | 4 | c | c | 1
--> 5 | 4 | c | e | 0

SELECT quantile_disc(id, 2) FROM t;
--! PLAN from 0 to 1

SELECT count_if(id) FROM t;
--! TYPE count_if(condition)

SELECT arg_max(id) FROM t;
--! TYPE arg_max(expression, key)
