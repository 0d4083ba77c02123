SELECT arrow_typeof(1), arrow_typeof(1.), arrow_typeof(.5), arrow_typeof(1e2), arrow_typeof('a'), arrow_typeof(NULL);
--> Int64 | Float64 | Float64 | Float64 | Utf8 | Null

SELECT -9223372036854775808, arrow_typeof(-9223372036854775808), arrow_typeof(9223372036854775808), arrow_typeof(18446744073709551616);
--> -9223372036854775808 | Int64 | UInt64 | Float64

SELECT 'it''s', $$it's$$, $tag$a $$ b$tag$, N'x', E'a\x41\u00e9\'', length(E'\t\n'), X'0aFF', 0x1f, '😀é';
--> it's | it's | a $$ b | x | aAé' | 2 | 0aff | 1f | 😀é

SELECT /* one /* within */ another */ 1 + -- the rest of the line
  2;
--> 3

SELECT DATE '2024-02-28' + INTERVAL '2' DAY, TIMESTAMP '2024-01-01 10:00:00' - INTERVAL 90 MINUTES, TIME '01:02:03';
--> 2024-03-01 | 2024-01-01T08:30:00 | 01:02:03

SELECT INTERVAL '1 year 2 days', INTERVAL -3 MONTH;
--> 12 mons 2 days | -3 mons

SELECT [1, 2], ARRAY[3], {a: 1, 'b c': 'x'}, (1, 'y'), struct(5 AS n), MAP {'k': 2};
--> [1, 2] | [3] | {a: 1, b c: x} | {c0: 1, c1: y} | {n: 5} | {k: 2}

SELECT X'0g';
--! SYNTAX hexadecimal

SET datafusion.sql_parser.parse_float_as_decimal = true;

SELECT 0.1 + 0.2, arrow_typeof(12.50), arrow_typeof(0.001), 99999999999999999999;
--> 0.3 | Decimal128(4, 2) | Decimal128(3, 3) | 99999999999999999999

SELECT -2 IN (1, - 2), (1, 'a') IN ((1, 'a')), (1, 'a') IN ((2, 'b'), (1, 'a')), 3 IN (1, NULL), (true, -0), (1, 2).c1;
--> true | true | true | NULL | {c0: true, c1: 0} | 2

-- An underscore may stand between two digits.
SELECT 1_000, 1_0.2_5, -9_223_372_036_854_775_808, 3 IN (1_0, 3);
--> 1000 | 10.25 | -9223372036854775808 | true

SELECT 1__000;
--! SYNTAX '1__000'

SELECT 1_000_;
--! SYNTAX '1_000_'
