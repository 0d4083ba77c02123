import { fail } from '../../runtime/errors.js';
import type { FileSystem } from '../files/platform.js';
import type { FileEnvironment } from '../requests.js';
import type { PathLocation } from '../table/listing.js';
import { isAllowed, normalizeUrl, shownUrl } from './access.js';
import { RemoteFiles } from './remote-files.js';

const MAX_URL_LENGTH = 32768;

/** HTTP has files and no folders. Whether one exists is found when it is opened, so that many can be asked at once. */
function httpFiles(files: RemoteFiles, name: string, run: AbortSignal | undefined): FileSystem {
  const readOnly = (): never => fail('IO', `Cannot write '${name}': of URLs, only those of S3 can be written to`);
  return {
    absolute: String,
    realPath: async (url) => url,
    stat: async () => ({ kind: 'file', size: 0 }),
    list: async () => [],
    contentAt: (url) => files.source(files.visit(run), { name, url }),
    open: readOnly,
    begin: readOnly,
  };
}

const filesOfTables = new WeakMap<object, RemoteFiles>();

/** Checks a URL, and opens no connection yet. The locations of one `table` share what is kept of their files. */
export async function remoteLocation(text: string, environment: FileEnvironment, table: object): Promise<PathLocation> {
  if (text.length > MAX_URL_LENGTH) fail('LIMIT', 'A URL is longer than 32,768 characters');
  const written = shownUrl(text);
  const url = normalizeUrl(text);
  if (url === undefined) {
    const cause = /^\w+:\/\/[^/]*@/.test(text)
      ? 'a URL may not hold a name or a password. Send them in a header, with the option fetch, or in the option s3'
      : 'it is not a valid URL';
    fail('IO', `Cannot open '${written}': ${cause}`);
  }
  const isS3 = url.startsWith('s3:');
  if (!isAllowed(environment.remote(), url) && !(isS3 && isAllowed(environment.remote(), `${url}/`)))
    fail('IO', `Access to '${written}' is not allowed: see the option allowUrls`);
  const files = filesOfTables.get(table) ?? new RemoteFiles(environment);
  filesOfTables.set(table, files);
  if (!isS3) return { written, path: url, remote: (run) => httpFiles(files, written, run) };
  const { S3FileSystem } = await import('./s3-file-system.js');
  return { written, path: url.replace(/\/$/, ''), remote: (run) => new S3FileSystem(files, run, url.endsWith('/')) };
}
