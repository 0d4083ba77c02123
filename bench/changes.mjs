// One change by key to a large table and then a query, beside native DuckDB. Each statement is new text for both.
import { DuckDBInstance } from '@duckdb/node-api';
import { SessionContext } from 'sinter-sql';
import { command, count } from './harness/options.mjs';
import { figure, machine, median, printFigure, printTable, reportFailure } from './harness/report.mjs';

const options = {
  rows: { help: 'rows in the table', parse: count, default: '2e6' },
  runs: { help: 'timed rounds of each kind, after three that are not', parse: count, default: '30' },
  threads: { help: 'threads for each engine', parse: count, default: '2' },
};

const WARM_UPS = 3;
const TABLE = (rows) => `CREATE TABLE orders AS SELECT id, (id * 7919) % 50000 AS customer,
  'region ' || CAST((id * 31) % 12 AS VARCHAR) AS region, CAST((id * 104729) % 40000 AS DOUBLE) / 4 AS amount,
  'note ' || CAST(id * 48271 AS VARCHAR) AS note FROM range(${rows}) AS t(id)`;
const TOTALS = 'SELECT region, count(*) AS n, sum(amount) AS total FROM orders GROUP BY region ORDER BY region';
const NOTES = "SELECT count(*) AS n FROM orders WHERE note LIKE '%777%'";

const order = (id) => ({
  id,
  customer: id % 50000,
  region: `region ${id % 12}`,
  amount: (id % 999) / 4,
  note: `new ${id}`,
});
const tuple = (id) =>
  `(${Object.values(order(id)).map((value) => (typeof value === 'string' ? `'${value}'` : value))})`;

/** Each gives a round's statement and, where Sinter has a call for it, that call. */
function workload(rows) {
  let next = rows;
  let turn = 0;
  const someKey = () => Math.floor(((++turn * 0.6180339887498949) % 1) * rows);
  const insert = () => ({ sql: `INSERT INTO orders VALUES ${tuple(next++)}` });
  const update = () => ({ sql: `UPDATE orders SET amount = amount + 1 WHERE id = ${someKey()}` });
  const remove = () => ({ sql: `DELETE FROM orders WHERE id = ${someKey()}` });
  const upsert = () => {
    const ids = Array.from({ length: 100 }, (_, index) => (index % 2 ? next++ : someKey()));
    return {
      sql: `MERGE INTO orders USING (VALUES ${ids.map(tuple)}) AS s(id, customer, region, amount, note) USING (id)
        WHEN MATCHED THEN UPDATE SET customer = s.customer, region = s.region, amount = s.amount, note = s.note
        WHEN NOT MATCHED THEN INSERT`,
      call: (context) => context.upsert('orders', ids.map(order), { key: 'id' }),
    };
  };
  const target = { atMost: 2 };
  return [
    ['INSERT, then totals', insert, TOTALS, target],
    ['UPDATE, then totals', update, TOTALS, target],
    ['DELETE, then totals', remove, TOTALS, target],
    ['Upsert of 100 rows, then totals', upsert, TOTALS],
    ['INSERT, then a search of text', insert, NOTES],
    ['DELETE, then a search of text', remove, NOTES],
  ];
}

const spelled = (rows) => JSON.stringify(rows.map((row) => Object.values(row).map(String)));

async function timed(change, query) {
  const started = performance.now();
  await change();
  const changed = performance.now();
  const rows = await query();
  return { change: changed - started, total: performance.now() - started, rows };
}

await command(options, async ({ rows, runs, threads }) => {
  console.log(`${machine()}. ${rows} rows, ${threads} threads, medians in ms.`);
  const context = new SessionContext({ threads });
  const duck = await (await DuckDBInstance.create(':memory:', { threads: String(threads) })).connect();
  await context.exec(TABLE(rows));
  await duck.run(TABLE(rows));
  const results = [];
  for (const [name, nextChange, query, target] of workload(rows)) {
    const changes = Array.from({ length: WARM_UPS + runs }, nextChange);
    const [ours, theirs] = [[], []];
    for (const { sql, call = () => context.query(sql) } of changes) {
      ours.push(
        await timed(
          () => call(context),
          () => context.query(query),
        ),
      );
    }
    for (const { sql } of changes) {
      theirs.push(
        await timed(
          () => duck.run(sql),
          async () => (await duck.runAndReadAll(query)).getRowObjects(),
        ),
      );
    }
    if (ours.some((round, index) => spelled(round.rows) !== spelled(theirs[index].rows)))
      reportFailure(name, 'results differ');
    const middle = (rounds, part) => median(rounds.slice(WARM_UPS).map((round) => round[part]));
    const times = [ours, theirs].flatMap((rounds) => [
      middle(rounds, 'change'),
      middle(rounds, 'total'),
      rounds[0].total,
    ]);
    results.push({ name, times, target });
  }
  printTable(
    ['', ...['Sinter', 'DuckDB'].flatMap((engine) => [`${engine}: change`, 'with the query', 'first round'])],
    results.map(({ name, times }) => [name, ...times.map(figure)]),
  );
  for (const { name, times, target } of results)
    printFigure(`${name}: over DuckDB's time`, times[1] / times[4], target);
});
