// Arrays cross between the threads of a write in shared memory. Moving their buffers would spare a copy, but once a
// thread has moved one, V8 checks every access to a typed array there, in the application's code too: see `pool.ts`.

import type { NumberArray } from '../../runtime/column.js';

/** Gives an array with the same items that a worker can read, until it has answered. */
export type Place = <Items extends NumberArray>(array: Items) => Items;

export interface SharedBuffers {
  /** Of at least so many bytes, which may hold anything. */
  take(bytes: number): ArrayBufferLike;
  give(buffer: ArrayBufferLike): void;
}

type ViewClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => NumberArray;

/** Shared memory is copied by words only between places that are aligned alike. */
function copyInto<Items extends NumberArray>(buffer: ArrayBufferLike, at: number, array: Items): Items {
  const kind = (array instanceof Uint8Array ? Uint8Array : array.constructor) as ViewClass;
  const copy = new kind(buffer, at + (array.byteOffset % 8), array.length);
  copy.set(array);
  return copy as Items;
}

const roomFor = ({ byteLength }: NumberArray): number => 8 * Math.ceil(byteLength / 8) + 8;

/** The shared memory of one task: first for its arrays, and then for its result. */
export class Parcel {
  readonly buffer: ArrayBufferLike;
  #used = 0;

  constructor(buffer: ArrayBufferLike) {
    this.buffer = buffer;
  }

  /** An array for which there is no room is left to be copied with the message, which would take all of its buffer. */
  readonly place: Place = (array) => {
    if (this.#used + roomFor(array) > this.buffer.byteLength)
      return copyInto(new ArrayBuffer(roomFor(array)), 0, array);
    this.#used += roomFor(array);
    return copyInto(this.buffer, this.#used - roomFor(array), array);
  };
}
