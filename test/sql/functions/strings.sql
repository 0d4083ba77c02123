CREATE TABLE texts (t VARCHAR) AS VALUES ('plain'), ('a😀é😀z'), (NULL);

-- Positions and lengths count code points.
SELECT length(t), octet_length(t), substr(t, 2, 2), substr(t, 4), left(t, -1), right(t, 2), reverse(t), strpos(t, 'z') FROM texts;
--> 5 | 5 | la | in | plai | in | nialp | 0
--> 5 | 12 | 😀é | 😀z | a😀é😀 | 😀z | z😀é😀a | 5
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT lpad(t, 8, '😁.'), rpad(t, 2), overlay(t PLACING '-' FROM 2 FOR 3), translate(t, '😀aa', '_AB') FROM texts WHERE t IS NOT NULL;
--> 😁.😁plain | pl | p-n | plAin
--> 😁.😁a😀é😀z | a😀 | a-z | A_é_z

SELECT substr('abcdef', -1, 4), substr('abc', 2, 9223372036854775807), length(substr('abc', 9)), left('abc', 9223372036854775807), length(right('abc', -9223372036854775808));
--> ab | bc | 0 | abc | 0

SELECT substr('abc', 1, -1);
--! EXECUTION negative

SELECT '[' || trim('  a b  ') || ']', btrim('😀a😁', '😁😀'), ltrim('😀a', '😁'), rtrim('abcba', 'ab');
--> [a b] | a | 😀a | abc

SELECT split_part('a::b::c', '::', 2), split_part('a::b::c', '::', -3), length(split_part('a::b', '::', 3)), split_part(':a', ':', -1), length(split_part(':a', ':', 1));
--> b | a | 0 | a | 0

SELECT split_part('a', ',', 0);
--! EXECUTION zero

SELECT substr_index('a.b.c', '.', 2), substr_index('a.b.c', '.', -1), substr_index('a.b.c', '.', 9), find_in_set('c', 'a,b,c');
--> a.b | c | a.b.c | 3

-- A replacement is plain text.
SELECT replace('a-b-c', '-', '$&'), replace('aaa', 'aa', 'b'), replace('abc', '', 'x'), initcap('o''neil ÉCOLE x2y');
--> a$&b$&c | ba | abc | O'Neil École X2y

SELECT concat(t, 1, NULL, true), concat_ws('/', NULL, t, 2.5), t || '!' FROM texts;
--> plain1true | plain/2.5 | plain!
--> a😀é😀z1true | a😀é😀z/2.5 | a😀é😀z!
--> 1true | 2.5 | NULL

SELECT concat_ws(NULL, 'a'), x'01' || x'02', concat_ws(x'00', x'01', NULL, x'02'), concat([1], NULL, [2, 3]);
--> NULL | 0102 | 010002 | [1, 2, 3]

SELECT ascii('😀'), chr(128512), to_hex(-2), to_hex(18446744073709551615), levenshtein('😀ab', 'ba'), levenshtein('', 'abc');
--> 128512 | 😀 | fffffffffffffffe | ffffffffffffffff | 2 | 3

SELECT chr(55296);
--! EXECUTION Unicode

SELECT repeat('ab', 50000001);
--! LIMIT repeat

SELECT lpad('a', 100000001);
--! LIMIT lpad

SELECT levenshtein(repeat('a', 20000), repeat('b', 20000));
--! LIMIT levenshtein

SELECT count(DISTINCT uuid()) FROM texts;
--> 3
