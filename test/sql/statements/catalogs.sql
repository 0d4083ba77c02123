SELECT * FROM information_schema.tables;
--! PLAN information_schema

SET datafusion.catalog.information_schema = true;

CREATE DATABASE shop;

CREATE TABLE shop.sales.orders (id INT);
--! PLAN Schema 'shop.sales' does not exist

CREATE SCHEMA shop.sales;

CREATE TABLE shop.sales.orders (id INT NOT NULL, total DECIMAL(8, 2) DEFAULT NULL);

CREATE VIEW big AS SELECT id FROM shop.sales.orders WHERE total > 100;

SELECT * FROM information_schema.tables WHERE table_schema <> 'information_schema';
--> datafusion | public | big | VIEW
--> shop | sales | orders | BASE TABLE

SELECT catalog_name, schema_name FROM information_schema.schemata;
--> datafusion | public
--> shop | sales

SELECT column_name, ordinal_position, is_nullable, numeric_precision, numeric_scale FROM information_schema.columns WHERE table_name = 'orders';
--> id | 0 | NO | 32 | NULL
--> total | 1 | YES | 8 | 2

SELECT DISTINCT function_type FROM information_schema.routines WHERE routine_name IN ('sum', 'abs');
--> AGGREGATE
--> SCALAR

SHOW CREATE TABLE big;
--> datafusion | public | big | CREATE VIEW big AS SELECT id FROM shop.sales.orders WHERE total > 100

SET datafusion.catalog.default_catalog = 'shop';

SET datafusion.catalog.default_schema TO sales;

SHOW COLUMNS FROM orders;
--> shop | sales | orders | id | Int32 | NO
--> shop | sales | orders | total | Decimal128(8, 2) | YES

DESCRIBE SELECT id + 1 AS next FROM orders;
--> next | Int64 | NO

DROP SCHEMA sales;
--! PLAN CASCADE

DROP SCHEMA sales CASCADE;

RESET datafusion.catalog.default_schema;

SHOW datafusion.catalog.default_schema;
--> datafusion.catalog.default_schema | public

SET TIME ZONE = '+02:00';

SHOW TIMEZONE;
--> datafusion.execution.time_zone | +02:00

SET datafusion.execution.batch_size = 0;
--! PLAN 1 or more

SET colour = 'red';
--! PLAN no setting named 'colour'

-- DataFusion's tuning is accepted, so that its scripts run.
SET datafusion.optimizer.repartition_joins = false;

-- The same text means something else after a setting changes.
SELECT arrow_typeof(0.5);
--> Float64

SET datafusion.sql_parser.parse_float_as_decimal = true;

SELECT arrow_typeof(0.5);
--> Decimal128(1, 1)
