CREATE TABLE numbers (n INT) AS VALUES (1), (2), (3);

PREPARE above(INT) AS SELECT n FROM numbers WHERE n > $1;

EXECUTE above(1 + 1);
--> 3

EXECUTE above('two');
--! TYPE Parameter $1

EXECUTE above;
--! PLAN takes 1 parameters

PREPARE above AS SELECT 1;
--! PLAN already exists

PREPARE grow AS INSERT INTO numbers VALUES ($1);

EXECUTE grow(40);
--> 1

EXECUTE above('3');
--> 40

CREATE OR REPLACE TABLE numbers (label TEXT, n INT) AS VALUES ('new', 7);

EXECUTE above(0);
--> 7

PREPARE echo AS SELECT arrow_typeof($1), $1;

EXECUTE echo(true);
--> Boolean | true

EXECUTE echo(2.5);
--> Float64 | 2.5

DEALLOCATE above;

EXECUTE above(0);
--! PLAN does not exist
