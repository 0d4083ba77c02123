import type { Execution } from '../api/execution.js';
import { textTable } from '../api/text-table.js';
import { TEXT_FORMATS } from '../formats/text/index.js';
import type { Batch } from '../runtime/column.js';

export const OUTPUT_FORMATS = ['table', 'csv', 'tsv', 'json', 'ndjson'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface OutputOptions {
  readonly format: OutputFormat;
  /** A table shows no more rows than this. The rest are only counted. */
  readonly maxRows: number;
  readonly signal: AbortSignal;
  /** Is called before each write. */
  onWrite(): void;
}

const WRITERS = {
  csv: { name: 'csv', options: {} },
  tsv: { name: 'csv', options: { delimiter: '\t' } },
  json: { name: 'json', options: { newlineDelimited: false } },
  ndjson: { name: 'json', options: { newlineDelimited: true } },
};

/** Settles once standard output has taken the data, so that a slow reader holds the query back. */
function print(data: string | Uint8Array, { onWrite }: OutputOptions): Promise<void> {
  onWrite();
  return new Promise((resolve) => process.stdout.write(data, () => resolve()));
}

async function printTable(execution: Execution, options: OutputOptions): Promise<number> {
  const shown: Batch[] = [];
  let count = 0;
  for await (const { length, columns } of execution.stream({ signal: options.signal })) {
    if (count < options.maxRows) shown.push({ length: Math.min(length, options.maxRows - count), columns });
    count += length;
  }
  await print(`${textTable(execution.schema, shown)}\n`, options);
  return count;
}

/** Prints a result to standard output, and gives the number of its rows. */
export async function printResult(execution: Execution, options: OutputOptions): Promise<number> {
  if (options.format === 'table') return printTable(execution, options);
  const { name, options: formatOptions } = WRITERS[options.format];
  const format = await TEXT_FORMATS.find((candidate) => candidate.name === name)?.load();
  const { warn, cast } = execution.session.files;
  const open = async () =>
    format?.createWriter?.(
      { name: 'standard output', write: (bytes) => print(bytes, options) },
      { schema: execution.schema, options: formatOptions, warn, cast },
    );

  // A query that fails before its first row prints nothing, not even a header.
  let writer: Awaited<ReturnType<typeof open>>;
  let count = 0;
  for await (const batch of execution.stream({ signal: options.signal })) {
    writer ??= await open();
    await writer?.write(batch);
    count += batch.length;
  }
  await (writer ?? (await open()))?.finish();
  return count;
}
