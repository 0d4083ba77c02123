import { SessionContext } from 'sinter-sql';

/** A small generator of pseudo-random integers below a bound. */
export function randomIntegers(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Orders and customers with NULLs, repeats, unmatched keys, and keys that are dense, sparse and text. */
export function ordersContext(rowCount, options) {
  const random = randomIntegers(7);
  const orNull = (value) => (random(12) === 0 ? null : value);
  const customers = Math.ceil(rowCount / 4);
  const context = new SessionContext(options);
  const keyed = (key) => ({
    key,
    sparse: key === null ? null : key * 1_000_003_007,
    label: key === null ? null : `customer ${key}`,
  });
  context.registerTable(
    'orders',
    Array.from({ length: rowCount }, (_, id) => ({
      id,
      ...keyed(orNull(random(customers * 1.2))),
      amount: orNull(random(2000) - 500),
      weight: orNull(random(64) / 4 + 0.25),
      colour: orNull(['red', 'green', 'blue'][random(3)]),
      note: `note ${random(1e9)}`,
    })),
  );
  context.registerTable(
    'customers',
    Array.from({ length: customers }, (_, id) => ({ id, ...keyed(orNull(random(customers))), region: random(5) })),
  );
  return context;
}

const JOINS = ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];

/** Queries whose results are the same, to the order of their rows, however they are run. */
export const ORDERS_QUERIES = [
  'SELECT count(*), sum(amount), avg(weight), min(note), max(colour), count(DISTINCT key) FROM orders',
  'SELECT colour, count(*), sum(amount * 9007199254740), median(weight) FROM orders GROUP BY 1 ORDER BY 1',
  'SELECT key, count(amount), max(note) FROM orders GROUP BY 1 ORDER BY 1',
  'SELECT sparse, label, weight, sum(amount) FROM orders GROUP BY 1, 2, 3 ORDER BY 1, 2, 3',
  'SELECT key, array_agg(id ORDER BY id DESC), sum(DISTINCT amount) FROM orders GROUP BY 1 ORDER BY 1',
  `SELECT wide::VARCHAR, sum(huge)::VARCHAR FROM (SELECT amount * 6148914691236517 + id AS wide,
    amount::DECIMAL(38, 0) * 12345678901234567890123456789::DECIMAL(29, 0) + id AS huge FROM orders WHERE id < 6000) GROUP BY wide, huge ORDER BY wide, huge`,
  'SELECT DISTINCT upper(note) FROM orders ORDER BY 1',
  'SELECT id, note FROM orders WHERE amount > 0',
  'SELECT * FROM orders ORDER BY weight DESC, label NULLS FIRST, id',
  'SELECT id, upper(note) FROM orders ORDER BY 2, 1',
  'SELECT colour FROM orders ORDER BY colour',
  'SELECT id FROM orders ORDER BY amount, note DESC LIMIT 17 OFFSET 3',
  'SELECT id, sum(amount) OVER (PARTITION BY colour ORDER BY id) FROM orders WHERE id % 9 = 0 ORDER BY id',
  'SELECT id, rank() OVER (PARTITION BY key ORDER BY weight), lag(upper(note)) OVER (ORDER BY amount, id) FROM orders ORDER BY id',
  'SELECT key, count(*) FROM (SELECT key FROM orders UNION ALL SELECT key FROM customers) GROUP BY 1 ORDER BY 1',
  ...JOINS.flatMap((join) =>
    ['key', 'sparse', 'label'].flatMap((key) => [
      `SELECT o.id, c.id, c.region, o.note FROM orders o ${join} customers c ON o.${key} = c.${key} ORDER BY 1, 2`,
      `SELECT count(*), sum(o.amount), sum(p.id) FROM orders o ${join} orders p ON o.${key} = p.${key} AND o.id < p.id`,
    ]),
  ),
  ...['EXISTS', 'NOT EXISTS'].flatMap((exists) => [
    `SELECT id FROM orders o WHERE ${exists} (SELECT 1 FROM customers c WHERE c.key = o.key) ORDER BY 1`,
    `SELECT id FROM customers c WHERE ${exists} (SELECT 1 FROM orders o WHERE c.label = o.label AND amount > region) ORDER BY 1`,
  ]),
  'SELECT id, key IN (SELECT key FROM orders WHERE amount > 0) FROM customers ORDER BY 1',
];

export async function resultOf(context, sql, options) {
  return (await (await context.sql(sql)).toArray({ int64: 'bigint', ...options })).map(Object.values);
}
