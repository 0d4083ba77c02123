// A CommonJS twin of each built module. A program that requires Sinter must get the classes of the apache-arrow that it
// requires, and Jest cannot load an ES module. Twins of the chunks keep the entry points sharing one set of classes.

import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { transform } from 'esbuild';

/** Programs that are started, never required. */
const PROGRAMS = /^(cli|ui-engine|internals)\.js$/;
const OWN_URL =
  "const ownUrl = typeof __filename === 'string' ? require('node:url').pathToFileURL(__filename).href : undefined;";

async function twinOf(text) {
  const { code } = await transform(text.replace(/((?:from |import\()"\.\/[\w-]+)\.js"/g, '$1.cjs"'), {
    format: 'cjs',
    platform: 'node',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'ownUrl' },
  });
  return `'use strict';\n${text.includes('import.meta.url') ? `${OWN_URL}\n` : ''}${code}`;
}

export async function writeCommonJs(modules) {
  const libraries = modules.filter(({ file }) => !PROGRAMS.test(path.basename(file)));
  await Promise.all(
    libraries.map(async ({ file, text }) => writeFileSync(file.replace(/js$/, 'cjs'), await twinOf(text))),
  );
}

/** TypeScript tells the two kinds of declarations apart only by the nearest package.json. */
export function writeCommonJsTypes() {
  cpSync('dist/types', 'dist/types-cjs', { recursive: true });
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
}
