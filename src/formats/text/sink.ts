import type { Column } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';

/** Collects one column of a batch. Rows are filled in order, and the last one may be filled again. */
export abstract class Sink {
  readonly #nulls: Uint8Array;
  #hasNulls = false;

  constructor(capacity: number) {
    this.#nulls = new Uint8Array(capacity);
  }

  set(row: number, value: Value): void {
    if (value === null) {
      this.#nulls[row] = 1;
      this.#hasNulls = true;
    }
    this.store(row, value);
  }

  /** Undoes `set`, for a row that is going to be filled again. */
  forget(row: number): void {
    this.#nulls[row] = 0;
  }

  /** The column is valid until `restart`. */
  finish(length: number): Column {
    const column = this.take(length);
    return this.#hasNulls ? { ...column, nulls: this.#nulls } : column;
  }

  restart(): void {
    if (this.#hasNulls) this.#nulls.fill(0);
    this.#hasNulls = false;
  }

  protected abstract store(row: number, value: Value): void;
  protected abstract take(length: number): Column;
}

/** Parsers write numbers straight into `values`. Bigints wait beside it. */
export class NumberSink extends Sink {
  readonly values: Int32Array | Float64Array;
  #wideRows: number[] = [];
  #wideValues: bigint[] = [];

  constructor(capacity: number, fitsInt32: boolean) {
    super(capacity);
    this.values = fitsInt32 ? new Int32Array(capacity) : new Float64Array(capacity);
  }

  override forget(row: number): void {
    super.forget(row);
    if (this.#wideRows.at(-1) !== row) return;
    this.#wideRows.pop();
    this.#wideValues.pop();
  }

  protected store(row: number, value: Value): void {
    if (typeof value === 'bigint') {
      this.#wideRows.push(row);
      this.#wideValues.push(value);
    } else this.values[row] = Number(value);
  }

  protected take(length: number): Column {
    if (this.#wideRows.length === 0) return { values: this.values };
    const values: Value[] = Array.from(this.values.subarray(0, length));
    for (const [index, row] of this.#wideRows.entries()) values[row] = this.#wideValues[index];
    this.#wideRows = [];
    this.#wideValues = [];
    return { values };
  }
}

export class ObjectSink extends Sink {
  #values: Value[] = [];

  protected store(row: number, value: Value): void {
    this.#values[row] = value;
  }

  protected take(): Column {
    const values = this.#values;
    this.#values = [];
    return { values };
  }
}
