CREATE TABLE searches (t VARCHAR, pattern VARCHAR, flags VARCHAR) AS VALUES
  ('Tromsø 2024', '^\w+', NULL), ('Tromsø 2024', 'S(.) (\d)', 'i'), ('abc', 'x', ''), (NULL, 'a', ''), ('abc', NULL, '');

SELECT regexp_like(t, pattern, flags), regexp_match(t, pattern, flags), regexp_count(t, pattern, 1, flags), regexp_instr(t, pattern, 1, 1, flags) FROM searches;
--> true | [Tromsø] | 1 | 1
--> true | [ø, 2] | 1 | 5
--> false | NULL | 0 | 0
--> NULL | NULL | 0 | NULL
--> NULL | NULL | 0 | NULL

SELECT 'abc' ~ 'b', 'abc' ~ 'B', 'abc' ~* 'B', 'abc' !~ '^b', 'aB' ~ 'a(?i)b', 'Ab' ~ 'a(?i)b', 'ab' ~ '(?x) a  b # spaced';
--> true | false | true | true | true | false | true

-- Only a line feed ends a line.
SELECT E'a\nb' ~ 'a.b', E'a\rb' ~ 'a.b', regexp_like(E'a\nb', 'a.b', 's'), regexp_like(E'a\nb', '^b', 'm'), regexp_like(E'a\rb', '^b', 'm'), E'a\n' ~ 'a$';
--> false | true | true | true | false | false

SELECT regexp_replace('a1b2', '\d', '#'), regexp_replace('a1b2', '(\w)(\d)', '\2${1}$$', 'g'), regexp_replace('ab', '(?<first>a)', '[$first]'), regexp_replace('aaa', 'a+', 'x', 'U');
--> a#b2 | 1a$2b$ | [a]b | xaa

-- An empty match does not count right after another match, nor inside a character.
SELECT regexp_replace('abc', 'b*', '-', 'g'), regexp_replace('😀', '', '-', 'g'), regexp_count('😀😀', '');
--> -a-c- | -😀- | 3

SELECT regexp_instr('😀ab ab', '(a)(b)', 1, 2, '', 2), regexp_instr('ab', 'b', 9), regexp_count('ababab', 'ab', 2), regexp_match('b', '(a)?(b)');
--> 6 | 0 | 2 | [NULL, b]

SELECT repeat('a', 5000) ~ '^(a+)+$', repeat('a', 5000) || '!' ~ '^(a+)+$';
--> true | false

SELECT 'a' ~ '(a';
--! EXECUTION not closed

SELECT 'a' ~ 'a(?=b)';
--! EXECUTION look-around

SELECT 'aa' ~ '(a)\1';
--! EXECUTION back-references

SELECT regexp_like('a', 'a', 'g');
--! EXECUTION flag 'g'

SELECT 'a' ~ '((a{100}){100}){100}';
--! LIMIT regular expression
