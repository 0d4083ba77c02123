CREATE TABLE events (id INT, body VARCHAR) AS VALUES
  (1, '{"user": {"name": "Ann", "tags": ["a", "b"]}, "n": 5, "price": 2.50}'),
  (2, '{"user": {"name": "Zoë", "tags": []}, "n": null}'),
  (3, '[10, 20, 30]'),
  (4, NULL);

SELECT id, body -> 'user' -> 'name', body -> 'user' ->> 'name', body ->> '$.user.tags[1]', body -> 'n', body ->> 'n' FROM events;
--> 1 | "Ann" | Ann | b | 5 | 5
--> 2 | "Zoë" | Zoë | NULL | null | NULL
--> 3 | NULL | NULL | NULL | NULL | NULL
--> 4 | NULL | NULL | NULL | NULL | NULL

SELECT body -> 0, body -> -1, body -> 3, body -> '$[#-2]', body -> '/1', body -> '1', body ->> id - 2, body -> NULL FROM events WHERE id = 3;
--> 10 | 30 | NULL | 20 | 20 | NULL | 20 | NULL

SELECT body ->> 'n', json_keys(body), to_json(id), body::INT[] FROM events WHERE id > 9;

-- The arrows bind more tightly than comparisons, AND and ||.
SELECT body ->> 'n' || '/' || body ->> 'price', upper(body -> 'user' ->> 'name') FROM events WHERE id > 0 AND body ->> 'n' = '5';
--> 5/2.5 | ANN

SELECT list_transform(body -> '$.user.tags[*]', tag -> tag ->> '$'), upper(body -> 'n') FROM events WHERE id = 1;
--> [a, b] | 5

SELECT '[{"a": 1}, {"b": 2}, {"a": null}]' ->> '$[*].a', '{"a": 1, "b": [2]}' -> '$.*', '1' -> '$[*]', '{}' -> 'a' -> '$[*]';
--> [1, NULL] | [1, [2]] | [] | NULL

-- Only a path that begins with $ or / has steps.
SELECT '{"a.b": 1, "a": {"b": 2}}' -> path FROM (VALUES ('a.b'), ('$.a.b'), ('$."a.b"'), ('/a/b'), (NULL)) AS t(path);
--> 1
--> 2
--> 1
--> 2
--> NULL

SELECT '{"\u0061": 1, "a": 2}' -> 'a', '{"x": {"q\"\\": 3}}' -> 'x' -> 'q"\', '{"a\\n": 4}' -> E'a\n', '["\ud83d\ude00\/"]' ->> 0, '{"a/b": 5}' -> '/a~1b';
--> 1 | 3 | NULL | 😀/ | 5

-- No digit is lost.
SELECT json('[1.50, 1e2, -0, 9007199254740993, 0.12345678901234567890, 1e400]');
--> [1.5,100.0,0,9007199254740993,0.12345678901234567890,1e400]

SELECT id, json_type(body), json_type(body, 'n'), json_keys(body), json_array_length(body), json_array_length(body, '$.user.tags') FROM events;
--> 1 | OBJECT | UBIGINT | [user, n, price] | 0 | 2
--> 2 | OBJECT | NULL | [user, n] | 0 | 0
--> 3 | ARRAY | NULL | [] | 3 | NULL
--> 4 | NULL | NULL | NULL | NULL | NULL

SELECT json_type('[-1, 1.0, "", true, 18446744073709551616]', '$[*]'), json_type('null') IS NULL;
--> [BIGINT, DOUBLE, VARCHAR, BOOLEAN, DOUBLE] | false

SELECT list_transform(['1', ' [ ] ', '[1,]', 'NaN', '{"a":{}}', NULL], text -> json_valid(text));
--> [true, true, true, true, true, NULL]

SELECT list_filter(['', '01', '1.', '-', '[', '[,]', '[1}', '{"a"}', '{"a":}', '{1:2}', '1,2', '[1]]', 'tru', '"\x"', '"\ud800"', E'"\t"', '"a'], text -> json_valid(text));
--> []

SELECT json_valid(repeat('[', 100000) || repeat(']', 100000));
--> true

-- The whole text is checked, also what follows the value.
SELECT '{"a": 1, x' -> 'a';
--! EXECUTION Malformed JSON at byte 9 of '{"a": 1, x'

SELECT try('' ->> 'a'), TRY_CAST('{' AS JSON);
--> NULL | NULL

SELECT body -> '$.a[x]' FROM events;
--! EXECUTION Cannot read the JSON path '$.a[x]' from '[x]' on

SELECT '[1]' -> path FROM (VALUES ('$[*]')) AS t(path);
--! EXECUTION must be a literal

SELECT id -> 'a' FROM events;
--! TYPE json_extract(json, path) cannot be called with (Int32, Utf8)

SELECT to_json({a: [1, NULL], b: 'x"', c: DATE '2020-01-02', d: 2.50::DECIMAL(5, 2), e: MAP {1: 1e21}, f: TIMESTAMP '2020-01-02 03:04:05'}), to_json(NULL);
--> {"a":[1,null],"b":"x\"","c":"2020-01-02","d":2.5,"e":{"1":1e21},"f":"2020-01-02 03:04:05"} | NULL

SELECT to_json({tags: body -> '$.user.tags', name: body ->> '$.user.name', both: [body -> 'n', body -> 'x']}), to_json(body -> 'n') FROM events WHERE id = 1;
--> {"tags":["a","b"],"name":"Ann","both":[5,null]} | 5

-- Casts
SELECT id, CAST(body AS STRUCT(user STRUCT(name VARCHAR, tags VARCHAR[]), price DECIMAL(5, 2))), (body -> 'n')::INT FROM events WHERE id <> 3;
--> 1 | {user: {name: Ann, tags: [a, b]}, price: 2.50} | 5
--> 2 | {user: {name: Zoë, tags: []}, price: NULL} | NULL
--> 4 | NULL | NULL

SELECT '[1, 2.0, null, "4"]'::BIGINT[], '{"userId": 9007199254740993}'::STRUCT(userId BIGINT), '{"a": [1], "a": []}'::MAP(VARCHAR, INT[]), len('["a", {"b": 1}]'::VARCHAR[]);
--> [1, 2, NULL, 4] | {userid: 9007199254740993} | {a: [1]} | 2

-- Other text still becomes a list of one element.
SELECT '7'::INT[], len('[draft] a, b'::VARCHAR[]);
--> [7] | 1

SELECT TRY_CAST('[1, "x"]' AS INT[]), TRY_CAST('{' AS STRUCT(a INT)), TRY_CAST('[1]' AS STRUCT(a INT)), try('[1, "x"]'::INT[]);
--> [1, NULL] | NULL | NULL | NULL

SELECT '[1.5]'::INT[];
--! EXECUTION Cannot cast string '1.5' to Int32

SELECT body::STRUCT(n INT) FROM events;
--! EXECUTION Cannot cast JSON '[10,20,30]'

CREATE TABLE documents (body JSON);
--! TYPE No type named 'json'. Write VARCHAR.
