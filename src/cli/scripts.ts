import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type Printing, type Runner, report } from './runner.js';

/** Editors on Windows save SQL with a byte-order mark, in UTF-8 or UTF-16. */
function decode(bytes: Uint8Array): string {
  const mark = bytes[0] * 256 + bytes[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(bytes);
}

export async function runStandardInput(runner: Runner, printing?: Printing): Promise<boolean> {
  return runner.runScript(decode(await buffer(process.stdin)), 'stdin', printing);
}

export async function runFile(runner: Runner, path: string, printing?: Printing): Promise<boolean> {
  if (path === '-') return runStandardInput(runner, printing);
  const bytes = await readFile(path).catch((error: Error) => report(`IO error: Cannot read ${path}: ${error.message}`));
  return bytes ? runner.runScript(decode(bytes), path, printing) : false;
}
