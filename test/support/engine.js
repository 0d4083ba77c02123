// The one place where tests set the engine's sizes, compile a plan in a chosen way, or watch what a run does.

import { MessagePort } from 'node:worker_threads';
import { host } from '#host';
import { arenaTuning, compile, evaluateConstants, optimize, toArrowTable, tuning } from '../../dist/internals.js';

/** Sizes under which small tables take the paths of large ones. */
export const TUNINGS = {
  /** Every pipeline is shared with the workers, and waits for them. */
  threads: (morselRows) => ({ morselRows, parallelRows: 1, awaitsWorkers: true }),
  /** Zones, selection vectors and unrolled loops. */
  largeScans: (morselRows) => ({ morselRows, allTablesLarge: true }),
  /** A table is scanned in place by the first query that reads it, and so is any Arrow data that is passed. */
  inPlace: (morselRows, threads) => ({ morselRows, parallelRows: 1, allTablesLarge: true, awaitsWorkers: threads > 1 }),
  /** Every sink goes to pages, in blocks of so many bytes, and every join that can is taken piece by piece. */
  pages: (blockBytes) => ({ blockBytes, partitions: 4, pagesEarly: true, allTablesLarge: true }),
  /** Memory is checked often enough for a small limit to hold. */
  spilling: () => ({ morselRows: 200 }),
};

/** The variables under which CI repeats the SQL and API tests. */
export const FORCED_THREADS = 'SINTER_THREADS=2 SINTER_PARALLEL_ROWS=1 SINTER_MORSEL_ROWS=3 SINTER_ALL_TABLES_LARGE=1';

/** The variables under which a process of its own shares a table of a few thousand rows with its workers. */
export const EARLY_THREADS = { SINTER_PARALLEL_ROWS: '1000' };

/** Falling limits in bytes, of which one is likely to make a query over so many rows spill, and leave it room to. */
export const tinyMemoryLimits = (rows) => [60, 30, 15, 7, 3].map((bytes) => bytes * Math.max(rows, 3000));

function tune(changes) {
  const unknown = Object.keys(changes).filter((name) => !(name in tuning));
  if (unknown.length > 0) throw new Error(`The engine has no size called ${unknown}`);
  const before = { ...tuning };
  Object.assign(tuning, changes);
  return () => void Object.assign(tuning, before);
}

/** Changes the engine's sizes for the tests of the enclosing `describe`. */
export function tuned(changes) {
  let restore;
  beforeEach(() => {
    restore = tune(changes);
  });
  afterEach(() => restore());
}

/** Changes the engine's sizes for one action. */
export async function tunedTo(changes, action) {
  const restore = tune(changes);
  try {
    return await action();
  } finally {
    restore();
  }
}

/** Where this thread's Parquet reader has its buffers, and so whether the kernels or their twins decode them. */
export const ARENAS = {
  usual: {},
  withoutKernels: { usesKernels: false },
  overflowing: { mostBufferBytes: 4096 },
};

export async function arenaTunedTo(changes, action) {
  const before = { ...arenaTuning };
  Object.assign(arenaTuning, changes);
  try {
    return await action();
  } finally {
    Object.assign(arenaTuning, before);
  }
}

/**
 * Compiles a DataFrame afresh, so under the present sizes. `requiredOnly` keeps to the rules that remove subqueries,
 * and `generic` uses no statistics. Gives functions that run it to row objects and to Arrow batches.
 */
export function compileFrame(frame, { requiredOnly = false, generic = false, threads = 1 } = {}) {
  const plan = optimize(frame.logicalPlan(), { evaluate: evaluateConstants, trustFacts: !generic, requiredOnly });
  const query = compile(plan, { generic, threads });
  const toArrow = (batches) => toArrowTable(query.schema, batches).batches;
  return {
    rows: (options) => query.rowsAsync({ ...options, threads }),
    batches: async (options) => toArrow(await query.batchesAsync({ ...options, threads })),
    async stream(options) {
      const batches = [];
      for await (const batch of query.stream({ ...options, threads })) batches.push(batch);
      return toArrow(batches);
    },
  };
}

/** Runs the action, and tells beside its result whether it sent work to another thread and whether it spilled. */
export async function watched(action) {
  const seen = { usedThreads: false, spilled: false };
  const spy = (owner, method, fact, counts = () => true) => {
    const original = owner[method];
    owner[method] = function (...args) {
      seen[fact] ||= counts(...args);
      return original.apply(this, args);
    };
    return () => {
      owner[method] = original;
    };
  };
  const restorers = [
    spy(MessagePort.prototype, 'postMessage', 'usedThreads', (message) => message?.kind === 'job'),
    spy(host.scratch, 'open', 'spilled'),
  ];
  try {
    const result = await action();
    return { result, ...seen };
  } finally {
    for (const restore of restorers) restore();
  }
}
