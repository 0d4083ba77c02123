import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { EARLY_THREADS } from '../support/engine.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

const SERVER = `import { SessionContext } from 'sinter-sql';
let threads = 0;
process.on('worker', () => threads++);
async function main() {
  const ctx = new SessionContext({ threads: 2 });
  ctx.registerTable('t', { a: new Int32Array(200000).map((_, row) => row % 4) });
  const [{ total }] = await (await ctx.sql('SELECT sum(a) AS total FROM t')).toArray();
  const tight = new SessionContext({ threads: 1, memoryLimit: 4e6 });
  const sorted = await tight.sql('SELECT value FROM generate_series(1, 300000) ORDER BY value % 1000, value');
  let spilled = 0;
  for await (const batch of sorted.executeStream()) spilled += batch.numRows;
  await new Promise(setImmediate);
  console.log(JSON.stringify({ total, spilled, threads }));
}
main();`;

describe('a server that is bundled into one file', () => {
  for (const format of ['cjs', 'esm']) {
    it(`spills as ${format}, and has threads only where the package is installed`, async () => {
      const folder = mkdtempSync(path.join(tmpdir(), 'sinter-server-'));
      const outfile = path.join(folder, 'build', format === 'cjs' ? 'server.cjs' : 'server.mjs');
      const env = { ...process.env, ...EARLY_THREADS };
      const run = () => JSON.parse(execFileSync(process.execPath, [outfile], { encoding: 'utf8', env }));
      try {
        const stdin = { contents: SERVER, resolveDir: root };
        await build({ stdin, bundle: true, minify: true, platform: 'node', format, outfile, logLevel: 'silent' });
        assert.deepEqual(run(), { total: 300000, spilled: 300000, threads: 0 });
        mkdirSync(path.join(folder, 'node_modules'));
        symlinkSync(root, path.join(folder, 'node_modules/sinter-sql'));
        assert.deepEqual(run(), { total: 300000, spilled: 300000, threads: 1 });
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    });
  }
});
