import { host } from '#host';
import type { LogicalPlan } from '../plan/plan.js';
import type { Batch } from '../runtime/column.js';
import { toQueryError } from '../runtime/errors.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { Compile, CompiledQuery, CompileOptions, PipelineReport, RunOptions } from './compiled-query.js';
import { type Loaded, Program } from './program.js';
import { QueryRun } from './query-run.js';
import { resultBatches, resultBytes } from './result-batches.js';
import { tuning } from './tuning.js';
import { warmUp } from './warm-up.js';

const DEFAULT_BATCH_ROWS = 65536;
/** An asynchronous run lets the event loop turn after this long. */
const TURN_MILLISECONDS = 15;
/** A row object's header, and a property with a small string or a boxed number. */
const ROW_BYTES = 32;
const PROPERTY_BYTES = 24;

/** Moves the result store's rows to a list, in one of the two forms. */
interface Collector<Item> {
  /** It waits for this many rows, until the end. */
  readonly leastRows: number;
  take(run: QueryRun, items: Item[]): void;
}

type PlainRow = Record<string, unknown>;

const rowCollector: Collector<PlainRow> = {
  leastRows: 1,
  take({ loaded, result, options, program }, rows) {
    if (rows.length + result.count > 1000) {
      loaded.memory.addResult(
        0,
        result.count * (ROW_BYTES + PROPERTY_BYTES * program.shape.schema.length) + resultBytes(result)[1],
      );
    }
    loaded.instance.toRows(rows, options);
  },
};

function batchCollector({ batchSize = DEFAULT_BATCH_ROWS }: RunOptions, isStreamed: boolean): Collector<Batch> {
  return {
    leastRows: isStreamed ? 1 : Math.min(batchSize, DEFAULT_BATCH_ROWS),
    take({ loaded, result, program }, batches) {
      if (!isStreamed) loaded.memory.addResult(...resultBytes(result));
      for (const batch of resultBatches(result, program.shape, batchSize)) batches.push(batch);
    },
  };
}

function collect<Item>(run: QueryRun, collector: Collector<Item>, items: Item[], isEnd: boolean): void {
  if (run.holdsResult || run.result.count < (isEnd ? 1 : collector.leastRows)) return;
  collector.take(run, items);
  run.result.count = 0;
}

class Query implements CompiledQuery {
  readonly #program: Program;
  #analyzed: Pick<Loaded, 'counts' | 'work'> = {};

  constructor(plan: LogicalPlan, { generic, analyze, threads }: CompileOptions) {
    const isParallel = (threads ?? tuning.threads) > 1 && !generic && !analyze && false;
    this.#program = new Program(plan, { generic, analyze, threads: isParallel, parallelRows: tuning.parallelRows });
  }

  get code(): string {
    return this.#program.generated.source;
  }

  get schema(): readonly ColumnDefinition[] {
    return this.#program.shape.schema;
  }

  get pipelines(): readonly PipelineReport[] {
    const { pipelines } = this.#program.generated.parts;
    return pipelines.map(({ functionName, steps }, index) => ({
      name: functionName.text,
      steps,
      ...this.#analyzed.work?.[index],
    }));
  }

  rowsOf(node: LogicalPlan): number | undefined {
    return this.#analyzed.counts?.[this.#program.generated.parts.counted.indexOf(node)];
  }

  isCurrent(): boolean {
    for (const [source, table] of this.#program.generated.parts.specialized) {
      if (source.kind === 'memory' && source.current() !== table) return false;
    }
    return true;
  }

  warmUp(): void {
    warmUp(this.#program);
  }

  rows(options: RunOptions): PlainRow[] {
    return this.#runSync(options, rowCollector);
  }

  batches(options: RunOptions): Batch[] {
    return this.#runSync(options, batchCollector(options, false));
  }

  rowsAsync(options: RunOptions): Promise<PlainRow[]> {
    return this.#runAsync(options, rowCollector);
  }

  batchesAsync(options: RunOptions): Promise<Batch[]> {
    return this.#runAsync(options, batchCollector(options, false));
  }

  stream(options: RunOptions): AsyncGenerator<Batch, void> {
    return this.#stream(options, batchCollector(options, true));
  }

  #start(options: RunOptions, mayWait: boolean): QueryRun {
    const run = new QueryRun(this.#program, options, mayWait);
    const { counts, work } = run.loaded;
    if (counts) {
      counts.fill(0);
      for (const pipeline of work ?? []) pipeline.rows = pipeline.milliseconds = 0;
      this.#analyzed = { counts, work };
    }
    return run;
  }

  #runSync<Item>(options: RunOptions, collector: Collector<Item>): Item[] {
    const run = this.#start(options, false);
    const items: Item[] = [];
    try {
      while (run.advance()) collect(run, collector, items, false);
      collect(run, collector, items, true);
      return items;
    } catch (error) {
      throw toQueryError(error);
    } finally {
      run.finish();
    }
  }

  async #runAsync<Item>(options: RunOptions, collector: Collector<Item>): Promise<Item[]> {
    const run = this.#start(options, true);
    const items: Item[] = [];
    try {
      await drive(run, collector, items, () => false);
      return items;
    } catch (error) {
      throw toQueryError(error);
    } finally {
      await run.finish();
    }
  }

  async *#stream<Item>(options: RunOptions, collector: Collector<Item>): AsyncGenerator<Item, void> {
    const run = this.#start(options, true);
    const items: Item[] = [];
    try {
      for (let hasMore = true; hasMore; ) {
        hasMore = await drive(run, collector, items, () => items.length > 0).catch((error) => {
          throw toQueryError(error);
        });
        yield* items.splice(0);
      }
    } finally {
      await run.finish();
    }
  }
}

/** Runs until `isEnough` or the end, and tells whether there is more to do. */
async function drive<Item>(
  run: QueryRun,
  collector: Collector<Item>,
  items: Item[],
  isEnough: () => boolean,
): Promise<boolean> {
  for (;;) {
    const progress = run.advance();
    const hasMore = typeof progress === 'boolean' ? progress : await progress;
    collect(run, collector, items, !hasMore);
    if (Date.now() - run.lastTurn >= TURN_MILLISECONDS) {
      await host.nextTurn();
      run.lastTurn = Date.now();
    }
    if (!hasMore || isEnough()) return hasMore;
  }
}

export const compile: Compile = (plan, options = {}) => new Query(plan, options);
