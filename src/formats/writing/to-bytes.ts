// Writing one file's bytes to something that has no folders and no way back: memory, a stream or a pipe.

import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { checkCancelled } from '../damage.js';
import type { OutputFile } from '../file-format.js';
import { FormatList } from '../format-list.js';
import { resolveOptions } from '../options.js';
import type { EncodeRequest, FileEnvironment } from '../requests.js';
import { servicesOf } from '../table/services.js';
import { EncodingQueue } from './encoding-queue.js';
import { FileSink } from './file-sink.js';
import { wholeFileCompression } from './targets.js';

/** These are also extensions, and as names they stand for a format with an option. */
const IMPLIED_OPTIONS: Readonly<Record<string, readonly [format: string, option: string, value: unknown]>> = {
  tsv: ['csv', 'delimiter', '\t'],
  ndjson: ['json', 'newlineDelimited', true],
  jsonl: ['json', 'newlineDelimited', true],
  arrows: ['arrow', 'stream', true],
};

/** Asks for the next batch only once `output` has taken the bytes so far. Gives the number of rows. */
export async function encodeTo(
  output: OutputFile,
  batches: AsyncIterable<Batch>,
  { schema, signal, ...request }: EncodeRequest,
  environment: FileEnvironment,
): Promise<number> {
  const isOwn = [...environment.formats()].some(({ name }) => name === request.format);
  const implied = !isOwn && Object.hasOwn(IMPLIED_OPTIONS, request.format) && IMPLIED_OPTIONS[request.format];
  const format = await new FormatList(environment.formats()).byName(implied ? implied[0] : request.format).load();
  const given = resolveOptions(request.options, format, environment);
  const options = implied ? { [implied[1]]: implied[2], ...given } : given;
  if (schema.length === 0) fail('PLAN', `Cannot write '${output.name}': the result has no columns`);
  const sink = new FileSink(output.name, { write: (bytes) => output.write(bytes), close: async () => {} }, signal);
  // Other threads would hold rows back.
  const queue = request.isPrompt ? undefined : new EncodingQueue(environment.writeThreads());
  try {
    const compression = format.compressible ? wholeFileCompression(options, output.name) : undefined;
    await sink.start(format, { ...servicesOf(environment), options, schema, signal, queue }, compression);
    let rows = 0;
    for await (const batch of batches) {
      checkCancelled(signal);
      if (batch.length > 0) await sink.write(batch);
      if (request.isPrompt && batch.length > 0) await sink.flush();
      rows += batch.length;
    }
    await sink.finish();
    return rows;
  } catch (error) {
    sink.discard();
    throw error;
  } finally {
    queue?.close();
  }
}
