// The time for each move of a brush in examples/dashboard: three histograms and the airports, as row objects. Every
// engine runs on this thread, over the same binned table, and their answers are compared before a time counts.
import assert from 'node:assert/strict';
import { op, table } from 'arquero';
import { SessionContext } from 'sinter-sql';
import { airportsQuery, BINNING, DIMENSIONS, histogramQuery } from '../examples/dashboard/queries.js';
import { connectWasm } from './engines/duckdb-wasm.mjs';
import { rowsOption, source } from './flights/workload.mjs';
import { command, count } from './harness/options.mjs';
import { figure, geometricMean, machine, printFigure, printTable } from './harness/report.mjs';

/** Each brush stays where it ends, so the later ones work under more filters. */
const DRAGS = [
  { name: 'hour', brushAt: (step) => [6, 8 + (step % 14)] },
  { name: 'day', brushAt: (step) => [3 * (step % 30), 3 * (step % 30) + 60] },
  { name: 'distance', brushAt: (step) => [4, 10 + (step % 40)] },
  { name: 'delay', brushAt: (step) => [10 + (step % 12), 47] },
];

const queriesOf = (moved, brushes) => [
  ...DIMENSIONS.filter((name) => name !== moved).map((name) => histogramQuery(name, brushes)),
  airportsQuery(brushes),
];

function sinter(context) {
  return async (moved, brushes) => {
    const results = [];
    for (const query of queriesOf(moved, brushes)) results.push(await context.query(query));
    return results;
  };
}

async function duckdbWasm(context) {
  const connection = await connectWasm();
  const plain = await context.sql("SELECT * REPLACE (arrow_cast(origin, 'Utf8') AS origin) FROM flights");
  connection.insertArrowFromIPCStream(await plain.toBytes('arrow', { stream: true }), { name: 'loaded' });
  // Its own dictionary type, as Sinter keeps the airports as codes.
  connection.query(`CREATE TYPE airport AS ENUM (SELECT DISTINCT origin FROM loaded);
    CREATE TABLE flights AS SELECT * REPLACE (origin::airport AS origin) FROM loaded; DROP TABLE loaded`);
  const statements = new Map();
  return (moved, brushes) =>
    queriesOf(moved, brushes).map(({ text, values }) => {
      if (!statements.has(text)) statements.set(text, connection.prepare(text));
      return Array.from(statements.get(text).query(...values), (row) => row.toJSON());
    });
}

async function arquero(context) {
  const loaded = await context.table('flights').toArrow();
  const column = (name) => (name === 'origin' ? Array.from(loaded.getChild(name)) : loaded.getChild(name).toArray());
  const flights = table(Object.fromEntries(loaded.schema.names.map((name) => [name, column(name)])));
  function within(brushes, own) {
    const active = Object.entries(brushes).filter(([name]) => name !== own);
    const test = active.map(([name, [first, last]]) => `d.${name} >= ${first} && d.${name} <= ${last}`).join(' && ');
    return flights.filter(`d => ${test}`);
  }
  return (moved, brushes) => [
    ...DIMENSIONS.filter((name) => name !== moved).map((name) =>
      within(brushes, name)
        .groupby(name)
        .count({ as: 'flights' })
        .rename({ [name]: 'bin' })
        .objects(),
    ),
    within(brushes)
      .groupby('origin')
      .rollup({ flights: op.count(), delay: op.mean('minutes') })
      .objects(),
  ];
}

function assertSame(results, expected, engine) {
  const keyOf = ({ bin, origin }) => String(bin ?? origin);
  for (const [index, rows] of results.entries()) {
    const wanted = new Map(expected[index].map((row) => [keyOf(row), row]));
    assert.equal(rows.length, wanted.size, engine);
    for (const row of rows) {
      const { flights, delay = 0 } = wanted.get(keyOf(row));
      assert.ok(Number(row.flights) === flights && Math.abs((row.delay ?? 0) - delay) < 1e-6, `${engine} differs`);
    }
  }
}

const options = { rows: rowsOption, moves: { help: 'moves of each brush', parse: count, default: '12' } };

await command(options, async ({ rows, moves }) => {
  const context = new SessionContext({ threads: 1 });
  await context.exec(`CREATE VIEW source AS SELECT * FROM ${source('flights-3m.parquet')} LIMIT ${rows}; ${BINNING}`);
  const engines = {
    Sinter: sinter(context),
    'DuckDB-Wasm': await duckdbWasm(context),
    Arquero: await arquero(context),
  };
  const names = Object.keys(engines);
  console.log(`${machine()}. ${rows} flights, one thread, ${moves} moves of each brush.`);
  const brushes = {};
  const lines = [];
  for (const { name: moved, brushAt } of DRAGS) {
    const times = names.map(() => []);
    for (let step = 0; step < moves; step++) {
      brushes[moved] = brushAt(step);
      let expected;
      for (const [index, name] of names.entries()) {
        const start = performance.now();
        const results = await engines[name](moved, brushes);
        times[index].push(performance.now() - start);
        expected ??= results;
        assertSame(results, expected, name);
      }
    }
    const medians = times.map((all) => all.toSorted((a, b) => a - b)[moves >> 1]);
    lines.push({
      label: `${moved}, of ${Object.keys(brushes).length}`,
      firsts: times.map(([first]) => first),
      medians,
    });
  }
  printTable(
    ['Brush', ...names.map((name) => `${name} ms`), ...names.map((name) => `${name}, first move`)],
    lines.map(({ label, medians, firsts }) => [label, ...[...medians, ...firsts].map(figure)]),
  );
  const ratio = (index) => geometricMean(lines.map(({ medians }) => medians[0] / medians[index]));
  printFigure("Sinter's time over DuckDB-Wasm's, geometric mean", ratio(1), { atMost: 0.33 });
  printFigure("Sinter's time over Arquero's, geometric mean", ratio(2));
});
