import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';

const orNull = (arbitrary) => fc.option(arbitrary, { freq: 5 });
const tables = fc
  .array(fc.record({ p: orNull(fc.nat(2)), k: orNull(fc.nat(8)), v: orNull(fc.integer({ min: -4, max: 9 })) }), {
    minLength: 1,
    maxLength: 40,
    size: 'max',
  })
  .map((rows) => rows.map((row, id) => ({ id, ...row })));
const orders = fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() });
const frames = fc.record({
  units: fc.constantFrom('ROWS', 'RANGE', 'GROUPS'),
  bounds: fc
    .tuple(fc.constantFrom(-Infinity, -5, -2, -1, 0, 1, 3), fc.constantFrom(-3, -1, 0, 1, 2, 5, Infinity))
    .filter(([start, end]) => start <= end),
});

const present = (values) => values.filter((value) => value !== null);
const total = (values) => (values.length === 0 ? null : values.reduce((a, b) => a + b));
const distinct = (values) => [...new Set(present(values))];

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return values.length === 0 ? null : (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

/** Each call, and its value for the values of a frame. */
const CALLS = {
  'count(*)': (values) => values.length,
  'sum(v)': (values) => total(present(values)),
  'sum(v * 2) FILTER (WHERE v > 2)': (values) => total(values.filter((value) => value > 2).map((value) => value * 2)),
  'max(v)': (values) => (present(values).length === 0 ? null : Math.max(...present(values))),
  'count(DISTINCT v)': (values) => distinct(values).length,
  'sum(DISTINCT v)': (values) => total(distinct(values)),
  'median(v)': (values) => median(present(values)),
  'median(DISTINCT v)': (values) => median(distinct(values)),
  'array_agg(v)': (values) => (values.length === 0 ? null : values),
  'first_value(v)': (values) => values[0] ?? null,
  'nth_value(v, -2) IGNORE NULLS': (values) => present(values).at(-2) ?? null,
};

function boundText(bound) {
  if (bound === 0) return 'CURRENT ROW';
  return `${Number.isFinite(bound) ? Math.abs(bound) : 'UNBOUNDED'} ${bound < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
}

function orderText({ descending, nullsFirst }) {
  return `PARTITION BY p ORDER BY k ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

/** Where each row of `row`'s partition stands, in each of the three units. Rows that tie keep the table's order. */
function partitionOf(row, table, { descending, nullsFirst }) {
  const key = ({ k }) => (k === null ? (nullsFirst ? -1000 : 1000) : descending ? -k : k);
  const sorted = table.filter(({ p }) => p === row.p).sort((a, b) => key(a) - key(b));
  const keys = [...new Set(sorted.map(key))];
  return sorted.map((other, index) => ({ ...other, ROWS: index, RANGE: key(other), GROUPS: keys.indexOf(key(other)) }));
}

async function query(table, sql) {
  const context = new SessionContext();
  const values = table.map((row) => `(${row.id}, ${row.p}, ${row.k}, ${row.v})`);
  await context.sql(`CREATE TABLE t (id INT, p INT, k INT, v INT) AS VALUES ${values}`);
  return (await context.sql(sql)).toArray();
}

describe('windows', () => {
  it('give what going through each frame gives', async () => {
    const agrees = async (table, order, { units, bounds: [start, end] }) => {
      const calls = Object.keys(CALLS).map((call) => `${call} OVER w AS "${call}"`);
      const window = `${orderText(order)} ${units} BETWEEN ${boundText(start)} AND ${boundText(end)}`;
      const expected = table.map((row) => {
        const partition = partitionOf(row, table, order);
        const here = partition.find(({ id }) => id === row.id)[units];
        // An offset from a NULL key reaches just its peers.
        const at = (bound) => (units === 'RANGE' && row.k === null && Number.isFinite(bound) ? here : here + bound);
        const values = partition
          .filter((other) => other[units] >= at(start) && other[units] <= at(end))
          .map(({ v }) => v);
        return Object.fromEntries(Object.entries(CALLS).map(([call, compute]) => [call, compute(values)]));
      });
      assert.deepEqual(await query(table, `SELECT ${calls} FROM t WINDOW w AS (${window}) ORDER BY id`), expected);
    };
    await fc.assert(fc.asyncProperty(tables, orders, frames, agrees), { seed: 1, numRuns: 50 });
  });

  it('keep just the rows within a bound on their rank', async () => {
    const ranks = {
      row_number: (row) => row.ROWS + 1,
      rank: (row, partition) => partition.findIndex(({ k }) => k === row.k) + 1,
      dense_rank: (row) => row.GROUPS + 1,
    };
    const agrees = async (table, order, name, limit) => {
      const expected = table.flatMap((row) => {
        const partition = partitionOf(row, table, order);
        const place = ranks[name](
          partition.find(({ id }) => id === row.id),
          partition,
        );
        return place <= limit ? [{ id: row.id, place }] : [];
      });
      const sql = `SELECT id, ${name}() OVER (${orderText(order)}) AS place FROM t QUALIFY place <= ${limit} ORDER BY id`;
      assert.deepEqual(await query(table, sql), expected);
    };
    const property = fc.asyncProperty(tables, orders, fc.constantFrom(...Object.keys(ranks)), fc.nat(4), agrees);
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
