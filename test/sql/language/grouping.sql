CREATE TABLE sales (shop TEXT, item TEXT, amount INT) AS VALUES ('n', 'tea', 1), ('n', 'jam', 2), ('s', 'tea', 4), (NULL, 'tea', 8);

SELECT upper(item) AS name, sum(amount) * 2 AS twice FROM sales GROUP BY name HAVING twice > 4;
--> TEA | 26

SELECT amount % 2 + 10, count(*) FROM sales GROUP BY amount % 2 ORDER BY max(amount);
--> 11 | 1
--> 10 | 3

SELECT item, count(*) FILTER (WHERE amount > 1) FROM sales GROUP BY ALL ORDER BY ALL DESC;
--> tea | 2
--> jam | 1

SELECT item, (SELECT count(*) FROM sales s WHERE s.item = sales.item) FROM sales GROUP BY 1;
--> tea | 3
--> jam | 1

SELECT shop, item, sum(amount), grouping(shop, item) FROM sales WHERE item = 'tea' GROUP BY ROLLUP (shop, item);
--> n | tea | 1 | 0
--> s | tea | 4 | 0
--> NULL | tea | 8 | 0
--> n | NULL | 1 | 1
--> s | NULL | 4 | 1
--> NULL | NULL | 8 | 1
--> NULL | NULL | 13 | 3

SELECT count(*) FROM (SELECT 1 FROM sales GROUP BY CUBE (shop, item));
--> 10

SELECT item, count(item) FROM sales GROUP BY GROUPING SETS ((item), (), ());
--> tea | 3
--> jam | 1
--> NULL | 4
--> NULL | 4

-- The grand total is there even without rows.
SELECT shop, count(*), sum(amount), grouping(shop) FROM sales WHERE amount < 0 GROUP BY ROLLUP (shop);
--> NULL | 0 | NULL | 1

SELECT item, rank() OVER w AS place FROM sales GROUP BY item WINDOW w AS (ORDER BY sum(amount) DESC) QUALIFY place = 2;
--> jam | 2

CREATE TABLE shops (id INT PRIMARY KEY, town TEXT) AS VALUES (1, 'Ayr'), (2, 'Ayr');

SELECT id, town, count(*) FROM shops, sales GROUP BY id;
--> 1 | Ayr | 4
--> 2 | Ayr | 4

SELECT id FROM shops GROUP BY town;
--! PLAN must be in GROUP BY

SELECT 1 FROM sales WHERE sum(amount) > 1;
--! PLAN not allowed in WHERE

SELECT sum(max(amount)) FROM sales;
--! PLAN not allowed in the arguments

SELECT sum(amount) FROM sales GROUP BY 1;
--! PLAN GROUP BY cannot hold an aggregate

SELECT grouping(item) FROM sales GROUP BY shop;
--! PLAN must be keys of GROUP BY

SELECT * FROM (SELECT row_number() OVER (ORDER BY amount) AS n, amount FROM sales) GROUP BY n HAVING n = 3;
--> 3 | 4

SELECT quantile_cont(0 ORDER BY amount DESC), array_agg(upper(shop) IGNORE NULLS ORDER BY amount) FROM sales;
--> 8.0 | [N, N, S]

SELECT sum(amount) RESPECT NULLS FROM sales;
--! PLAN always leaves NULL out

SELECT cardinality(array_agg(shop) IGNORE NULLS), avg(DISTINCT amount::DECIMAL(5, 1)) FROM sales;
--> 3 | 3.75000

SELECT quantile_cont(amount, 1 ORDER BY amount) FROM sales;
--> 8.0
