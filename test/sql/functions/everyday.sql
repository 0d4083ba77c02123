CREATE TABLE t (n INT, text VARCHAR) AS VALUES (0, 'a1,b22'), (2, ''), (NULL, NULL);

SELECT n, if(n <> 0, 8 / n, -1), len(text), len([n, n]), string_split(text, ','), len(string_split(text, ',')) FROM t;
--> 0 | -1 | 6 | 2 | [a1, b22] | 2
--> 2 | 4 | 0 | 2 | [] | 1
--> NULL | -1 | NULL | 2 | NULL | NULL

SELECT string_split('é😀', ''), string_split('a,b', NULL), len([1]) - 2, len(NULL);
--> [é, 😀] | [a,b] | -1 | NULL

SELECT n, regexp_extract(text, '\d+') || '.', regexp_extract(text, 'B(\d+)', 1, 'i') || '.', regexp_extract_all(text, '(a)|b', 1) FROM t;
--> 0 | 1. | 22. | [a, NULL]
--> 2 | . | . | []
--> NULL | NULL | NULL | NULL

SELECT len(regexp_extract_all('a1😀22', '\d*'));
--> 5

SELECT if(n > 0, 1, 2), len(text), regexp_extract(text, '(') FROM t WHERE n > 9;

SELECT regexp_extract(text, '(') FROM t;
--! EXECUTION is not valid

SELECT regexp_extract_all('a', 'a', 1);
--! EXECUTION There is no group number 1

SELECT if(true, 1);
--! TYPE if(condition, when_true, otherwise)

SELECT arrow_typeof('2020-01-02'::DATETIME), DATETIME '2020-01-02 03:04:05', 'a'::BLOB;
--> Timestamp(ns) | 2020-01-02T03:04:05 | 61
