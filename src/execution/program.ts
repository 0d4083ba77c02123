import { type GeneratedModule, generateModule } from '../../codegen/pipelines/module.js';
import type { GenerateOptions } from '../../codegen/pipelines/module-builder.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { estimateRows } from '../plan/properties/estimates.js';
import type { Column } from '../runtime/column.js';
import type { Instance } from '../runtime/engine/driver.js';
import { instantiate } from './load.js';
import { QueryMemory } from './query-memory.js';
import type { ResultShape } from './result-batches.js';
import type { ThreadInstance } from './thread-run.js';
import { isCostlyToShare } from './threads/shared-columns.js';

/** An instance of a generated module, with what it was handed. */
export interface Loaded extends ThreadInstance {
  /** With `analyze`: rows for each counted node, and rows and milliseconds for each pipeline. */
  readonly counts?: Float64Array;
  readonly work?: { rows: number; milliseconds: number }[];
}

const MOST_IDLE = 2;

const MOST_RECENT = 16;
const recent = new Map<string, Loaded[]>();

/** The same query over other files of the same schema has the same source, and need not wait for V8 again. */
function recentInstances(source: string): Loaded[] {
  const instances = recent.get(source) ?? [];
  recent.delete(source);
  recent.set(source, instances);
  if (recent.size > MOST_RECENT) recent.delete(recent.keys().next().value as string);
  return instances;
}

/** A generated module and its instances. Each run has an instance to itself, which later runs use again. */
export class Program {
  readonly generated: GeneratedModule;
  readonly shape: ResultShape;
  readonly options: GenerateOptions;
  /** Whether worker threads can be given all that the code needs. Users' functions cannot be sent. */
  readonly isShareable: boolean;
  readonly costlyInputs: readonly Column[];
  /** Programs with the same source and no inputs have the same one, and so do their copies on worker threads. */
  readonly instances: Loaded[];
  /** As estimated, and then as in the last run. */
  resultRows: number;

  constructor(plan: LogicalPlan, options: GenerateOptions) {
    this.options = options;
    this.generated = generateModule(plan, options);
    this.shape = {
      schema: fieldsOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable })),
      columns: this.generated.result,
      inputs: this.generated.parts.columns.map(({ table, position }) => table.column(position)),
    };
    const { pipelines, externals, streams, passedTables } = this.generated.parts;
    const hasLarge = pipelines.some(
      ({ isShareable, sourceRows }) => isShareable && sourceRows >= (options.parallelRows ?? 0),
    );
    this.isShareable = options.threads === true && hasLarge && externals.size === 0;
    this.resultRows = this.isShareable ? estimateRows(plan) : 0;
    this.costlyInputs = this.isShareable ? this.shape.inputs.filter(isCostlyToShare) : [];
    const readsOnlyStreams =
      streams.length > 0 && this.shape.inputs.length + passedTables.length + externals.size === 0;
    this.instances = readsOnlyStreams && !options.analyze ? recentInstances(this.generated.source) : [];
    if (this.instances.length === 0) this.instances.push(this.#load());
  }

  acquire(): Loaded {
    return this.instances.pop() ?? this.#load();
  }

  release(loaded: Loaded): void {
    loaded.memory.clear();
    loaded.instance.batches?.fill(undefined);
    if (this.instances.length < MOST_IDLE) this.instances.push(loaded);
  }

  #load(): Loaded {
    const { source, parts } = this.generated;
    const memory = new QueryMemory(this.isShareable);
    const counts = this.options.analyze ? new Float64Array(parts.counted.length) : undefined;
    const externals = Object.fromEntries(parts.externals);
    const instance = instantiate<Instance>(source, { memory, columns: this.shape.inputs, externals, counts });
    return { instance, memory, counts, work: counts && timePipelines(instance) };
  }
}

function timePipelines({ pipelines }: Instance): NonNullable<Loaded['work']> {
  return pipelines.map((pipeline) => {
    const work = { rows: 0, milliseconds: 0 };
    const { run } = pipeline;
    pipeline.run = (start, end) => {
      const began = performance.now();
      const reached = run(start, end);
      work.milliseconds += performance.now() - began;
      work.rows += reached - start;
      return reached;
    };
    return work;
  });
}
