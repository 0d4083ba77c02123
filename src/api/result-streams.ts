// A result as the bytes of a file, or as row objects one at a time.

import { plainWriter } from '../../codegen/values/plain.js';
import { concatBytes } from '../formats/bytes.js';
import { encodeRows } from '../formats/index.js';
import { valueAt } from '../runtime/column.js';
import { QueryError, toQueryError } from '../runtime/errors.js';
import { requireObject, requireText } from './arguments.js';
import type { Execution, PlainRow } from './execution.js';
import { ACTION_OPTIONS, type ActionOptions, checkRunOptions, type RowOptions } from './options.js';

/** Beside these, a format takes its own options: docs/formats.md lists them. */
export interface EncodeOptions extends ActionOptions {
  readonly [option: string]: unknown;
}

type Encoder = (take: (bytes: Uint8Array<ArrayBuffer>) => Promise<void>, stop?: AbortSignal) => Promise<number>;

/** Checks the arguments now, and runs nothing yet. What `take` is given is its own. */
function encoderOf(execution: Execution, givenFormat: string, given: EncodeOptions): Encoder {
  const format = requireText('The format', givenFormat).toLowerCase();
  const { signal: own, timeout, ...options } = requireObject('The options', given);
  checkRunOptions({ signal: own, timeout }, ACTION_OPTIONS);
  return (take, stop) => {
    const signal = stop ?? own;
    return encodeRows(
      { name: `<${format} bytes>`, write: (bytes) => take(new Uint8Array(bytes)) },
      execution.stream({ signal, timeout }),
      { format, options, schema: execution.schema, signal },
      execution.session.files,
    ).catch((error) => Promise.reject(toQueryError(error)));
  };
}

export async function resultBytes(
  execution: Execution,
  format: string,
  options: EncodeOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = [];
  await encoderOf(execution, format, options)(async (bytes) => void pieces.push(bytes));
  return concatBytes(pieces) as Uint8Array<ArrayBuffer>;
}

/** The query starts at the first read, and after each piece it waits for the next. */
export function resultStream(
  execution: Execution,
  format: string,
  options: EncodeOptions,
): ReadableStream<Uint8Array<ArrayBuffer>> {
  const encode = encoderOf(execution, format, options);
  const { signal } = options;
  const stopping = new AbortController();
  let running: Promise<void> | undefined;
  let resume = (): void => {};
  const stop = (): void => {
    stopping.abort(signal?.reason);
    resume();
  };
  const run = async (controller: ReadableStreamDefaultController): Promise<void> => {
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    try {
      await encode(async (bytes) => {
        if (stopping.signal.aborted) throw new QueryError('CANCELLED', 'The query was cancelled');
        await new Promise<void>((resolve) => {
          resume = resolve;
          controller.enqueue(bytes);
        });
      }, stopping.signal);
      controller.close();
    } catch (error) {
      controller.error(error);
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  };
  return new ReadableStream(
    {
      pull(controller) {
        if (running) resume();
        else running = run(controller);
      },
      cancel() {
        stop();
        return running;
      },
    },
    { highWaterMark: 0 },
  );
}

export async function* resultRows(execution: Execution, options: RowOptions): AsyncGenerator<PlainRow, void> {
  try {
    const { schema } = execution;
    const writers = schema.map(({ name, type }) => plainWriter(type, name));
    // A copy of it has every name as its own property, `__proto__` too.
    const blank: PlainRow = Object.fromEntries(schema.map(({ name }) => [name, null]));
    for await (const { length, columns } of execution.stream(options)) {
      for (let row = 0; row < length; row++) {
        const plain = { ...blank };
        for (let index = 0; index < schema.length; index++) {
          const value = valueAt(columns[index], row, schema[index].type.kind === 'boolean');
          if (value !== null) plain[schema[index].name] = writers[index](value, options);
        }
        yield plain;
      }
    }
  } catch (error) {
    throw toQueryError(error);
  }
}
