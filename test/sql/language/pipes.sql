CREATE TABLE t (k TEXT, n INT) AS VALUES ('a', 1), ('a', 2), ('b', 5);

FROM t |> WHERE n > 1 |> EXTEND n * 2 AS twice |> ORDER BY twice DESC |> LIMIT 1;
--> b | 5 | 10

FROM t |> AGGREGATE sum(n) AS total GROUP BY k |> AS s |> JOIN t ON s.total = t.n |> SELECT s.k, total;
--> b | 5

FROM t |> SET n = n + 1 |> RENAME n AS m |> DROP k |> EXCEPT DISTINCT (SELECT 2), (SELECT 3) |> SELECT m;
--> 6
