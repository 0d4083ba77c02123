import type { Batch } from '../../runtime/column.js';
import { type ColumnDefinition, type SqlType, UTF8 } from '../../types/sql-type.js';
import type { FileReader, FileScan, InputFile, ReadContext } from '../file-format.js';
import { matchColumns } from '../table/merge-schemas.js';
import { batchCapacity, readBatches } from '../text/batches.js';
import { statedTypes } from '../text/column-types.js';
import type { Spelling } from '../text/convert.js';
import { passingOver } from '../text/passing-over.js';
import { sampleSize } from '../text/sample.js';
import { type TextFile, withText } from '../text/text-file.js';
import { type Inference, inferColumns } from './infer.js';
import { detectLayout, estimatedRows } from './layout.js';
import { partBounds } from './parts.js';
import { patternOption } from './patterns.js';
import { type Field, RowReader } from './row-reader.js';
import type { CsvFindings } from './table-inference.js';
import { spellingAmong, type Verdict } from './verdict.js';

/** With the types given, a sample only has to show how numbers and dates are written. */
const SPELLING_SAMPLE = { rows: 1000, bytes: 1 << 18 };

/** A range of the text, and how its values are written, so that no part samples the file again. */
interface Part {
  readonly start: number;
  readonly end: number | undefined;
  readonly fields: readonly Field[];
}

function spellingOf(type: SqlType, found: Verdict['spelling'], isGuessed: boolean, context: ReadContext): Spelling {
  const { options } = context;
  const stated = { decimalSeparator: options.decimalSeparator, dateOrder: options.dateOrder } as Partial<Spelling>;
  return {
    isGuessed,
    decimalSeparator: stated.decimalSeparator ?? found.decimalSeparator,
    hasThousands: stated.decimalSeparator !== undefined || found.hasThousands,
    dateOrder: stated.dateOrder ?? found.dateOrder,
    pattern: found.pattern ?? patternOption(type, options),
    sessionZone: isGuessed && type.kind === 'timestamp' ? context.timeZone : undefined,
  };
}

async function openText(text: TextFile, context: ReadContext): Promise<FileReader> {
  const { options, tableSchema = [], declared } = context;
  const layout = await detectLayout(text, context, declared ? tableSchema.map(({ name }) => name) : undefined);
  const stated = statedTypes(options);
  const size = declared && !(options.schemaInferMaxRec || options.inferAll) ? SPELLING_SAMPLE : sampleSize(options);
  let inference: Promise<Inference> | undefined;

  const named = layout.names.map((name) => ({ name }));
  const schema = matchColumns(named, tableSchema).map(
    (position, index): ColumnDefinition => ({
      ...(tableSchema[position] ?? { ...named[index], type: UTF8 }),
      nullable: true,
    }),
  );
  const known = (context.findings as CsvFindings | undefined)?.get(layout.dialect.delimiter) ?? [];
  const habits = matchColumns(named, known).map((position) => known[position]?.habits ?? {});

  async function fieldsOf(columns: readonly number[]): Promise<Field[]> {
    if (columns.some((position) => schema[position].type.kind !== 'string'))
      inference ??= inferColumns(text, layout, size, context);
    const sample = await inference;
    return columns.map((position) => {
      const { name, type } = schema[position];
      const verdict = sample?.verdicts[position];
      const markers = verdict?.markers ?? [];
      const isGuessed = !declared && !stated.has(name);
      if (!isGuessed && type.kind !== 'string' && markers.length > 0)
        context.warn(`${text.name}: the column ${name} has '${markers.join("' and '")}', which was read as NULL`);
      const found = verdict ? spellingAmong(sample.profiles[position], verdict, habits[position]) : {};
      return { position, name, type, spelling: spellingOf(type, found, isGuessed, context), markers };
    });
  }

  return {
    schema,
    estimatedRows: estimatedRows(text, layout),
    async *scan(request: FileScan): AsyncGenerator<Batch> {
      if (schema.length === 0) return;
      const { start, end, fields } = (request.part as Part | undefined) ?? {
        start: layout.start,
        end: text.end,
        fields: await fieldsOf(request.columns),
      };
      const window = text.window(start, end);
      const passOver = await passingOver(text, window, context);
      const capacity = batchCapacity(text, request);
      const bytes = (end ?? text.estimatedBytes) - start;
      const reader = new RowReader({
        text,
        window,
        layout,
        fields,
        capacity,
        bytes,
        isDeclared: declared,
        context,
        passOver,
      });
      yield* readBatches(text, window, reader, request);
    },
    async parts({ columns }): Promise<Part[]> {
      const fields = await fieldsOf(columns);
      const bounds = await partBounds(text, layout, options.newlinesInValues === true || layout.hasQuotedLineBreaks);
      return bounds.slice(1).map((end, index) => ({ start: bounds[index] as number, end, fields }));
    },
  };
}

export function openCsv(file: InputFile, context: ReadContext): Promise<FileReader> {
  return withText(file, context, (text) => openText(text, context));
}
