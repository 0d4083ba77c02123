// The engine runs here, so that the page stays alive while a query does.

import { SessionContext } from 'sinter-sql';

const SHOWN_ROWS = 500;
/** A query that takes longer is not run again just to time it. */
const QUICK_MILLISECONDS = 1000;
const QUERY = /^(?:\s|--.*\n|\/\*[\s\S]*?\*\/|\()*(?:select|with|values|from)\b/i;
const READERS = [
  [/\.parquet$/i, 'readParquet'],
  [/\.(json|jsonl|ndjson)(\.gz)?$/i, 'readJson'],
  [/\.(arrows?|feather|ipc)$/i, 'readArrow'],
  [/\.avro$/i, 'readAvro'],
  [/(?:)/, 'readCsv'],
];

let warnings = [];
let running = new AbortController();
const context = new SessionContext({ onWarning: (message) => warnings.push(message) });

function describeColumns(schema) {
  return schema.fields.map(({ name, type }) => ({
    name,
    type: String(type.dictionary ?? type).replace(/<.*|\[.*/s, ''),
    isNumeric: /^(Int|Uint|Float|Decimal)(?!erval)/.test(type.dictionary ?? type),
  }));
}

async function timed(work) {
  const start = performance.now();
  return [await work(), performance.now() - start];
}

/** Reads a whole result, and keeps only the batches that will be shown. */
async function drain(stream) {
  const batches = [];
  let count = 0;
  for await (const batch of stream) {
    if (count < SHOWN_ROWS) batches.push(batch);
    count += batch.numRows;
  }
  return { batches, count };
}

async function preview({ batches, count }) {
  const columns = describeColumns(batches[0].schema);
  if (columns.length === 0) return { columns, count, rows: [] };
  // By position, since names may repeat.
  const vectors = columns.map((_, position) =>
    batches.map((batch) => batch.getChildAt(position)).reduce((all, vector) => all.concat(vector)),
  );
  const frame = context.readTable(Object.fromEntries(vectors.map((vector, position) => [`c${position}`, vector])));
  const rows = await frame.limit(SHOWN_ROWS).toArray({ int64: 'bigint', decimal: 'string' });
  return { columns, count, rows: rows.map(Object.values) };
}

const requests = {
  async load(name, file) {
    const [, reader] = READERS.find(([pattern]) => pattern.test(file.name));
    context.registerTable('dropped_file_source', await context[reader](file));
    try {
      await context.sql(`CREATE OR REPLACE TABLE "${name}" AS SELECT * FROM dropped_file_source`);
    } finally {
      context.deregisterTable('dropped_file_source');
    }
    const frame = context.table(name);
    return { name, count: await frame.count(), columns: describeColumns(frame.schema()) };
  },

  async run(sql) {
    running.abort();
    running = new AbortController();
    const { signal } = running;
    if (!QUERY.test(sql)) {
      const [result, first] = await timed(async () => drain((await context.sql(sql)).executeStream({ signal })));
      return { ...(await preview(result)), times: { run: first } };
    }
    const [query, compile] = await timed(() => context.prepare(sql));
    const execute = () => timed(() => drain(query.executeStream(undefined, { signal })));
    const [result, first] = await execute();
    const times = { prepare: compile, 'first run': first };
    if (first < QUICK_MILLISECONDS) times.again = (await execute())[1];
    return { ...(await preview(result)), times, code: query.code };
  },

  async analyze(sql) {
    const rows = await (await context.sql(`EXPLAIN ANALYZE ${sql}`)).toArray({ signal: running.signal });
    return rows.find((row) => row.plan_type === 'pipelines').plan;
  },

  stop() {
    running.abort();
  },
};

addEventListener('message', async ({ data: [request, ...args], ports: [port] }) => {
  warnings = [];
  try {
    port.postMessage({ value: await requests[request](...args), warnings });
  } catch (error) {
    port.postMessage({ error: error.message });
  }
});
