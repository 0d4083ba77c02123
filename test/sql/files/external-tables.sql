CREATE EXTERNAL TABLE sales (item VARCHAR, region VARCHAR, day DATE, amount INT)
STORED AS PARQUET PARTITIONED BY (region, day) LOCATION '$SCRATCH/sales/';

SELECT * FROM sales;

INSERT INTO sales (item, region, day, amount)
VALUES ('tea', 'north', '2024-01-02', 3), ('jam', NULL, '2024-01-03', 4), ('egg', 'north', NULL, 5);
--> 3

-- Partition columns come last.
SELECT * FROM sales;
--> tea | 3 | north | 2024-01-02
--> jam | 4 | NULL | 2024-01-03
--> egg | 5 | north | NULL

SELECT item FROM sales WHERE region IS NULL OR day < '2024-01-03';
--> tea
--> jam

-- Without a declaration they are text.
SELECT item, arrow_typeof(day) FROM '$SCRATCH/sales' WHERE day = '2024-01-03';
--> jam | Dictionary(UInt16, Utf8)

INSERT OVERWRITE sales SELECT item, amount * 10, region, day FROM sales WHERE item = 'tea';
--> 1

SELECT item, amount FROM sales;
--> tea | 30

CREATE EXTERNAL TABLE wrong (item VARCHAR) STORED AS PARQUET PARTITIONED BY (day DATE) LOCATION '$SCRATCH/sales/';
--! PLAN its folders by (region, day)

CREATE EXTERNAL TABLE typed (item VARCHAR) STORED AS PARQUET PARTITIONED BY (region INT) LOCATION '$SCRATCH/sales/';

SELECT * FROM typed;
--! EXECUTION region=north

-- A single Parquet file takes rows only once.
CREATE EXTERNAL TABLE single (n INT) STORED AS PARQUET LOCATION '$SCRATCH/single.parquet';

INSERT INTO single VALUES (1);
--> 1

INSERT INTO single VALUES (2);
--! PLAN Make the table's location a folder

SELECT * FROM '$SCRATCH/none.parquet';
--! IO no such file

COPY (SELECT 1) TO '$SCRATCH/t.parquet' OPTIONS (delimiter ';');
--! PLAN Unknown option

COPY (SELECT 1) TO '$SCRATCH/t.parquet' OPTIONS (compression 'rar');
--! PLAN Unknown compression

COPY (SELECT 1) TO '$SCRATCH/t.parquet' OPTIONS (max_row_group_size 'many');
--! PLAN must be a whole number

COPY (SELECT 1 AS n) TO '$SCRATCH/t/' STORED AS PARQUET PARTITIONED BY (n);
--! PLAN no column is left
