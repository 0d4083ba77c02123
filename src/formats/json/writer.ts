import { fail } from '../../runtime/errors.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { cellPrinter, writeRows, writeText } from '../text/encode-rows.js';
import { existingText } from '../text/existing.js';
import { HEAD_BYTES, withWindow } from '../text/text-file.js';
import { Cursor, OPEN_OBJECT } from './cursor.js';
import { memberPrinters } from './print.js';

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

export async function createJsonWriter(file: OutputFile, context: WriteContext): Promise<FileWriter> {
  const { options, schema } = context;
  if (options.encoding !== undefined && !/^utf-?8$/i.test(options.encoding as string)) {
    fail('PLAN', `JSON is written as UTF-8, not as ${options.encoding}`);
  }
  const isArray = options.newlineDelimited === false;
  const printers = memberPrinters(schema).map((print, position) => cellPrinter(schema[position].type, print));
  let rows = 0;
  const printRow = (cells: readonly string[]): string =>
    isArray ? `${rows++ === 0 ? '' : ','}\n{${cells.join()}}` : `{${cells.join()}}\n`;
  await writeText(file, await opening(context, isArray));
  return {
    write: (batch) => writeRows(file, batch, printers, printRow),
    finish: () => writeText(file, isArray ? '\n]\n' : ''),
  };
}
