import { platform } from '#files';
import { hasMagic } from '../bytes.js';
import { damaged } from '../damage.js';
import type { BlockCodec } from '../files/platform.js';
import { portableBlockCodec } from './portable.js';

/** The content size that a frame's header states (RFC 8878, 3.1.1.1), or undefined. */
function statedSize(frame: Uint8Array): number | undefined {
  const descriptor = frame[4];
  const isSingleSegment = (descriptor >> 5) & 1;
  const width = [isSingleSegment, 2, 4, 8][descriptor >> 6];
  const start = 6 - isSingleSegment + [0, 1, 2, 4][descriptor & 3];
  if (width === 0) return undefined;
  const size = frame.subarray(start, start + width).reduceRight((high, byte) => high * 256 + byte, 0);
  return width === 2 ? size + 256 : size;
}

export async function loadZstdBlockCodec(): Promise<BlockCodec> {
  const [native, portable] = await Promise.all([platform.codecs.loadZstd?.(), portableBlockCodec('zstd')]);
  return (input, output) => {
    const stated = hasMagic(input, '\x28\xb5\x2f\xfd') && input.length > 8 ? (statedSize(input) ?? output.length) : -1;
    if (stated > output.length) damaged('a block has another length than is stated');
    // The native decoder trusts the size in the first frame, so it gets only blocks where that is the right one.
    if (!native || stated < output.length) return portable(input, output);
    let bytes: Uint8Array | undefined;
    try {
      bytes = native.unpack(input, stated);
    } catch {
      // Its message is a bare number.
    }
    output.set(bytes?.length === stated ? bytes : damaged('the Zstandard data is damaged'));
  };
}
