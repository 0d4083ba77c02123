import { UTF8 } from '../../types/sql-type.js';
import type { FileFormat } from '../file-format.js';
import { batchCapacity, type RowParser, readBatches } from './batches.js';
import { StringSink } from './string-sink.js';
import { type TextFile, withText } from './text-file.js';

const BYTES_PER_LINE = 80;
const [LINE_FEED, RETURN] = [10, 13];

function lineParser(text: TextFile, columns: number, capacity: number): RowParser {
  const sink = new StringSink(capacity);
  return {
    sinks: new Array(columns).fill(sink),
    capacity,
    parse(window, first, stop) {
      const bytes = window.bytes.subarray(0, window.end);
      let row = first;
      for (; row < stop && window.position < window.end; row++) {
        const [start, feed] = [window.position, bytes.indexOf(LINE_FEED, window.position)];
        if (feed < 0 && !window.isLast) break;
        const end = feed < 0 ? window.end : feed > start && bytes[feed - 1] === RETURN ? feed - 1 : feed;
        if (columns > 0 && (start === end || !sink.add(window, start, end, row)))
          sink.set(row, text.decode(window, start, end));
        window.position = feed < 0 ? window.end : feed + 1;
      }
      return row;
    },
  };
}

/** Any text, as one column with a row for each line. No extension stands for it. */
export const lines: FileFormat = {
  name: 'lines',
  extensions: [],
  compressible: true,
  sequential: true,
  options: { encoding: 'string' },
  open: (file, context) =>
    withText(file, context, async (text) => ({
      schema: [{ name: 'line', type: UTF8, nullable: true }],
      estimatedRows: Math.ceil(text.estimatedBytes / BYTES_PER_LINE),
      scan: (request) =>
        readBatches(
          text,
          text.window(),
          lineParser(text, request.columns.length, batchCapacity(text, request)),
          request,
        ),
    })),
};
