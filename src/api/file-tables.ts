import { type FileSource, type FileTable, type OpenRequest, openFiles } from '../formats/index.js';
import type { ScanRequest } from '../plan/table-source.js';
import { QueryError, toQueryError } from '../runtime/errors.js';
import { requireObject, requireText, toList } from './arguments.js';
import { checkRunOptions, throwIfAborted } from './options.js';
import type { SessionState } from './session-state.js';
import { type SchemaLike, toColumns } from './type-like.js';

export type { FileSource };

/** Beside these, a format takes its own options: docs/formats.md lists them. */
export interface ReadOptions {
  /** The columns and their types. By default they are read or inferred from the files. */
  readonly schema?: SchemaLike;
  /** The `key=value` folders, outermost first. By default they are found by looking. */
  readonly partitionBy?: string | readonly string[];
  /** Gives up the opening with a `CANCELLED` error, and registers nothing. Queries take signals of their own. */
  readonly signal?: AbortSignal;
  readonly [option: string]: unknown;
}

export async function openTable(session: SessionState, request: OpenRequest): Promise<FileTable> {
  const table = await openFiles(request, session.files);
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

/** Opens files with the options of `readCsv` and its like. */
export async function openWithOptions(
  session: SessionState,
  request: Pick<OpenRequest, 'source' | 'name' | 'format'>,
  given: ReadOptions & { readonly format?: string },
): Promise<FileTable> {
  try {
    const { schema, partitionBy, format, signal, ...options } = requireObject('The options', given);
    checkRunOptions({ signal }, ['signal']);
    throwIfAborted(signal);
    const opening = openTable(session, {
      ...request,
      format: request.format ?? (format === undefined ? undefined : requireText('format', format).toLowerCase()),
      options,
      schema: schema === undefined ? undefined : toColumns(schema),
      partitionBy:
        partitionBy === undefined
          ? undefined
          : toList(partitionBy).map((name) => ({ name: requireText('A partition column', name) })),
    });
    return await unlessAborted(opening, signal);
  } catch (error) {
    throw toQueryError(error);
  }
}
