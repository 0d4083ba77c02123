CREATE TABLE raw (n INT, text VARCHAR) AS VALUES (0, '2024-02-30'), (2, '2024-02-29'), (4, '7'), (NULL, NULL);

SELECT n, TRY(8 / n), TRY(text::DATE), TRY(text::INT + n), TRY(to_date(text)), TRY(n) FROM raw;
--> 0 | NULL | NULL | NULL | NULL | 0
--> 2 | 4 | 2024-02-29 | NULL | 2024-02-29 | 2
--> 4 | 2 | NULL | 11 | NULL | 4
--> NULL | NULL | NULL | NULL | NULL | NULL

SELECT TRY(8 / n) FROM raw WHERE n > 9;

-- The whole expression is NULL, not just the part that fails.
SELECT TRY(coalesce(8 / n, -1)), TRY(CAST(coalesce(8 / n, -1) AS TINYINT)), TRY(['1', text]::INT[]) FROM raw WHERE n = 0;
--> NULL | NULL | NULL

SELECT TRY(1 / 0), TRY(regexp_like('a', '(')), list_transform([0, 1], x -> TRY(1 / x)), TRY(NULL);
--> NULL | NULL | [NULL, 1] | NULL

SELECT TRY(8 / n) AS part, TRY(sum(n) / min(n)), count(*) FROM raw WHERE TRY(text::INT) IS NULL GROUP BY TRY(8 / n);
--> NULL | NULL | 2
--> 4 | 1 | 1

-- What fails outside it still fails.
SELECT TRY(8 / n), 8 / n FROM raw;
--! EXECUTION Divide by zero

SELECT TRY(part + 1) FROM (SELECT 8 / n AS part FROM raw);
--! EXECUTION Divide by zero

SELECT TRY(missing) FROM raw;
--! PLAN No column named 'missing'

SELECT TRY(1, 2);
--! TYPE try(expression)

SELECT try FROM (SELECT 1 AS try);
--> 1
