// The file layer is loaded on first use, so that importing the package stays fast.

import type { Batch } from '../runtime/column.js';
import type { OutputFile } from './file-format.js';
import { lazily } from './lazily.js';
import type { EncodeRequest, FileEnvironment, FileTable, OpenRequest, WriteRequest } from './requests.js';
import type { PartScanner, ScanDescription, ScanServices } from './table/scan.js';

export type * from './file-format.js';
export type * from './requests.js';
export type { PartScanner, ScanDescription, ScanPart, ScanServices } from './table/scan.js';
export type { WorkerLine, WriteThreads } from './writing/encoding-queue.js';

const loadOpening = /* @__PURE__ */ lazily(() => import('./table/open-table.js'));
const loadScanning = /* @__PURE__ */ lazily(() => Promise.all([import('./format-list.js'), import('./table/scan.js')]));

/** Reads schemas now, and lists the files anew at each scan. */
export async function openFiles(request: OpenRequest, environment: FileEnvironment): Promise<FileTable> {
  return (await loadOpening()).openTable(request, environment);
}

/** Reads the parts of a scan that `FileTable.describeScan` described, on any thread. */
export async function openScan(description: ScanDescription, services: ScanServices): Promise<PartScanner> {
  const [{ FormatList }, { PartScanner }] = await loadScanning();
  return new PartScanner(description, await new FormatList([]).byName(description.layout.format).load(), services);
}

/** Writes all of the rows or none, and gives their number. */
export async function writeFiles(
  batches: AsyncIterable<Batch>,
  request: WriteRequest,
  environment: FileEnvironment,
): Promise<number> {
  return (await import('./writing/write-rows.js')).writeToPath(batches, request, environment);
}

/** Writes the bytes of one file to `output`, and gives the number of rows. */
export async function encodeRows(
  output: OutputFile,
  batches: AsyncIterable<Batch>,
  request: EncodeRequest,
  environment: FileEnvironment,
): Promise<number> {
  return (await import('./writing/to-bytes.js')).encodeTo(output, batches, request, environment);
}

/** On a worker thread: encodes what a write sends, until that closes the port. */
export async function serveEncoding(port: MessagePort): Promise<void> {
  (await import('./writing/tasks.js')).serveTasks(port);
}

/** Whether a name in FROM that is no table's should be tried as a path. */
export function looksLikePath(name: string): boolean {
  return /^-$|[\\/*]|\.\w+$/.test(name);
}
