SELECT round(2.5), round(-2.5), round(1234.567, 2), round(1234.567, -2), round(1e300, 20), round(1.5, -400), trunc(-1.99), trunc(1234.567, 1);
--> 3.0 | -3.0 | 1234.57 | 1200.0 | 1e300 | 0.0 | -1.0 | 1234.5

CREATE TABLE amounts (amount DECIMAL(6, 3), places INT);
INSERT INTO amounts VALUES ('2.345', 2), ('-2.345', 0), ('95.500', -1);

SELECT round(amount, 2), round(amount), round(amount, places), trunc(amount, 1), floor(amount), ceil(amount), abs(amount) FROM amounts;
--> 2.35 | 2 | 2.350 | 2.300 | 2.000 | 3.000 | 2.345
--> -2.35 | -2 | -2.000 | -2.300 | -3.000 | -2.000 | 2.345
--> 95.50 | 96 | 100.000 | 95.500 | 95.000 | 96.000 | 95.500

SELECT ceil('9.5'::decimal(2, 1));
--! EXECUTION overflow

SELECT arrow_typeof(sqrt(2::float)), arrow_typeof(sqrt(2)), arrow_typeof(abs(2::smallint)), arrow_typeof(round(1::decimal(5, 2), 1));
--> Float32 | Float64 | Int16 | Decimal128(5, 1)

SELECT ln(0), ln(-1), log(1000), log(2, 1024), log(3, 1), power(1, 'inf'::double), power(-2, 3), signum(-0.0);
--> -inf | NaN | 3.0 | 10.0 | 0.0 | 1.0 | -8.0 | 0.0

SELECT sqrt(-4);
--! EXECUTION square root

SELECT power(0, -1);
--! EXECUTION negative power

SELECT abs(CAST(-128 AS TINYINT));
--! EXECUTION overflow

SELECT gcd(-12, 18), gcd(0, 0), lcm(-4, 6), lcm(4294967296, 3), gcd(1.5::decimal(3, 1), 1), factorial(20);
--> 6 | 0 | 12 | 12884901888 | 0.5 | 2432902008176640000

SELECT lcm(9223372036854775807, 2);
--! EXECUTION overflow

SELECT factorial(21);
--! EXECUTION overflow

SELECT nanvl(1.5, NULL), nanvl('NaN'::double, NULL), isnan(3), iszero(0::decimal(3, 1)), isnan(NULL);
--> 1.5 | NULL | false | true | NULL

SELECT count(DISTINCT random()), bool_and(random() BETWEEN 0 AND 1) FROM amounts;
--> 3 | true

SELECT sin('1');
--! TYPE sin
