import type { BlockPacker } from '../../codecs/block-packers.js';
import { FRAGMENT_BYTES, type FragmentPacker, packSnappy } from '../../codecs/snappy-pack.js';
import { kernelsFor, loadArena, ScanSpace } from '../arena.js';

/** Each thread keeps these for good. */
let buffers: { space: ScanSpace; input: Uint8Array; output: Uint8Array; table: Uint16Array } | undefined;

/** It gives the same bytes as `packSnappy`, by a kernel if there is one. */
export async function loadSnappyPacker(): Promise<BlockPacker> {
  await loadArena();
  if (!buffers) {
    const space = new ScanSpace();
    const [input, output] = [1, 1.25].map((factor) => space.allocate(Uint8Array, factor * FRAGMENT_BYTES));
    buffers = { space, input, output, table: space.allocate(Uint16Array, 2 ** 14) };
  }
  const { input, output, table } = buffers;
  const kernels = kernelsFor(input, output) && kernelsFor(table);
  if (!kernels) return packSnappy;
  const packFragment: FragmentPacker = (fragment, target, at) => {
    input.set(fragment);
    const length = kernels.packSnappy(input.byteOffset, fragment.length, table.byteOffset, output.byteOffset);
    target.set(output.subarray(0, length), at);
    return at + length;
  };
  return (bytes) => packSnappy(bytes, packFragment);
}
