SELECT range(3), range(0), range(-2), generate_series(3), range(5, 0, -2), generate_series(5, 1, -2), range(1, 5, -1);
--> [0, 1, 2] | [] | [] | [0, 1, 2, 3] | [5, 3, 1] | [5, 3, 1] | []

SELECT range(NULL), range(1, NULL), range(1, 2, NULL);
--> NULL | NULL | NULL

SELECT generate_series(9007199254740991, 9007199254740993), range(9223372036854775806, 9223372036854775807, 5);
--> [9007199254740991, 9007199254740992, 9007199254740993] | [9223372036854775806]

SELECT range(1, 2, 0);
--! EXECUTION cannot be 0

SELECT range(100000000);
--! LIMIT range

SELECT range(DATE '2024-02-27', DATE '2024-03-01', INTERVAL '1 day');
--> [2024-02-27, 2024-02-28, 2024-02-29]

-- The last date before the end is there, also when a whole step does not fit after it.
SELECT range(DATE '2020-06-01', DATE '2022-01-01', INTERVAL '1 year');
--> [2020-06-01, 2021-06-01]

SELECT generate_series(DATE '2024-03-01', DATE '2024-01-01', INTERVAL '-1 month');
--> [2024-03-01, 2024-02-01, 2024-01-01]

SELECT range(DATE '2024-01-01', DATE '2024-01-02', INTERVAL '1 hour');
--! EXECUTION at least a day

SELECT range(TIMESTAMP '2024-01-01 00:00:00', TIMESTAMP '2024-01-01 01:00:00', INTERVAL '30 minutes');
--> [2024-01-01T00:00:00, 2024-01-01T00:30:00]

-- A day keeps the time on the clock when summer time begins.
SELECT generate_series(
  arrow_cast('2024-03-30T12:00:00', 'Timestamp(Second, Some("Europe/Oslo"))'),
  arrow_cast('2024-03-31T12:00:00', 'Timestamp(Second, Some("Europe/Oslo"))'),
  INTERVAL '1 day');
--> [2024-03-30T12:00:00+01:00, 2024-03-31T12:00:00+02:00]

SELECT range(TIMESTAMP '2000-01-01 00:00:00', TIMESTAMP '2001-01-01 00:00:00', INTERVAL '1 nanosecond');
--! LIMIT range
