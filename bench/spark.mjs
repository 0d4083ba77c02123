// What Sinter adds to a Spark cluster: TPC-H through it against the same queries as text, and the memory of a long result.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { connectSpark } from 'sinter-sql/spark';
import { startCluster } from '../scripts/spark-cluster.mjs';
import { command, count, positive, queryOptions, selectQueries } from './harness/options.mjs';
import { figure, geometricMean, machine, median, printFigure, printTable, reportFailure } from './harness/report.mjs';
import { tpchData, tpchQueries } from './tpch/workload.mjs';

const options = {
  url: { help: 'a cluster that shares this file system; by default one is started', parse: String },
  scale: { help: 'the scale factor of TPC-H', parse: positive, default: '0.1' },
  parquet: { help: "a folder with TPC-H's tables, in place of generated ones", parse: String },
  queries: queryOptions.queries,
  runs: { ...queryOptions.runs, default: '3' },
  warmups: { ...queryOptions.warmups, default: '1' },
  rows: { help: 'rows of the long result', parse: count, default: '10000000' },
};

/** Reads a result in a process of its own, and prints its rows and the most memory that the process held. */
const READER = `
  import { SessionContext } from 'sinter-sql';
  import { connectSpark } from 'sinter-sql/spark';
  const cluster = await connectSpark(process.env.URL);
  let rows = 0;
  const frame = await new SessionContext({ cluster }).readParquet(process.env.FOLDER);
  for await (const batch of frame.executeStream()) rows += batch.numRows;
  await cluster.close();
  console.log(JSON.stringify({ rows, peakBytes: process.resourceUsage().maxRSS * 1024 }));`;

/** Sends text as it is, over the same client, and decodes the result. Gives its number of rows. */
async function sendText(cluster, query) {
  let rows = 0;
  for await (const { arrow } of cluster.planner.session.execute({ relation: { sql: { query } } }))
    rows += tableFromIPC(arrow).numRows;
  return rows;
}

/** The two ways take turns, so that neither meets a warmer JVM. Sinter plans anew in each run, as Spark does. */
async function compare(ways, { runs, warmups }) {
  const results = ways.map(() => ({ times: [] }));
  for (let run = 0; run < warmups + runs; run++) {
    for (const index of run % 2 === 0 ? [0, 1] : [1, 0]) {
      const started = performance.now();
      results[index].rows = await ways[index](run);
      if (run >= warmups) results[index].times.push(performance.now() - started);
    }
  }
  return results.map(({ times, rows }) => ({ time: median(times), rows }));
}

async function measureTpch(url, settings) {
  const [plain, cluster] = [await connectSpark(url), await connectSpark(url)];
  const context = new SessionContext({ cluster });
  for (const { name, parquet } of (await tpchData(settings)).tables) {
    await context.registerParquet(name, parquet);
    await sendText(plain, `CREATE TEMPORARY VIEW ${name} USING parquet OPTIONS (path 'file:${resolve(parquet)}')`);
  }
  const results = [];
  for (const { name, sql } of selectQueries(tpchQueries, settings.queries)) {
    const throughSinter = async (run) => (await (await context.sql(`/* ${run} */ ${sql}`)).toArrow()).numRows;
    const [text, sinter] = await compare([() => sendText(plain, sql), throughSinter], settings);
    if (text.rows !== sinter.rows) reportFailure(name, `${sinter.rows} rows through Sinter, ${text.rows} as text`);
    results.push({ name, text: text.time, sinter: sinter.time });
  }
  await Promise.all([plain.close(), cluster.close()]);
  const total = (way) => results.reduce((sum, result) => sum + result[way], 0);
  printTable(
    ['Query', 'As text ms', 'Through Sinter ms', 'Ratio'],
    results.map(({ name, text, sinter }) => [name, figure(text), figure(sinter), figure(sinter / text)]),
  );
  printFigure('Through Sinter over as text, in total', total('sinter') / total('text'), { atMost: 1.2 });
  printFigure('The same, geometric mean', geometricMean(results.map(({ text, sinter }) => sinter / text)), {
    atMost: 1.2,
  });
}

async function measureStream(url, { rows }) {
  const folder = mkdtempSync(join(tmpdir(), 'sinter-spark-bench-'));
  try {
    const cluster = await connectSpark(url);
    const columns = "id, id * 0.5D AS half, concat('customer-', id) AS name";
    await sendText(
      cluster,
      `INSERT OVERWRITE DIRECTORY 'file:${folder}' USING parquet SELECT ${columns} FROM range(0, ${rows}, 1, 16)`,
    );
    await cluster.close();
    const started = performance.now();
    const env = { ...process.env, URL: url, FOLDER: folder };
    const read = JSON.parse(
      execFileSync(process.execPath, ['--input-type=module', '-e', READER], { env, encoding: 'utf8' }),
    );
    if (read.rows !== rows) reportFailure('The long result', `${read.rows} rows of ${rows}`);
    printFigure(`Seconds to stream ${rows} rows`, (performance.now() - started) / 1000);
    printFigure('Peak MB of the client', read.peakBytes / 1e6, { atMost: 300 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await command(options, async (settings) => {
  const { url, stop } = settings.url ? settings : await startCluster();
  console.log(`${machine()}. TPC-H from ${settings.parquet ?? `generated Parquet at scale ${settings.scale}`}.`);
  try {
    await measureTpch(url, settings);
    await measureStream(url, settings);
  } finally {
    await stop?.();
  }
});
