import type { LogicalPlan } from '../../src/plan/plan.js';
import {
  clearRows,
  createRows,
  createStore,
  dropRows,
  keepText,
  reserveRows,
} from '../../src/runtime/engine/row-store.js';
import { QueryError } from '../../src/runtime/errors.js';
import { type Code, js, member } from '../code/code.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { PipelineWriter } from '../pipelines/pipeline.js';
import type { Scalar } from '../values/scalar.js';
import type { TextRange } from '../values/text.js';
import { rangeArguments } from '../values/text.js';

export type Area = 'ints' | 'floats' | 'objects';
const AREAS: readonly Area[] = ['ints', 'floats', 'objects'];

/** A place in each row of a store. */
export interface Slot {
  readonly area: Area;
  readonly offset: number;
}

export const slotAfter = ({ area, offset }: Slot, distance = 1): Slot => ({ area, offset: offset + distance });

/** The arrays of a store, or of rows that have its shape, as one function sees them. */
export interface RowsView {
  /** `hint` says what the slot holds. */
  at(out: FunctionWriter, slot: Slot, entry: Code, hint?: string): Code;
  text(out: FunctionWriter): Code;
}

/**
 * - `shared`: once it is finished, the threads of a job all read the calling thread's.
 * - `stage`: each thread empties its own after each morsel, through the store's one pipeline.
 * - `private`: each thread has its own, which no other sees.
 */
export type StoreRole = 'shared' | 'stage' | 'private';

/** The generator's side of a `Sink`. */
export interface SinkCode {
  /** Writes the function that takes in other rows. */
  readonly merge?: () => Code;
  readonly isOrdered?: boolean;
  readonly paging?: Code;
}

export interface ScanOptions {
  readonly label: string;
  readonly node?: LogicalPlan;
  /** Reads the rows in the order of the store's index. */
  readonly sorted?: boolean;
  /** The positions to read, where they are not all. */
  readonly start?: Code;
  readonly end?: Code;
}

/** The generator's side of a `RowStore`. All its slots are added before the first is used. */
export class RowStoreCode implements RowsView {
  readonly name: Code;
  readonly hint: string;
  readonly role: StoreRole;
  sink?: SinkCode;
  /** For a stage: the pipeline that empties it. */
  next?: PipelineWriter;
  readonly widths: Record<Area, number> = { ints: 0, floats: 0, objects: 0 };
  maxRows = 0;
  /** Makes room for a total of rows. A hash table puts its own in place of this. */
  reserve = (total: Code): Code => js`${reserveRows}(${this.name}, ${total});`;
  /** Set by a hash table, whose buckets may move when it grows. */
  growsIndex = false;
  readonly module: ModuleBuilder;
  readonly #textSlots: number[] = [];
  readonly #keyTexts = new Map<Scalar, Slot>();
  readonly #partKeys: Record<string, object> = {};
  #isFixed = false;

  constructor(module: ModuleBuilder, hint: string, role: StoreRole = 'shared') {
    const { widths } = this;
    this.name = module.constant(hint, () => {
      const shape = js`inputs.memory, ${widths.ints}, ${widths.floats}, ${widths.objects}`;
      return module.options.standalone ? js`${createRows}(${shape})` : js`${createStore}(${shape}, ${this.#textSlots})`;
    });
    this.hint = hint;
    this.role = role;
    this.module = module;
    module.stores.push(this);
    module.routine?.stores.push(this);
  }

