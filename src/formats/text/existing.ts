import { fail } from '../../runtime/errors.js';
import type { WriteContext } from '../file-format.js';
import { TextFile, withWindow } from './text-file.js';

export interface ExistingText {
  readonly text: TextFile;
  /** Its last two characters. */
  readonly ending: string;
}

/** The file that rows are added to, unless there is none or it holds no text. */
export async function existingText(context: WriteContext): Promise<ExistingText | undefined> {
  if (context.existing === undefined) return undefined;
  const text = await TextFile.open(context.existing, { ...context, warn() {} });
  if (text.encoding !== 'utf-8')
    fail('FORMAT', `Rows can only be added to UTF-8, but ${text.name} is in ${text.encoding}`);
  const ending = await withWindow(text.window(Math.max((text.end ?? 0) - 2, text.start)), async (window) => {
    while (!window.isLast) {
      window.position = window.end - 2;
      await window.advance();
    }
    return String.fromCharCode(...window.bytes.subarray(Math.max(window.end - 2, 0), window.end));
  });
  return ending === '' ? undefined : { text, ending };
}
