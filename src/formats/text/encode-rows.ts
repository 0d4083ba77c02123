import { type Batch, type Column, valueAt } from '../../runtime/column.js';
import { type StringPool, stringAt } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import type { OutputFile } from '../file-format.js';

/** Text is written once it is this long, so that a batch of long rows never has to fit one string. */
const FLUSH_UNITS = 1 << 18;

const encoder = new TextEncoder();

/** Gives the text of each row of a column. */
export type CellPrinter = (column: Column, length: number) => (row: number) => string;

/** `print` also gets the NULLs. Each entry of a pool that batches share is printed once. */
export function cellPrinter(type: SqlType, print: (value: Value) => string): CellPrinter {
  const isBoolean = type.kind === 'boolean';
  let known: { pool: StringPool; texts: (string | undefined)[] } | undefined;
  return (column, length) => {
    const { pool, nulls, values } = column;
    if (pool === undefined || 2 * pool.size > length) return (row) => print(valueAt(column, row, isBoolean));
    if (known?.pool !== pool) known = { pool, texts: new Array(pool.size) };
    const { texts } = known;
    return (row) => {
      const code = values[row] as number;
      if (nulls?.[row]) return print(null);
      texts[code] ??= print(stringAt(pool, code));
      return texts[code];
    };
  };
}

export async function writeText(file: OutputFile, text: string): Promise<void> {
  if (text !== '') await file.write(encoder.encode(text));
}

/** Writes the line that `printRow` makes of each row's cells. */
export async function writeRows(
  file: OutputFile,
  { columns, length }: Batch,
  printers: readonly CellPrinter[],
  printRow: (cells: readonly string[]) => string,
): Promise<void> {
  const cellsOf = printers.map((printer, position) => printer(columns[position], length));
  const cells = cellsOf.map(() => '');
  let text = '';
  for (let row = 0; row < length; row++) {
    for (let position = 0; position < cells.length; position++) cells[position] = cellsOf[position](row);
    text += printRow(cells);
    if (text.length < FLUSH_UNITS) continue;
    await writeText(file, text);
    text = '';
  }
  await writeText(file, text);
}
