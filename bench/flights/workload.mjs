// Analytics in the manner of ClickBench, on the flights and airports of vega-datasets.
import { fileURLToPath } from 'node:url';
import { dataset } from '../data/dataset.mjs';
import { quote } from '../data/duckdb.mjs';
import { count } from '../harness/options.mjs';

export const source = (file) => quote(fileURLToPath(new URL(`../data/${file}`, import.meta.resolve('vega-datasets'))));

export const rowsOption = { help: 'use only the first flights', parse: count, default: '3e6' };

/**
 * The source has no nulls, doubles or long strings, so some are derived: `late_by` is null for a flight on time, and
 * the origin's name, city and latitude come from the airports.
 * @param {number} rows
 */
export function flightsData(rows) {
  return dataset(`flights-${rows}`, () => ({
    airports: `FROM read_csv(${source('airports.csv')})`,
    flights: `SELECT date AS departed, delay::INTEGER AS delay, distance::INTEGER AS distance, origin, destination,
        CASE WHEN delay > 0 THEN delay::INTEGER END AS late_by, distance * 1.609344::DOUBLE AS kilometres,
        name AS origin_name, city AS origin_city, latitude AS origin_latitude
      FROM read_parquet(${source('flights-3m.parquet')}, file_row_number = true)
      LEFT JOIN read_csv(${source('airports.csv')}) ON iata = origin
      WHERE file_row_number < ${rows} ORDER BY file_row_number`,
  }));
}

// Each ORDER BY at the end of a query leaves no ties between rows that differ. Patterns for `~` are anchored, since
// DuckDB matches the whole string and DataFusion any part.
const QUERIES = {
  'filtered count': 'SELECT count(*) AS n FROM flights WHERE delay > 15 AND distance < 1000',
  'totals with nulls': `SELECT count(late_by) AS late, sum(late_by) AS minutes, avg(kilometres) AS mean_kilometres,
    min(delay) AS least, max(delay) AS most FROM flights`,
  'count distinct': 'SELECT count(DISTINCT departed) AS minutes, count(DISTINCT origin) AS origins FROM flights',
  'count distinct by group': `SELECT origin, count(DISTINCT destination) AS destinations FROM flights
    GROUP BY origin ORDER BY destinations DESC, origin LIMIT 10`,
  'busiest routes': `SELECT origin, destination, count(*) AS n, avg(delay) AS mean_delay FROM flights
    GROUP BY origin, destination ORDER BY n DESC, origin, destination LIMIT 10`,
  'top of many groups': `SELECT departed, origin, count(*) AS n FROM flights
    GROUP BY departed, origin ORDER BY n DESC, departed, origin LIMIT 10`,
  'top rows': `SELECT delay, departed, origin, destination FROM flights
    ORDER BY delay DESC, departed, origin, destination LIMIT 100`,
  'nullable key': `SELECT late_by, count(*) AS n, sum(kilometres) AS total FROM flights
    GROUP BY late_by ORDER BY late_by NULLS LAST`,
  like: `SELECT origin_city, count(*) AS n FROM flights WHERE origin_name LIKE '%International%'
    GROUP BY origin_city ORDER BY n DESC, origin_city LIMIT 10`,
  'regex filter': "SELECT count(*) AS n FROM flights WHERE origin_name ~ '^.*(Regional|Municipal|County).*$'",
  'regex replace': `SELECT regexp_replace(origin_name, '^.* ([A-Za-z]+)$', '\\1') AS last_word, count(*) AS n
    FROM flights GROUP BY 1 ORDER BY n DESC, last_word NULLS LAST LIMIT 10`,
  'by day': `SELECT date_trunc('day', departed) AS departure_day, count(*) AS n, avg(late_by) AS mean_late FROM flights
    GROUP BY 1 ORDER BY 1`,
  'by weekday and hour': `SELECT EXTRACT(dow FROM departed) AS day_of_week, EXTRACT(hour FROM departed) AS hour_of_day,
    sum(CASE WHEN delay > 15 THEN 1 ELSE 0 END) AS late, count(*) AS n FROM flights GROUP BY 1, 2 ORDER BY 1, 2`,
  'string functions': `SELECT upper(substr(origin_city, 1, 3)) || '-' || lower(destination) AS tag,
    avg(length(origin_name)) AS mean_length, count(*) AS n FROM flights
    GROUP BY 1 ORDER BY n DESC, tag NULLS LAST LIMIT 20`,
  'join by state': `SELECT state, count(*) AS n, avg(abs(latitude - origin_latitude)) AS mean_degrees
    FROM flights JOIN airports ON destination = iata GROUP BY state ORDER BY state NULLS LAST`,
  'full sort':
    'SELECT origin, kilometres, departed, delay FROM flights ORDER BY origin, kilometres DESC, departed, delay',
  'rank in group': `SELECT origin, delay, place
    FROM (SELECT origin, delay, rank() OVER (PARTITION BY origin ORDER BY delay DESC) AS place FROM flights) AS ranked
    WHERE place <= 3 ORDER BY origin, place`,
  'moving window': `SELECT origin, max(recent) AS worst, sum(abs(delay - previous)) AS swing
    FROM (SELECT origin, delay, lag(delay) OVER (PARTITION BY origin ORDER BY departed, delay) AS previous,
      sum(delay) OVER (PARTITION BY origin ORDER BY departed, delay ROWS BETWEEN 9 PRECEDING AND CURRENT ROW) AS recent
      FROM flights) AS windowed
    GROUP BY origin ORDER BY origin`,
};

/** @type {import('../harness/measure.mjs').Query[]} */
export const flightsQueries = Object.entries(QUERIES).map(([name, sql], index) => ({
  number: index + 1,
  name,
  sql,
  ordered: true,
}));
