// The engine is built without its functions' descriptions. The examples serve the reference page and the declarations,
// which read them from the source. The summaries go into a module of their own, which is loaded to list the functions.

import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const SUMMARIES = 'src/storage/catalog/generated/summaries.ts';

const TEXT = String.raw`(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\x60[^\x60]*\x60|\w+)`;
const EXAMPLE = new RegExp(String.raw`\bexample: \{\s*sql(?::\s*${TEXT})?,\s*result(?::\s*${TEXT})?,?\s*\},?`, 'g');
const QUOTED = /'((?:[^'\\\n]|\\.)*)'|"((?:[^"\\\n]|\\.)*)"/g;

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
  async setup(builder) {
    const summaries = new Set((await readFile(SUMMARIES, 'utf8')).match(/(?<=: ).*"/g).map((text) => JSON.parse(text)));
    const unlessSummary = (literal, single, double) => (summaries.has(single ?? double) ? "''" : literal);
    builder.onLoad({ filter: /src[\\/]functions[\\/].*\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8'))
        .replace(EXAMPLE, '')
        .replace(QUOTED, unlessSummary)
        .replace(/^ +summary:\s+'',$/gm, ''),
      loader: 'ts',
    }));
  },
};
