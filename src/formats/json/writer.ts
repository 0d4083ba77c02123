import { fail } from '../../runtime/errors.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { existingText } from '../text/existing.js';
import { HEAD_BYTES, withWindow } from '../text/text-file.js';
import { textWriter, writeText } from '../text/text-writer.js';
import type { SharedWriteContext } from '../writing/encoding-queue.js';
import { Cursor, OPEN_OBJECT } from './cursor.js';
import { type JsonSetup, jsonEncoder } from './row-style.js';

/** What comes before the first row. */
async function opening(context: WriteContext, isArray: boolean): Promise<string> {
  const existing = await existingText(context);
  if (existing === undefined) return isArray ? '[' : '';
  const { text, ending } = existing;
  const first = await withWindow(text.window(text.start, text.end, HEAD_BYTES), (window) => new Cursor(window).peek());
  if (isArray || (first !== OPEN_OBJECT && first !== 0)) {
    fail('FORMAT', `Rows can only be added to JSON with one object on each line, which ${text.name} is not`);
  }
  return ending.endsWith('\n') ? '' : '\n';
}

export async function createJsonWriter(file: OutputFile, context: SharedWriteContext): Promise<FileWriter> {
  const { options, schema } = context;
  if (options.encoding !== undefined && !/^utf-?8$/i.test(options.encoding as string)) {
    fail('PLAN', `JSON is written as UTF-8, not as ${options.encoding}`);
  }
  const isArray = options.newlineDelimited === false;
  const setup: JsonSetup = { format: 'json', schema, isArray };
  // The first row of an array loses its comma.
  let skipped = Number(isArray);
  const write = (bytes: Uint8Array): Promise<void> => {
    const rest = bytes.subarray(skipped);
    skipped = 0;
    return file.write(rest);
  };
  const lines = textWriter({ write }, jsonEncoder(setup), setup, context.queue);
  await writeText(file, await opening(context, isArray));
  return {
    write: lines.write,
    async finish() {
      await lines.finish();
      await writeText(file, isArray ? '\n]\n' : '');
    },
  };
}
