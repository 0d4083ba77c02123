// Other ways to get a query's rows. `rows(subject, trial)` gives them, or nothing if it has no answer. A trial is
// `{ query, frame, variant }`, whose `variant` is a random number for the oracle's own choices. `weights` says how often
// the oracle is drawn for small datasets, for medium ones and, if that differs, for longer ones. Where starting costs far more than a query, `prepare`
// is first handed all of a dataset's trials. An oracle with a `sequence` takes one step of its own for each trial.

import { DataFrame } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { compileFrame, TUNINGS, tinyMemoryLimits, tunedTo, watched } from '../support/engine.js';
import { rowsOfArrow } from './arrow-tables.js';
import { runChanges } from './changes.js';
import { FILE_ORACLES } from './file-oracles.js';
import { SPARK_ORACLES } from './spark-oracle.js';
import { EXACT, publicRowsOf, rowsOf } from './subject.js';

/** Morsels so short that the long table has dozens, and no more than a few hundred. */
const morselRows = ({ longRows }, least) => Math.max(least, Math.floor(longRows / 400) | 1);

async function bundleAll(frames) {
  const { code } = await bundle(Object.fromEntries(frames.map((frame, index) => [`q${index}`, frame])));
  const module = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
  return frames.map((_, index) => module[`q${index}`]);
}

/** The rows under the first limit at which the query spills, or else under the least that it can keep. */
async function firstSpilled(compiled, limits) {
  let batches;
  for (const memoryLimit of limits) {
    try {
      const { result, spilled } = await watched(() => compiled.stream({ ...EXACT, memoryLimit }));
      batches = result;
      if (spilled) break;
    } catch (error) {
      if (error.code === 'LIMIT' && /memoryLimit/.test(error.message)) break;
      throw error;
    }
  }
  return batches && rowsOfArrow(batches);
}

/** The names of the tables that a plan scans, which those of an unused common table are not among. */
function scannedNames(node, names = new Set(), seen = new Set()) {
  if (typeof node !== 'object' || node === null || seen.has(node)) return names;
  seen.add(node);
  if (node.kind === 'scan') return names.add(node.source.name);
  for (const part of Object.values(node)) scannedNames(part, names, seen);
  return names;
}

async function passedRowsOf(prepared, { frame, query: { asArrow } }, { arrow }) {
  const names = scannedNames(frame.logicalPlan());
  const tables = Object.fromEntries(Object.entries(arrow).filter(([name]) => names.has(name)));
  return asArrow ? rowsOfArrow(await prepared.collect([], { tables })) : prepared.run([], { ...EXACT, tables });
}

export const ORACLES = {
  duckdb: {
    weights: [14, 12],
    rows: ({ duckdb }, { query }) => query.duckdbSql && duckdb.rows(query.duckdbSql),
  },
  unoptimized: { weights: [4, 1], rows: (_, { query, frame }) => rowsOf(frame, query, { requiredOnly: true }) },
  generic: {
    weights: [3, 1],
    rows: ({ arrow }, { query, frame }) => rowsOf(frame, query, { generic: true }, { tables: arrow }),
  },
  threads: {
    weights: [4, 5],
    rows: (subject, { query, frame, variant }) =>
      tunedTo(TUNINGS.threads(morselRows(subject, 5)), () => rowsOf(frame, query, { threads: 2 + (variant % 2) })),
  },
  'in-place': {
    weights: [3, 4],
    bulkShare: 50,
    rows(subject, { query, frame, variant }) {
      const [threads, rows] = [1 + (variant % 2), morselRows(subject, 5)];
      const context = subject.newContext({ threads });
      return tunedTo(TUNINGS.inPlace(rows, threads), async () =>
        variant % 4 < 2
          ? publicRowsOf(await context.sql(query.sql), query)
          : passedRowsOf(await context.prepare(query.sql), { query, frame }, subject),
      );
    },
  },
  large: {
    weights: [3, 2],
    rows(subject, { query, frame, variant }) {
      const [threads, rows] = [1 + (variant % 2), morselRows(subject, 11)];
      const sizes = { ...(threads > 1 && TUNINGS.threads(rows)), ...TUNINGS.largeScans(rows) };
      return tunedTo(sizes, () => rowsOf(frame, query, { threads }));
    },
  },
  pages: {
    weights: [5, 6],
    favours: 'state',
    rows(subject, { query, frame, variant }) {
      const [threads, rows] = [1 + (variant % 2), morselRows(subject, 7)];
      const sizes = {
        ...(threads > 1 ? TUNINGS.threads(rows) : { morselRows: rows }),
        ...TUNINGS.pages(64 + subject.longRows),
      };
      return tunedTo(sizes, () => rowsOf(frame, query, { threads }));
    },
  },
  production: {
    weights: [0, 0, 8],
    async rows(subject, { query }) {
      const context = subject.once('production', () => subject.newContext({ threads: 2 }));
      return publicRowsOf(await context.sql(query.sql), query);
    },
  },
  memory: {
    weights: [1, 5],
    favours: 'state',
    bulkShare: 100,
    rows(subject, { frame, variant }) {
      const threads = variant % 4 === 0 ? 2 : 1;
      return tunedTo({ ...(threads > 1 && TUNINGS.threads()), ...TUNINGS.spilling() }, () =>
        firstSpilled(compileFrame(frame, { threads }), tinyMemoryLimits(subject.longRows)),
      );
    },
  },
  parameters: {
    weights: [3, 1],
    async rows({ context }, { query }) {
      const { sql, values } = query.parameterized;
      if (values.length === 0) return undefined;
      const prepared = await context.prepare(sql);
      prepared.run(values, EXACT);
      // The second run starts from the state that the first left behind.
      return prepared.run(values, EXACT);
    },
  },
  dataframe: {
    weights: [2, 0],
    flat: true,
    bulkShare: 0,
    rows: async ({ context }, { query }) => query.frame && (await query.frame(context)).toArray(EXACT),
  },
  bundled: {
    weights: [2, 0],
    async prepare({ context }, trials) {
      try {
        const bundled = await bundleAll(await Promise.all(trials.map(({ query }) => context.sql(query.sql))));
        for (const [index, trial] of trials.entries()) trial.bundled = bundled[index];
      } catch {
        // Each is then linked alone, which shows the one at fault.
      }
    },
    rows: async ({ arrow }, { frame, bundled }) =>
      (bundled ?? (await bundleAll([frame]))[0]).run([], { ...EXACT, tables: arrow }),
  },
  partition: {
    weights: [3, 1],
    unordered: true,
    detail: (_, { query }) => `by ${query.predicate}`,
    async rows({ context }, { query }) {
      const { sql, predicate } = query;
      const parts = [predicate, `NOT (${predicate})`, `(${predicate}) IS NULL`];
      const union = parts.map((part) => `SELECT * FROM (${sql}) AS whole WHERE ${part}`).join(' UNION ALL ');
      return rowsOf(await context.sql(union), query);
    },
  },
  unparsed: {
    weights: [2, 1],
    async rows({ context }, { query, frame, variant }) {
      const subject = variant % 2 === 0 ? frame : new DataFrame(context.state(), frame.intoOptimizedPlan());
      return rowsOf(await context.sql(subject.toSql()), query);
    },
  },
  ...SPARK_ORACLES,
  ...FILE_ORACLES,
  // It changes the tables, so it comes last.
  changes: { weights: [1, 1], sequence: runChanges },
};
