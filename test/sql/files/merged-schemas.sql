COPY (SELECT 1::INT AS id, 'old' AS note, [{a: 1::INT}] AS parts) TO '$SCRATCH/t/1.parquet';
--> 1

COPY (SELECT [{b: 'x', a: 5000000000}] AS parts, 5000000000 AS "ID", 0.5 AS share) TO '$SCRATCH/t/2.parquet';
--> 1

-- Columns and fields go by name, and take the type that holds both.
SELECT *, arrow_typeof(id) FROM '$SCRATCH/t';
--> 1 | old | [{a: 1, b: NULL}] | NULL | Int64
--> 5000000000 | NULL | [{a: 5000000000, b: x}] | 0.5 | Int64

SELECT id FROM '$SCRATCH/t' WHERE note IS NULL;
--> 5000000000

SELECT id FROM '$SCRATCH/t' WHERE share > 0 OR id = 1;
--> 1
--> 5000000000

-- A declared type is reached by a cast, and a filter applies after it.
CREATE EXTERNAL TABLE texts (id VARCHAR) STORED AS PARQUET LOCATION '$SCRATCH/t';

SELECT id FROM texts WHERE id > '2';
--> 5000000000

CREATE EXTERNAL TABLE narrow (id INT) STORED AS PARQUET LOCATION '$SCRATCH/t';

SELECT * FROM narrow;
--! EXECUTION 2.parquet': in the column "id"

CREATE EXTERNAL TABLE strict (note VARCHAR NOT NULL) STORED AS PARQUET LOCATION '$SCRATCH/t';

SELECT * FROM strict;
--! FORMAT "note" is NOT NULL

COPY (SELECT true AS id) TO '$SCRATCH/t/3.parquet';
--> 1

SELECT * FROM '$SCRATCH/t/*.parquet';
--! FORMAT but Boolean in
