SELECT printf('%d/%5d/%-5d/%05d/%+d/%,d/%x/%#o/%c/%%', 1, 2, 3, -4, 5, 1234567, 255, 8, 233);
--> 1/    2/3    /-0004/+5/1,234,567/ff/010/é/%

-- A float is rounded from its exact value, with ties to even.
SELECT printf('%.2f %.0f %.0f %.20f %e %g %g %.0e %f', 2.675, 0.5, 1.5, 0.1, 12345.678, 1e6, 0.0001, 95.0, 1e22);
--> 2.67 0 2 0.10000000000000000555 1.234568e+04 1e+06 0.0001 1e+02 10000000000000000000000.000000

-- Integers and decimals keep all their digits.
SELECT printf('%.2f %.1f %d', 2.675::DECIMAL(9, 3), 9007199254740993, 9223372036854775807), format('{}', '12345678901234567890.10'::DECIMAL(30, 2));
--> 2.68 9007199254740993.0 9223372036854775807 | 12345678901234567890.1

SELECT printf('%2$s %1$.2s', 'abc', DATE '2020-01-02'), printf('%s', NULL), printf(NULL), printf('plain');
--> 2020-01-02 ab | NULL | NULL | plain

SELECT format('{} {} {} {} {}', 1, 1.0, true, 1e20, [1, 2]), format('{1}{0}{{}}', 'a', 'b'), format('{:*^6}/{:>3}/{:3}/{:,.2f}/{:08b}', 'é😀', 'a', 1, 1234.5, 5);
--> 1 1.0 true 1e+20 [1, 2] | ba{} | **é😀**/  a/  1/1,234.50/00000101

SELECT format(template, 7) FROM (VALUES ('{}'), ('{:03}'), (NULL)) AS t(template);
--> 7
--> 007
--> NULL

SELECT format('{', x) FROM (VALUES (1)) AS t(x) WHERE x > 1;

SELECT format('a {', 1);
--! EXECUTION format cannot read the field at '{'

SELECT printf('%d %d', 1);
--! EXECUTION more fields than values

SELECT printf('%d', 1.5);
--! EXECUTION needs an integer

SELECT printf('%f', 'x');
--! EXECUTION needs a number

SELECT printf('%9999999999d', 1);
--! LIMIT printf
