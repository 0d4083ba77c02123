// Decoders in plain JavaScript, for where the platform has none.

import { damaged } from '../damage.js';
import type { BlockCodec, StreamCodec } from '../files/platform.js';

type DecoderClass = new (onData: (piece: Uint8Array) => void) => { push(input: Uint8Array, isLast: boolean): unknown };

/** A decoder unpacks all that it is given, so it is fed in slices that cannot grow beyond some tens of megabytes. */
const DECODERS = {
  gzip: { sliceBytes: 32768, load: async (): Promise<DecoderClass> => (await import('fflate')).Gunzip },
  deflate: { sliceBytes: 32768, load: async (): Promise<DecoderClass> => (await import('fflate')).Inflate },
  zstd: { sliceBytes: 2048, load: async (): Promise<DecoderClass> => (await import('fzstd')).Decompress },
};

function start(
  Decoder: DecoderClass,
  sliceBytes: number,
): (input: Uint8Array, isLast: boolean) => Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const decoder = new Decoder((piece) => pieces.push(piece));
  return function* (input, isLast) {
    for (let from = 0; from < input.length; from += sliceBytes) {
      decoder.push(input.subarray(from, from + sliceBytes), isLast && from + sliceBytes >= input.length);
      yield* pieces.splice(0);
    }
  };
}

export function portableStreamCodec(name: keyof typeof DECODERS): StreamCodec {
  return async function* (input) {
    const decode = start(await DECODERS[name].load(), DECODERS[name].sliceBytes);
    let held: Uint8Array | undefined;
    for await (const chunk of input) {
      if (held) yield* decode(held, false);
      held = chunk;
    }
    if (held) yield* decode(held, true);
  };
}

export async function portableBlockCodec(name: keyof typeof DECODERS): Promise<BlockCodec> {
  const Decoder = await DECODERS[name].load();
  return (input, output) => {
    let length = 0;
    for (const piece of start(Decoder, DECODERS[name].sliceBytes)(input, true)) {
      length += piece.length;
      if (length > output.length) break;
      output.set(piece, length - piece.length);
    }
    if (length !== output.length) damaged('a block has another length than is stated');
  };
}
