// Addresses in blocks, bookings that overlap, and trades beside quotes with nanosecond timestamps. Quotes are in order
// of time, as a feed gives them. The other tables are in no order.
import { dataset } from '../data/dataset.mjs';

const random = (seed, count) => `(hash(i, '${seed}') % ${count})::BIGINT`;
const instant = (nanoseconds) => `make_timestamp_ns(1709251200000000000 + ${nanoseconds})`;
const symbol = `'S' || floor(pow(${random('symbol', 1000003)} / 1000003, 2) * 500)::INT`;

function tables(rows) {
  const [fifth, blocks] = [Math.ceil(rows / 5), Math.ceil(rows / 50)];
  const width = Math.floor(2 ** 32 / blocks);
  return {
    visits: `SELECT i AS id, ${random('address', 2 ** 32)} AS address, ${random('x', 1e9)} / 1000 AS x
      FROM range(${fifth}) AS r(i)`,
    blocks: `SELECT i AS id, i * ${width} AS lo, i * ${width} + ${random('size', width)} AS hi,
        ${random('country', 200)}::INT AS country, ${random('y', 1e9)} / 1000 AS y
      FROM range(${blocks}) AS r(i) ORDER BY hash(i)`,
    bookings: `SELECT i AS id, ${random('room', 200)}::INT AS room, began,
        began + CASE WHEN i % 20000 = 0 THEN ${100 * fifth} ELSE ${random('length', 400)} END AS ended
      FROM (SELECT i, ${random('began', 100 * fifth)} AS began FROM range(${fifth}) AS r(i))`,
    quotes: `SELECT ${symbol} AS symbol, ${instant(`i * 20000000 + ${random('at', 20000000)}`)} AS at_time,
        ${random('bid', 100000)}::INT AS bid FROM range(${rows}) AS r(i) ORDER BY i`,
    trades: `SELECT i AS id, ${symbol} AS symbol, ${instant(random('traded', rows * 20000000))} AS at_time,
        ${random('size', 1000)}::INT AS size FROM range(${fifth}) AS r(i)`,
  };
}

const IN_BLOCK = 'address BETWEEN lo AND hi';
const TOTALS = 'SELECT count(*), count(bid), sum(bid) FROM trades t';

const QUERIES = {
  'points in intervals': `SELECT country, count(*) FROM visits JOIN blocks ON ${IN_BLOCK} GROUP BY country`,
  'points, left join': `SELECT country, count(*) FROM visits LEFT JOIN blocks ON ${IN_BLOCK} GROUP BY country`,
  'points, full join': `SELECT count(*), count(address), count(lo) FROM visits FULL JOIN blocks ON ${IN_BLOCK}`,
  'points, semi join': `SELECT count(*) FROM visits WHERE EXISTS (SELECT 1 FROM blocks WHERE ${IN_BLOCK})`,
  'intervals, anti join': `SELECT count(*) FROM blocks WHERE NOT EXISTS (SELECT 1 FROM visits WHERE ${IN_BLOCK})`,
  overlaps: `SELECT count(*), sum(a.room - b.room + a.id) FROM bookings a JOIN bookings b
    ON a.began < b.ended AND b.began < a.ended`,
  'overlaps by key': `SELECT count(*), sum(a.id) FROM bookings a JOIN bookings b
    ON a.room = b.room AND a.began < b.ended AND b.began < a.ended AND a.id < b.id`,
  band: 'SELECT count(*), sum(country) FROM visits JOIN blocks ON x BETWEEN y - 100 AND y + 100',
  'rolling window': `SELECT count(*), sum(b.size) FROM trades a JOIN trades b
    ON a.symbol = b.symbol AND b.at_time BETWEEN a.at_time - INTERVAL '1 minute' AND a.at_time`,
  'one inequality': 'SELECT count(*), sum(country) FROM visits JOIN blocks ON x > y + 980000',
  'as-of': `${TOTALS} ASOF JOIN quotes q ON t.at_time >= q.at_time`,
  'as-of by key': `${TOTALS} ASOF JOIN quotes q USING (symbol, at_time)`,
  'as-of, left and forward': `${TOTALS} ASOF LEFT JOIN quotes q ON t.symbol = q.symbol AND t.at_time < q.at_time`,
  'as-of into unsorted rows': `SELECT count(*), sum(size) FROM quotes q ASOF JOIN trades t USING (symbol, at_time)`,
  lateral: `SELECT count(*), count(bid), sum(bid) FROM (SELECT * FROM trades WHERE id % 50 = 0) t LEFT JOIN LATERAL
    (SELECT bid FROM quotes q WHERE q.symbol = t.symbol AND q.at_time <= t.at_time ORDER BY q.at_time DESC LIMIT 1) ON true`,
};

// DuckDB fails when it runs a prepared join on two inequalities a second time.
/** @type {import('../harness/measure.mjs').Query[]} */
export const rangeQueries = Object.entries(QUERIES).map(([name, sql], index) => ({
  number: index + 1,
  name,
  sql,
  unprepared: true,
}));

/** @param {number} rows */
export const rangeData = (rows) => dataset(`ranges-${rows}`, () => tables(rows));
