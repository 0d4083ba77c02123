SELECT array_agg(value) FROM generate_series(2);
--> [0, 1, 2]

SELECT array_agg(value) FROM range(7, -2, -3);
--> [7, 4, 1]

SELECT count(*), sum(value) FROM generate_series(1, 50000);
--> 50000 | 1250025000

SELECT * FROM range(1, 1);

SELECT * FROM generate_series(1, NULL);

SELECT * FROM generate_series(-9223372036854775808, 9223372036854775807) LIMIT 2;
--> -9223372036854775808
--> -9223372036854775807

SELECT * FROM generate_series(9223372036854775805, 9223372036854775807, 2);
--> 9223372036854775805
--> 9223372036854775807

SELECT * FROM generate_series(2147483647, 2147483648);
--> 2147483647
--> 2147483648

SELECT * FROM range(1, 5, 0);
--! PLAN cannot be zero

SELECT * FROM range(1.5);
--! TYPE Float64

SELECT * FROM range(DATE '2024-01-31', DATE '2024-03-29', INTERVAL '1 month');
--> 2024-01-31T00:00:00
--> 2024-02-29T00:00:00

-- A day follows the wall clock across a change of daylight saving time.
SELECT * FROM generate_series(TIMESTAMP '2024-03-30 12:00' AT TIME ZONE 'Europe/Oslo', TIMESTAMP '2024-03-31 12:00' AT TIME ZONE 'Europe/Oslo', INTERVAL '1 day');
--> 2024-03-30T12:00:00+01:00
--> 2024-03-31T12:00:00+02:00
