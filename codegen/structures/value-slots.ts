import { replaceKeptText } from '../../src/runtime/engine/row-store.js';
import type { SqlType } from '../../src/types/sql-type.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { takesBytes, takesWords, textRangeOf, wordsOfScalar } from '../expressions/forms.js';
import type { Cell } from '../expressions/row.js';
import { lazyCell } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { Range } from '../values/range.js';
import { isInt32, isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Pool, Scalar } from '../values/scalar.js';
import { pooledString, scalarOf, textScalar, wordScalar } from '../values/scalar.js';
import { rangeArguments } from '../values/text.js';
import { wordCount } from '../values/words.js';
import type { Area, RowStoreCode, RowsView, Slot } from './row-store.js';
import { slotAfter } from './row-store.js';

/** How a value lies in a row: as it is, as its code in a column's pool, as a range of the store's text, or as words. */
export type StoredForm = 'value' | 'code' | 'text' | 'words';

function areaOf({ type, range }: Scalar): Area {
  switch (representationOf(type)) {
    case 'boolean':
      return 'ints';
    case 'float':
      return 'floats';
    case 'exact':
      return isInt32(range) ? 'ints' : isSafe(range) ? 'floats' : 'objects';
    default:
      return 'objects';
  }
}

/** A model for any value of a type, for slots that several pipelines fill. */
export function anyValueOf(type: SqlType, asBytes: boolean): Scalar {
  const unknown = js`undefined`;
  if (asBytes && type.kind === 'string')
    return textScalar(type, { bytes: unknown, start: unknown, end: unknown }, unknown);
  return scalarOf(type, unknown, unknown);
}

/** The slots of one value: as narrow as what is known of the `model` allows, and as much is known when it is read back. */
export class ValueSlots {
  readonly form: StoredForm;
  readonly first: Slot;
  /** How many neighbouring slots it has. */
  readonly width: number;
  readonly nullFlag?: Slot;
  /** Present if the value is kept as its code in this pool. */
  readonly pool?: Pool;
  readonly type: SqlType;
  readonly #range: Range;
  readonly #store: RowStoreCode;
  /** True if a sort key has put the same string into these slots already. */
  readonly #isWritten: boolean;

  constructor(store: RowStoreCode, model: Scalar, out: FunctionWriter, nullable = model.isNull !== undefined) {
    const written = store.textOf(model);
    this.pool = written || model.pooled?.pool.input === undefined ? undefined : model.pooled.pool;
    this.form = this.pool
      ? 'code'
      : takesBytes(model, out)
        ? 'text'
        : takesWords(model, store.module)
          ? 'words'
          : 'value';
    this.width = this.form === 'words' ? wordCount(model.type) : this.form === 'text' ? 2 : 1;
    if (this.form === 'text') this.first = written ?? store.addText();
    else this.first = store.addSlot(this.form === 'value' ? areaOf(model) : 'ints', this.width);
    this.nullFlag = nullable ? store.addSlot('ints') : undefined;
    this.type = model.type;
    this.#range = model.range;
    this.#store = store;
    this.#isWritten = written !== undefined;
  }

  #places(out: FunctionWriter, entry: Code, rows: RowsView): Code[] {
    const places = [rows.at(out, this.first, entry)];
    for (let index = 1; index < this.width; index++) places.push(rows.at(out, slotAfter(this.first, index), entry));
    return places;
  }

  write(out: FunctionWriter, entry: Code, scalar: Scalar, rows: RowsView = this.#store): void {
    const flag = (condition: Code): Code => js`${condition} ? 1 : 0`;
    if (this.form !== 'text') {
      const plain = this.type.kind === 'boolean' ? flag(scalar.code) : scalar.code;
      const parts =
        this.form === 'words'
          ? wordsOfScalar({ ...scalar, type: this.type }, out)
          : [this.pool ? (scalar.pooled?.entry ?? js`0`) : plain];
      const places = this.#places(out, entry, rows);
      for (let index = 0; index < places.length; index++) out.line(js`${places[index]} = ${parts[index]};`);
    } else if (!this.#isWritten) this.#store.writeText(out, this.first, entry, textRangeOf(scalar, out), rows);
    if (this.nullFlag)
      out.line(js`${rows.at(out, this.nullFlag, entry)} = ${scalar.isNull ? flag(scalar.isNull) : 0};`);
  }

  /** Writes a value that is not NULL over an earlier one. A string takes the room of the old one if it can. */
  replace(out: FunctionWriter, entry: Code, scalar: Scalar, rows: RowsView): void {
    const present = { ...scalar, isNull: undefined };
    if (this.form !== 'text') {
      this.write(out, entry, present, rows);
      return;
    }
    const [[start, end], text] = [this.#places(out, entry, rows), textRangeOf(present, out)];
    out.line(js`${start} = ${replaceKeptText}(${this.#store.name}, ${start}, ${end}, ${rangeArguments(text)});`);
    out.line(js`${end} = ${start} + ${text.end} - ${text.start};`);
    if (this.nullFlag) out.line(js`${rows.at(out, this.nullFlag, entry)} = 0;`);
  }

  read(out: FunctionWriter, entry: Code, hint = 'value', rows: RowsView = this.#store): Scalar {
    const { type } = this;
    const parts = this.#places(out, entry, rows).map((place) =>
      out.constant(hint, type.kind === 'boolean' ? js`${place} === 1` : place),
    );
    const isNull = this.nullFlag && out.constant(`${hint}_isNull`, js`${rows.at(out, this.nullFlag, entry)} === 1`);
    if (this.pool) return pooledString(type, this.pool, parts[0], isNull);
    if (this.form === 'text')
      return textScalar(type, { bytes: rows.text(out), start: parts[0], end: parts[1] }, isNull);
    return this.form === 'words'
      ? wordScalar(type, parts, isNull, this.#range)
      : scalarOf(type, parts[0], isNull, this.#range);
  }

  cell(entry: Code, hint?: string, rows?: RowsView): Cell {
    return lazyCell((out) => this.read(out, entry, hint, rows), this.pool);
  }
}

/** A model by which a string of a table's own bytes is copied. Where rows are compared, that spares a jump into the table. */
export function withOwnText(model: Scalar): Scalar {
  return model.pooled?.pool.plain ? { ...anyValueOf(model.type, true), isNull: model.isNull } : model;
}
