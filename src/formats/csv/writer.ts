import { fail } from '../../runtime/errors.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { matchColumns } from '../table/merge-schemas.js';
import { existingText } from '../text/existing.js';
import { sampleSize } from '../text/sample.js';
import { textWriter, writeText } from '../text/text-writer.js';
import type { SharedWriteContext } from '../writing/encoding-queue.js';
import { COMMA, type Dialect, impliedDelimiter, statedDialect, unescaped } from './dialect.js';
import { inferColumns } from './infer.js';
import { detectLayout } from './layout.js';
import { type CsvSetup, csvEncoder, headerLine } from './row-style.js';

interface Style {
  readonly dialect: Dialect;
  readonly terminator: string;
  /** What comes before the first row that is added to a file. Undefined for a new file. */
  readonly joint?: string;
  /** For each field of a row that is added under a header, the position of its column, or -1. */
  readonly columns?: readonly number[];
  /** By position, the columns that are to have decimal commas. */
  readonly hasDecimalComma: (position: number) => boolean;
}

/** The file may have changed since the table was made, and it is read by its names. */
function columnsUnder(names: readonly string[], schema: WriteContext['schema']): number[] {
  const columns = matchColumns(
    names.map((name) => ({ name })),
    schema,
  );
  const missing = schema.find((_, position) => !columns.includes(position));
  if (missing)
    fail('FORMAT', `it has no column ${missing.name} any more, but ${names.join(', ')}. Register the table again`);
  return columns;
}

async function styleOf(file: OutputFile, context: WriteContext): Promise<Style> {
  const { options, schema } = context;
  const stated = options.terminator ? unescaped(options.terminator as string) : undefined;
  const hasDecimalComma = (): boolean => options.decimalSeparator === ',';
  const existing = await existingText(context);
  if (existing === undefined) {
    const dialect = statedDialect(options);
    const delimiter = options.delimiter === undefined ? (impliedDelimiter(file.name) ?? COMMA) : dialect.delimiter;
    return { dialect: { ...dialect, delimiter }, terminator: stated ?? '\n', hasDecimalComma };
  }
  const { text, ending } = existing;
  const quiet = { ...context, warn() {} };
  try {
    const layout = await detectLayout(text, quiet, context.declared ? schema.map(({ name }) => name) : undefined);
    const columns = layout.names.length > 0 ? columnsUnder(layout.names, schema) : undefined;
    const { verdicts } = await inferColumns(text, layout, sampleSize(options), quiet);
    const terminator = stated ?? (ending === '\r\n' ? ending : '\n');
    return {
      dialect: layout.dialect,
      terminator,
      columns,
      joint: layout.dialect.lineEnds.includes(ending.charCodeAt(ending.length - 1)) ? '' : terminator,
      hasDecimalComma: (position) =>
        hasDecimalComma() || verdicts[columns?.indexOf(position) ?? -1]?.spelling.decimalSeparator === ',',
    };
  } catch (error) {
    throw await text.explain(error);
  }
}

export async function createCsvWriter(file: OutputFile, context: SharedWriteContext): Promise<FileWriter> {
  const { options, schema } = context;
  if (options.encoding !== undefined && !/^utf-?8$/i.test(options.encoding as string)) {
    fail('PLAN', `CSV is written as UTF-8, not as ${options.encoding}. The bom option marks it so for spreadsheets`);
  }
  const { dialect, terminator, joint, columns, hasDecimalComma } = await styleOf(file, context);
  const setup: CsvSetup = {
    format: 'csv',
    schema,
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => Object(value) !== value)),
    dialect,
    terminator,
    isAdded: joint !== undefined,
    columns,
    decimalCommas: schema.map((_, position) => hasDecimalComma(position)),
  };
  const writer = textWriter(file, csvEncoder(setup), setup, context.queue);
  const header = options.hasHeader === false || columns ? '' : headerLine(setup);
  await writeText(file, (joint ?? (options.bom ? '\ufeff' : '')) + header);
  return writer;
}
