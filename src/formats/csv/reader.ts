import type { Batch } from '../../runtime/column.js';
import { type ColumnDefinition, type SqlType, UTF8 } from '../../types/sql-type.js';
import type { FileReader, FileScan, FormatOptions, InputFile, ReadContext } from '../file-format.js';
import { batchCapacity, readBatches } from '../text/batches.js';
import { statedTypes } from '../text/column-types.js';
import type { Spelling } from '../text/convert.js';
import { sampleSize } from '../text/sample.js';
import { TextFile } from '../text/text-file.js';
import { type Inference, inferColumns } from './infer.js';
import { detectLayout, type Layout } from './layout.js';
import { partBounds } from './parts.js';
import { patternOption } from './patterns.js';
import { type Field, RowReader } from './row-reader.js';
import type { Verdict } from './verdict.js';

/** With the types given, a sample only has to show how numbers and dates are written. */
const SPELLING_SAMPLE = { rows: 1000, bytes: 1 << 18 };

/** A range of the text, and how its values are written, so that no part samples the file again. */
interface Part {
  readonly start: number;
  readonly end: number | undefined;
  readonly fields: readonly Field[];
}

function spellingOf(type: SqlType, { spelling }: Verdict, isGuessed: boolean, options: FormatOptions): Spelling {
  const stated = { decimalSeparator: options.decimalSeparator, dateOrder: options.dateOrder } as Partial<Spelling>;
  return {
    isGuessed,
    decimalSeparator: stated.decimalSeparator ?? spelling.decimalSeparator,
    hasThousands: stated.decimalSeparator !== undefined || spelling.hasThousands,
    dateOrder: stated.dateOrder ?? spelling.dateOrder,
    pattern: spelling.pattern ?? patternOption(type, options),
  };
}

function warnOfDoubts(
  text: TextFile,
  { names }: Layout,
  inference: Inference,
  isSettled: (name: string) => boolean,
  context: ReadContext,
): void {
  for (const doubt of inference.doubts) context.warn(`${text.name}: ${doubt}`);
  for (const [position, { doubt }] of inference.verdicts.entries()) {
    if (doubt && !isSettled(names[position])) context.warn(`${text.name}: the column ${names[position]} ${doubt}`);
  }
}

async function openText(text: TextFile, context: ReadContext): Promise<FileReader> {
  const { options, tableSchema, declared } = context;
  const layout = await detectLayout(text, context, declared ? tableSchema?.map(({ name }) => name) : undefined);
  const stated = statedTypes(options, tableSchema ? undefined : layout.names, text.name);
  const size = declared && !(options.schemaInferMaxRec || options.inferAll) ? SPELLING_SAMPLE : sampleSize(options);
  let inference: Promise<Inference> | undefined;
  const infer = (): Promise<Inference> => (inference ??= inferColumns(text, layout, size, context));

  let typeOf: (name: string, position: number) => SqlType;
  if (tableSchema) {
    const types = new Map(tableSchema.map(({ name, type }) => [name, type]));
    typeOf = (name) => types.get(name) ?? UTF8;
  } else {
    const inferred = await infer();
    warnOfDoubts(text, layout, inferred, (name) => stated.has(name), context);
    typeOf = (name, position) => stated.get(name) ?? inferred.verdicts[position].type;
  }
  const schema = layout.names.map(
    (name, position): ColumnDefinition => ({ name, type: typeOf(name, position), nullable: true }),
  );

  async function fieldsOf(columns: readonly number[]): Promise<Field[]> {
    const isAllText = columns.every((position) => schema[position].type.kind === 'string');
    const verdicts = isAllText ? [] : (await infer()).verdicts;
    return columns.map((position) => {
      const { name, type } = schema[position];
      const verdict = verdicts[position] ?? { type, spelling: {}, markers: [] };
      const isGuessed = !declared && !stated.has(name);
      if (!isGuessed && type.kind !== 'string' && verdict.markers.length > 0) {
        context.warn(
          `${text.name}: the column ${name} has '${verdict.markers.join("' and '")}', which was read as NULL`,
        );
      }
      return {
        position,
        name,
        type,
        spelling: spellingOf(type, verdict, isGuessed, options),
        markers: verdict.markers,
      };
    });
  }

  return {
    schema,
    estimatedRows: Math.ceil(Math.max(text.estimatedBytes - layout.start, 0) / layout.bytesPerRow),
    async *scan(request: FileScan): AsyncGenerator<Batch> {
      if (schema.length === 0) return;
      const { start, end, fields } = (request.part as Part | undefined) ?? {
        start: layout.start,
        end: text.end,
        fields: await fieldsOf(request.columns),
      };
      const window = text.window(start, end);
      const capacity = batchCapacity(text, request);
      const bytes = (end ?? text.estimatedBytes) - start;
      const reader = new RowReader({ text, window, layout, fields, capacity, bytes, isDeclared: declared, context });
      yield* readBatches(text, window, reader, request);
    },
    async parts({ columns }): Promise<Part[]> {
      const fields = await fieldsOf(columns);
      const bounds = await partBounds(text, layout, options.newlinesInValues === true || layout.hasQuotedLineBreaks);
      return bounds.slice(1).map((end, index) => ({ start: bounds[index] as number, end, fields }));
    },
  };
}

export async function openCsv(file: InputFile, context: ReadContext): Promise<FileReader> {
  const text = await TextFile.open(file, context);
  try {
    return await openText(text, context);
  } catch (error) {
    throw await text.explain(error);
  }
}
