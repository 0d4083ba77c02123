CREATE TABLE words (word VARCHAR) AS VALUES ('aba'), ('abba'), ('a😀a'), ('50%'), ('ÉTÉ'), (''), (NULL);

-- A prefix and a suffix may not share characters.
SELECT word FROM words WHERE word LIKE 'ab%ba';
--> abba

SELECT word FROM words WHERE word LIKE '%b%b%';
--> abba

SELECT word FROM words WHERE word LIKE 'a%a%a';

SELECT word FROM words WHERE word LIKE 'a_a';
--> aba
--> a😀a

SELECT word FROM words WHERE word LIKE '%\%' AND word LIKE '50!%' ESCAPE '!';
--> 50%

SELECT count(*) FILTER (WHERE word LIKE '%'), count(*) FILTER (WHERE word NOT LIKE '_%') FROM words;
--> 6 | 1

SELECT word FROM words WHERE word ILIKE 'é_é' OR word ILIKE '%BB%';
--> abba
--> ÉTÉ

SELECT 'ΟΔΟΣ' ILIKE 'οδος', 'ΟΔΟΣ' ILIKE '%σ', 'İ' ILIKE '_';
--> true | true | true

SELECT pattern, 'abba' LIKE pattern, 'ABBA' ILIKE pattern FROM (VALUES ('a%'), ('_b_'), ('%b_'), (NULL)) t(pattern);
--> a% | true | true
--> _b_ | false | false
--> %b_ | true | true
--> NULL | NULL | NULL

SELECT 'abc' SIMILAR TO 'b', 'abc' SIMILAR TO '%(b|d)_', 'a_c' SIMILAR TO 'a\_c', 'abc' SIMILAR TO 'a\_c', '%' SIMILAR TO '[%]';
--> false | true | true | false | true

SELECT 1 LIKE '1';
--! TYPE Int64

-- The micro sign and the Greek letter mu have the same capital.
SELECT chr(181) ILIKE chr(924), chr(956) ILIKE chr(181), 'ÿ' ILIKE 'Ÿ', 'ß' ILIKE 'ss';
--> true | true | true | false
