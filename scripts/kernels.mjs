// Compiles each folder of kernels/ to WebAssembly, and embeds that in a module, so that no bundler has a file to lose.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const TARGETS = {
  'kernels/parquet': 'src/formats/parquet/generated',
  'kernels/encoding': 'src/storage/encoding/generated',
};
const FLAGS = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--importMemory', '--noExportMemory', '--noAssert'];

async function generate(source, folder) {
  const target = `${folder}/kernel-code.ts`;
  const sources = readdirSync(source).map((name) => readFileSync(`${source}/${name}`, 'utf8'));
  const digest = createHash('sha256').update(JSON.stringify([FLAGS, sources]));
  const head = `// Compiled from ${source}, whose digest is ${digest.digest('hex')}.\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(head)) return;
  const { main } = await import('assemblyscript/asc');
  let code;
  const writeFile = (_, contents) => {
    code = Buffer.from(contents).toString('base64');
  };
  const { error } = await main([`${source}/index.ts`, '-o', 'out.wasm', ...FLAGS], {
    stderr: process.stderr,
    writeFile,
  });
  if (error) throw error;
  mkdirSync(folder, { recursive: true });
  writeFileSync(target, `${head}export const KERNEL_CODE: string = '${code}';\n`);
}

export async function generateKernels() {
  for (const [source, folder] of Object.entries(TARGETS)) await generate(source, folder);
}
