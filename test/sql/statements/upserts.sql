CREATE TABLE items (id INT PRIMARY KEY, stock INT NOT NULL DEFAULT 7, name TEXT);

INSERT INTO items BY NAME SELECT 'nut' AS "Name", 1 AS id;
--> 1

INSERT INTO items VALUES (2, 20, 'bolt'), (3, DEFAULT, NULL) RETURNING *, stock * 2 AS twice;
--> 2 | 20 | bolt | 40
--> 3 | 7 | NULL | 14

-- Of new rows with one key, the first counts.
INSERT INTO items VALUES (1, 5, 'a'), (1, 6, 'b'), (4, 1, 'c'), (4, 2, 'd')
ON CONFLICT (id) DO UPDATE SET stock = stock + excluded.stock RETURNING *;
--> 1 | 12 | nut
--> 4 | 1 | c

INSERT INTO items AS old VALUES (1, 1, 'x'), (2, 99, 'y') ON CONFLICT DO UPDATE SET name = excluded.name WHERE old.stock < excluded.stock;
--> 1

INSERT INTO items (id) VALUES (4), (5), (5) ON CONFLICT DO NOTHING RETURNING id;
--> 5

INSERT OR IGNORE INTO items (id) SELECT id FROM items;
--> 0

-- The columns that are not named keep their values.
INSERT OR REPLACE INTO items (id, name) VALUES (1, NULL), (6, 'washer');
--> 2

INSERT OR REPLACE INTO items BY NAME SELECT id, 0 AS stock FROM items WHERE false;
--> 0

SELECT * FROM items;
--> 1 | 12 | NULL
--> 2 | 20 | y
--> 3 | 7 | NULL
--> 4 | 1 | c
--> 5 | 7 | NULL
--> 6 | 7 | washer

-- Each statement is all or nothing.
INSERT OR REPLACE INTO items VALUES (7, 1, 'new'), (1, NULL, 'old');
--! EXECUTION 'stock' of 'items' is NOT NULL

INSERT OR REPLACE INTO items VALUES (7, 1, 'new'), (1, 2.5, 'old');
--! TYPE cannot hold 2.5

INSERT INTO items BY NAME SELECT 7.5 AS id;
--! TYPE cannot hold 7.5

INSERT INTO items VALUES (7, 0, 'new') RETURNING 1 / stock;
--! EXECUTION Divide by zero

SELECT count(*), sum(stock) FROM items;
--> 6 | 54

INSERT INTO items BY NAME SELECT 1 AS stok;
--! PLAN No column named 'stok'

INSERT INTO items BY NAME SELECT 1 AS id, 2 AS id;
--! PLAN named twice

INSERT INTO items BY NAME (id) SELECT 1;
--! SYNTAX takes no list of columns

INSERT OR REPLACE INTO items VALUES (1, 1, 'a') ON CONFLICT DO NOTHING;
--! SYNTAX only one of

INSERT INTO items (id) VALUES (9) RETURNING count(*);
--! PLAN not allowed in RETURNING

-- Any columns can be the key. NULL is no conflict.
CREATE TABLE visits (day INT, page TEXT, hits INT);
INSERT INTO visits VALUES (1, 'a', 1), (1, NULL, 1), (1, NULL, 1) ON CONFLICT (day, page) DO UPDATE SET hits = 0;
--> 3

INSERT INTO visits VALUES (1, 'a', 1), (1, NULL, 1) ON CONFLICT (day, page) DO UPDATE SET hits = visits.hits + 1 RETURNING page, hits;
--> a | 2
--> NULL | 1

INSERT OR REPLACE INTO visits VALUES (1, 'a', 1);
--! PLAN has no PRIMARY KEY or UNIQUE constraint

CREATE TABLE users (id INT PRIMARY KEY, mail TEXT UNIQUE) AS VALUES (1, 'a');
INSERT OR IGNORE INTO users VALUES (1, 'b'), (2, 'a'), (2, 'b'), (3, 'b') RETURNING *;
--> 2 | b

INSERT OR REPLACE INTO users VALUES (1, 'b');
--! PLAN has several keys

CREATE EXTERNAL TABLE stored (id INT) STORED AS CSV LOCATION '$SCRATCH/stored/';
INSERT INTO stored VALUES (1) ON CONFLICT (id) DO NOTHING;
--! PLAN needs a table in memory

INSERT INTO stored VALUES (1) RETURNING id;
--! PLAN needs a table in memory

-- The new words are still names.
CREATE TABLE merge (returning INT, conflict INT, do INT, matched INT);
INSERT INTO merge SELECT 1 returning, 2 conflict, 3 do, 4 FROM users returning JOIN (SELECT true AS conflict) c ON conflict WHERE id = 1;
--> 1

UPDATE merge SET returning = returning + do WHERE returning = 1 RETURNING returning;
--> 4
