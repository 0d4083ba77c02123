import type { ColumnDefinition } from '../../types/sql-type.js';
import { type RowParser, sinkOf } from '../text/batches.js';
import type { Sink } from '../text/sink.js';
import { StringSink } from '../text/string-sink.js';
import type { TextWindow } from '../text/window.js';
import { CLOSE_OBJECT, OPEN_OBJECT, QUOTE } from './cursor.js';
import { Keys } from './keys.js';
import type { Records } from './records.js';
import { unknownKey, type ValuePlace, type ValueReader, valueReader } from './values.js';

export interface RecordRequest {
  readonly records: Records;
  readonly schema: readonly ColumnDefinition[];
  readonly columns: readonly number[];
  readonly capacity: number;
  /** Each record is the value of the one column, not an object of columns. */
  readonly isBare: boolean;
  /** Those of the file's first records. */
  readonly seenKeys: readonly string[];
  readonly placeOf: (name: string) => ValuePlace;
  readonly toleratesKey: ValuePlace['toleratesKey'];
}

interface Target {
  readonly sink: Sink;
  /** The same sink, if it takes a string's bytes as they are. */
  readonly strings: StringSink | undefined;
  readonly read: ValueReader;
  /** The last attempt at a record that filled it. */
  filledIn: number;
}

/** Fills columns from records. */
export class RecordReader implements RowParser {
  readonly sinks: readonly Sink[];
  readonly capacity: number;
  readonly #request: RecordRequest;
  readonly #keys: Keys;
  /** By the position of the key. */
  readonly #targets: (Target | undefined)[];
  readonly #wanted: Target[] = [];
  #attempt = 0;

  constructor(request: RecordRequest) {
    const { schema, columns, capacity, placeOf } = request;
    this.capacity = capacity;
    this.#request = request;
    this.#keys = new Keys(
      schema.map(({ name }) => name),
      request.seenKeys,
    );
    this.#targets = schema.map(() => undefined);
    for (const position of new Set(columns)) {
      const { name, type } = schema[position];
      const sink = sinkOf(type, capacity);
      const strings = sink instanceof StringSink ? sink : undefined;
      const target = { sink, strings, read: valueReader(type, placeOf(name)), filledIn: 0 };
      this.#targets[position] = target;
      this.#wanted.push(target);
    }
    this.sinks = columns.map((position) => (this.#targets[position] as Target).sink);
  }

  parse(_window: TextWindow, first: number, stop: number): number {
    let row = first;
    const read = (): void => this.#readRecord(row);
    const forget = (): void => {
      for (const { sink } of this.#wanted) sink.forget(row);
    };
    while (row < stop && this.#request.records.next(read, forget)) row++;
    if (row < stop) forget();
    return row;
  }

  #readRecord(row: number): void {
    const { records, isBare, toleratesKey } = this.#request;
    const { cursor } = records;
    this.#attempt++;
    if (isBare) {
      this.#readValue(0, row);
      return;
    }
    if (cursor.kind() === 'null') cursor.word('null');
    else if (cursor.peek() !== OPEN_OBJECT) cursor.unexpected('an object, like the other records');
    else {
      let position = -1;
      for (let more = cursor.enter(CLOSE_OBJECT, 0); more; more = cursor.next(CLOSE_OBJECT)) {
        cursor.key();
        position = this.#keys.find(cursor, position);
        if (position >= 0) this.#readValue(position, row);
        else if (toleratesKey(cursor.text())) cursor.skip(1);
        else throw unknownKey(cursor, cursor.text());
      }
    }
    for (const target of this.#wanted) if (target.filledIn !== this.#attempt) target.sink.set(row, null);
  }

  #readValue(position: number, row: number): void {
    const { cursor } = this.#request.records;
    const target = this.#targets[position];
    if (target === undefined) {
      cursor.skip(1);
      return;
    }
    // Of a key that stands twice, the last value counts.
    if (target.filledIn === this.#attempt) target.sink.forget(row);
    target.filledIn = this.#attempt;
    const { strings } = target;
    if (strings !== undefined && cursor.peek() === QUOTE) {
      cursor.string();
      if (cursor.hasEscapes || !strings.add(cursor.window, cursor.start, cursor.end, row))
        strings.set(row, cursor.text());
    } else target.sink.set(row, target.read(cursor));
  }
}
