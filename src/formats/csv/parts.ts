import { type TextFile, withWindow } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import { type Dialect, NONE, SPACE, TAB } from './dialect.js';
import type { Layout } from './layout.js';

const PART_BYTES = 1 << 24;
const LOOK_AHEAD_BYTES = 1 << 18;

/**
 * The first line start in the window that cannot be inside quotes. If it were, the next lone quote would close the field,
 * and so be followed by a delimiter or a line end. Where no quote is in sight, it is taken to be outside: were a field so
 * long, the part before it would end in an open quote and fail the scan.
 */
function findRowStart({ bytes, end }: TextWindow, { delimiter, quote, lineEnds }: Dialect): number | undefined {
  const text = bytes.subarray(0, end);
  for (let start = text.indexOf(lineEnds[0]) + 1; start > 0 && start < end / 2; ) {
    let close = quote === NONE ? -1 : text.indexOf(quote, start);
    while (close >= 0 && text[close + 1] === quote) close = text.indexOf(quote, close + 2);
    if (close < 0) return start;
    if (![delimiter, ...lineEnds, SPACE, TAB, undefined].includes(text[close + 1])) return start;
    start = text.indexOf(lineEnds[0], close) + 1;
  }
  return undefined;
}

/** The offsets that cut the rows into parts which can be read apart, the first and the last included. */
export async function partBounds(
  text: TextFile,
  layout: Layout,
  hasLineBreaks: boolean,
): Promise<(number | undefined)[]> {
  const { end } = text;
  const bounds = [layout.start];
  if (end !== undefined && !hasLineBreaks && layout.dialect.escape === NONE) {
    for (let near = layout.start + PART_BYTES; near < end - PART_BYTES / 2; near += PART_BYTES) {
      const window = text.window(near, end, LOOK_AHEAD_BYTES);
      const found = await withWindow(window, () => findRowStart(window, layout.dialect));
      if (found !== undefined) bounds.push(near + found);
    }
  }
  return [...bounds, end];
}
