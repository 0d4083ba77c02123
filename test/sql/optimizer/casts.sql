CREATE TABLE readings (value INT) AS VALUES (1), (2), (2147483647);

-- A cast that can give NULL is not unwrapped.
SELECT value FROM readings WHERE TRY_CAST(value AS SMALLINT) <> 2;
--> 1

SELECT value FROM readings WHERE value < 1.5 OR value > 2147483646.5;
--> 1
--> 2147483647
