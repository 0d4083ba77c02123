import { host } from '#host';
import type { RowStore, StoredRows } from '../../runtime/engine/row-store.js';
import type { Value } from '../../runtime/value.js';
import type { Scratch } from '../host/host.js';
import { arrayBytes } from '../query-memory.js';

/** Some rows in a spill file. */
export interface Chunk {
  readonly count: number;
  /** About what they take in memory. */
  readonly bytes: number;
  read(): StoredRows;
}

export function bytesOf({ count, intWidth, floatWidth, objects }: RowStore): number {
  return count * (4 * intWidth + 8 * floatWidth) + arrayBytes(objects);
}

const bytesIn = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A temporary file of chunks, made when the first is written. */
export class SpillFile {
  #scratch: Scratch | undefined;

  write({ count, ints, floats, objects }: StoredRows): Chunk {
    this.#scratch ??= host.openScratch?.() as Scratch;
    const scratch = this.#scratch;
    const [intCount, floatCount] = [ints.length, floats.length];
    const intsAt = scratch.append(bytesIn(ints));
    const floatsAt = scratch.append(bytesIn(floats));
    const encoded = objects.length > 0 ? scratch.encode(objects) : new Uint8Array(0);
    const [objectsAt, objectBytes] = [scratch.append(encoded), encoded.length];
    return {
      count,
      bytes: ints.byteLength + floats.byteLength + arrayBytes(objects),
      read: reader(scratch, count, [intsAt, intCount, floatsAt, floatCount, objectsAt, objectBytes]),
    };
  }

  close(): void {
    this.#scratch?.close();
    this.#scratch = undefined;
  }
}

/** Apart from `write`, so that the closure holds none of the rows. */
function reader(scratch: Scratch, count: number, places: readonly number[]): () => StoredRows {
  return () => {
    const [intsAt, intCount, floatsAt, floatCount, objectsAt, objectBytes] = places;
    const [ints, floats, encoded] = [
      new Int32Array(intCount),
      new Float64Array(floatCount),
      new Uint8Array(objectBytes),
    ];
    scratch.read(bytesIn(ints), intsAt);
    scratch.read(bytesIn(floats), floatsAt);
    scratch.read(encoded, objectsAt);
    return { count, ints, floats, objects: objectBytes > 0 ? (scratch.decode(encoded) as Value[]) : [] };
  };
}
