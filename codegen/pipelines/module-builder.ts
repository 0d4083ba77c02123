import type { ColumnId } from '../../src/plan/expr.js';
import type { LogicalPlan, Scan } from '../../src/plan/plan.js';
import type { Assumptions, ScanOrder, StoredColumns, StoredTable } from '../../src/plan/table-source.js';
import { createScratch } from '../../src/runtime/bytes/buffer.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, js, member } from '../code/code.js';
import { Names } from '../code/names.js';
import { Writer } from '../code/writer.js';
import type { KeyFilterPlan, PlanOptions } from '../physical/plan.js';
import type { KeyFilter } from '../structures/key-filter.js';
import type { RowLayout } from '../structures/row-layout.js';
import type { RowStoreCode } from '../structures/row-store.js';
import type { Site } from '../values/operand.js';
import type { PipelineWriter } from './pipeline.js';
import type { Rounds } from './rounds.js';
import type { Routine } from './tasks.js';

/** No more rows than this keep their strings on the heap. */
const FEW_ROWS = 2048;
/** Under a memory limit, one array that is addressed by a key's value takes at most this part of it. */
const INDEX_SHARE = 1 / 64;

export interface GenerateOptions extends PlanOptions {
  /** For a bundle: a generic query that has no registered tables to fall back on. */
  readonly standalone?: boolean;
  /** Adds what threads need to share a pipeline's work. */
  readonly threads?: boolean;
  /** Tables with fewer rows are never worth a second thread. */
  readonly parallelRows?: number;
  /** It is the first query to read one of its tables, and may be the last: nothing is built for later ones. */
  readonly isFirstScan?: boolean;
  /** The rows to specialize to, where they are not the tables' current ones. */
  readonly tables?: ReadonlyMap<Scan['source'], StoredTable>;
}

export interface StreamInput {
  readonly scan: Scan;
  /** The positions in the source's schema of the columns that the code reads. */
  readonly positions: readonly number[];
  /** What the code relies on, which the source must confirm before each run. */
  readonly assumed?: Assumptions;
  readonly orders?: readonly ScanOrder[];
}

/** A function that is being written, in a module. */
export class FunctionWriter extends Writer {
  readonly module: ModuleBuilder;

  constructor(module: ModuleBuilder) {
    super(module.names);
    this.module = module;
  }

  /** Whether it handles so many rows that the strings which it keeps are better held as UTF-8 than on the heap. */
  get prefersBytes(): boolean {
    return false;
  }

  /** Notes that the function reads a finished store. */
  reads(_store: RowStoreCode): void {}
}

/** Collects the parts of one module: its inputs, constants, functions and the steps that run them. */
export class ModuleBuilder implements Site {
  readonly options: GenerateOptions;
  readonly names = new Names();
  /** Declarations are written last, when the widths of stores are known. */
  readonly declarations: (() => Code)[] = [];
  readonly functions: Code[] = [];
  readonly pipelines: PipelineWriter[] = [];
  readonly stores: RowStoreCode[] = [];
  readonly tasks: { readonly name: Code; readonly descriptor: Code }[] = [];
  /** The body of `begin`. */
  readonly begin = new FunctionWriter(this);
  /** The body of `execute`, or of the routine that is being written. */
  steps = new FunctionWriter(this);
  routine: Routine | undefined;

  readonly columns: { readonly table: StoredColumns; readonly position: number }[] = [];
  readonly specialized = new Map<Scan['source'], StoredTable>();
  readonly passedTables: { readonly scan: Scan; readonly positions: readonly number[] }[] = [];
  readonly streams: StreamInput[] = [];
  readonly externals = new Map<string, unknown>();
  readonly parameters = new Map<string, SqlType>();
  readonly counted: LogicalPlan[] = [];
  /** Whether it calls a function whose cost for one row has no bound: a user's, or one on strings or nested values. */
  hasCostlyCalls = false;

  /** What to call the variables that hold a column. */
  readonly columnNames = new Map<ColumnId, string>();
  /** The bitmaps that joins have made for the filters of their plans. */
  readonly keyFilters = new Map<KeyFilterPlan, KeyFilter>();
  /** The rows of the enclosing `with` and `recursive` nodes. */
  readonly definitions = new Map<number, RowLayout>();
  /** Of the recursions whose steps are being written, the innermost last. */
  readonly rounds: Rounds[] = [];
  readonly #memo = new Map<unknown, unknown>();

  constructor(options: GenerateOptions) {
    this.options = options;
  }

  /** Whether strings that so many rows keep are better held as UTF-8 than on the heap. */
  prefersBytes(rows: number): boolean {
    const { generic, standalone, allTablesLarge } = this.options;
    if (generic) return !standalone && this.isMemoryTight;
    return allTablesLarge === true || rows > FEW_ROWS;
  }

  get isMemoryTight(): boolean {
    return this.options.memory?.limit !== undefined || this.options.pagesEarly === true;
  }

  get mostIndexBytes(): number {
    return INDEX_SHARE * (this.options.memory?.limit ?? Infinity);
  }

  once<T>(key: unknown, compute: () => T): T {
    if (!this.#memo.has(key)) this.#memo.set(key, compute());
    return this.#memo.get(key) as T;
  }

  freshName(hint: string): Code {
    return this.names.fresh(hint);
  }

  hoist(hint: string, value: Code): Code {
    return this.once(value.text, () => this.constant(hint, () => value));
  }

  /** A constant of the module that is shared with nothing, so it may be an object that changes. */
  constant(hint: string, value: () => Code): Code {
    const name = this.names.fresh(hint);
    this.declarations.push(() => js`const ${name} = ${value()};`);
    return name;
  }

  /** An array that lives through one call of a pipeline. Pipelines share the one for each purpose. */
  scratch(purpose: string, length: number): Code {
    return this.once(`scratch ${purpose}`, () => this.constant(purpose, () => js`new Int32Array(${length})`));
  }

  /** A buffer for one place in the code to build a string in. */
  scratchBytes(): Code {
    return this.constant('scratch', () => js`${createScratch}()`);
  }

  /** A variable of the module that is set as each run begins. */
  perRun(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.declarations.push(() => js`let ${name};`);
    this.begin.line(js`${name} = ${value};`);
    return name;
  }

  startTime(): Code {
    return this.once('start time', () => this.perRun('startTime', js`run.startTime`));
  }

  parameter(name: string, type: SqlType): Code {
    this.parameters.set(name, type);
    return this.once(`parameter ${name}`, () => this.perRun(`parameter_${name}`, js`run.parameters${member(name)}`));
  }

  external(name: string, value: unknown): Code {
    let key = name;
    for (let use = 2; this.externals.has(key) && this.externals.get(key) !== value; use++) key = `${name}:${use}`;
    this.externals.set(key, value);
    this.hasCostlyCalls = true;
    return this.hoist(name, js`inputs.externals${member(key)}`);
  }

  /** Writes a function of the module and gives its name. */
  define(hint: string, parameters: Code, body: (out: FunctionWriter) => void): Code {
    const name = this.names.fresh(hint);
    const out = new FunctionWriter(this);
    body(out);
    this.functions.push(out.render(js`function ${name}(${parameters})`));
    return name;
  }
}
