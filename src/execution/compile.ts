import { host } from '#host';
import type { LogicalPlan } from '../plan/plan.js';
import type { Batch } from '../runtime/column.js';
import { toQueryError } from '../runtime/errors.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { batchCollector, type Collector, collect, type PlainRow, rowCollector } from './collectors.js';
import type { Compile, CompiledQuery, CompileOptions, PipelineReport, RunOptions } from './compiled-query.js';
import { type Loaded, Program } from './program.js';
import { OutOfMemory } from './query-memory.js';
import { QueryRun } from './query-run.js';
import { tuning } from './tuning.js';
import { warmUp } from './warm-up.js';

/** An asynchronous run lets the event loop turn after this long. */
const TURN_MILLISECONDS = 15;

class Query implements CompiledQuery {
  readonly #program: Program;
  readonly #plan: LogicalPlan;
  /** The variant that spills to files, compiled when a run first needs it. */
  #spilling: Program | undefined;
  #analyzed: Pick<Loaded, 'counts' | 'work'> = {};

  constructor(plan: LogicalPlan, { generic, analyze, threads }: CompileOptions) {
    const isParallel = (threads ?? tuning.threads) > 1 && !generic && !analyze && host.startThread !== undefined;
    this.#plan = plan;
    const { parallelRows, allTablesLarge } = tuning;
    this.#program = new Program(plan, { generic, analyze, threads: isParallel, parallelRows, allTablesLarge });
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

  #start(options: RunOptions, mayWait: boolean, failed?: QueryRun): QueryRun {
    const run = new QueryRun(failed ? (this.#spilling as Program) : this.#program, options, mayWait, failed?.startTime);
    const { counts, work } = run.loaded;
    if (counts) {
      counts.fill(0);
      for (const pipeline of work ?? []) pipeline.rows = pipeline.milliseconds = 0;
      this.#analyzed = { counts, work };
    }
    return run;
  }

  /**
   * Throws the error, unless the run can start again with code that spills. Keeping that code apart lets the usual
   * code use direct addressing, key filters and threads, with no check for spilling in its loops.
   */
  #prepareToSpill(error: unknown, run: QueryRun): void {
    const { options, generated } = run.program;
    const couldHelp = error instanceof OutOfMemory && host.openScratch && !run.loaded.memory.isMostlyResult;
    if (!couldHelp || options.spill || options.analyze) throw toQueryError(error);
    this.#spilling ??= new Program(this.#plan, {
      generic: options.generic,
      spill: true,
      tables: generated.parts.specialized,
    });
  }

  #runSync<Item>(options: RunOptions, collector: Collector<Item>, failed?: QueryRun): Item[] {
    const run = this.#start(options, false, failed);
    try {
      const items: Item[] = [];
      while (run.advance()) collect(run, collector, items, false);
      collect(run, collector, items, true);
      return items;
    } catch (error) {
      this.#prepareToSpill(error, run);
    } finally {
      run.finish();
    }
    return this.#runSync(options, collector, run);
  }

  async #runAsync<Item>(options: RunOptions, collector: Collector<Item>, failed?: QueryRun): Promise<Item[]> {
    const run = this.#start(options, true, failed);
    try {
      const items: Item[] = [];
      await drive(run, collector, items);
      return items;
    } catch (error) {
      this.#prepareToSpill(error, run);
    } finally {
      await run.finish();
    }
    return this.#runAsync(options, collector, run);
  }

  async *#stream<Item>(options: RunOptions, collector: Collector<Item>, failed?: QueryRun): AsyncGenerator<Item, void> {
    const run = this.#start(options, true, failed);
    run.isStreamed = true;
    const items: Item[] = [];
    let hasGiven = false;
    try {
      for (let hasMore = true; hasMore; ) {
        try {
          hasMore = await drive(run, collector, items);
        } catch (error) {
          if (hasGiven) throw toQueryError(error);
          this.#prepareToSpill(error, run);
          break;
        }
        hasGiven = true;
        yield* items.splice(0);
      }
    } finally {
      await run.finish();
    }
    if (!hasGiven) yield* this.#stream(options, collector, run);
  }
}

/** Runs to the end or, for a stream, until there is something to give. Tells whether there is more to do. */
async function drive<Item>(run: QueryRun, collector: Collector<Item>, items: Item[]): Promise<boolean> {
  for (;;) {
    const progress = run.advance();
    const hasMore = typeof progress === 'boolean' ? progress : await progress;
    collect(run, collector, items, !hasMore);
    if (Date.now() - run.lastTurn >= TURN_MILLISECONDS) {
      await host.nextTurn();
      run.lastTurn = Date.now();
    }
    if (!hasMore || (run.isStreamed && items.length > 0)) return hasMore;
  }
}

export const compile: Compile = (plan, options = {}) => new Query(plan, options);
