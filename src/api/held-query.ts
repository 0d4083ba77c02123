import type { CompiledQuery, RunOptions } from '../execution/compiled-query.js';
import type { StoredTable, TableSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';

/** Runs a query while it holds its tables, so that it sees them as they were when it began. Start a run at once. */
export class HeldQuery {
  readonly query: CompiledQuery;
  readonly #tables: readonly StoredTable[];

  constructor(query: CompiledQuery, tables: readonly StoredTable[]) {
    this.query = query;
    this.#tables = tables;
  }

  static over(query: CompiledQuery, sources: readonly TableSource[]): HeldQuery {
    return new HeldQuery(
      query,
      sources.flatMap((source) => (source.kind === 'memory' ? source.current() : [])),
    );
  }

  /** A synchronous run holds them too, as a user's function may change a table. */
  rows(options: RunOptions): Record<string, unknown>[] {
    this.#hold();
    try {
      return this.query.rows(options);
    } finally {
      this.#release();
    }
  }

  batches(options: RunOptions): Batch[] {
    this.#hold();
    try {
      return this.query.batches(options);
    } finally {
      this.#release();
    }
  }

  rowsAsync(options: RunOptions): Promise<Record<string, unknown>[]> {
    this.#hold();
    return this.query.rowsAsync(options).finally(() => this.#release());
  }

  batchesAsync(options: RunOptions): Promise<Batch[]> {
    this.#hold();
    return this.query.batchesAsync(options).finally(() => this.#release());
  }

  async *stream(options: RunOptions): AsyncGenerator<Batch, void> {
    this.#hold();
    try {
      yield* this.query.stream(options);
    } finally {
      this.#release();
    }
  }

  #hold(): void {
    for (const table of this.#tables) table.hold();
  }

  #release(): void {
    for (const table of this.#tables) table.release();
  }
}
