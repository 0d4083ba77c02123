CREATE TABLE posts (id INT, tags TEXT[]) AS VALUES (1, ['b', NULL, 'a']), (2, []), (3, NULL), (4, ['c']);

SELECT id, tag, n FROM posts, unnest(tags) WITH ORDINALITY AS t(tag, n);
--> 1 | b | 1
--> 1 | NULL | 2
--> 1 | a | 3
--> 4 | c | 1

SELECT id, n FROM posts LEFT JOIN unnest(tags) WITH ORDINALITY t(tag, n) ON tag = 'a';
--> 1 | 3
--> 2 | NULL
--> 3 | NULL
--> 4 | NULL

SELECT * FROM unnest([5], [6, 7]) WITH ORDINALITY;
--> 5 | 6 | 1
--> NULL | 7 | 2

SELECT x, ordinality FROM range(10, 0, -4) WITH ORDINALITY AS t(x) WHERE x < 10;
--> 6 | 2
--> 2 | 3

SELECT id, value, ordinality FROM posts, generate_series(3, id) WITH ORDINALITY;
--> 3 | 3 | 1
--> 4 | 3 | 1
--> 4 | 4 | 2

SELECT * FROM range(0) WITH ORDINALITY;

SELECT * FROM posts WITH ORDINALITY;
--! SYNTAX
