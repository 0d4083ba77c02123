SELECT arrow_typeof(1::TINYINT), arrow_typeof(1::INT UNSIGNED), arrow_typeof(1::DOUBLE PRECISION), arrow_typeof(1::REAL);
--> Int8 | UInt32 | Float64 | Float32

SELECT arrow_typeof(1::DECIMAL), arrow_typeof(1::NUMERIC(5)), arrow_typeof(1::DECIMAL(50, 2)), arrow_typeof(1::VARCHAR(3));
--> Decimal128(38, 10) | Decimal128(5, 0) | Decimal256(50, 2) | Utf8View

SELECT arrow_typeof(NULL::TIMESTAMP(3)), arrow_typeof(NULL::TIMESTAMP WITHOUT TIME ZONE), arrow_typeof(NULL::INTERVAL);
--> Timestamp(ms) | Timestamp(ns) | Interval(MonthDayNano)

SELECT arrow_typeof(NULL::INT[][]), arrow_typeof(NULL::INT[2]), arrow_typeof(NULL::ARRAY<STRUCT<a INT>>), arrow_typeof(NULL::STRUCT(b DATE));
--> List(List(Int32)) | FixedSizeList(2 x Int32) | List(Struct("a": Int32)) | Struct("b": Date32)

SELECT 1::INT < 2, TRY_CAST('x' AS INT);
--> true | NULL

SELECT 1::INTEGR;
--! TYPE Did you mean 'integer'

SELECT 1::DECIMAL(3, 4);
--! TYPE precision

SELECT CAST(90 AS TIMESTAMP), 90::TIMESTAMP(3);
--> 1970-01-01T00:01:30 | 1970-01-01T00:00:00.090
