import { type FileSource, type FileTable, type OpenRequest, openFiles } from '../formats/index.js';
import type { ScanRequest } from '../plan/table-source.js';
import { fail, QueryError, toQueryError } from '../runtime/errors.js';
import { requireObject, requireText, toList } from './arguments.js';
import { ACTION_OPTIONS, type ActionOptions, checkRunOptions, throwIfAborted } from './options.js';
import type { SessionState } from './session-state.js';
import { type SchemaLike, toColumns } from './type-like.js';

export type { FileSource };

/**
 * Beside these, a format takes its own options: docs/formats.md lists them. `signal` and `timeout` hold for the opening
 * alone, which then registers nothing. Queries take their own.
 */
export interface ReadOptions extends ActionOptions {
  /** The columns and their types. By default they are read or inferred from the files. */
  readonly schema?: SchemaLike;
  /** The `key=value` folders, outermost first. By default they are found by looking. */
  readonly partitionBy?: string | readonly string[];
  readonly [option: string]: unknown;
}

export async function openTable(session: SessionState, request: OpenRequest): Promise<FileTable> {
  const table = await openFiles(request, session.files);
  await session.cluster?.adopt(table);
  const { onRowsRead } = session;
  if (!onRowsRead) return table;
  const scan = table.scan.bind(table);
  return Object.assign(table, {
    async *scan(wanted: ScanRequest) {
      for await (const batch of scan(wanted)) {
        onRowsRead(batch.length);
        yield batch;
      }
    },
  });
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new QueryError('CANCELLED', 'Opening the files was cancelled'));
    signal?.addEventListener('abort', cancel);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', cancel));
  });
}

/** Makes one signal of a signal and a timeout. */
export async function withinLimits<T>(
  { signal, timeout }: ActionOptions,
  work: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  if (timeout === undefined || timeout >= 2 ** 31) return work(signal);
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal?.reason);
  const timer = setTimeout(abort, timeout);
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (controller.signal.aborted && !signal?.aborted) fail('CANCELLED', `The query timed out after ${timeout} ms`);
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

/** Gives `partitionBy`, which is no format's option, under that name however it was spelled. */
export function withPartitionBy<Options extends object>(given: Options): Options {
  const entries = Object.entries(requireObject('The options', given)).filter(([, value]) => value !== undefined);
  const isIt = (name: string): boolean => /^partition_?by$/i.test(name);
  if (entries.filter(([name]) => isIt(name)).length > 1) fail('PLAN', 'The option partitionBy is given more than once');
  return Object.fromEntries(entries.map(([name, value]) => [isIt(name) ? 'partitionBy' : name, value])) as Options;
}

/** Opens files with the options of `readCsv` and its like. */
export async function openWithOptions(
  session: SessionState,
  request: Pick<OpenRequest, 'source' | 'name' | 'format' | 'signal' | 'statement' | 'isReaderCall'>,
  given: ReadOptions & { readonly format?: string },
): Promise<FileTable> {
  try {
    const { schema, partitionBy, format, signal: own = request.signal, timeout, ...options } = withPartitionBy(given);
    checkRunOptions({ signal: own, timeout }, ACTION_OPTIONS);
    throwIfAborted(own);
    const open = (signal: AbortSignal | undefined) =>
      openTable(session, {
        ...request,
        signal,
        format: request.format ?? (format === undefined ? undefined : requireText('format', format).toLowerCase()),
        options,
        schema: schema === undefined ? undefined : toColumns(schema),
        partitionBy:
          partitionBy === undefined
            ? undefined
            : toList(partitionBy).map((name) => ({ name: requireText('A partition column', name) })),
      });
    return await withinLimits({ signal: own, timeout }, (signal) => unlessAborted(open(signal), signal));
  } catch (error) {
    throw toQueryError(error);
  }
}
