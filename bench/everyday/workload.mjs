// The flights of vega-datasets as an application might log them: with a JSON document, and a time as text.
import { dataset } from '../data/dataset.mjs';
import { source } from '../flights/workload.mjs';

/** Each document and nearly each time is different, so that no dictionary spares the work. @param {number} rows */
export function everydayData(rows) {
  return dataset(`everyday-${rows}`, () => ({
    trips: `SELECT departed, departed + INTERVAL (distance * 7 + delay * 60) SECOND AS arrived, origin, destination,
        delay::INTEGER AS delay, (id * 7919 % 900)::INTEGER AS notice, departed::DATE - (id * 104729 % 9000)::INTEGER AS joined,
        strftime(departed, '%m/%d/%Y %H:%M:%S') AS departed_text,
        to_json({id: id, route: {origin: origin, destination: destination, miles: distance}, delay: delay,
          fare: (distance * 17 + id % 1000) / 100, tags: ['web', 'economy', 'return'][1:id % 4], late: delay > 15})::VARCHAR AS body
      FROM (SELECT *, file_row_number AS id, date + INTERVAL (file_row_number * 37 % 60) SECOND AS departed
        FROM read_parquet(${source('flights-3m.parquet')}, file_row_number = true) WHERE file_row_number < ${rows})
      ORDER BY id`,
  }));
}

const QUERIES = {
  'JSON: group by a path': `SELECT body ->> '$.route.origin' AS origin, count(*) AS n FROM trips GROUP BY 1 ORDER BY 1`,
  'JSON: filter and sum': `SELECT sum((body ->> 'delay')::INTEGER) AS total FROM trips WHERE (body ->> 'late') = 'true'`,
  'JSON: three paths': `SELECT body -> 'route' ->> 'destination' AS destination, max((body ->> 'fare')::DOUBLE) AS fare,
    sum((body ->> '$.route.miles')::BIGINT) AS miles FROM trips GROUP BY 1 ORDER BY 1`,
  'JSON: arrays': `SELECT json_array_length(body, '$.tags') AS tags, count(body ->> '$.tags[1]') AS n FROM trips
    GROUP BY 1 ORDER BY 1`,
  'JSON: validity': 'SELECT count(*) AS n FROM trips WHERE json_valid(body)',
  'PIVOT: listed values': `SELECT * FROM (SELECT destination, origin, delay FROM trips)
    PIVOT (sum(delay) FOR origin IN ('ATL', 'ORD', 'DFW', 'LAX', 'PHX', 'STL')) ORDER BY destination`,
  'PIVOT: found values': `SELECT * FROM (PIVOT (SELECT origin, dayofweek(departed) AS d, delay FROM trips) ON d USING max(delay)
    GROUP BY origin) ORDER BY origin`,
  'year, month, day': `SELECT year(joined) AS y, month(joined) AS m, sum(day(joined)) AS days FROM trips GROUP BY 1, 2 ORDER BY 1, 2`,
  'weekday and hour': `SELECT dayofweek(departed) AS d, hour(departed) AS h, count(*) AS n FROM trips GROUP BY 1, 2 ORDER BY 1, 2`,
  date_diff: `SELECT sum(date_diff('minute', departed, arrived)) AS minutes, sum(date_diff('month', joined, departed)) AS months FROM trips`,
  last_day: 'SELECT last_day(joined) AS month_end, count(*) AS n FROM trips GROUP BY 1 ORDER BY 1',
  epoch: 'SELECT max(epoch(arrived) - epoch(departed)) AS longest, min(epoch_ms(arrived)) AS earliest FROM trips',
  time_bucket: `SELECT time_bucket(INTERVAL '15 minutes', departed) AS bucket, count(*) AS n FROM trips GROUP BY 1 ORDER BY 1`,
  'strftime: group': `SELECT strftime(joined, '%Y-%m') AS month, count(*) AS n FROM trips GROUP BY 1 ORDER BY 1`,
  'strftime: each row': `SELECT max(strftime(arrived, '%Y-%m-%d %H:%M:%S')) AS latest FROM trips`,
  strptime: `SELECT count(*) AS n FROM trips WHERE strptime(departed_text, '%m/%d/%Y %H:%M:%S') < arrived`,
  'INTERVAL (n) DAY': 'SELECT min(departed - INTERVAL (notice) DAY) AS earliest FROM trips',
};

/** @type {import('../harness/measure.mjs').Query[]} */
export const everydayQueries = Object.entries(QUERIES).map(([name, sql], index) => ({
  number: index + 1,
  name,
  sql,
  ordered: true,
  unprepared: name === 'PIVOT: found values',
}));
