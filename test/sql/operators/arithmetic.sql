CREATE TABLE edges (tiny TINYINT, whole INT, big BIGINT, unsigned_big BIGINT UNSIGNED);
INSERT INTO edges VALUES (127, 2147483647, 9223372036854775807, 18446744073709551615), (-128, -2147483648, -9223372036854775808, 0);

-- Integers wrap around at their own width.
SELECT tiny + tiny, whole * whole, big + 1, unsigned_big - 1::bigint unsigned FROM edges;
--> -2 | 1 | -9223372036854775808 | 18446744073709551614
--> 0 | 0 | -9223372036854775807 | 18446744073709551615

-- A length is an Int32, so it widens nothing.
SELECT length('a') + whole FROM edges;
--> -2147483648
--> -2147483647

-- A literal is an Int64, so a narrower column is widened first.
SELECT tiny + 1, whole * 2 FROM edges;
--> 128 | 4294967294
--> -127 | -4294967296

SELECT 9007199254740991 + 2, 94906267 * 94906267, 9007199254740993 % 10, 9007199254740993 / 3;
--> 9007199254740993 | 9007199515875289 | 3 | 3002399751580331

SELECT -7 / 2, -7 % 2, 7 % -2, (-1 / 2)::double, (-4 % 2)::double, (0 * -3)::double;
--> -3 | -1 | 1 | 0.0 | 0.0 | 0.0

SELECT big / -1 FROM edges;
--! EXECUTION overflow

SELECT whole % (tiny - tiny) FROM edges;
--! EXECUTION Divide by zero

SELECT 1.0 / 0, -1.0 / 0, 0.0 / 0, 5.5 % 2, 16777216::float + 1::float;
--> inf | -inf | NaN | 1.5 | 16777216.0

CREATE TABLE prices (price DECIMAL(10, 2), rate DECIMAL(4, 3));
INSERT INTO prices VALUES ('19.99', '0.075'), ('-0.10', '3.000');

SELECT price + rate, price - rate, price * rate, price / rate, price % rate, -price FROM prices;
--> 20.065 | 19.915 | 1.49925 | 266.533333 | 0.040 | -19.99
--> 2.900 | -3.100 | -0.30000 | -0.033333 | -0.100 | 0.10

SELECT arrow_typeof(price + rate), arrow_typeof(price * rate), arrow_typeof(price / rate), arrow_typeof(price * 2), arrow_typeof(price * 2.0) FROM prices LIMIT 1;
--> Decimal128(12, 3) | Decimal128(15, 5) | Decimal128(17, 6) | Decimal128(31, 2) | Float64

SELECT '99999999999999999999999999999999999999'::decimal(38, 0) * 10;
--! EXECUTION overflow

SELECT price / 0 FROM prices;
--! EXECUTION Divide by zero

SELECT 1 + NULL, arrow_typeof(NULL * NULL), arrow_typeof(NULL - 1.5);
--> NULL | Int64 | Float64

SELECT '1' + 1;
--! TYPE Utf8

SELECT -unsigned_big FROM edges;
--! TYPE UInt64
