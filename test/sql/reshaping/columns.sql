CREATE TABLE wide (id INT, a1 INT, a2 INT, b TEXT) AS VALUES (1, 10, 20, 'p'), (2, NULL, 3, 'q');

SELECT COLUMNS('^a') FROM wide;
--> 10 | 20
--> NULL | 3

SELECT min(COLUMNS(*)), count(COLUMNS(* EXCLUDE (id, b))) FROM wide;
--> 1 | 10 | 3 | p | 1 | 2

SELECT COLUMNS(['a2', 'id']) + COLUMNS(['id', 'a2']) FROM wide;
--> 2 | 40
--> 4 | 6

SELECT COLUMNS(name -> name NOT LIKE 'a%') FROM wide WHERE COLUMNS('a\d') > 1 AND id < 5;
--> 1 | p

SELECT COLUMNS(w.* EXCLUDE (b) REPLACE (id * 7 AS id)) FROM wide w ORDER BY COLUMNS('a2');
--> 14 | NULL | 3
--> 7 | 10 | 20

SELECT string_agg(column_name, ' ') FROM (DESCRIBE SELECT max(COLUMNS('a(\d)')) AS "top_\1_\0", min(COLUMNS('id')) FROM wide);
--> top_1_a1 top_2_a2 id

SELECT coalesce(*COLUMNS('^a')) FROM wide;
--> 10
--> 3

SELECT COLUMNS('b'), sum(COLUMNS('^a')) FROM wide GROUP BY ALL;
--> p | 10 | 20
--> q | NULL | 3

SELECT max(COLUMNS('^a')) FROM wide WHERE false;
--> NULL | NULL

SELECT COLUMNS('z') FROM wide;
--! PLAN matches no column

SELECT COLUMNS(['id', 'z']) FROM wide;
--! PLAN No column named 'z'

SELECT COLUMNS('a') + COLUMNS('id') FROM wide;
--! PLAN must choose the same columns

SELECT COLUMNS(1) FROM wide;
--! TYPE COLUMNS takes

SELECT COLUMNS(NULL) FROM wide;
--! TYPE COLUMNS takes

SELECT COLUMNS($1) FROM wide;
--! PLAN cannot depend on a parameter

SELECT 1 FROM wide GROUP BY COLUMNS('id');
--! PLAN not allowed in GROUP BY
