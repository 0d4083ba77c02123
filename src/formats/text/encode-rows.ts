// Rows as lines of text. Every column has a general printer, which makes a string. Where a format's style allows it,
// the common types go straight into bytes instead, and only the values that this declines are printed.

import { appendText, type Bytes, bytesOf, bytesOfText, reserveBytes } from '../../runtime/bytes/buffer.js';
import { type Batch, type Column, valueAt } from '../../runtime/column.js';
import { encodedPool } from '../../runtime/string-pool.js';
import { type TimeZone, timeZone } from '../../runtime/temporal/zone.js';
import type { Value } from '../../runtime/value.js';
import { floorWords, moduloWords } from '../../runtime/words.js';
import { type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import { takeBuffer } from '../writing/spare-buffers.js';
import { DECLINED, putDouble, putExact, putSingle, putWords } from './put-numbers.js';
import { MOST_ESCAPED_BYTES, putString, type Quoting } from './put-strings.js';
import { putDate, putTime, putTimestamp } from './put-times.js';

export interface CellStyle {
  /** The position of its column, or -1 for a cell that is always NULL. */
  readonly column: number;
  readonly type: SqlType;
  readonly before: string;
  /** It also gets the NULLs. */
  print(value: Value): string;
  /** For text. Absent if it is to be printed. */
  readonly quoting?: Quoting;
  /** For other types: the ASCII character that stands around their usual spelling, or ''. Absent if they have another. */
  readonly around?: string;
}

export interface RowStyle {
  readonly cells: readonly CellStyle[];
  readonly after: string;
  /** What comes before a row whose cells are all empty. */
  readonly beforeEmpty: string;
}

/** The text of a batch's rows up to `end`, in a spare buffer. */
export interface EncodedRows {
  readonly bytes: Uint8Array;
  readonly end: number;
  readonly isSpare: true;
}

/** It stops after some megabytes, so that a batch of long rows never has to fit one array. */
export type RowEncoder = (batch: Batch, start: number) => EncodedRows;

const PIECE_BYTES = 2 ** 22;
/** For a value that is neither text nor printed, and what its writer may put beyond its end. */
const CELL_BYTES = 192;

const PRINTED = 0;
const NULLS = 1;
const BOOLEAN = 2;
const STRING = 3;
const EXACT = 4;
const WORDS = 5;
const DOUBLE = 6;
const SINGLE = 7;
const DATE = 8;
const TIME = 9;
const TIMESTAMP = 10;
const WIDE_TIMESTAMP = 11;

/** Text that is the same in every row, and zeros, as doubles. No eight bytes of UTF-8 read as NaN, so they are kept. */
interface Constant {
  readonly words: Float64Array;
  readonly length: number;
}

function constantOf(text: string): Constant {
  const { array } = bytesOfText(text);
  const words = new Float64Array((array.length >> 3) + 2);
  new Uint8Array(words.buffer).set(array);
  return { words, length: array.length };
}

/** It writes up to 16 bytes too many. */
function putConstant(view: DataView, at: number, { words, length }: Constant): number {
  view.setFloat64(at, words[0], true);
  if (length > 8) {
    view.setFloat64((at + 8) | 0, words[1], true);
    for (let word = 2; word < words.length; word++) view.setFloat64(at + 8 * word, words[word], true);
  }
  return (at + length) | 0;
}

const NO_INTS = /* @__PURE__ */ new Int32Array(0);
const NO_NUMBERS = /* @__PURE__ */ new Float64Array(0);
const NO_BYTES = /* @__PURE__ */ bytesOf(/* @__PURE__ */ new Uint8Array(0));

/** A cell, with its column in the current batch. All have the same fields and kinds of array, which keeps the loop fast. */
class Cell {
  readonly style: CellStyle;
  readonly before: Constant;
  readonly nullText: Constant;
  /** Of false and of true. */
  readonly truths: readonly Constant[];
  readonly around: number;
  readonly scale: number;
  readonly perSecond: number;
  readonly zone: TimeZone | null;
  kind = NULLS;
  column: Column | undefined;
  nulls: Uint8Array | undefined;
  numbers: Float64Array = NO_NUMBERS;
  /** Codes, or `width` words for each row. */
  ints: Int32Array = NO_INTS;
  width = 0;
  isUnsigned = false;
  offsets: Int32Array = NO_INTS;
  text: Bytes = NO_BYTES;

  constructor(style: CellStyle) {
    const { type, print } = style;
    this.style = style;
    this.before = constantOf(style.before);
    this.nullText = constantOf(print(null));
    this.truths = type.kind === 'boolean' ? [constantOf(print(false)), constantOf(print(true))] : [];
    this.around = style.around ? style.around.charCodeAt(0) : -1;
    this.scale = type.kind === 'decimal' ? type.scale : 0;
    this.perSecond = type.kind === 'time' || type.kind === 'timestamp' ? TICKS_PER_SECOND[type.unit] : 1;
    this.zone = type.kind === 'timestamp' && type.zone !== null ? timeZone(type.zone) : null;
  }

  bind(column: Column | undefined, length: number): void {
    this.column = column;
    this.nulls = column?.nulls;
    this.kind = column ? this.#kindOf(column) : NULLS;
    this.ints = this.offsets = NO_INTS;
    this.numbers = NO_NUMBERS;
    this.text = NO_BYTES;
    if (!column || this.kind === PRINTED) return;
    if (column.wide) {
      ({ words: this.ints, count: this.width, unsigned: this.isUnsigned } = column.wide);
      return;
    }
    const values = (column.values as Float64Array | Int32Array).subarray(0, length);
    if (column.pool) {
      ({ bytes: this.text, offsets: this.offsets } = encodedPool(column.pool));
      this.ints = values instanceof Int32Array ? values : new Int32Array(values);
    } else this.numbers = values instanceof Float64Array ? values : new Float64Array(values);
  }

  #kindOf(column: Column): number {
    const { type, quoting, around } = this.style;
    const { wide } = column;
    if (!wide && !ArrayBuffer.isView(column.values)) return PRINTED;
    if (type.kind === 'boolean') return BOOLEAN;
    if (type.kind === 'string') return quoting ? STRING : PRINTED;
    if (around === undefined) return PRINTED;
    if (type.kind === 'int' || type.kind === 'decimal') return this.scale < 0 ? PRINTED : wide ? WORDS : EXACT;
    if (type.kind === 'timestamp' && !wide) return TIMESTAMP;
    // In a coarser unit, words may be more seconds than are safe.
    if (wide) return type.kind === 'timestamp' && wide.count === 2 && this.perSecond >= 1e6 ? WIDE_TIMESTAMP : PRINTED;
    if (type.kind === 'float') return type.bits === 64 ? DOUBLE : type.bits === 32 ? SINGLE : PRINTED;
    return type.kind === 'time' ? TIME : type.kind === 'date' && type.bits === 32 ? DATE : PRINTED;
  }
}

