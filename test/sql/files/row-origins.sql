COPY (SELECT value AS n FROM range(10, 20)) TO '$SCRATCH/t/a.parquet' OPTIONS (max_row_group_size 3);
--> 10

COPY (SELECT value AS n FROM range(20, 23)) TO '$SCRATCH/t/b.parquet';
--> 3

CREATE EXTERNAL TABLE t STORED AS PARQUET LOCATION '$SCRATCH/t';

-- Row groups that a filter could skip still count.
SELECT n, right(input_file_name(), 9), file_row_index() FROM t WHERE n IN (18, 21);
--> 18 | a.parquet | 8
--> 21 | b.parquet | 1

SELECT * FROM t WHERE file_row_index() = 0;
--> 10
--> 20

SELECT right(file, 9), count(*) FROM (SELECT input_file_name() AS file FROM t) GROUP BY file;
--> a.parquet | 10
--> b.parquet | 3

SELECT right(input_file_name(), 9), count(*) FROM t GROUP BY input_file_name();
--> a.parquet | 10
--> b.parquet | 3

SELECT (SELECT max(file_row_index()) FROM t);
--> 9

SELECT file_row_index() FROM (SELECT n + 1 AS m FROM t) JOIN (VALUES (13)) v(m) USING (m);
--> 2

SELECT input_file_name() FROM (VALUES (1));
--! PLAN one table of files

SELECT file_row_index() FROM t a, t b;
--! PLAN one table of files
