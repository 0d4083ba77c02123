import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPermitted } from './node-runtime.js';

/** The build puts a digest of all its code into this name, so a script that is found belongs to this very build. */
const SCRIPT = 'thread-BUILD_DIGEST.js';

function ownFolder(): string | undefined {
  const url: string | undefined = import.meta.url;
  if (url?.startsWith('file:')) return path.dirname(fileURLToPath(url));
  return typeof __dirname === 'string' && path.isAbsolute(__dirname) ? __dirname : undefined;
}

function* candidates(start: string): Generator<string> {
  yield [start, SCRIPT].join(path.sep);
  for (let folder = start, last = ''; folder !== last; last = folder, folder = path.dirname(folder)) {
    yield path.normalize([folder, 'node_modules', 'sinter-sql', 'dist', SCRIPT].join(path.sep));
  }
}

/** The script lies beside this file. A bundled server has it only if the package is installed where it runs. */
export function findThreadScript(): string | undefined {
  const start = ownFolder();
  if (start === undefined) return undefined;
  return [...candidates(start)].find((file) => isPermitted({ name: 'read', path: file }) && existsSync(file));
}
