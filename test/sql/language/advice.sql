CREATE TABLE flights (origin VARCHAR, delay INT) AS VALUES ('OSL', 1);

-- A word that is nearly a keyword is still a good alias.
SELECT origin form FROM flights wher;
--> OSL

SELECT origin FORM flights;
--! SYNTAX Did not expect 'FORM'. Did you mean FROM?

SELECT * FORM flights;
--! SYNTAX 'FORM'. Did you mean FROM?

SELECT origin FROM flights WHER delay > 1;
--! SYNTAX 'WHER'. Did you mean WHERE?

SELECT origin FROM flights f wher (delay > 1);
--! SYNTAX 'wher'. Did you mean WHERE?

SELECT origin FROM flights GROPU BY origin;
--! SYNTAX 'GROPU'. Did you mean GROUP?

SELECT origin FROM flights GROUP BU origin;
--! SYNTAX 'BU'. Did you mean BY?

SELECT origin FROM flights LIMT 5;
--! SYNTAX 'LIMT'. Did you mean LIMIT?

SELECT DISTINT origin FROM flights;
--! PLAN 'distint'. Did you mean DISTINCT?

SELECT count(DISTINT origin) FROM flights;
--! SYNTAX 'DISTINT'. Did you mean DISTINCT?

SELECT origin delay id FROM flights;
--! SYNTAX Expected the end of the statement, but found 'id'

SELECT TOP 10 * FROM flights;
--! SYNTAX end the query with LIMIT

SELECT 7 // 2;
--! SYNTAX There is no //

SELECT 2 ** 3;
--! SYNTAX power(base, exponent)

SELECT now() + INTERVAL delay DAY FROM flights;
--! SYNTAX INTERVAL (n) DAY

SELECT getdate();
--! PLAN Write now()

SELECT coalese(1);
--! PLAN Did you mean 'coalesce'?

SELECT 1::HUGEINT;
--! TYPE Write DECIMAL(38, 0)
