SELECT t, TRY_CAST(t AS TINYINT), TRY_CAST(t AS DOUBLE), TRY_CAST(t AS DECIMAL(4, 1)), TRY_CAST(t AS BOOLEAN)
FROM (VALUES ('1'), ('-0'), ('+128'), ('2.55'), ('1e2'), ('0x10'), ('-Inf'), ('Yes'), ('.'), (NULL)) v(t);
--> 1 | 1 | 1.0 | 1.0 | true
--> -0 | 0 | -0.0 | 0.0 | NULL
--> +128 | NULL | 128.0 | 128.0 | NULL
--> 2.55 | NULL | 2.55 | 2.6 | NULL
--> 1e2 | NULL | 100.0 | 100.0 | NULL
--> 0x10 | NULL | NULL | NULL | NULL
--> -Inf | NULL | -inf | NULL | NULL
--> Yes | NULL | NULL | NULL | true
--> . | NULL | NULL | NULL | NULL
--> NULL | NULL | NULL | NULL | NULL

SELECT ' 42 '::int, TRY_CAST('' AS INT), TRY_CAST(' ' AS DOUBLE), '9223372036854775807'::bigint, TRY_CAST('9223372036854775808' AS BIGINT);
--> 42 | NULL | NULL | 9223372036854775807 | NULL

SELECT 'twelve'::int;
--! EXECUTION Cannot cast string 'twelve' to Int32

SELECT 300::tinyint;
--! EXECUTION Cannot cast Int64 '300' to Int8

-- To an integer a cast truncates; to a decimal it rounds.
SELECT x, TRY_CAST(x AS INT), TRY_CAST(x AS BIGINT UNSIGNED), TRY_CAST(x AS DECIMAL(30, 1))
FROM (VALUES (2.75), (-0.25), (1e19), (1e23), ('NaN'::double)) v(x);
--> 2.75 | 2 | 2 | 2.8
--> -0.25 | 0 | 0 | -0.3
--> 1e19 | NULL | 10000000000000000000 | 10000000000000000000.0
--> 1e23 | NULL | NULL | 100000000000000000000000.0
--> NaN | NULL | NULL | NULL

SELECT '-9.99'::decimal(3, 2)::int, '9.95'::decimal(3, 2)::decimal(3, 1), TRY_CAST('9.95'::decimal(3, 2) AS DECIMAL(2, 1)), '0.1'::decimal(38, 30)::double;
--> -9 | 10.0 | NULL | 0.1

SELECT 123456789.12::decimal(30, 15), 16777217::float, arrow_cast(2049, 'Float16'), arrow_cast(1e5, 'Float16'), true::int, 0.5::boolean;
--> 123456789.120000000000000 | 16777216.0 | 2048 | inf | 1 | true

SELECT 100.0::varchar, 1e16::varchar, 0.00001::varchar, 1.5e-7::varchar, 0.1::float::varchar, '-0.05'::decimal(3, 2)::varchar, false::varchar;
--> 100.0 | 1e16 | 0.00001 | 1.5e-7 | 0.1 | -0.05 | false

SELECT 'é'::bytea, x'c3a9'::varchar, TRY_CAST(x'ff' AS VARCHAR), arrow_cast(258::smallint, 'Binary'), arrow_try_cast(x'01', 'FixedSizeBinary(2)');
--> c3a9 | é | NULL | 0201 | NULL

SELECT ['1', NULL]::int[], TRY_CAST(['1', 'x'] AS INT[]), arrow_cast(7, 'List(Float64)'), arrow_try_cast([1], 'FixedSizeList(2 x Int8)'), [[1.5], NULL]::varchar;
--> [1, NULL] | [1, NULL] | [7.0] | NULL | [[1.5], NULL]

-- Fields go by name.
SELECT arrow_cast({b: '2', a: 1, z: 0}, 'Struct("a": Float64, "b": Int8, "c": Utf8)'), {a: [1], d: DATE '2024-02-29'}::varchar;
--> {a: 1.0, b: 2, c: NULL} | {a: [1], d: 2024-02-29}

SELECT cast_to_type(MAP {'1': '2'}, MAP {0: 0.5}), try_cast_to_type(MAP {'1': 'x'}, MAP {0: 0.5}), try_cast_to_type(MAP {'x': '2'}, MAP {0: 0.5});
--> {1: 2.0} | {1: NULL} | NULL

SELECT [1, 2]::int;
--! TYPE Cannot cast

SELECT arrow_cast(1, 'Integer');
--! PLAN unknown type

SELECT t, TRY_CAST(t AS DECIMAL(18, 2)) FROM (VALUES ('-.5'), ('7.'), ('-0.00'), ('1.2.3'), ('-'), ('0.005'), ('9007199254740993')) v(t);
--> -.5 | -0.50
--> 7. | 7.00
--> -0.00 | 0.00
--> 1.2.3 | NULL
--> - | NULL
--> 0.005 | 0.01
--> 9007199254740993 | 9007199254740993.00
