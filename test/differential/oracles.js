// Other ways to get a query's rows. Each gives them, or nothing if it has no answer for this query.

import { tuning } from '../../dist/internals.js';
import { EXACT } from './subject.js';

/** DuckDB refuses arithmetic that DataFusion wraps, and refuses or trips over some kinds of correlation. */
const DUCKDB_DECLINES = /^(Out of Range|Conversion|Not implemented|Binder|Invalid|INTERNAL|INTERRUPT) Error/;
const DUCKDB_MILLISECONDS = 2000;

async function tunedTo(sizes, run) {
  const before = { ...tuning };
  Object.assign(tuning, sizes);
  try {
    return await run();
  } finally {
    Object.assign(tuning, before);
  }
}

export const ORACLES = {
  duckdb: {
    weight: 6,
    async rows({ duckdb }, { sql, misleadsDuckdb }) {
      if (misleadsDuckdb) return undefined;
      const timer = setTimeout(() => duckdb.interrupt(), DUCKDB_MILLISECONDS);
      try {
        return (await duckdb.runAndReadAll(sql)).getRows();
      } catch (error) {
        if (DUCKDB_DECLINES.test(error.message)) return undefined;
        throw error;
      } finally {
        clearTimeout(timer);
      }
    },
  },
  unoptimized: { weight: 4, rows: (subject, _, frame) => subject.run(frame, { requiredOnly: true }) },
  generic: {
    weight: 3,
    rows: (subject, _, frame) => subject.compile(frame, { generic: true }).rows({ ...EXACT, tables: subject.arrow }),
  },
  threads: {
    weight: 2,
    rows: (subject, _, frame) =>
      tunedTo({ morselRows: 5, parallelRows: 1 }, () =>
        subject.compile(frame, { threads: 2 }).rowsAsync({ ...EXACT, threads: 2 }),
      ),
  },
  large: {
    weight: 3,
    rows: (subject, _, frame) => tunedTo({ morselRows: 11, allTablesLarge: true }, () => subject.run(frame)),
  },
  parameters: {
    weight: 2,
    async rows({ context }, { parameterized: { sql, values } }) {
      if (values.length === 0) return undefined;
      const prepared = await context.prepare(sql);
      prepared.run(values, EXACT);
      // The second run starts from the state that the first left behind.
      return prepared.run(values, EXACT);
    },
  },
  dataframe: {
    weight: 2,
    flat: true,
    rows: async ({ context }, { frame }) => frame && (await frame(context)).toArray(EXACT),
  },
  bundled: {
    weight: 1,
    async rows(subject, { sql }, frame) {
      const query = subject.bundled.get(sql) ?? (await subject.bundle([frame]))[0];
      return query.run([], { ...EXACT, tables: subject.arrow });
    },
  },
  partition: {
    weight: 1,
    unordered: true,
    async rows(subject, { sql, predicate }) {
      const parts = [predicate, `NOT (${predicate})`, `(${predicate}) IS NULL`];
      const union = parts.map((part) => `SELECT * FROM (${sql}) AS whole WHERE ${part}`).join(' UNION ALL ');
      return subject.run(await subject.context.sql(union));
    },
  },
};
