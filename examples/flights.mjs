// `npm start`: questions about 3 million US flights from the first half of 2001.

import { fileURLToPath } from 'node:url';
import { col, formatBatches, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

const FLIGHTS = fileURLToPath(new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
const WARM_RUNS = 9;

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, milliseconds: performance.now() - start };
}

/** The first run plans, compiles and encodes the columns that it reads. Later ones only run. */
async function ask(question, prepare) {
  let query;
  const first = await timed(async () => {
    query = await prepare();
    return query.collect();
  });
  const times = [];
  while (times.length < WARM_RUNS) times.push((await timed(() => query.collect())).milliseconds);
  const median = times.sort((a, b) => a - b)[WARM_RUNS >> 1];
  console.log(`\n${question}\n${formatBatches(first.result)}`);
  console.log(`First run ${first.milliseconds.toFixed(0)} ms, then ${median.toFixed(1)} ms`);
  return query;
}

const ctx = new SessionContext();
await ctx.registerParquet('flights_file', FLIGHTS);
const loading = await timed(() => ctx.sql('CREATE TABLE flights AS SELECT * FROM flights_file'));
const count = await ctx.table('flights').count();
console.log(`Read ${count.toLocaleString('en-US')} flights from Parquet in ${loading.milliseconds.toFixed(0)} ms`);

await ask('At which of the busy airports are flights delayed the most?', () =>
  ctx.prepare(`
    SELECT origin, count(*) AS flights, round(avg(delay), 1) AS mean_delay
    FROM flights
    GROUP BY origin
    HAVING count(*) >= 20000
    ORDER BY mean_delay DESC
    LIMIT 5`),
);

await ask('Does it pay to fly early in the day?', () =>
  ctx.prepare(`
    SELECT EXTRACT(HOUR FROM date) / 4 * 4 AS from_hour, count(*) AS flights,
           round(100.0 * count(*) FILTER (WHERE delay > 15) / count(*), 1) AS percent_late
    FROM flights
    GROUP BY from_hour
    ORDER BY from_hour`),
);

await ask('Which long routes are flown most often? (as a DataFrame)', () =>
  ctx
    .table('flights')
    .filter(col('distance').gt(2000))
    .aggregate(['origin', 'destination'], [f.count().alias('flights'), f.max('delay').alias('worst_delay')])
    .sort(col('flights').desc())
    .limit(5)
    .compile(),
);

const last = await ask('How many flights of over 1,000 miles were more than an hour late?', () =>
  ctx.prepare(
    'SELECT count(*) AS flights, max(delay) AS worst_delay FROM flights WHERE delay > 60 AND distance > 1000',
  ),
);

console.log(`\nThe JavaScript that the last question compiled to:\n\n${last.code}`);
await ctx.close();
