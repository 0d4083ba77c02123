import type { Execution } from '../api/execution.js';
import { textTable } from '../api/text-table.js';
import { encodeRows } from '../formats/index.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';

export const TEXT_OUTPUTS = ['table', 'csv', 'tsv', 'json', 'ndjson'] as const;
export const BINARY_OUTPUTS = ['parquet', 'arrow'] as const;
export type OutputFormat = (typeof TEXT_OUTPUTS)[number] | (typeof BINARY_OUTPUTS)[number];

export const isBinary = (format: OutputFormat): boolean => BINARY_OUTPUTS.some((name) => name === format);

export interface OutputOptions {
  readonly format: OutputFormat;
  /** A table shows no more rows than this. The rest are only counted. */
  readonly maxRows: number;
  /** A table is fitted to the terminal. */
  readonly isFitted: boolean;
  readonly signal: AbortSignal;
  print(data: string | Uint8Array): Promise<void>;
}

const WRITERS = {
  csv: { name: 'csv', options: {} },
  tsv: { name: 'csv', options: { delimiter: '\t' } },
  json: { name: 'json', options: { newlineDelimited: false } },
  ndjson: { name: 'json', options: { newlineDelimited: true } },
  parquet: { name: 'parquet', options: {} },
  arrow: { name: 'arrow', options: {} },
};

async function printTable(execution: Execution, { maxRows, signal, print }: OutputOptions): Promise<number> {
  const shown: Batch[] = [];
  let count = 0;
  for await (const { length, columns } of execution.stream({ signal })) {
    if (count < maxRows) shown.push({ length: Math.min(length, maxRows - count), columns });
    count += length;
  }
  await print(`${textTable(execution.schema, shown)}\n`);
  return count;
}

async function printFitted(execution: Execution, { maxRows, signal, print }: OutputOptions): Promise<number> {
  const { ResultEnds, terminalTable } = await import('./terminal-table.js');
  const ends = new ResultEnds(maxRows);
  for await (const batch of execution.stream({ signal })) ends.add(batch);
  const style = { width: process.stdout.columns || 80, hasColors: process.stdout.hasColors() };
  await print(`${terminalTable(execution.schema, ends, style)}\n`);
  return ends.count;
}

/** Prints a result to standard output, and gives the number of its rows. */
export async function printResult(execution: Execution, options: OutputOptions): Promise<number> {
  const { format, signal, print } = options;
  if (format === 'table') return (options.isFitted ? printFitted : printTable)(execution, options);
  if (isBinary(format) && process.stdout.isTTY)
    fail('IO', `A terminal cannot show ${format}. Send the output to a file or a pipe`);
  const { name, options: formatOptions } = WRITERS[format];
  const request = { format: name, options: formatOptions, schema: execution.schema, signal, isPrompt: true };
  return encodeRows(
    { name: 'standard output', write: print },
    execution.stream({ signal }),
    request,
    execution.session.files,
  );
}
