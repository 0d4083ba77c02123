// The engine is built without its functions' descriptions. The examples serve the reference page and the declarations,
// which read them from the source. The summaries go into a module of their own, which is loaded to list the functions.

import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const TEXT = String.raw`(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\x60[^\x60]*\x60|\w+)`;
const EXAMPLE = new RegExp(String.raw`\bexample: \{\s*sql(?::\s*${TEXT})?,\s*result(?::\s*${TEXT})?,?\s*\},?`, 'g');
const SUMMARY = /^ +summary:\s+(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"),$/gm;

export async function loadFamilies() {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../src/functions/registry.ts', import.meta.url))],
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'warning',
  });
  const source = Buffer.from(outputFiles[0].contents).toString('base64');
  return (await import(`data:text/javascript;base64,${source}`)).FAMILIES;
}

export const withoutDescriptions = {
  name: 'without-descriptions',
  setup(builder) {
    builder.onLoad({ filter: /src[\\/]functions[\\/].*\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(EXAMPLE, '').replace(SUMMARY, ''),
      loader: 'ts',
    }));
  },
};
