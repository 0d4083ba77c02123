export const EXAMPLES = {
  'When do delays build up?': `-- Three million US flights, January to June 2001
SELECT extract(hour FROM date) AS hour,
       count(*) AS flights, round(avg(delay), 1) AS mean_delay
FROM flights
WHERE distance > 300 AND extract(hour FROM date) >= 5
GROUP BY hour ORDER BY hour`,

  'The busiest airports': `SELECT origin, count(*) AS departures
FROM flights
GROUP BY origin
ORDER BY departures DESC
LIMIT 12`,

  'The worst days to fly': `SELECT CAST(date AS DATE) AS day,
       count(*) FILTER (WHERE delay > 60) AS over_an_hour_late
FROM flights
GROUP BY day
ORDER BY day`,

  'Routes slower one way': `WITH routes AS (
  SELECT origin, destination, avg(delay) AS delay
  FROM flights GROUP BY origin, destination HAVING count(*) > 1000
)
SELECT there.origin || '→' || there.destination AS route,
       round(there.delay - back.delay, 1) AS minutes_worse
FROM routes there
JOIN routes back ON back.origin = there.destination AND back.destination = there.origin
ORDER BY minutes_worse DESC LIMIT 8`,

  'A moving average': `SELECT day, round(avg(delay) OVER (ORDER BY day ROWS 6 PRECEDING), 2) AS weekly_delay
FROM (SELECT CAST(date AS DATE) AS day, avg(delay) AS delay FROM flights GROUP BY day)
ORDER BY day`,
};

/** For an installed package, which does not hold the flights. */
export const EXAMPLES_WITHOUT_DATA = {
  'Last digits of squares': `-- Drop a file on the page to ask about your own data
SELECT value * value % 10 AS digit, count(*) AS squares
FROM generate_series(1, 1000000)
GROUP BY digit ORDER BY digit`,

  'A random walk': `SELECT value AS step, round(sum(random() - 0.5) OVER (ORDER BY value), 2) AS position
FROM generate_series(1, 300)
ORDER BY step`,
};
