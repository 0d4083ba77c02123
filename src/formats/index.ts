import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import type { FileEnvironment, FileTable, OpenRequest, WriteRequest } from './requests.js';

export type * from './file-format.js';
export type * from './requests.js';

/** Reads schemas now, and lists the files anew at each scan. */
export async function openFiles(_request: OpenRequest, _environment: FileEnvironment): Promise<FileTable> {
  return fail('NOT_IMPLEMENTED', 'Reading files');
}

/** Writes all of the rows or none, and gives their number. */
export async function writeFiles(
  _batches: AsyncIterable<Batch>,
  _request: WriteRequest,
  _environment: FileEnvironment,
): Promise<number> {
  return fail('NOT_IMPLEMENTED', 'Writing files');
}

/** Whether a name in FROM that is no table's should be tried as a path. */
export function looksLikePath(name: string): boolean {
  return /[\\/*]|\.\w+$/.test(name);
}
