import type { Batch } from '../../runtime/column.js';
import { type ColumnDefinition, UTF8 } from '../../types/sql-type.js';
import { checkCancelled } from '../damage.js';
import type { FileReader, FileScan, InputFile, ReadContext } from '../file-format.js';
import { batchCapacity, readBatches } from '../text/batches.js';
import { statedTypes } from '../text/column-types.js';
import type { DateOrder } from '../text/dates.js';
import { type SampleSize, sampleSize } from '../text/sample.js';
import { TextFile, withWindow } from '../text/text-file.js';
import { RecordReader } from './record-reader.js';
import { Records } from './records.js';
import { Shape } from './shape.js';

/** The name of the one column of a file whose records are not objects. */
const BARE_COLUMN = 'value';

const HEAD_SAMPLE = { rows: 100, bytes: 1 << 14 };

interface Sample {
  readonly shape: Shape;
  readonly rows: number;
  readonly bytes: number;
  readonly isComplete: boolean;
}

function takeSample(text: TextFile, size: SampleSize, { options, signal }: ReadContext): Promise<Sample> {
  return withWindow(text.window(), async (window) => {
    const records = new Records(text, window, options.newlineDelimited === true);
    const shape = new Shape();
    const read = (): void => shape.add(records.cursor, 0);
    let rows = 0;
    const sample = (isComplete: boolean): Sample => ({
      shape,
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

const hasBareRecords = ({ kinds }: Shape): boolean => kinds.size > Number(kinds.has('object'));

function inferSchema(text: TextFile, { shape, isComplete }: Sample, context: ReadContext): ColumnDefinition[] {
  const isBare = hasBareRecords(shape);
  const names = isBare ? [BARE_COLUMN] : shape.keys.names;
  const stated = statedTypes(context.options, names, text.name);
  return names.map((name, position) => {
    const field = isBare ? shape : shape.fields[position];
    const inferred = context.options.schemaInferMaxRec === 0 ? UTF8 : Shape.typeOf([field], isComplete);
    if (field.kinds.size > 1 && inferred === UTF8 && !stated.has(name)) {
      const kinds = [...field.kinds].map((kind) => `${kind}s`).join(' and ');
      context.warn(
        `${text.name}: the column ${name} has ${kinds}, so it is text. The columnTypes option gives it a type`,
      );
    }
    return { name, type: stated.get(name) ?? inferred, nullable: true };
  });
}

async function openText(text: TextFile, context: ReadContext): Promise<FileReader> {
  const { options, tableSchema, declared } = context;
  const size = sampleSize(options);
  const mayBeBare = tableSchema?.length === 1 && tableSchema[0].name === BARE_COLUMN;
  const sample = await takeSample(text, tableSchema && !mayBeBare ? HEAD_SAMPLE : size, context);
  const schema = tableSchema?.map((column) => ({ ...column, nullable: true })) ?? inferSchema(text, sample, context);
  const isBare = hasBareRecords(sample.shape) && (mayBeBare || !tableSchema);
  const stated = statedTypes(options, undefined, text.name);

  return {
    schema,
    estimatedRows: sample.isComplete ? sample.rows : Math.ceil((text.estimatedBytes / sample.bytes) * sample.rows),
    async *scan(request: FileScan): AsyncGenerator<Batch> {
      const window = text.window();
      const ignoresKeys = (options.ignoreUnknownKeys as boolean | undefined) ?? declared;
      // A key of the first records that the table lacks was left out on purpose: it names a partition folder.
      const leftOut = new Set(sample.shape.keys.names);
      const reader = new RecordReader({
        records: new Records(text, window, options.newlineDelimited === true),
        schema,
        columns: request.columns,
        capacity: batchCapacity(text, request),
        isBare,
        toleratesKey: (name) => ignoresKeys || leftOut.has(name),
        placeOf: (path) => ({
          path,
          depth: isBare ? 0 : 1,
          spelling: {
            isGuessed: !declared && !stated.has(path),
            dateOrder: options.dateOrder as DateOrder | undefined,
          },
          toleratesKey: () => ignoresKeys || stated.has(path),
        }),
      });
      yield* readBatches(text, window, reader, request);
    },
  };
}

export async function openJson(file: InputFile, context: ReadContext): Promise<FileReader> {
  const text = await TextFile.open(file, context);
  try {
    return await openText(text, context);
  } catch (error) {
    throw await text.explain(error);
  }
}
