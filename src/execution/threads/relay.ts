// Workers cannot read a user's own arrays. For a table that is scanned in place, the calling thread therefore copies
// slices to them through shared memory, and takes a slice itself whenever all of them have enough to do.
//
// Each worker has a lane of a few slots, which are filled and emptied in turn. The calling thread raises the lane's
// `FILLED` after it has written a slot, and the worker raises `EMPTIED` after it has used the slot's last row. A lane is
// filled only while its worker is working on the job, so no slice is left behind.
//
//   slot    | the header's length | the header, as JSON | the arrays that it lists ...

import type { NumberArray } from '../../runtime/column.js';
import { poolOfBytes, poolOfStrings, type StringPool } from '../../runtime/string-pool.js';
import type { Chunk } from '../../storage/chunk.js';
import type { Slice } from '../../storage/in-place/slices.js';
import { STATES, STOP, WorkerState } from './protocol.js';

export const LANE_SLOTS = 3;
const [FILLED, EMPTIED, IS_CLOSED, LANE_WORDS] = [0, 1, 2, 16];
const WAIT_MILLISECONDS = 5;
const HEADER_BYTES_PER_COLUMN = 256;
/** Dictionaries are copied with the message. */
const MOST_DICTIONARY_BYTES = 2 ** 22;

const KINDS = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array];

export interface Relay {
  readonly lanes: Int32Array;
  /** Lane by lane. */
  readonly slots: readonly ArrayBufferLike[];
  /** The pools that slices reach through codes. */
  readonly pools: readonly StringPool[];
}

/** A piece of the job. Undefined stands for a pause. */
export type RelayedSlice = { readonly piece: number; readonly slice: Slice } | undefined;

type Place = readonly [kind: number, offset: number, length: number];
interface ColumnHeader extends Pick<Chunk, 'words' | 'unsigned'> {
  readonly places: readonly (Place | null)[];
  readonly pool: number;
}

/** A chunk's values, NULL flags, and the offsets and bytes of its plain text. */
function arraysOf({ values, nulls, pool, length }: Chunk): (NumberArray | undefined)[] {
  if (values) return [values as NumberArray, nulls];
  const offsets = pool?.offsets as Int32Array;
  return [undefined, nulls, offsets, pool?.bytes?.subarray(offsets[0], offsets[length])];
}

const headerBytes = ({ chunks }: Slice): number => HEADER_BYTES_PER_COLUMN * (chunks.length + 1);

export function slotBytes(slice: Slice): number {
  const arrays = slice.chunks.flatMap(arraysOf);
  return arrays.reduce((total, array) => total + (array ? array.byteLength + 16 : 0), headerBytes(slice));
}

/** The slices' dictionaries, unless they hold something that is not worth sending to a worker. */
export function relayedPools(slices: readonly Slice[]): StringPool[] | undefined {
  const pools = new Set<StringPool>();
  for (const { values, pool } of slices.flatMap(({ chunks }) => chunks)) {
    if (values && !ArrayBuffer.isView(values)) return undefined;
    if (values && pool) pools.add(pool);
  }
  const bytes = [...pools].reduce((total, { bytes, size }) => total + (bytes?.buffer.byteLength ?? 64 * size), 0);
  return bytes <= MOST_DICTIONARY_BYTES ? [...pools] : undefined;
}

export function createRelay(slots: readonly ArrayBufferLike[], pools: readonly StringPool[]): Relay {
  const lanes = new Int32Array(new SharedArrayBuffer((4 * LANE_WORDS * slots.length) / LANE_SLOTS));
  const bare = ({ strings, offsets, bytes, size }: StringPool): StringPool =>
    strings ? poolOfStrings(strings) : poolOfBytes((offsets as Int32Array).slice(0, size + 1), bytes as Uint8Array);
  return { lanes, slots, pools: pools.map(bare) };
}

