import type { Column } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import { ByteBuffer } from '../bytes.js';
import { damaged } from '../damage.js';
import type { InputFile } from '../file-format.js';
import type { RowGroup } from './metadata.js';
import { type DataPage, PageReader } from './pages.js';
import type { LeafField } from './schema.js';
import { createSink, pickPlain, type ValueSink } from './value-sink.js';

export const BATCH_ROWS = 16384;

/** Reads one column of a row group, a batch at a time. */
export interface ColumnReader {
  start(group: RowGroup): void;
  /** Passes over rows. Nothing is read for them until later rows are. */
  skip(count: number): void;
  /** Of the next `count` rows, those at the ascending positions `picks`, or all. */
  read(count: number, picks: Int32Array | undefined): Promise<Column>;
}

const NO_PICKS = /* @__PURE__ */ new Int32Array(0);

// Scratch space, never held across an await.
const levels = /* @__PURE__ */ new Int32Array(BATCH_ROWS);
const valuePicks = /* @__PURE__ */ new Int32Array(BATCH_ROWS);
const pickedBytes = /* @__PURE__ */ new ByteBuffer();

/** Moves `count` values of a page, or those of them at `picks`, to a sink. */
export function readValues(
  pages: PageReader,
  page: DataPage,
  leaf: LeafField,
  sink: ValueSink,
  count: number,
  picks?: Int32Array,
): void {
  if (count === 0) return;
  const { codes, plain } = page;
  if (codes) {
    const dictionary = pages.dictionary ?? damaged('a column has no dictionary');
    if (picks?.length === 0) codes.pick(NO_PICKS, 0, count, picks);
    else if (picks) sink.addCoded(dictionary, picks.length, (out, from) => codes.pick(out, from, count, picks));
    else sink.addCoded(dictionary, count, (out, from) => codes.read(out, from, count));
    return;
  }
  const source = picks ? pickPlain(plain, leaf.width, count, picks, pickedBytes) : plain;
  if (picks?.length !== 0) sink.addPlain(source, picks?.length ?? count);
}

/** A column that is neither in a list nor in a struct. */
export class FlatReader implements ColumnReader {
  readonly #leaf: LeafField;
  readonly #pages: PageReader;
  readonly #sink: ValueSink;
  #page: DataPage | undefined;
  #skipped = 0;
  #nulls = new Uint8Array(0);
  #nullCount = 0;

  constructor(file: InputFile, leaf: LeafField) {
    this.#leaf = leaf;
    this.#pages = new PageReader(file, leaf);
    this.#sink = createSink(leaf);
  }

  start(group: RowGroup): void {
    this.#pages.start(group.chunk(this.#leaf.position));
    this.#page = undefined;
    this.#skipped = 0;
  }

  skip(count: number): void {
    this.#skipped += count;
  }

  async read(count: number, picks: Int32Array | undefined): Promise<Column> {
    const length = picks?.length ?? count;
    if (this.#nulls.length < count) this.#nulls = new Uint8Array(count);
    else if (this.#nullCount > 0) this.#nulls.fill(0);
    this.#nullCount = 0;
    this.#sink.begin(count);
    for (let row = 0, out = 0; row < count; ) {
      const page = this.#page;
      if (!page || page.left === 0) {
        const next = await this.#pages.next(this.#skipped);
        if (typeof next === 'number') this.#skipped -= next;
        else this.#page = next;
      } else if (this.#skipped > 0) {
        const rows = Math.min(this.#skipped, page.left, BATCH_ROWS);
        this.#readRows(page, rows, NO_PICKS, 0);
        this.#skipped -= rows;
      } else {
        const rows = Math.min(count - row, page.left);
        const some = picks && (rows === count ? picks : picksWithin(picks, out, row, rows));
        this.#readRows(page, rows, some, out);
        row += rows;
        out += some?.length ?? rows;
      }
    }
    if (this.#leaf.type.kind === 'null')
      return { values: new Array(length).fill(null), nulls: new Uint8Array(length).fill(1) };
    const { values, pool, hasIdentityCodes } = this.#sink.finish(this.#nullCount > 0);
    if (this.#nullCount === 0) return { values, nulls: undefined, pool, hasIdentityCodes };
    const isObject = this.#leaf.type.kind === 'binary' || this.#leaf.type.kind === 'interval';
    spread(values as Value[], this.#nulls, length, this.#nullCount, isObject ? null : 0);
    return { values, nulls: this.#nulls, pool };
  }

  #readRows(page: DataPage, rows: number, picks: Int32Array | undefined, out: number): void {
    page.left -= rows;
    if (!page.definitions || page.definitions.skipRunOf(1, rows)) {
      readValues(this.#pages, page, this.#leaf, this.#sink, rows, picks);
      return;
    }
    page.definitions.read(levels, 0, rows);
    const nulls = this.#nulls;
    let present = 0;
    let picked = 0;
    if (picks) {
      for (let row = 0, next = 0; row < rows; row++) {
        if (next < picks.length && picks[next] === row) {
          nulls[out + next++] = levels[row] ^ 1;
          valuePicks[picked] = present;
          picked += levels[row];
        }
        present += levels[row];
      }
    } else {
      for (let row = 0; row < rows; row++) {
        nulls[out + row] = levels[row] ^ 1;
        present += levels[row];
      }
    }
    this.#nullCount += picks ? picks.length - picked : rows - present;
    readValues(this.#pages, page, this.#leaf, this.#sink, present, picks && valuePicks.subarray(0, picked));
  }
}

/** The picks from index `from` on that lie within `rows` rows from `row` on, counted from there. */
function picksWithin(picks: Int32Array, from: number, row: number, rows: number): Int32Array {
  let to = from;
  while (to < picks.length && picks[to] < row + rows) to++;
  const within = picks.slice(from, to);
  for (let index = 0; index < within.length; index++) within[index] -= row;
  return within;
}

/** Moves values apart, from the back, to leave room for the NULLs. */
function spread(values: Value[], nulls: Uint8Array, length: number, nullCount: number, standIn: Value): void {
  if (Array.isArray(values)) while (values.length < length) values.push(standIn);
  for (let row = length - 1, next = length - nullCount - 1; row > next; row--) {
    values[row] = nulls[row] ? standIn : values[next--];
  }
}