function putTicks(view: DataView, at: number, cell: Cell, row: number): number {
  const { perSecond, ints, kind } = cell;
  let seconds: number;
  let ticks: number;
  if (kind === WIDE_TIMESTAMP) {
    seconds = floorWords(ints[2 * row], ints[2 * row + 1], perSecond);
    ticks = moduloWords(ints[2 * row], ints[2 * row + 1], perSecond);
  } else {
    const value = cell.numbers[row];
    if (value < -9e15) return DECLINED;
    seconds = Math.floor(value / perSecond);
    ticks = value - seconds * perSecond;
  }
  const nanos = (ticks * (1e9 / perSecond)) | 0;
  return kind === TIME ? putTime(view, at, seconds, nanos) : putTimestamp(view, at, seconds, nanos, cell.zone);
}

function putScalar(view: DataView, at: number, cell: Cell, row: number): number {
  switch (cell.kind) {
    case EXACT:
      return putExact(view, at, cell.numbers[row], cell.scale);
    case DOUBLE:
      return putDouble(view, at, cell.numbers[row]);
    case DATE:
      return putDate(view, at, cell.numbers[row]);
    case WORDS:
      return putWords(view, at, cell.ints, row * cell.width, cell.width, cell.isUnsigned, cell.scale);
    case SINGLE:
      return putSingle(view, at, cell.numbers[row]);
    case PRINTED:
      return DECLINED;
    default:
      return putTicks(view, at, cell, row);
  }
}

