// Reading several ranges of a file. A file that is far away fetches them together; for any other this costs nothing.

import type { ByteRange, InputFile } from './file-format.js';

/** How far `withReadAhead` fetches beyond the step in hand. */
const AHEAD_BYTES = 2 ** 25;
/** Small steps are fetched together up to this size, so that their ranges can merge. */
const GROUP_BYTES = 2 ** 20;
/** A step that needs more is not held in memory at once: its reads are sent as they come. */
const MAX_STEP_BYTES = 2 ** 28;

/** The bytes of each range. As with `read`, never write to them. */
export async function readRanges(file: InputFile, ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
  const release = file.prefetch?.(ranges);
  try {
    return await Promise.all(ranges.map(({ offset, length }) => file.read(offset, length)));
  } finally {
    release?.();
  }
}

/**
 * Gives the steps of a scan, such as its row groups, in order. While one is in hand, `file.read` finds its ranges
 * fetched or on their way, and those of the next steps are being fetched.
 */
export function* withReadAhead<Step>(
  file: InputFile,
  steps: readonly Step[],
  rangesOf: (step: Step) => readonly ByteRange[],
): Generator<Step> {
  if (!file.prefetch) return yield* steps;
  const groups: { readonly end: number; readonly bytes: number; release(): void }[] = [];
  let [next, held] = [0, 0];
  try {
    for (const [index, step] of steps.entries()) {
      if (groups[0]?.end === index) {
        held -= groups[0].bytes;
        groups.shift()?.release();
      }
      while (next < steps.length && (groups.length === 0 || held - groups[0].bytes < AHEAD_BYTES)) {
        const ranges: ByteRange[] = [];
        let bytes = 0;
        while (next < steps.length && bytes < GROUP_BYTES) {
          for (const range of rangesOf(steps[next++])) {
            ranges.push(range);
            bytes += range.length;
          }
        }
        groups.push({ end: next, bytes, release: file.prefetch(bytes > MAX_STEP_BYTES ? [] : ranges) });
        held += bytes;
      }
      yield step;
    }
  } finally {
    for (const { release } of groups) release();
  }
}
