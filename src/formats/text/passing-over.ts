import type { ReadContext } from '../file-format.js';
import type { Flaw } from './flaw.js';
import type { TextFile } from './text-file.js';
import type { TextWindow } from './window.js';

/** Notes a bad record, which stands in the window from `start` up to the window's position. */
export type PassOver = (flaw: Flaw, start: number) => void;

export const IGNORE_ERRORS = { ignoreErrors: true };

function countLineEnds(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) count++;
  return count;
}

/** Undefined without `ignoreErrors`. Lines are counted as they go by, since a pipe cannot be read again to find them. */
export async function passingOver(
  text: TextFile,
  window: TextWindow,
  { passedOver }: ReadContext,
): Promise<PassOver | undefined> {
  if (!passedOver) return undefined;
  let { line } = await text.placeOf(window.offset);
  let counted = window.offset;
  // A CR at the end of the last window, which was counted, may be half of a line end.
  let endsInReturn = false;
  const countTo = (position: number): void => {
    if (endsInReturn && window.bytes[0] === 10) line--;
    endsInReturn = false;
    line += countLineEnds(window.bytes, counted - window.offset, position);
    counted = window.offset + position;
  };
  window.beforeAdvance = () => {
    if (!passedOver.wantsPlaces) return;
    countTo(window.position);
    endsInReturn = window.position === window.end && window.bytes[window.end - 1] === 13;
  };
  return (flaw, start) =>
    passedOver.add(() => {
      countTo(start);
      let end = window.position;
      while (end > start && window.bytes[end - 1] <= 32) end--;
      const last = line + countLineEnds(window.bytes, start, end);
      return `${text.name}, ${last > line ? `lines ${line} to ${last}` : `line ${line}`}: ${flaw.summary}`;
    });
}
