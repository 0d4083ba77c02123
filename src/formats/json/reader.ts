import type { Batch } from '../../runtime/column.js';
import type { FileReader, FileScan, InputFile, ReadContext } from '../file-format.js';
import { batchCapacity, readBatches } from '../text/batches.js';
import { statedTypes } from '../text/column-types.js';
import type { DateOrder } from '../text/dates.js';
import { advised } from '../text/flaw.js';
import { passingOver } from '../text/passing-over.js';
import { INFER_ALL, sampleSize } from '../text/sample.js';
import { type TextFile, withText } from '../text/text-file.js';
import { RecordReader } from './record-reader.js';
import { Records } from './records.js';
import { BARE_COLUMN, estimatedRows, hasBareRecords, takeSample } from './sample.js';
import type { JsonFindings } from './table-inference.js';

const HEAD_SAMPLE = { rows: 100, bytes: 1 << 14 };
const MOST_REPORTED_KEYS = 5;

/** A key that the table lacks is passed over, with a warning unless the options choose between silence and an error. */
function keyTolerance(text: TextFile, context: ReadContext): (path: string) => boolean {
  const { options, declared, warn } = context;
  const stated = (options.ignoreUnknownKeys as boolean | undefined) ?? (declared || undefined);
  if (stated !== undefined) return () => stated;
  const reported = new Set<string>();
  return (path) => {
    if (reported.size < MOST_REPORTED_KEYS && !reported.has(path)) {
      reported.add(path);
      warn(
        `${text.name}: the key ${path} is left out, since it is not among those that were inferred. ${INFER_ALL}${advised(context, { inferAll: true })}`,
      );
    }
    return true;
  };
}

async function openText(text: TextFile, context: ReadContext): Promise<FileReader> {
  const { options, tableSchema = [], declared } = context;
  const mayBeBare = tableSchema.length === 1 && tableSchema[0].name === BARE_COLUMN;
  const sample = await takeSample(text, mayBeBare ? sampleSize(options) : HEAD_SAMPLE, context);
  const { shape } = sample;
  const schema = tableSchema.map((column) => ({ ...column, nullable: true }));
  const isBare =
    mayBeBare && (hasBareRecords(shape) || (context.findings as JsonFindings | undefined)?.isBare === true);
  const stated = statedTypes(options);

  return {
    schema,
    storedNames: isBare ? [BARE_COLUMN] : shape.keys.names,
    estimatedRows: estimatedRows(text, sample),
    async *scan(request: FileScan): AsyncGenerator<Batch> {
      const window = text.window();
      const toleratesKey = keyTolerance(text, context);
      // A key of the first records that the table lacks was left out on purpose: it names a partition folder.
      const leftOut = new Set(shape.keys.names);
      const reader = new RecordReader({
        records: new Records(text, window, options.newlineDelimited === true, await passingOver(text, window, context)),
        schema,
        columns: request.columns,
        capacity: batchCapacity(text, request),
        isBare,
        seenKeys: shape.keys.names,
        toleratesKey: (name) => leftOut.has(name) || toleratesKey(name),
        placeOf: (path) => ({
          path,
          depth: isBare ? 0 : 1,
          seen: isBare ? shape : shape.field(path),
          spelling: {
            isGuessed: !declared && !stated.has(path),
            dateOrder: options.dateOrder as DateOrder | undefined,
          },
          toleratesKey: stated.has(path) ? () => true : toleratesKey,
        }),
      });
      yield* readBatches(text, window, reader, request);
    },
  };
}

export function openJson(file: InputFile, context: ReadContext): Promise<FileReader> {
  return withText(file, context, (text) => openText(text, context));
}
