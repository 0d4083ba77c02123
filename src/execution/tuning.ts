import { host } from '#host';
import { MORSEL_ROWS } from '../runtime/engine/driver.js';

/** Sizes that change speed but never results. Tests shrink them, so that small tables take every path. */
export const tuning = {
  morselRows: Math.min(host.setting('SINTER_MORSEL_ROWS') ?? MORSEL_ROWS, MORSEL_ROWS),
  /** A pipeline over fewer rows stays on the calling thread. */
  parallelRows: host.setting('SINTER_PARALLEL_ROWS') ?? 100_000,
  /** Work waits for the workers to take part, and is shared even where that does not pay. */
  awaitsWorkers: host.setting('SINTER_PARALLEL_ROWS') !== undefined,
  /** Every table is scanned as a large one is: by zones, and in unrolled loops that leave a selection. */
  allTablesLarge: host.setting('SINTER_ALL_TABLES_LARGE') !== undefined,
  /** Rows leave a sink for pages at this size. */
  blockBytes: host.setting('SINTER_BLOCK_BYTES') ?? 4 * 2 ** 20,
  partitions: host.setting('SINTER_BLOCK_BYTES') === undefined ? 256 : 4,
  /** Every sink is paged at that size, also those that otherwise wait until memory runs short. */
  pagesEarly: host.setting('SINTER_BLOCK_BYTES') !== undefined,
  /** The default number of threads. */
  threads: host.setting('SINTER_THREADS') ?? host.cores,
};
