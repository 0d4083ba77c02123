CREATE TABLE stock (item VARCHAR NOT NULL, amount INT DEFAULT 2 * 5, note TEXT);

INSERT INTO stock (item) VALUES ('nail'), ('bolt');
--> 2

INSERT INTO stock (note, item, amount) VALUES ('rusty', 'hinge', '3');
--> 1

-- A statement that fails on its last row leaves none of the others.
INSERT INTO stock VALUES ('screw', 1, NULL), (NULL, 2, NULL);
--! EXECUTION NOT NULL

UPDATE stock SET amount = 30 / (amount - 3);
--! EXECUTION Divide by zero

UPDATE stock SET item = note;
--! EXECUTION NOT NULL

SELECT * FROM stock;
--> nail | 10 | NULL
--> bolt | 10 | NULL
--> hinge | 3 | rusty

UPDATE stock SET amount = amount + 1, note = amount WHERE note IS NULL;
--> 2

-- A row whose condition is NULL stays.
DELETE FROM stock WHERE nullif(amount, 3) > 0 AND item <> 'nail';
--> 1

INSERT INTO stock SELECT * FROM stock;
--> 2

SELECT * FROM stock;
--> nail | 11 | 10
--> hinge | 3 | rusty
--> nail | 11 | 10
--> hinge | 3 | rusty

INSERT OVERWRITE stock SELECT item, sum(amount), NULL FROM stock GROUP BY item;
--> 2

CREATE TABLE stock (x INT);
--! PLAN already exists

CREATE TABLE IF NOT EXISTS stock AS SELECT 1 / 0;

CREATE OR REPLACE TABLE stock AS SELECT item, amount / 0 FROM stock;
--! EXECUTION Divide by zero

CREATE VIEW plenty AS SELECT item FROM stock WHERE amount > 10;

SELECT * FROM plenty;
--> nail

DROP TABLE plenty;
--! PLAN is a view

DROP TABLE stok;
--! PLAN Did you mean 'stock'

TRUNCATE TABLE stock;
--> 2

SELECT * FROM plenty;

DROP VIEW plenty;

DROP VIEW IF EXISTS plenty;

CREATE EXTERNAL TABLE sales (region VARCHAR, amount INT NOT NULL DEFAULT 1) STORED AS PARQUET PARTITIONED BY (region) LOCATION '$SCRATCH/sales/';

INSERT INTO sales (region) VALUES ('north'), ('south');
--> 2

INSERT INTO sales VALUES (5, 'north'), (NULL, 'west');
--! EXECUTION NOT NULL

DELETE FROM sales;
--! PLAN in memory

COPY (SELECT region, amount FROM sales) TO '$SCRATCH/sales.csv';
--> 2

SELECT * FROM '$SCRATCH/sales.csv';
--> north | 1
--> south | 1
