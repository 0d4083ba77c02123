// Compiles kernels/ to WebAssembly, and embeds that in a module, so that no bundler has a file to lose.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const FOLDER = 'src/formats/parquet/generated';
const FLAGS = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--importMemory', '--noExportMemory', '--noAssert'];

export async function generateKernels() {
  const target = `${FOLDER}/kernel-code.ts`;
  const sources = readdirSync('kernels').map((name) => readFileSync(`kernels/${name}`, 'utf8'));
  const digest = createHash('sha256').update(JSON.stringify([FLAGS, sources]));
  const head = `// Compiled from kernels/, whose digest is ${digest.digest('hex')}.\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(head)) return;
  const { main } = await import('assemblyscript/asc');
  let code;
  const writeFile = (_, contents) => {
    code = Buffer.from(contents).toString('base64');
  };
  const { error } = await main(['kernels/index.ts', '-o', 'out.wasm', ...FLAGS], { stderr: process.stderr, writeFile });
  if (error) throw error;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(target, `${head}export const KERNEL_CODE: string = '${code}';\n`);
}
