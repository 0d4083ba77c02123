// esbuild makes a chunk for each set of entry points that shares some code, and each file adds to the time of importing
// the main entry. A module that is only ever loaded beside the engine is therefore made to import all of it, which leaves
// esbuild no reason to cut the engine for its sake. The import itself is dropped again, as it has no effects.

import { readFile } from 'node:fs/promises';
import path from 'node:path';

const BESIDE_THE_ENGINE =
  /src[\\/]((aot|cli|ui|spark)[\\/].*|internals|api[\\/](functions|reader-functions|added-clauses|reopening-query))\.ts$/;

export const fewChunks = {
  name: 'few-chunks',
  setup(build) {
    build.onLoad({ filter: BESIDE_THE_ENGINE }, async ({ path: file }) => ({
      contents: `${await readFile(file, 'utf8')}\nimport ${JSON.stringify(path.resolve('src/index.ts'))};`,
      loader: 'ts',
    }));
  },
};
