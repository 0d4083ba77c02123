import { concatBytes, viewOf } from '../bytes.js';
import {
  type Encoded,
  type EncodedStruct,
  encodeInteger,
  encodeStruct,
  encodeStructList,
  ThriftReader,
} from './thrift.js';

const MAGIC = /* @__PURE__ */ Uint8Array.of(0x50, 0x41, 0x52, 0x31);
const INTERVAL_ANNOTATION = 21;

const fieldsOf = (struct: Encoded | undefined): EncodedStruct =>
  new ThriftReader((struct as Encoded).bytes).encodedFields();
const itemsOf = (list: Encoded | undefined): EncodedStruct[] =>
  new ThriftReader((list as Encoded).bytes).encodedItems();
const numbersOf = (fields: EncodedStruct): number[] =>
  new ThriftReader(encodeStruct(fields).bytes).struct() as number[];

/** Makes one file of whole Parquet files with one schema. The numbers are field ids from parquet.thrift. */
export class FileJoiner {
  readonly #intervals: ReadonlySet<number>;
  readonly #groups: Encoded[] = [];
  #footer: EncodedStruct | undefined;
  #size = MAGIC.length;
  #rows = 0;

  /** `intervals` are the positions of the leaves whose twelve bytes are intervals. */
  constructor(intervals: ReadonlySet<number>) {
    this.#intervals = intervals;
  }

  get isEmpty(): boolean {
    return !this.#footer;
  }

  /** Gives the bytes to write. */
  add(file: Uint8Array): Uint8Array {
    const footerStart = file.length - 8 - viewOf(file).getUint32(file.length - 8, true);
    const footer = new ThriftReader(file, footerStart).encodedFields();
    const shift = this.#size - MAGIC.length;
    const move = (fields: EncodedStruct, ids: readonly number[]): number[] => {
      const numbers = numbersOf(fields);
      for (const id of ids) if (numbers[id] > 0) fields.set(id, encodeInteger(numbers[id] + shift, 64));
      return numbers;
    };
    let end = MAGIC.length;
    for (const group of itemsOf(footer.get(4))) {
      const chunks = itemsOf(group.get(1)).map((chunk, leaf) => {
        const metadata = fieldsOf(chunk.get(3));
        const numbers = move(metadata, [9, 10, 11]);
        end = Math.max(end, (numbers[11] ?? numbers[9]) + numbers[7]);
        // Intervals have no order, so they get no statistics.
        if (this.#intervals.has(leaf)) metadata.delete(12);
        // The page indexes hold offsets too, and are left out.
        for (const id of [4, 5, 6, 7]) chunk.delete(id);
        move(chunk, [2]);
        return encodeStruct(chunk.set(3, encodeStruct(metadata)));
      });
      group.delete(1);
      group.delete(7);
      this.#rows += move(group, [5])[3];
      this.#groups.push(encodeStruct(group.set(1, encodeStructList(chunks))));
    }
    const bytes = file.subarray(this.#footer ? MAGIC.length : 0, end);
    this.#size += end - MAGIC.length;
    this.#footer ??= footer;
    return bytes;
  }

  /** The bytes that end the file. */
  finish(): Uint8Array {
    const footer = this.#footer as EncodedStruct;
    const elements = itemsOf(footer.get(2));
    const leaves = elements.filter((element) => element.has(1));
    for (const leaf of this.#intervals) leaves[leaf].set(6, encodeInteger(INTERVAL_ANNOTATION, 32));
    footer.set(2, encodeStructList(elements.map(encodeStruct)));
    footer.set(3, encodeInteger(this.#rows, 64)).set(4, encodeStructList(this.#groups));
    const { bytes } = encodeStruct(footer);
    return concatBytes([bytes, new Uint8Array(Uint32Array.of(bytes.length).buffer), MAGIC]);
  }
}
