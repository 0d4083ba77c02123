import { checkCancelled } from '../damage.js';
import type { ReadContext } from '../file-format.js';
import type { SampleSize } from '../text/sample.js';
import { type TextFile, withWindow } from '../text/text-file.js';
import { Records } from './records.js';
import { Shape } from './shape.js';

/** The name of the one column of a file whose records are not objects. */
export const BARE_COLUMN = 'value';

export interface Sample {
  readonly shape: Shape;
  readonly rows: number;
  readonly bytes: number;
  readonly isComplete: boolean;
}

export function takeSample(text: TextFile, size: SampleSize, { options, signal }: ReadContext): Promise<Sample> {
  return withWindow(text.window(), async (window) => {
    const records = new Records(
      text,
      window,
      options.newlineDelimited === true,
      options.ignoreErrors ? () => {} : undefined,
    );
    const [all, objects] = [new Shape(), new Shape()];
    let [rows, objectCount] = [0, 0];
    const read = (): void => {
      const { cursor } = records;
      const start = cursor.at;
      if (options.ignoreErrors && cursor.kind() === 'object') {
        objects.add(cursor, 0);
        objectCount++;
        cursor.at = start;
      }
      all.add(cursor, 0);
    };
    const sample = (isComplete: boolean): Sample => ({
      // Among objects, a stray number or string is a bad record.
      shape: objectCount > 0 && 2 * objectCount >= rows ? objects : all,
      rows,
      bytes: window.offset + window.position,
      isComplete,
    });
    for (; ; await window.advance()) {
      checkCancelled(signal);
      while (records.next(read)) {
        if (++rows >= size.rows || window.offset + window.position > size.bytes) return sample(false);
      }
      if (window.isLast) return sample(true);
    }
  });
}

export const hasBareRecords = ({ kinds }: Shape): boolean => kinds.size > Number(kinds.has('object'));

export function estimatedRows(text: TextFile, { isComplete, rows, bytes }: Sample): number {
  return isComplete ? rows : Math.ceil((text.estimatedBytes / bytes) * rows);
}
