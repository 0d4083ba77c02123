CREATE TABLE words (g INT, n INT, w VARCHAR) AS VALUES (1, 2, 'b'), (1, 1, NULL), (1, 4, 'a'), (1, 3, 'b'), (2, 1, NULL);

SELECT g, array_agg(w ORDER BY n), array_agg(w ORDER BY n) IGNORE NULLS, array_agg(DISTINCT w ORDER BY w) FROM words GROUP BY g;
--> 1 | [NULL, b, b, a] | [b, b, a] | [a, b, NULL]
--> 2 | [NULL] | NULL | [NULL]

SELECT g, string_agg(w, '-' ORDER BY n DESC), string_agg(w, NULL ORDER BY n) FROM words GROUP BY g;
--> 1 | a-b-b | bba
--> 2 | NULL | NULL

SELECT first_value(w ORDER BY n), first_value(w ORDER BY n) IGNORE NULLS, last_value(w ORDER BY n), nth_value(n, 2 ORDER BY n),
  nth_value(n, -1 ORDER BY n), nth_value(n, 5 ORDER BY n) FROM words WHERE g = 1;
--> NULL | b | a | 2 | 4 | NULL

SELECT array_agg(w), string_agg(w, ','), first_value(w), bit_or(n), bool_and(n > 0) FROM words WHERE g = 3;
--> NULL | NULL | NULL | NULL | NULL

SELECT g, bit_and(n), bit_or(n), bit_xor(n), bool_and(n > 1), bool_or(n > 1), bool_or(w = 'a') FROM words GROUP BY g;
--> 1 | 0 | 7 | 4 | false | true | true
--> 2 | 1 | 1 | 1 | false | false | NULL

SELECT bit_and(x), bit_or(x), bit_xor(x) FROM (VALUES (-4294967297), (9223372036854775807)) AS t(x);
--> 9223372032559808511 | -1 | -9223372032559808512

SELECT bit_or(arrow_cast(x, 'UInt64')), bit_or(arrow_cast(y, 'UInt32')) FROM (VALUES ('9223372036854775808', 2147483648), ('1', 1)) AS t(x, y);
--> 9223372036854775809 | 2147483649

SELECT min(x), max(x) FROM (VALUES ([1, NULL]), ([1, 2, 3]), ([1, 5])) AS t(x);
--> [1, 2, 3] | [1, NULL]
