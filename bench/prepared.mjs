// The cost of one small query: prepared, and from SQL text that the engine has not seen. All run in this process.
import { difference, digest } from './harness/digest.mjs';
import { command, count } from './harness/options.mjs';
import { figure, machine, printFigure, printTable, reportFailure } from './harness/report.mjs';
import { medianTime } from './harness/timing.mjs';
import { plainValue } from './harness/values.mjs';
import { contenders, makeSales, salesQuery } from './prepared/contenders.mjs';

const options = {
  rows: { help: 'rows in the table', parse: count, default: '1000' },
  time: { help: 'milliseconds of warm-up, and of measuring, for each figure', parse: count, default: '500' },
};

/** A sample of a synchronous query is this many runs, as one run is too short for the clock. */
const RUNS_PER_SAMPLE = 20;

function check(expectedRows, actualRows) {
  const [expected, actual] = [expectedRows, actualRows].map((rows) => {
    const columns = ['region', 'orders', 'revenue'].map((name) => (row) => plainValue(rows[row][name]));
    return digest({ floats: [false, false, true], chunks: [{ length: rows.length, columns }] }, { ordered: true });
  });
  const differs = difference(expected, actual);
  if (differs) throw new Error(`result differs: ${differs}`);
}

/** @returns {Promise<{ prepared: number, fromText?: number }>} microseconds per query */
async function timeContender({ prepared, fromText, async = false }, reference, time) {
  for (const least of [1, 10, 45]) {
    check(reference.prepared(least), await prepared(least));
    if (fromText) check(reference.prepared(least), await fromText(salesQuery(least)));
  }
  let run = 0;
  const once = () => prepared(1 + (run++ % 20));
  const batch = () => {
    for (let index = 0; index < RUNS_PER_SAMPLE; index++) once();
  };
  // A new alias and a changing literal defeat any cache of texts, plans or source.
  const newText = async () => fromText(salesQuery(1 + (run++ % 20)).replace('AS orders', `AS orders_${run}`));
  const sample = await medianTime(async ? once : batch, { runs: 10, time, async });
  return {
    prepared: (1000 * sample) / (async ? 1 : RUNS_PER_SAMPLE),
    fromText: fromText && 1000 * (await medianTime(newText, { runs: 10, time })),
  };
}

await command(options, async ({ rows, time }) => {
  console.log(`${machine()}. Filter, group and sort over ${rows} rows, medians.`);
  const sales = makeSales(rows);
  const reference = contenders.Loop(sales);
  const times = {};
  for (const [name, open] of Object.entries(contenders)) {
    try {
      times[name] = await timeContender(name === 'Loop' ? reference : await open(sales), reference, time);
    } catch (error) {
      times[name] = {};
      reportFailure(name, String(error));
    }
  }
  printTable(
    ['Engine', 'Prepared µs', 'From new text µs'],
    Object.entries(times).map(([name, { prepared, fromText }]) => [name, figure(prepared), figure(fromText)]),
  );
  const { Sinter, DuckDB, Loop } = times;
  printFigure("Prepared: DuckDB's time over Sinter's", DuckDB.prepared / Sinter.prepared, { atLeast: 50 });
  printFigure("Prepared: Sinter's time over the loop's", Sinter.prepared / Loop.prepared, { atMost: 3 });
  printFigure("From new text: Sinter's time over DuckDB's", Sinter.fromText / DuckDB.fromText, { atMost: 2 });
});
