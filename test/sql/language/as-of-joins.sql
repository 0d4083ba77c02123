CREATE TABLE trades (id INT, symbol TEXT, t INT) AS VALUES (1, 'a', 5), (2, 'a', 10), (3, 'a', 0), (4, 'b', 7), (5, NULL, 7), (6, 'a', NULL), (7, 'c', 7);
CREATE TABLE quotes (symbol TEXT, t INT, bid INT) AS VALUES ('a', 10, 3), ('a', 1, 1), ('a', 4, 2), ('b', 8, 4), (NULL, 2, 5), ('a', NULL, 6);

SELECT id, bid FROM trades l ASOF JOIN quotes r ON l.symbol = r.symbol AND l.t >= r.t;
--> 1 | 2
--> 2 | 3

SELECT id, bid FROM trades l ASOF JOIN quotes r ON r.t < l.t AND l.symbol = r.symbol;
--> 1 | 2
--> 2 | 2

SELECT id, bid FROM trades l ASOF JOIN quotes r ON l.symbol = r.symbol AND l.t <= r.t;
--> 1 | 3
--> 2 | 3
--> 3 | 1
--> 4 | 4

SELECT id, bid FROM trades l ASOF LEFT JOIN quotes r ON l.t < r.t;
--> 1 | 4
--> 2 | NULL
--> 3 | 1
--> 4 | 4
--> 5 | 4
--> 6 | NULL
--> 7 | 4

-- The last column in USING is the inequality, and the left side's value is the one shown.
SELECT * FROM trades ASOF JOIN quotes USING (symbol, t);
--> 1 | a | 5 | 2
--> 2 | a | 10 | 3

SELECT id, bid FROM trades l ASOF JOIN quotes r ON l.symbol IS NOT DISTINCT FROM r.symbol AND l.t >= r.t + 5;
--> 2 | 2
--> 5 | 5

-- WHERE sees the nearest row, and a test in ON chooses among the rows.
SELECT id, bid FROM trades ASOF JOIN quotes USING (symbol, t) WHERE bid < 3;
--> 1 | 2

SELECT id, bid FROM trades l ASOF JOIN quotes r ON l.symbol = r.symbol AND l.t >= r.t AND bid < 3;
--> 1 | 2
--> 2 | 2

-- A later join does not change which row is nearest.
SELECT id FROM trades ASOF JOIN quotes USING (symbol, t) JOIN (VALUES (1), (3)) AS v(bid) USING (bid);
--> 2

SELECT x, (SELECT sum(bid) FROM trades l ASOF JOIN (SELECT * FROM quotes WHERE bid <= x) r USING (symbol, t)) FROM (VALUES (1), (2), (3)) AS v(x);
--> 1 | 2
--> 2 | 4
--> 3 | 5

-- Values that doubles cannot tell apart.
SELECT x, y FROM (VALUES (9223372036854775805), (9223372036854775803)) AS l(x)
ASOF JOIN (VALUES (9223372036854775806), (9223372036854775802), (9223372036854775805), (9223372036854775804)) AS r(y) ON x > y;
--> 9223372036854775805 | 9223372036854775804
--> 9223372036854775803 | 9223372036854775802

SELECT x, y FROM (VALUES ('2024-01-01T10:30'), ('2023')) AS l(x)
ASOF LEFT JOIN (VALUES ('2024-01-01T10:31'), ('2024-01-01T10:29'), ('2024-01-01T10:20')) AS r(y) ON x >= y;
--> 2024-01-01T10:30 | 2024-01-01T10:29
--> 2023 | NULL

SELECT x, y FROM (VALUES ('NaN'::double), ('inf'::double), (1e305)) AS l(x)
ASOF JOIN (VALUES ('NaN'::double), ('inf'::double), (1e301), (0.0)) AS r(y) ON x > y WHERE y <> 1e301;
--> NaN | inf

-- In the lateral form, what the subquery computes is NULL where it has no row.
SELECT id, price FROM trades l LEFT JOIN LATERAL
  (SELECT coalesce(bid, 0) + id AS price FROM quotes r WHERE r.symbol = l.symbol AND r.t BETWEEN l.t - 3 AND l.t ORDER BY r.t DESC LIMIT 1) ON true
WHERE id < 4;
--> 1 | 3
--> 2 | 5
--> 3 | NULL

SELECT id, (SELECT bid FROM quotes r WHERE r.t <= l.t AND bid <> id ORDER BY r.t DESC LIMIT 1) FROM trades l WHERE id IN (2, 3, 4);
--> 2 | 3
--> 3 | NULL
--> 4 | 2

SELECT * FROM trades l ASOF JOIN quotes r ON l.symbol = r.symbol;
--! PLAN exactly one of

SELECT * FROM trades l ASOF JOIN quotes r ON l.t > r.t AND l.id < r.bid;
--! PLAN exactly one of

SELECT * FROM trades ASOF JOIN quotes;
--! SYNTAX needs ON or USING

SELECT * FROM trades ASOF FULL JOIN quotes USING (t);
--! NOT_IMPLEMENTED inner or a left join