/** `room` is enough for a row but for its text and what is printed. It is kept free after each of those. */
function putRow(output: Bytes, start: number, cells: readonly Cell[], row: number, room: number): number {
  let at = start;
  for (let index = 0; index < cells.length; index++) {
    const cell = cells[index];
    const { kind, nulls, around } = cell;
    const { view } = output;
    at = putConstant(view, at, cell.before);
    let end: number;
    if (kind === NULLS || (nulls !== undefined && nulls[row] !== 0)) end = putConstant(view, at, cell.nullText);
    else if (kind === STRING) {
      const from = cell.offsets[cell.ints[row]];
      const to = cell.offsets[cell.ints[row] + 1];
      end = DECLINED;
      if (to - from < PIECE_BYTES) {
        reserveBytes(output, at + MOST_ESCAPED_BYTES * (to - from) + room);
        end = putString(output.view, at, cell.text, from, to, cell.style.quoting as Quoting);
      }
    } else if (kind === BOOLEAN) end = putConstant(view, at, cell.truths[cell.numbers[row] | 0]);
    else {
      end = putScalar(view, around < 0 ? at : at + 1, cell, row);
      if (around >= 0 && end !== DECLINED) {
        view.setUint8(at, around);
        view.setUint8(end++, around);
      }
    }
    at = end === DECLINED ? putPrinted(output, at, cell, row, room) : end;
  }
  return at;
}

function putPrinted(output: Bytes, at: number, { style, column }: Cell, row: number, room: number): number {
  const end = appendText(style.print(valueAt(column as Column, row, style.type.kind === 'boolean')), output, at);
  reserveBytes(output, end + room);
  return end;
}

export function rowEncoder(style: RowStyle): RowEncoder {
  const cells = style.cells.map((cell) => new Cell(cell));
  const after = constantOf(style.after);
  const beforeEmpty = bytesOfText(style.beforeEmpty).array;
  const emptyLength = cells.reduce((total, { before }) => total + before.length, 0);
  const room = cells.reduce(
    (total, { nullText }) => total + nullText.length + CELL_BYTES,
    emptyLength + after.length + beforeEmpty.length + 16,
  );
  let rowBytes = emptyLength + 8 * cells.length;
  return ({ columns, length }, start) => {
    for (const cell of cells) cell.bind(columns[cell.style.column], length);
    const expected = Math.min(Math.ceil(1.05 * rowBytes * (length - start)), PIECE_BYTES + 2 ** 16);
    const output = bytesOf(new Uint8Array(takeBuffer(expected + 2 * room)));
    let at = 0;
    let row = start;
    for (; row < length && at < PIECE_BYTES; row++) {
      reserveBytes(output, at + room);
      let end = putRow(output, at, cells, row, room);
      if (end - at === emptyLength) {
        output.array.copyWithin(at + beforeEmpty.length, at, end).set(beforeEmpty, at);
        end += beforeEmpty.length;
      }
      at = putConstant(output.view, end, after);
    }
    for (const cell of cells) cell.bind(undefined, 0);
    rowBytes = at / Math.max(row - start, 1);
    return { bytes: output.array.subarray(0, at), end: row, isSpare: true };
  };
}
