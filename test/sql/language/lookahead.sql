-- Decisions that the next token alone does not settle.

-- A number in brackets after a type is a dimension, and anything else a subscript.
SELECT [1, 2, 3]::BIGINT[3][1 + 1], [4, 5]::BIGINT[][1:1];
--> 2 | [4]

SELECT [1, 2]::BIGINT[2 3];
--! SYNTAX found '3'

CREATE TABLE keyed (constraint INT UNIQUE, check INT, id INT, CONSTRAINT by_id PRIMARY KEY (id)) AS VALUES (1, 2, 3);

SELECT * FROM keyed;
--> 1 | 2 | 3

SET datafusion.catalog.information_schema =;
--! SYNTAX Expected an expression
