CREATE TABLE t (id INT NOT NULL, label TEXT DEFAULT 'no' || 'ne' NOT NULL, day DATE, PRIMARY KEY (id));

INSERT INTO t (day, id) VALUES ('2024-01-02', 1), (NULL, '2');
--> 2

INSERT INTO t VALUES (3, DEFAULT, NULL);
--> 1

-- A row whose condition is NULL is neither updated nor deleted.
UPDATE t AS u SET label = 'dated', id = id + 10 WHERE u.day > '2000-01-01';
--> 1

DELETE FROM t WHERE day < '2000-01-01' OR id IN (SELECT 3);
--> 1

SELECT * FROM t;
--> 11 | dated | 2024-01-02
--> 2 | none | NULL

SELECT id INTO ids FROM t WHERE id > 5;

SELECT * FROM ids;
--> 11

INSERT INTO t (id, id) VALUES (1, 2);
--! PLAN named twice

INSERT INTO t VALUES (1);
--! PLAN needs 3

UPDATE t SET lable = 'x';
--! PLAN Did you mean 'label'

CREATE TABLE twice AS SELECT * FROM t, ids;
--! PLAN Two columns are named 'id'

CREATE TABLE checked (n INT CHECK (n > 0));
--! PLAN only PRIMARY KEY

PREPARE later AS SELECT id FROM t WHERE $1 IS NULL OR id = $1;

EXECUTE later(2);
--> 2

PREPARE unused(INT, INT) AS SELECT $1;
--! PLAN just the parameters that are used
