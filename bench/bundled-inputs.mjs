// One bundled query over the same 400,000 rows, passed in each form that it takes.
import assert from 'node:assert/strict';
import * as arrow from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { command } from './harness/options.mjs';
import { printFigure, printTable } from './harness/report.mjs';
import { makeSales, salesQuery } from './prepared/contenders.mjs';

const ROWS = 400_000;
const RUNS = 21;

async function inputsOf(rows) {
  const context = new SessionContext();
  context.registerTable('sales', rows);
  const cast = async (text, integer) =>
    (
      await context.sql(
        `SELECT arrow_cast(region, '${text}') AS region, arrow_cast(quantity, '${integer}') AS quantity, price FROM sales`,
      )
    ).toArrow();
  const column = (name) => rows.map((row) => row[name]);
  return {
    'Row objects': rows,
    'Arrow, one batch, dictionary': arrow.tableFromArrays({
      region: column('region'),
      quantity: Int32Array.from(column('quantity')),
      price: Float64Array.from(column('price')),
    }),
    'Arrow, 49 batches, Utf8 and Int32': await cast('Utf8', 'Int32'),
    'Arrow, 49 batches, Utf8View and Int64': await cast('Utf8View', 'Int64'),
  };
}

await command({}, async () => {
  const { region, quantity, price } = makeSales(ROWS);
  const rows = region.map((name, row) => ({ region: name, quantity: quantity[row], price: price[row] }));
  const { code } = await bundle(
    { sales: salesQuery('$1') },
    { setup: (context) => context.registerTable('sales', rows) },
  );
  const times = [];
  let expected;
  for (const [name, sales] of Object.entries(await inputsOf(rows))) {
    // A module of its own for each form, as an application passes only one.
    const query = (await import(`data:text/javascript,${encodeURIComponent(`${code}// ${name}`)}`)).default;
    const run = () => query.run([3], { tables: { sales } });
    expected ??= run();
    assert.deepEqual(run(), expected);
    const samples = Array.from({ length: RUNS }, () => {
      const start = performance.now();
      run();
      return performance.now() - start;
    }).sort((a, b) => a - b);
    times.push([name, samples[RUNS >> 1], samples[0]]);
  }
  printTable(
    ['', 'median ms', 'best ms'],
    times.map(([name, ...values]) => [name, ...values.map((value) => value.toFixed(1))]),
  );
  for (const [name, median] of times.slice(1))
    printFigure(`${name}, over row objects`, median / times[0][1], { atMost: 1 });
});
