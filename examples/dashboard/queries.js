// The dashboard's SQL. It is plain JavaScript so that the benchmark can give the same text to other engines.

import { sql } from 'sinter-sql/worker';

/** @typedef {'hour' | 'delay' | 'distance' | 'day'} Dimension */
/** @typedef {Partial<Record<Dimension, readonly [first: number, last: number]>>} Brushes */

/** Each flight's bin in each chart. Delays and distances beyond the ends go into the outer bins. */
export const BINNING = `CREATE TABLE flights AS SELECT
  CAST(extract(hour FROM date) AS INT) AS hour,
  CAST(least(greatest(floor(delay / 5.0) + 12, 0), 47) AS INT) AS delay,
  CAST(least(floor(distance / 50.0), 55) AS INT) AS distance,
  CAST(least(extract(doy FROM date) - 1, 180) AS INT) AS day,
  CAST(delay AS INT) AS minutes,
  origin
FROM source`;

/** @type {Readonly<Record<Dimension, number>>} */
export const BINS = { hour: 24, delay: 48, distance: 56, day: 181 };
export const DIMENSIONS = /** @type {Dimension[]} */ (Object.keys(BINS));

/** The ends of a brush are parameters, so dragging it compiles nothing. @param {Brushes} brushes @param {Dimension} [own] */
function within(brushes, own) {
  const conditions = DIMENSIONS.flatMap((name) => {
    const brush = brushes[name];
    return brush && name !== own ? [sql`${sql.id(name)} BETWEEN ${brush[0]} AND ${brush[1]}`] : [];
  });
  return conditions.length === 0 ? sql`` : sql`WHERE ${sql.join(conditions, sql` AND `)}`;
}

/** A chart is filtered by every brush but its own. @param {Dimension} name @param {Brushes} brushes */
export const histogramQuery = (name, brushes) =>
  sql`SELECT ${sql.id(name)} AS bin, count(*) AS flights FROM flights ${within(brushes, name)} GROUP BY 1`;

/** @param {Brushes} brushes */
export const airportsQuery = (brushes) =>
  sql`SELECT origin, count(*) AS flights, avg(minutes) AS delay FROM flights ${within(brushes)} GROUP BY 1`;
