CREATE TABLE teams (id INT, budget INT) AS VALUES (1, 10), (2, 25), (3, NULL), (NULL, 5);
CREATE TABLE players (team INT, pay INT) AS VALUES (1, 4), (1, 8), (2, 20), (2, NULL), (NULL, 1), (9, 0);

-- A row without a group gets what the aggregates give over no rows.
SELECT id, (SELECT count(*) + 1 FROM players WHERE team = id), (SELECT coalesce(sum(pay), -1) FROM players WHERE team = id) FROM teams;
--> 1 | 3 | 12
--> 2 | 3 | 20
--> 3 | 1 | -1
--> NULL | 1 | -1

-- HAVING can take that row away again.
SELECT id, (SELECT count(*) FROM players WHERE team = id HAVING count(*) < 2) FROM teams;
--> 1 | NULL
--> 2 | NULL
--> 3 | 0
--> NULL | 0

SELECT id, (SELECT count(*) FROM players WHERE team = id GROUP BY team) FROM teams;
--> 1 | 2
--> 2 | 2
--> 3 | NULL
--> NULL | NULL

-- A NULL outer value is a value like any other.
SELECT id, (SELECT count(*) FROM players WHERE pay < budget OR budget IS NULL) FROM teams;
--> 1 | 4
--> 2 | 5
--> 3 | 6
--> NULL | 3

SELECT id, (SELECT max(pay + budget) FROM players WHERE team IS NOT DISTINCT FROM id) FROM teams;
--> 1 | 18
--> 2 | 45
--> 3 | NULL
--> NULL | 6

SELECT id, (SELECT pay FROM players WHERE team = id) FROM teams;
--! EXECUTION more than one row

SELECT id, (SELECT pay FROM players WHERE team = id) FROM teams WHERE id = 3;
--> 3 | NULL

-- No team asks for the player whose pay is 0.
SELECT id, (SELECT sum(40 / pay) FROM players WHERE team = id) FROM teams;
--> 1 | 15
--> 2 | 2
--> 3 | NULL
--> NULL | NULL

-- IN has three values.
SELECT id, 20 IN (SELECT pay FROM players WHERE team = id), 4 IN (SELECT pay FROM players WHERE team = id), budget NOT IN (SELECT pay FROM players WHERE team = id) FROM teams;
--> 1 | false | true | true
--> 2 | true | NULL | NULL
--> 3 | false | false | true
--> NULL | false | false | true

SELECT id FROM teams WHERE id NOT IN (SELECT team FROM players);

SELECT id FROM teams WHERE id NOT IN (SELECT team FROM players WHERE team > 1);
--> 1
--> 3

SELECT count(*) FROM teams WHERE id NOT IN (SELECT team FROM players WHERE pay > 100);
--> 4

SELECT id, budget > ALL (SELECT pay FROM players WHERE team = id) FROM teams;
--> 1 | true
--> 2 | NULL
--> 3 | true
--> NULL | true

-- Through a limit, a window, a union and a full join.
SELECT id, (SELECT pay FROM players WHERE pay < budget ORDER BY pay DESC LIMIT 1 OFFSET 1) FROM teams;
--> 1 | 4
--> 2 | 8
--> 3 | NULL
--> NULL | 1

SELECT id, pay, place FROM teams, LATERAL (SELECT pay, rank() OVER (ORDER BY pay DESC NULLS LAST) AS place FROM players WHERE team = id);
--> 1 | 8 | 1
--> 1 | 4 | 2
--> 2 | 20 | 1
--> 2 | NULL | 2

SELECT id, (SELECT sum(x) FROM (SELECT pay AS x FROM players WHERE team = id UNION ALL SELECT budget UNION ALL SELECT 100)) FROM teams;
--> 1 | 122
--> 2 | 145
--> 3 | 100
--> NULL | 105

SELECT id, (SELECT count(*) FROM (SELECT pay FROM players WHERE team = id) a FULL JOIN (SELECT pay FROM players WHERE pay < 5) b USING (pay)) FROM teams;
--> 1 | 4
--> 2 | 5
--> 3 | 3
--> NULL | 3

-- Two levels out.
SELECT id FROM teams WHERE EXISTS (SELECT 1 FROM players p WHERE p.team = id AND p.pay = (SELECT max(pay) FROM players q WHERE q.team = p.team AND q.pay * 2 < budget));
--> 1

-- Through a recursion, and a common table that is read twice.
SELECT id, (WITH RECURSIVE up AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM up WHERE n < id) SELECT sum(n) FROM up) FROM teams;
--> 1 | 1
--> 2 | 3
--> 3 | 6
--> NULL | 1

SELECT id, (WITH own AS (SELECT DISTINCT pay FROM players WHERE team = id) SELECT count(*) FROM own a, own b WHERE a.pay <= b.pay) FROM teams;
--> 1 | 3
--> 2 | 1
--> 3 | 0
--> NULL | 0

-- In the condition of an outer join, reading both sides.
SELECT id, pay FROM teams LEFT JOIN players p ON team = id AND pay = (SELECT max(pay) FROM players WHERE team = p.team AND pay < budget);
--> 1 | 8
--> 2 | 20
--> 3 | NULL
--> NULL | NULL

SELECT count(*), count(budget), count(team) FROM teams FULL JOIN players p ON team = id AND pay = (SELECT max(pay) FROM players WHERE team = p.team AND pay < budget);
--> 8 | 3 | 5

-- In VALUES, in an aggregate's argument, and as a sort key.
VALUES ((SELECT max(pay) FROM players)), (1);
--> 20
--> 1

SELECT sum((SELECT count(*) FROM players WHERE team = id)) FROM teams;
--> 4

SELECT id FROM teams ORDER BY (SELECT sum(pay) FROM players WHERE team = id) DESC NULLS LAST, id;
--> 2
--> 1
--> 3
--> NULL

-- The outer rows are computed once, even when they are read twice.
SELECT count(*) FROM (SELECT random() AS x FROM teams) WHERE (SELECT count(*) FROM players WHERE pay > x + 1000 OR x < 1) = 6;
--> 4

-- A volatile operand is drawn once for each row, so it is always one of the two.
SELECT count(*) FROM range(200) WHERE floor(random() * 2) IN (SELECT CAST(id - 1 AS DOUBLE) FROM teams WHERE id < 3);
--> 200

-- An aggregate without keys gives its row even where nothing matches, also to an aggregate above it.
SELECT id, (SELECT min(5) FROM (SELECT max(pay) FROM players WHERE team = id)) FROM teams WHERE id > 1;
--> 2 | 5
--> 3 | 5

-- It does so within a lateral set operation too.
SELECT id, most FROM teams, LATERAL (SELECT max(pay) AS most FROM players WHERE team = id + 100 INTERSECT ALL SELECT NULL) WHERE id < 3;
--> 1 | NULL
--> 2 | NULL
