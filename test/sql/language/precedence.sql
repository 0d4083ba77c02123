SELECT 2 + 3 * 4, 10 - 3 - 2, 2 * -3 + 1, - - 2, 7 % 4 * 2, 1 << 2 + 1, 1 | 2 & 4;
--> 14 | 5 | -5 | 2 | 6 | 8 | 1

SELECT true OR true AND false, NOT false AND false, NOT 1 = 2, 1 = 1 IS TRUE, NOT NULL IS NULL;
--> true | false | true | true | false

SELECT 5 BETWEEN 1 + 1 AND 9 AND false, 5 NOT BETWEEN 6 AND 7 OR false, 1 + 1 IN (2), 2 NOT IN (1, NULL);
--> false | true | true | NULL

SELECT 1 IS DISTINCT FROM 2 AND false, NULL IS NOT DISTINCT FROM NULL, NULL <=> 1, (NULL = 1) IS UNKNOWN;
--> false | true | false | true

SELECT 'ab' LIKE 'a' || '%', 'a%' LIKE 'a!%' ESCAPE '!', 'AB' NOT ILIKE 'a_', 'ab' ~~ 'a%', 'ab' !~ '^b';
--> true | true | false | true | true

SELECT -2::TEXT::INT, [10, 20, 30][2], [10, 20, 30][2:3], {a: {b: 7}}.a.b, [1] || 2, [1, 2] @> [2];
--> -2 | 20 | [20, 30] | 7 | [1, 2] | true

SELECT substring('hello' FROM 2 FOR 3), substring('hello' FOR 2), position('l' IN 'hel' || 'lo'), overlay('abc' PLACING 'X' FROM 2);
--> ell | he | 3 | aXc

SELECT trim(LEADING 'x' FROM 'xax'), trim(TRAILING 'x' FROM 'xax'), trim('x' FROM 'xax'), trim(BOTH FROM ' a '), extract(month FROM DATE '2020-07-01');
--> ax | xa | a | a | 7

SELECT substr(start_pos => 2, str => 'abc'), array_transform([1, 2], x -> array_transform([10], y -> x + y));
--> bc | [[11], [12]]

SELECT substr('abc', start => 2);
--! PLAN no parameter named 'start'

-- A volatile operand is evaluated once, however often it is tested.
SELECT count(CASE floor(random() * 2) WHEN 0 THEN 'a' WHEN 1 THEN 'b' END) FROM range(200);
--> 200

SELECT 1 BETWEEN 2;
--! SYNTAX BETWEEN needs two bounds

SELECT 1 AND true;
--! TYPE must be Boolean

SELECT NULL IN ('a', 1);
--! EXECUTION Cannot cast
