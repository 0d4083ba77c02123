import type { ColumnAssumption } from '../../plan/table-source.js';
import type { Column } from '../../runtime/column.js';
import { ByteBuffer } from '../bytes.js';
import { damaged, notAsStated } from '../damage.js';
import { BATCH_ROWS, type Space } from './arena.js';
import { markNulls, pickPresent, spreadColumn } from './nulls.js';
import { type DataPage, PageReader, type ScanContext } from './pages.js';
import type { GroupPlan } from './pruning.js';
import type { LeafField } from './schema.js';
import { createSink, pickPlain, type ValueSink } from './value-sink.js';

/** Reads one column of a row group, a batch at a time. */
export interface ColumnReader {
  start(plan: GroupPlan): void;
  /** Passes over rows. Nothing is read for them until later rows are. */
  skip(count: number): void;
  /** Of the next `count` rows, those at the ascending positions `picks`, or all. */
  read(count: number, picks: Int32Array | undefined): Promise<Column>;
}

const NO_PICKS = /* @__PURE__ */ new Int32Array(0);

// Scratch space, never held across an await.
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
  readonly #space: Space;
  readonly #mayHaveNulls: boolean;
  #page: DataPage | undefined;
  #levels: Int32Array | undefined;
  #skipped = 0;
  #nulls = new Uint8Array(0);
  #nullCount = 0;
  #capacity = 0;

  constructor(scan: ScanContext, leaf: LeafField, assumed: ColumnAssumption | undefined) {
    this.#leaf = leaf;
    this.#pages = new PageReader(scan, leaf, assumed?.range);
    this.#sink = createSink(leaf, scan.space, assumed?.range);
    this.#space = scan.space;
    this.#mayHaveNulls = assumed?.hasNulls ?? true;
  }

  start({ group, pages }: GroupPlan): void {
    const { position } = this.#leaf;
    this.#pages.start(group.chunk(position), pages?.get(position));
    this.#page = undefined;
    this.#skipped = 0;
  }

  skip(count: number): void {
    this.#skipped += count;
  }

  async read(count: number, picks: Int32Array | undefined): Promise<Column> {
    const length = picks?.length ?? count;
    this.#capacity = count;
    if (this.#nullCount > 0) this.#nulls.fill(0);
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
    if (this.#sink.keepsRange?.() === false) notAsStated(this.#leaf.name, 'a value beyond its bounds');
    const column = this.#sink.finish(this.#nullCount > 0);
    if (this.#nullCount > 0 && !this.#mayHaveNulls) notAsStated(this.#leaf.name, 'a NULL');
    if (this.#nullCount > 0) return spreadColumn(column, this.#leaf.type, this.#nulls, length, this.#nullCount);
    if (column.wide) return column;
    const { values, pool, hasIdentityCodes } = column;
    return { values, nulls: undefined, pool, hasIdentityCodes: hasIdentityCodes === true };
  }

  #readRows(page: DataPage, rows: number, picks: Int32Array | undefined, out: number): void {
    page.left -= rows;
    if (!page.definitions || page.definitions.skipRunOf(1, rows)) {
      readValues(this.#pages, page, this.#leaf, this.#sink, rows, picks);
      return;
    }
    this.#levels ??= this.#space.allocate(Int32Array, BATCH_ROWS);
    const levels = this.#levels;
    page.definitions.read(levels, 0, rows);
    if (this.#nulls.length < this.#capacity)
      this.#nulls = this.#space.allocate(Uint8Array, this.#capacity, this.#nulls).fill(0);
    if (!picks) {
      const present = markNulls(levels, rows, this.#nulls, out);
      this.#nullCount += rows - present;
      readValues(this.#pages, page, this.#leaf, this.#sink, present);
      return;
    }
    const picked = pickPresent(levels, rows, picks, this.#nulls, out, valuePicks);
    this.#nullCount += picks.length - picked;
    readValues(this.#pages, page, this.#leaf, this.#sink, levels[rows - 1], valuePicks.subarray(0, picked));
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
