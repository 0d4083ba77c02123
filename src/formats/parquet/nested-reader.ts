// Puts lists, structs and maps together from their leaves' repetition and definition levels
// (Melnik and others, "Dremel", 2010).

import { type Column, valueAt } from '../../runtime/column.js';
import { QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { damaged } from '../damage.js';
import { BATCH_ROWS } from './arena.js';
import { type ColumnReader, readValues } from './flat-reader.js';
import type { RowGroup } from './metadata.js';
import { type DataPage, PageReader, type ScanContext } from './pages.js';
import type { GroupPlan } from './pruning.js';
import type { LeafField, ParquetField } from './schema.js';
import { createSink, type ValueSink } from './value-sink.js';

const MAX_ENTRIES = 2 ** 25;
const SKIPPED_AT_ONCE = 256;
const levels = /* @__PURE__ */ new Int32Array(BATCH_ROWS);

/** A leaf's entries, decoded ahead. `values` has one for each entry. */
class LeafQueue {
  readonly #leaf: LeafField;
  readonly #pages: PageReader;
  readonly #sink: ValueSink;
  #page: DataPage | undefined;
  #rowsBegun = 0;
  repetitions: number[] = [];
  definitions: number[] = [];
  values: Value[] = [];
  next = 0;

  constructor(scan: ScanContext, leaf: LeafField) {
    this.#leaf = leaf;
    this.#pages = new PageReader(scan, leaf);
    this.#sink = createSink(leaf, scan.space);
  }

  start(group: RowGroup): void {
    this.#pages.start(group.chunk(this.#leaf.position));
    this.#page = undefined;
    this.#rowsBegun = 0;
    this.next = this.values.length;
  }

  /** Decodes until the next `rows` rows are surely whole. */
  async fill(rows: number): Promise<void> {
    this.repetitions = this.repetitions.slice(this.next);
    this.definitions = this.definitions.slice(this.next);
    this.values = this.values.slice(this.next);
    this.next = 0;
    while (this.#rowsBegun <= rows && (this.#page?.left || this.#pages.left > 0)) {
      if (this.#page?.left) this.#decode(this.#page);
      else this.#page = (await this.#pages.next(-1)) as DataPage;
      if (this.values.length > MAX_ENTRIES)
        throw new QueryError('LIMIT', `the lists of ${this.#leaf.name} are too long`);
    }
    if (this.#rowsBegun < rows) damaged('a column ends early');
    this.#rowsBegun -= rows;
  }

  #decode(page: DataPage): void {
    const leaf = this.#leaf;
    const count = Math.min(page.left, BATCH_ROWS);
    page.left -= count;
    if (page.repetitions) page.repetitions.read(levels, 0, count);
    else levels.fill(0, 0, count);
    for (let index = 0; index < count; index++) {
      this.repetitions.push(levels[index]);
      if (levels[index] === 0) this.#rowsBegun++;
    }
    page.definitions?.read(levels, 0, count);
    let present = 0;
    for (let index = 0; index < count; index++) {
      this.definitions.push(levels[index]);
      if (levels[index] === leaf.definedAt) present++;
    }
    this.#sink.begin(count);
    readValues(this.#pages, page, leaf, this.#sink, present);
    const column = this.#sink.finish(false);
    const isBoolean = leaf.type.kind === 'boolean';
    for (let index = 0, next = 0; index < count; index++) {
      this.values.push(levels[index] === leaf.definedAt ? valueAt(column, next++, isBoolean) : null);
    }
  }
}

export class NestedReader implements ColumnReader {
  readonly #queues: LeafQueue[] = [];
  readonly #assemble: () => Value;
  #skipped = 0;

  constructor(scan: ScanContext, field: ParquetField) {
    this.#assemble = this.#assembler(scan, field);
  }

  #assembler(scan: ScanContext, field: ParquetField): () => Value {
    if (field.shape === 'leaf') {
      const queue = new LeafQueue(scan, field);
      this.#queues.push(queue);
      return () => (queue.next < queue.values.length ? queue.values[queue.next++] : damaged('a column ends early'));
    }
    const from = this.#queues.length;
    const children = field.children.map((child) => this.#assembler(scan, child));
    const queues = this.#queues.slice(from);
    const [[first], [element], { definedAt, repeatedAt, type }] = [queues, children, field];
    const size = type.kind === 'list' ? type.size : undefined;
    const absent = (value: Value): Value => {
      for (const queue of queues) queue.next++;
      return value;
    };
    if (field.shape === 'struct') {
      return () => (first.definitions[first.next] < definedAt ? absent(null) : children.map((child) => child()));
    }
    return () => {
      const level = first.definitions[first.next];
      if (level <= definedAt) return absent(level < definedAt ? null : []);
      const items = [element()];
      while (first.next < first.values.length && first.repetitions[first.next] === repeatedAt) items.push(element());
      return size === undefined || items.length === size ? items : damaged('a list of fixed size has another size');
    };
  }

  start({ group }: GroupPlan): void {
    for (const queue of this.#queues) queue.start(group);
    this.#skipped = 0;
  }

  skip(count: number): void {
    this.#skipped += count;
  }

  async read(count: number, picks: Int32Array | undefined): Promise<Column> {
    while (this.#skipped > 0)
      this.#skipped -= (await this.#readRows(Math.min(this.#skipped, Math.max(count, SKIPPED_AT_ONCE)))).length;
    const rows = await this.#readRows(count);
    const values = picks ? Array.from(picks, (row) => rows[row]) : rows;
    const nulls = values.includes(null) ? Uint8Array.from(values, (value) => Number(value === null)) : undefined;
    return { values, nulls, pool: undefined };
  }

  async #readRows(count: number): Promise<Value[]> {
    for (const queue of this.#queues) await queue.fill(count);
    const rows: Value[] = [];
    while (rows.length < count) {
      for (const queue of this.#queues)
        if (queue.repetitions[queue.next] !== 0) damaged('the levels of a column disagree');
      rows.push(this.#assemble());
    }
    return rows;
  }
}
