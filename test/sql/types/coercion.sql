SELECT arrow_typeof(coalesce(1::tinyint, 1::tinyint unsigned)), arrow_typeof(coalesce(1::int, 1::bigint unsigned)), arrow_typeof(coalesce(1, 1::float)), arrow_typeof(coalesce(1::int, 1::decimal(5, 3)));
--> Int16 | Decimal128(20, 0) | Float32 | Decimal128(13, 3)

SELECT -1 < 18446744073709551615, 9007199254740993::decimal(20, 0) > 9007199254740992, 0.1::decimal(3, 2) = 0.1, 400000000.54::decimal(12, 2) = 400000000.54;
--> true | true | true | true

-- Beside a number, a string is read as a number.
SELECT 10 > '9', 2 IN ('1', '2'), greatest(10, '9'), arrow_typeof([1, '2']);
--> true | true | 10 | List(Int64)

SELECT 1 = 'one';
--! EXECUTION Cannot cast string 'one'

-- In UNION and CASE the number becomes a string.
SELECT 1 UNION ALL SELECT 'one';
--> 1
--> one

SELECT arrow_typeof(CASE WHEN true THEN 1 ELSE 'one' END);
--> Utf8

SELECT DATE '2024-01-02' > '2024-01-01', DATE '2024-01-02' < TIMESTAMP '2024-01-02 00:00:01', x'61' = 'a';
--> true | true | true

-- Times are compared in the finer unit.
SELECT arrow_cast(1, 'Timestamp(s)') < arrow_cast(1001, 'Timestamp(ms)');
--> true

SELECT arrow_typeof(coalesce({a: 1, b: 2.5}, {b: 1, a: 1::int})), arrow_typeof(coalesce([1], arrow_cast([1], 'LargeList(Float32)')));
--> Struct("a": Int64, "b": Float64) | LargeList(Float32)

SELECT arrow_typeof(coalesce(arrow_cast('a', 'Dictionary(Int8, Utf8)'), 'b')), arrow_typeof(coalesce('a', arrow_cast('b', 'Utf8View')));
--> Dictionary(Int8, Utf8) | Utf8View

SELECT true = 1;
--! TYPE Boolean
