// Deflate and gzip in plain JavaScript, for where the platform has no codec.

import { concatBytes, viewOf } from '../bytes.js';
import { damaged } from '../damage.js';
import type { BlockCodec, StreamCodec } from '../files/platform.js';
import { crc32 } from './checksums.js';

type Fflate = typeof import('fflate');
type Push = (slice: Uint8Array, isLast: boolean) => void;

/** A decoder unpacks all that it is given, so it is fed in slices that cannot grow beyond some tens of megabytes. */
const SLICE_BYTES = 32768;
/** Room for a slice, the longest header with an extra field, and the trailer before that. */
const RECENT_BYTES = 2 ** 17;

function startDeflate({ Inflate }: Fflate, onData: (piece: Uint8Array) => void): Push {
  const decoder = new Inflate(onData);
  return (slice, isLast) => decoder.push(slice, isLast);
}

/** Each member ends with the CRC-32 and the size of its content (RFC 1952), which fflate passes over. */
function startGzip({ Gunzip }: Fflate, onData: (piece: Uint8Array) => void): Push {
  let recent: Uint8Array = new Uint8Array(0);
  let [pushed, checksum, size] = [0, 0, 0];
  const decoder = new Gunzip((piece) => {
    checksum = crc32(piece, checksum);
    size = (size + piece.length) >>> 0;
    onData(piece);
  });
  const checkMember = (end: number): void => {
    const [view, at] = [viewOf(recent), recent.length - (pushed - end) - 8];
    if (at < 0 || view.getUint32(at, true) !== checksum || view.getUint32(at + 4, true) !== size)
      damaged('the gzip data is cut short, or does not match its checksum');
    [checksum, size] = [0, 0];
  };
  decoder.onmember = checkMember;
  return (slice, isLast) => {
    recent = concatBytes([recent.subarray(-RECENT_BYTES), slice]);
    pushed += slice.length;
    decoder.push(slice, isLast);
    if (isLast) checkMember(pushed);
  };
}

const DECODERS = { gzip: startGzip, deflate: startDeflate };

function start(
  fflate: Fflate,
  name: keyof typeof DECODERS,
): (input: Uint8Array, isLast: boolean) => Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const push = DECODERS[name](fflate, (piece) => pieces.push(piece));
  return function* (input, isLast) {
    for (let from = 0; from < input.length; from += SLICE_BYTES) {
      push(input.subarray(from, from + SLICE_BYTES), isLast && from + SLICE_BYTES >= input.length);
      yield* pieces.splice(0);
    }
  };
}

export function portableStreamCodec(name: keyof typeof DECODERS): StreamCodec {
  return async function* (input) {
    const decode = start(await import('fflate'), name);
    let held: Uint8Array | undefined;
    for await (const chunk of input) {
      if (chunk.length === 0) continue;
      if (held) yield* decode(held, false);
      held = chunk;
    }
    if (held) yield* decode(held, true);
  };
}

/** The pieces must fill `output` exactly. */
export function fillBlock(output: Uint8Array, pieces: Iterable<Uint8Array>): void {
  let length = 0;
  for (const piece of pieces) {
    length += piece.length;
    if (length > output.length) break;
    output.set(piece, length - piece.length);
  }
  if (length !== output.length) damaged('a block has another length than is stated');
}

export async function portableBlockCodec(name: keyof typeof DECODERS): Promise<BlockCodec> {
  const fflate = await import('fflate');
  return (input, output) => fillBlock(output, start(fflate, name)(input, true));
}

export async function portableDeflaters(): Promise<
  (level: number | undefined) => (block: Uint8Array, isLast: boolean) => Uint8Array
> {
  const { Deflate } = await import('fflate');
  return (level) => {
    const pieces: Uint8Array[] = [];
    const encoder = new Deflate({ level: (level ?? 6) as 6 }, (piece) => pieces.push(piece));
    return (block, isLast) => {
      encoder.push(block, isLast);
      return concatBytes(pieces.splice(0));
    };
  };
}
