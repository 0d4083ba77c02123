CREATE TABLE l (x TEXT, id INT) AS VALUES ('a', 1), ('b', 2);
CREATE TABLE r (id BIGINT, y TEXT) AS VALUES (2, 'p'), (3, 'q');

SELECT * FROM l NATURAL JOIN r;
--> b | 2 | p

SELECT * FROM l RIGHT JOIN r USING (id);
--> b | 2 | p
--> NULL | 3 | q

SELECT id, l.id, r.id FROM l FULL OUTER JOIN r USING (id);
--> 1 | 1 | NULL
--> 2 | 2 | 2
--> 3 | NULL | 3

SELECT r.*, id FROM l LEFT JOIN r USING (id) JOIN l AS again USING (id);
--> NULL | NULL | 1
--> 2 | p | 2

SELECT * FROM l RIGHT JOIN r ON l.id > r.id;
--> NULL | NULL | 2 | p
--> NULL | NULL | 3 | q

SELECT * FROM l LEFT SEMI JOIN r USING (id);
--> b | 2

SELECT * FROM l RIGHT ANTI JOIN r ON l.id = r.id;
--> 3 | q

SELECT x, n FROM l, LATERAL (SELECT count(*) AS n FROM r WHERE r.id > l.id) s;
--> a | 2
--> b | 1

SELECT x, y FROM l LEFT JOIN LATERAL (SELECT y FROM r WHERE r.id <= l.id ORDER BY y LIMIT 1) s ON true;
--> a | NULL
--> b | p

SELECT x, n FROM l, generate_series(1, l.id) AS g (n);
--> a | 1
--> b | 1
--> b | 2

SELECT x, n FROM VALUES (1), (5) AS v (n), (l JOIN r ON l.id = r.id);
--> b | 1
--> b | 5

SELECT * FROM l, (SELECT l.id) s;
--! PLAN No column named 'l.id'

SELECT * FROM l LEFT JOIN r;
--! SYNTAX needs ON or USING

SELECT * FROM l JOIN r USING (x);
--! PLAN No column named 'x'