  /** Adds neighbouring slots, and gives the first. */
  addSlot(area: Area, count = 1): Slot {
    if (this.#isFixed) throw new QueryError('INTERNAL', 'A slot was added to a store that is in use');
    this.widths[area] += count;
    return { area, offset: this.widths[area] - count };
  }

  /** Adds the two slots of a string. Those of a sort's `key` also serve the same value as a column. */
  addText(key?: Scalar): Slot {
    const slot = this.addSlot('ints', 2);
    this.#textSlots.push(slot.offset);
    if (key) this.#keyTexts.set(key, slot);
    return slot;
  }

  /** A row's strings lie together, from the one in this slot on. */
  get firstText(): Slot | undefined {
    return this.#textSlots.length > 0 ? { area: 'ints', offset: this.#textSlots[0] } : undefined;
  }

  textOf(key: Scalar): Slot | undefined {
    return this.#keyTexts.get(key);
  }

  text(out: FunctionWriter): Code {
    return this.array(out, 'text');
  }

  writeText(out: FunctionWriter, slot: Slot, entry: Code, text: TextRange, rows: RowsView = this): void {
    out.line(js`${rows.at(out, slot, entry)} = ${this.name}.textLength;`);
    out.line(js`${rows.at(out, slotAfter(slot), entry)} = ${keepText}(${this.name}, ${rangeArguments(text)});`);
  }

  /** An expression that can be read or assigned. */
  at(out: FunctionWriter, slot: Slot, entry: Code): Code {
    return this.#element(this.array(out, slot.area), slot, entry);
  }

  /** Rows of the same shape that a variable holds. */
  viewOf(rows: Code): RowsView {
    return {
      at: (out, slot, entry) => this.#element(out.local(slot.area, js`${rows}${member(slot.area)}`), slot, entry),
      text: (out) => out.local('text', js`${rows}.text`),
    };
  }

  /** The one row at a position of rows that a variable holds. Both may change from row to row. */
  viewAt(place: (out: FunctionWriter) => { readonly rows: Code; readonly entry: Code }): RowsView {
    return {
      at: (out, slot) => this.#element(js`${place(out).rows}${member(slot.area)}`, slot, place(out).entry),
      text: (out) => out.bind('text', js`${place(out).rows}.text`),
    };
  }

  #element(array: Code, { area, offset }: Slot, entry: Code): Code {
    this.#isFixed = true;
    const width = this.widths[area];
    if (entry.text === '0') return js`${array}[${offset}]`;
    const first = width === 1 ? entry : js`${entry} * ${width}`;
    return offset === 0 ? js`${array}[${first}]` : js`${array}[${first} + ${offset}]`;
  }

  /** What a function remembers one of its arrays by. */
  #keyOf(part: string): object {
    this.#partKeys[part] ??= {};
    return this.#partKeys[part];
  }

  array(out: FunctionWriter, part: Area | 'text' | 'index' | 'shift'): Code {
    out.reads(this);
    return out.oncePerCall(this.#keyOf(part), () => out.local(`${this.hint}_${part}`, js`${this.name}${member(part)}`));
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
        const variable = out.oncePerCall(this.#keyOf(part), () => out.localVariable(`${this.hint}_${part}`, value));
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

  /** The statement that tells the runtime how the store is filled, where threads or pages need to know. */
  sinkDescriptor(): Code {
    const { merge, isOrdered, paging } = this.sink ?? {};
    if (!paging && !(this.module.options.threads && (merge || isOrdered))) return js``;
    return js`${this.name}.sink = ${{ ...(merge && { merge: merge() }), ...(isOrdered && { isOrdered }), ...(paging && { paging }) }};`;
  }

  /** Writes a pipeline over the store's rows, without a step that runs it. */
  pipeline(options: ScanOptions, body: (out: PipelineWriter, entry: Code) => void): PipelineWriter {
    const source = { name: `scan_${this.hint}`, maxRows: this.maxRows, shareable: true };
    const out = new PipelineWriter(this.module, source);
    if (this.role === 'stage') this.next = out;
    out.describe(options.label, options.node);
    out.forEachRow((row) =>
      body(out, options.sorted ? out.constant('entry', js`${this.array(out, 'index')}[${row}]`) : row),
    );
    return out;
  }

  /** Writes a pipeline over the store's rows, and the step that runs it. */
  scan(options: ScanOptions, body: (out: PipelineWriter, entry: Code) => void): PipelineWriter {
    const pipeline = this.pipeline(options, body);
    pipeline.step(options.end ?? js`${this.name}.count`, options.start);
    return pipeline;
  }

  /** Writes the step that gives the store's memory back. */
  clear(): void {
    this.module.steps.line(js`${this.module.options.standalone ? dropRows : clearRows}(${this.name});`);
  }
}
