// Turns Zstandard's WebAssembly into a module of source. Nothing else of its package is used.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

export function generateZstdCode() {
  const folder = path.dirname(createRequire(import.meta.url).resolve('@bokuweb/zstd-wasm'));
  const code = readFileSync(path.join(folder, 'zstd.wasm'), 'base64');
  // Bundlers keep a comment of this form.
  const licence = `/*! ${readFileSync(new URL('zstd-licence.txt', import.meta.url), 'utf8')}*/`;
  mkdirSync('src/formats/codecs/generated', { recursive: true });
  writeFileSync(
    'src/formats/codecs/generated/zstd-code.ts',
    `${licence}\nexport const ZSTD_CODE: string = '${code}';\n`,
  );
}
