import type { LogicalPlan } from '../../src/plan/plan.js';
import { appendRows, clearRows, createRows, reserveRows } from '../../src/runtime/engine/row-store.js';
import { QueryError } from '../../src/runtime/errors.js';
import { type Code, js, member } from '../code/code.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { PipelineWriter, type Sink } from '../pipelines/pipeline.js';

export type Area = 'ints' | 'floats' | 'objects';
const AREAS: readonly Area[] = ['ints', 'floats', 'objects'];

/** A place in each row of a store. */
export interface Slot {
  readonly area: Area;
  readonly offset: number;
}

/** The arrays of a store, or of rows that have its shape, as one function sees them. */
export interface RowsView {
  at(out: FunctionWriter, slot: Slot, entry: Code): Code;
}

export interface ScanOptions {
  readonly label: string;
  readonly node?: LogicalPlan;
  /** Reads the rows in the order of the store's index. */
  readonly sorted?: boolean;
  readonly count?: Code;
}

/** The generator's side of a `RowStore`. All its slots are added before the first is used. */
export class RowStoreCode implements RowsView {
  readonly name: Code;
  readonly hint: string;
  /** A stage is emptied after each morsel, by each thread for itself. */
  readonly isStage: boolean;
  readonly widths: Record<Area, number> = { ints: 0, floats: 0, objects: 0 };
  maxRows = 0;
  /** Makes room for a total of rows. A hash table puts its own in place of this. */
  reserve = (total: Code): Code => js`${reserveRows}(${this.name}, ${total});`;
  /** Set by a hash table, whose buckets may move when it grows. */
  growsIndex = false;
  readonly module: ModuleBuilder;
  #isFixed = false;

  constructor(module: ModuleBuilder, hint: string, isStage = false) {
    const { widths } = this;
    this.name = module.constant(
      hint,
      () => js`${createRows}(inputs.memory, ${widths.ints}, ${widths.floats}, ${widths.objects})`,
    );
    this.hint = hint;
    this.isStage = isStage;
    this.module = module;
  }

  addSlot(area: Area): Slot {
    if (this.#isFixed) throw new QueryError('INTERNAL', 'A slot was added to a store that is in use');
    return { area, offset: this.widths[area]++ };
  }

  /** An expression that can be read or assigned. */
  at(out: FunctionWriter, slot: Slot, entry: Code): Code {
    return this.#element(this.array(out, slot.area), slot, entry);
  }

  /** Rows of the same shape that a variable holds. */
  viewOf(rows: Code): RowsView {
    return {
      at: (out, slot, entry) => this.#element(out.local(slot.area, js`${rows}${member(slot.area)}`), slot, entry),
    };
  }

  #element(array: Code, { area, offset }: Slot, entry: Code): Code {
    this.#isFixed = true;
    const width = this.widths[area];
    if (entry.text === '0') return js`${array}[${offset}]`;
    const first = width === 1 ? entry : js`${entry} * ${width}`;
    return offset === 0 ? js`${array}[${first}]` : js`${array}[${first} + ${offset}]`;
  }

  array(out: FunctionWriter, part: Area | 'index' | 'shift'): Code {
    out.reads(this);
    return out.oncePerCall(`${this.name.text} ${part}`, () =>
      out.local(`${this.hint}_${part}`, js`${this.name}${member(part)}`),
    );
  }

  /**
   * Makes sure of room for one more row at this point, and gives the variable that counts the rows. Unless the
   * pipeline multiplies its rows, room for `most` is made before the loop and the arrays are constants.
   */
  makeRoom(out: FunctionWriter, most: Code = js`end - start`): Code {
    const count = out.localVariable('count', js`${this.name}.count`);
    out.atEnd(js`${this.name}.count = ${count};`);
    if (!(out instanceof PipelineWriter && out.multiplies)) {
      out.atStart(this.reserve(js`${count} + ${most}`));
      return count;
    }
    const room = out.localVariable('room', js`${count} + ${most}`);
    out.atStart(this.reserve(room));
    const parts = [
      ...AREAS.filter((area) => area !== 'objects' && this.widths[area] > 0),
      ...(this.growsIndex ? ['index', 'shift'] : []),
    ];
    out.when(js`${count} === ${room}`, () => {
      out.line(js`${this.name}.count = ${count};`);
      out.line(this.reserve(js`${room} += Math.min(${room}, 65536) + 64`));
      for (const part of parts) {
        const value = js`${this.name}${member(part)}`;
        const variable = out.oncePerCall(`${this.name.text} ${part}`, () =>
          out.localVariable(`${this.hint}_${part}`, value),
        );
        out.line(js`${variable} = ${value};`);
      }
    });
    return count;
  }

  /** Adds a row, whose slots the caller then fills, and gives its number. */
  append(out: PipelineWriter): Code {
    this.maxRows += out.maxRows;
    return out.constant('entry', js`${this.makeRoom(out)}++`);
  }

  /** A sink for rows whose order does not matter, which spares copying the calling thread's own. */
  unorderedSink(): Sink {
    const body = js`${appendRows}(${this.name}, other);`;
    return { store: this, merge: () => this.module.define('mergeRows', js`other`, (out) => out.line(body)) };
  }

  /** Writes a pipeline over the store's rows, without a step that runs it. */
  pipeline(options: ScanOptions, body: (out: PipelineWriter, entry: Code) => void): PipelineWriter {
    const source = { name: `scan_${this.hint}`, maxRows: this.maxRows, shareable: true, staged: this.isStage };
    const out = new PipelineWriter(this.module, source);
    out.describe(options.label, options.node);
    out.forEachRow((row) =>
      body(out, options.sorted ? out.constant('entry', js`${this.array(out, 'index')}[${row}]`) : row),
    );
    return out;
  }

  /** Writes a pipeline over the store's rows, and the step that runs it. */
  scan(options: ScanOptions, body: (out: PipelineWriter, entry: Code) => void): PipelineWriter {
    const pipeline = this.pipeline(options, body);
    this.module.steps.line(js`yield* run.scan(${pipeline.name}, ${options.count ?? js`${this.name}.count`}, run);`);
    return pipeline;
  }

  /** Writes the step that gives the store's memory back. */
  clear(): void {
    this.module.steps.line(js`${clearRows}(${this.name});`);
  }
}
