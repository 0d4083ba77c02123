CREATE TABLE pairs (a INT, b BIGINT) AS VALUES (1, 9007199254740993), (NULL, -1), (3, 3), (NULL, NULL);

SELECT greatest(a, b), least(a, b), nullif(a, b), coalesce(a, b, 0), nvl(a, 0), nvl2(a, 'set', 'unset') FROM pairs;
--> 9007199254740993 | 1 | 1 | 1 | 1 | set
--> -1 | -1 | NULL | -1 | 0 | unset
--> 3 | 3 | NULL | 3 | 3 | set
--> NULL | NULL | NULL | 0 | 0 | unset

-- NaN is the largest float, and strings go by their UTF-8 bytes.
SELECT greatest(1.0, 'NaN'::double), least(1.0, 'NaN'::double), greatest('😀', 'ｚ'), least([2], [1, 5]), nullif('NaN'::double, 'NaN'::double);
--> NaN | 1.0 | 😀 | [1, 5] | NULL

SELECT nullif([1], NULL), nullif(x'01', x'01'), greatest(false, true, NULL);
--> [1] | NULL | true

SELECT greatest(1, true);
--! TYPE Boolean
