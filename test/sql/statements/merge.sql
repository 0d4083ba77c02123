CREATE TABLE items (id INT, stock INT DEFAULT 7, name TEXT);
INSERT INTO items VALUES (1, 10, 'nut'), (2, 20, 'bolt'), (3, 30, NULL), (NULL, 40, 'odd');
CREATE TABLE moves (id INT, amount INT) AS VALUES (1, 5), (2, -20), (4, 8), (NULL, 1);
CREATE TABLE nothing (id INT, amount INT);

UPDATE items i SET stock = stock + m.amount FROM moves m WHERE i.id = m.id AND m.amount > 0 RETURNING i.id, stock;
--> 1 | 15

-- A row that matches twice is updated once.
UPDATE items SET stock = stock - n FROM (VALUES (1, 5), (1, 5)) AS v(k, n) WHERE id = k;
--> 1

UPDATE items SET stock = 0 FROM nothing;
--> 0

UPDATE items SET stock = amount / 2.0 FROM moves WHERE items.id = moves.id;
--! TYPE cannot hold 2.5

UPDATE items SET stock = amount FROM moves WHERE id = 1;
--! PLAN ambiguous

MERGE INTO items USING moves ON items.id = moves.id
WHEN MATCHED AND stock + amount = 0 THEN DELETE
WHEN MATCHED THEN UPDATE SET stock = stock + amount
WHEN NOT MATCHED AND id IS NULL THEN DO NOTHING
WHEN NOT MATCHED THEN INSERT (id, name) VALUES (id, 'new ' || amount)
WHEN NOT MATCHED BY SOURCE AND name IS NULL THEN UPDATE SET name = 'idle'
RETURNING merge_action, *;
--> UPDATE | 1 | 15 | nut
--> DELETE | 2 | 20 | bolt
--> INSERT | 4 | 7 | new 8
--> UPDATE | 3 | 30 | idle

MERGE INTO items t USING (VALUES (4, 1, 'four'), (5, 2, 'five')) AS s(id, n, label) USING (id)
WHEN MATCHED AND id = 4 THEN UPDATE SET *
WHEN NOT MATCHED BY TARGET THEN INSERT;
--> 2

MERGE INTO items USING (SELECT 'six' AS name, 6 AS id) AS s USING (id) WHEN NOT MATCHED THEN INSERT BY NAME;
--> 1

MERGE INTO items USING nothing USING (id) WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT DEFAULT VALUES;
--> 0

-- A condition sees only the rows of its own kind.
MERGE INTO items USING (VALUES (1, 1), (9, 0)) AS s(k, n) ON id = k WHEN MATCHED AND 1 / n = 0 THEN DELETE WHEN NOT MATCHED THEN DO NOTHING;
--> 0

MERGE INTO items USING (VALUES (1), (1), (8)) AS s(k) ON id = k WHEN MATCHED THEN UPDATE SET stock = 0 WHEN NOT MATCHED THEN INSERT (id) VALUES (k);
--! EXECUTION change a row of 'items' twice

SELECT * FROM items;
--> 1 | 15 | nut
--> 3 | 30 | idle
--> NULL | 40 | odd
--> 4 | 1 | four
--> 5 | 2 | five
--> 6 | 7 | six

DELETE FROM items USING moves a, moves b WHERE items.id = a.id RETURNING name;
--> nut
--> four

DELETE FROM items WHERE id > 100 RETURNING *;

MERGE INTO items USING nothing USING (id) WHEN NOT MATCHED BY SOURCE THEN DELETE;
--> 4

MERGE INTO items USING moves USING (id) WHEN NOT MATCHED THEN INSERT VALUES (id, amount, DEFAULT) RETURNING stock;
--> 5
--> -20
--> 8
--> 1

MERGE INTO items USING moves USING (id) WHEN MATCHED THEN INSERT VALUES (1, 2, 'x');
--! PLAN INSERT needs WHEN NOT MATCHED

MERGE INTO items USING moves USING (id) WHEN NOT MATCHED THEN DELETE;
--! PLAN can only be inserted

MERGE INTO items USING moves USING (id) WHEN NOT MATCHED THEN INSERT *;
--! PLAN The source has 2 columns, but the table has 3

MERGE INTO items USING moves USING (id) WHEN NOT MATCHED BY SOURCE THEN UPDATE SET stock = amount;
--! PLAN No column named 'amount'

MERGE INTO items USING moves USING (id) WHEN FOUND THEN DELETE;
--! SYNTAX Expected MATCHED
