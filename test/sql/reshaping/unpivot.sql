CREATE TABLE wide (id INT, a INT, b BIGINT, c INT, d TEXT) AS VALUES (1, 10, 20, NULL, 'p'), (2, NULL, NULL, NULL, 'q');

UNPIVOT wide ON a, b, c;
--> 1 | p | a | 10
--> 1 | p | b | 20

SELECT month, sales FROM (UNPIVOT wide ON a * 2, b AS bee INTO NAME month VALUE sales);
--> a | 20
--> bee | 20

UNPIVOT wide ON COLUMNS(* EXCLUDE (id, d)) ORDER BY value DESC LIMIT 1;
--> 1 | p | b | 20

UNPIVOT wide ON CAST(a AS TEXT), d;
--> 1 | 20 | NULL | a | 10
--> 1 | 20 | NULL | d | p
--> 2 | NULL | NULL | d | q

-- With several values, a row goes if one of them is NULL.
UNPIVOT wide ON (a, b), (b, c) AS 'late' INTO NAME pair VALUE x, y;
--> 1 | p | a_b | 10 | 20

SELECT u.id, k, v FROM wide UNPIVOT INCLUDE NULLS (v FOR k IN (a, c AS 'sea')) AS u;
--> 1 | a | 10
--> 1 | sea | NULL
--> 2 | a | NULL
--> 2 | sea | NULL

FROM wide UNPIVOT EXCLUDE NULLS ((x, y) FOR k IN ((a, b), (b, c)));
--> 1 | p | a_b | 10 | 20

FROM wide UNPIVOT (v FOR k IN (a, b, c)) PIVOT (sum(v) FOR k IN ('b', 'a'));
--> 1 | p | 20 | 10

UNPIVOT (SELECT [1] AS a, [2, 3] AS b) ON *;
--> a | [1]
--> b | [2, 3]

UNPIVOT (SELECT * FROM wide WHERE false) ON a, b;

UNPIVOT wide ON a + b;
--! PLAN must read just one column

UNPIVOT wide ON (a, b);
--! PLAN but 'a_b' has 2

UNPIVOT (SELECT 1 AS a, [1] AS b) ON a, b;
--! TYPE no type in common

UNPIVOT wide ON a INTO LABEL k VALUE v;
--! SYNTAX Expected NAME

FROM wide UNPIVOT (v FOR k IN (e));
--! PLAN No column named 'e'
