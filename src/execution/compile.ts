import { host } from '#host';
import type { StreamInput } from '../../codegen/pipelines/module-builder.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { toQueryError } from '../runtime/errors.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { batchCollector, type Collector, collect, type PlainRow, rowCollector } from './collectors.js';
import type { Compile, CompiledQuery, CompileOptions, PipelineReport, RunOptions } from './compiled-query.js';
import { type Loaded, Program } from './program.js';
import { machineLimits } from './query-memory.js';
import { QueryRun } from './query-run.js';
import { scanRequest } from './scan-request.js';
import { tuning } from './tuning.js';
import { warmUp } from './warm-up.js';

/** An asynchronous run lets the event loop turn after this long. */
const TURN_MILLISECONDS = 15;

class Query implements CompiledQuery {
  #program: Program;
  readonly #plan: LogicalPlan;
  /** For runs with a smaller memory limit than the one that it was compiled for, by the power of two below theirs. */
  #tighter: Map<number, Program> | undefined;
  #analyzed: Pick<Loaded, 'counts' | 'work'> = {};

  constructor(plan: LogicalPlan, { generic, analyze, isFirstScan, threads, memoryLimit }: CompileOptions) {
    const isParallel = (threads ?? tuning.threads) > 1 && !generic && !analyze && host.startThread !== undefined;
    this.#plan = plan;
    const { parallelRows, allTablesLarge, pagesEarly } = tuning;
    const memory = { limit: memoryLimit, machine: () => machineLimits().memory, canSpill: host.scratch !== undefined };
    const sizes = { parallelRows, allTablesLarge, pagesEarly };
    this.#program = new Program(plan, { generic, analyze, isFirstScan, threads: isParallel, memory, ...sizes });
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

  /** What may outgrow memory is planned differently, so a run's limit can call for other code. */
  #programFor({ memoryLimit }: RunOptions): Program {
    const { options, generated } = this.#program;
    if (memoryLimit === undefined || !options.memory || options.analyze) return this.#program;
    if (memoryLimit >= (options.memory.limit ?? Infinity)) return this.#program;
    const limit = 2 ** Math.floor(Math.log2(memoryLimit));
    this.#tighter ??= new Map();
    if (!this.#tighter.has(limit)) {
      const tables = generated.parts.specialized;
      this.#tighter.set(limit, new Program(this.#plan, { ...options, memory: { ...options.memory, limit }, tables }));
    }
    return this.#tighter.get(limit) as Program;
  }

  /** Code over files relies on their footers. If the files have changed beyond it, it is generated again. */
  async #startConfirmed<Item>(options: RunOptions, collector: Collector<Item>): Promise<QueryRun> {
    try {
      for (;;) {
        const program = this.#programFor(options);
        const surveys = new Map<StreamInput, object | undefined>();
        for (const input of program.generated.parts.streams) {
          const source = input.scan.source as StreamSource;
          if (input.assumed) surveys.set(input, await source.confirm?.(scanRequest(input, options)));
        }
        if ([...surveys.values()].every(Boolean)) return this.#start({ ...options, surveys }, collector, true, program);
        const { options: same, generated } = this.#program;
        this.#program = new Program(this.#plan, { ...same, tables: generated.parts.specialized });
        this.#tighter = undefined;
      }
    } catch (error) {
      throw toQueryError(error);
    }
  }

  get #assumes(): boolean {
    return this.#program.generated.parts.streams.some(({ assumed }) => assumed);
  }

  #start<Item>(options: RunOptions, collector: Collector<Item>, mayWait: boolean, program = this.#programFor(options)) {
    const run = new QueryRun(program, options, mayWait);
    run.batching = collector.batching;
    const { counts, work } = run.loaded;
    if (counts) {
      counts.fill(0);
      for (const pipeline of work ?? []) pipeline.rows = pipeline.milliseconds = 0;
      this.#analyzed = { counts, work };
    }
    return run;
  }

  #runSync<Item>(options: RunOptions, collector: Collector<Item>): Item[] {
    const run = this.#start(options, collector, false);
    try {
      const items: Item[] = [];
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
    const run = this.#assumes ? await this.#startConfirmed(options, collector) : this.#start(options, collector, true);
    try {
      const items: Item[] = [];
      await drive(run, collector, items);
      return items;
    } catch (error) {
      throw toQueryError(error);
    } finally {
      await run.finish();
    }
  }

  async *#stream<Item>(options: RunOptions, collector: Collector<Item>): AsyncGenerator<Item, void> {
    const run = this.#assumes ? await this.#startConfirmed(options, collector) : this.#start(options, collector, true);
    run.isStreamed = true;
    const items: Item[] = [];
    try {
      for (let hasMore = true; hasMore; ) {
        hasMore = await drive(run, collector, items).catch((error) => Promise.reject(toQueryError(error)));
        yield* items.splice(0);
      }
    } finally {
      await run.finish();
    }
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