function writeSlot(slot: ArrayBufferLike, piece: number, slice: Slice, pools: readonly StringPool[]): void {
  let end = headerBytes(slice);
  const put = (array: NumberArray | undefined): Place | null => {
    if (!array) return null;
    // Shared memory is copied by words only between places that are aligned alike.
    const offset = Math.ceil(end / 8) * 8 + (array.byteOffset % 8);
    new Uint8Array(slot, offset).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    end = offset + array.byteLength;
    return [KINDS.findIndex(({ name }) => name === array[Symbol.toStringTag]), offset, array.length];
  };
  const columns = slice.chunks.map((chunk): ColumnHeader => {
    const { words, unsigned, values, pool } = chunk;
    return { words, unsigned, places: arraysOf(chunk).map(put), pool: values && pool ? pools.indexOf(pool) : -1 };
  });
  const header = new TextEncoder().encode(JSON.stringify([piece, slice.length, columns]));
  new Int32Array(slot, 0, 1)[0] = header.length;
  new Uint8Array(slot, 4).set(header);
}

function startAtZero(offsets: Int32Array): Int32Array {
  for (let row = offsets.length - 1; row >= 0; row--) offsets[row] -= offsets[0];
  return offsets;
}

function readSlot(slot: ArrayBufferLike, pools: readonly StringPool[]): RelayedSlice {
  const header = new Uint8Array(slot, 4, new Int32Array(slot, 0, 1)[0]).slice();
  const [piece, length, columns]: [number, number, ColumnHeader[]] = JSON.parse(new TextDecoder().decode(header));
  const chunks = columns.map(({ words, unsigned, places, pool }): Chunk => {
    const [values, nulls, offsets, bytes] = places.map((place) =>
      place ? new KINDS[place[0]](slot as ArrayBuffer, place[1], place[2]) : undefined,
    ) as [NumberArray?, Uint8Array?, Int32Array?, Uint8Array?];
    const text = offsets && poolOfBytes(startAtZero(offsets), bytes as Uint8Array);
    return { length, values, nulls, words, unsigned, pool: text ?? pools[pool] };
  });
  return { piece, slice: { length, chunks } };
}

/** On the calling thread: gives the slices that it does not hand to a worker. `pools` are its own. */
export function* dealSlices(
  { lanes, slots }: Relay,
  control: Int32Array,
  slices: readonly Slice[],
  pools: readonly StringPool[],
): Generator<RelayedSlice> {
  const starts = Array.from({ length: control.length - STATES }, (_, worker) => worker * LANE_WORDS);
  try {
    for (let piece = 0; piece < slices.length && Atomics.load(control, STOP) === 0; piece++) {
      // Towards the end, no worker may be left with more to do than this thread.
      const most = Math.min(LANE_SLOTS, slices.length - piece - 1);
      const worker = starts.findIndex(
        (lane, index) =>
          Atomics.load(control, STATES + index) === WorkerState.working &&
          lanes[lane + FILLED] - Atomics.load(lanes, lane + EMPTIED) < most,
      );
      if (worker >= 0) {
        const filled = starts[worker] + FILLED;
        writeSlot(slots[worker * LANE_SLOTS + (lanes[filled] % LANE_SLOTS)], piece, slices[piece], pools);
        Atomics.add(lanes, filled, 1);
        Atomics.notify(lanes, filled);
      }
      yield worker >= 0 ? undefined : { piece, slice: slices[piece] };
    }
  } finally {
    for (const lane of starts) {
      Atomics.store(lanes, lane + IS_CLOSED, 1);
      Atomics.notify(lanes, lane + FILLED);
    }
  }
}

/** On a worker: gives the slices of its lane. */
export function* takeSlices({ lanes, slots, pools }: Relay, worker: number): Generator<RelayedSlice> {
  const lane = worker * LANE_WORDS;
  for (let taken = 0; ; ) {
    const isClosed = Atomics.load(lanes, lane + IS_CLOSED) === 1;
    if (Atomics.load(lanes, lane + FILLED) > taken) {
      yield readSlot(slots[worker * LANE_SLOTS + (taken % LANE_SLOTS)], pools);
      Atomics.store(lanes, lane + EMPTIED, ++taken);
    } else if (isClosed) return;
    else if (Atomics.wait(lanes, lane + FILLED, taken, WAIT_MILLISECONDS) === 'timed-out') yield undefined;
  }
}
