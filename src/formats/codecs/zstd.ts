import { platform } from '#files';
import { concatBytes, viewOf } from '../bytes.js';
import { damaged } from '../damage.js';
import type { BlockCodec, NativeZstd, StreamCodec } from '../files/platform.js';
import { fillBlock } from './portable.js';
import { Xxh64 } from './xxh64.js';
import { beginsFrame, type FrameHeader, type FramePart, FrameSplitter, readFrameHeader } from './zstd-frames.js';

/** A frame that states no more than this is unpacked in one call. */
const WHOLE_FRAME_BYTES = 2 ** 23;

const refuse = (): never => damaged('the Zstandard data is damaged, or does not match its checksum');

function unpackWhole(native: NativeZstd, frame: Uint8Array, size: number): Uint8Array {
  const bytes = native.unpack(frame, size);
  return bytes?.length === size ? bytes : refuse();
}

/** Unpacks the parts of one frame in plain JavaScript. fzstd checks neither the size nor the checksum. */
function frameDecoder(fzstd: typeof import('fzstd'), header: FrameHeader): (part: FramePart) => Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const hash = header.hasChecksum ? new Xxh64() : undefined;
  let size = 0;
  const decoder = new fzstd.Decompress((piece) => {
    pieces.push(piece);
    hash?.update(piece);
    size += piece.length;
  });
  return ({ bytes, isLast }) => {
    decoder.push(bytes, isLast);
    if (isLast && size !== (header.size ?? size)) refuse();
    if (isLast && hash && hash.lowWord() !== viewOf(bytes).getUint32(bytes.length - 4, true)) refuse();
    return pieces.splice(0);
  };
}

function* unpackPortably(fzstd: typeof import('fzstd'), input: Uint8Array): Generator<Uint8Array> {
  const splitter = new FrameSplitter();
  let decode: ReturnType<typeof frameDecoder> | undefined;
  for (const part of splitter.push(input)) {
    decode ??= frameDecoder(fzstd, part.header);
    yield* decode(part);
    if (part.isLast) decode = undefined;
  }
  splitter.end();
}

export async function loadZstdBlockCodec(): Promise<BlockCodec> {
  const [native, fzstd] = await Promise.all([platform.codecs.loadZstd?.(), import('fzstd')]);
  return (input, output) => {
    const stated = beginsFrame(input) && input.length > 8 ? (readFrameHeader(input).size ?? output.length) : -1;
    if (stated > output.length) damaged('a block has another length than is stated');
    // The native decoder trusts the size in the first frame, so it gets only blocks where that is the right one.
    if (native && stated === output.length) output.set(unpackWhole(native, input, stated));
    else fillBlock(output, unpackPortably(fzstd, input));
  };
}

async function* partsOf(input: AsyncIterable<Uint8Array>): AsyncGenerator<FramePart> {
  const splitter = new FrameSplitter();
  for await (const chunk of input) yield* splitter.push(chunk);
  splitter.end();
}

/** Takes no more from `later` than the rest of the frame. */
async function* frameFrom(first: FramePart, later: AsyncIterator<FramePart>): AsyncGenerator<FramePart> {
  for (let part = first; ; part = (await later.next()).value) {
    yield part;
    if (part.isLast) return;
  }
}

async function* bytesOf(parts: AsyncIterable<FramePart>): AsyncGenerator<Uint8Array> {
  for await (const { bytes } of parts) yield bytes;
}

async function* unpackFrame(header: FrameHeader, parts: AsyncIterable<FramePart>): AsyncGenerator<Uint8Array> {
  const { loadZstd, streamZstdFrame } = platform.codecs;
  if (loadZstd && header.size !== undefined && header.size <= WHOLE_FRAME_BYTES) {
    const held: Uint8Array[] = [];
    for await (const { bytes } of parts) held.push(bytes);
    yield unpackWhole(await loadZstd(), concatBytes(held), header.size);
  } else if (streamZstdFrame) yield* streamZstdFrame(bytesOf(parts));
  else {
    const decode = frameDecoder(await import('fzstd'), header);
    for await (const part of parts) yield* decode(part);
  }
}

export const unpackZstd: StreamCodec = async function* (input) {
  const parts = partsOf(input);
  for await (const first of parts) yield* unpackFrame(first.header, frameFrom(first, parts));
};
