import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const tsc = (...args) =>
  spawnSync(process.execPath, [pathOf('../../node_modules/typescript/bin/tsc'), ...args], {
    cwd: pathOf('../..'),
    encoding: 'utf8',
  });

const FIXTURES = ['typed-use', 'typed-rows', 'released-use'];

describe('the type declarations', () => {
  // `npm run build` leaves them out.
  before(() => {
    if (!existsSync(pathOf('../../dist/types'))) tsc('--emitDeclarationOnly');
  });

  it('hold for the example application', () => {
    assert.equal(tsc('-p', 'examples/dashboard').stdout, '');
  });

  it('give rows the types that they have when the query runs', async () => {
    const { code } = await transform(readFileSync(pathOf('fixtures/typed-rows.ts'), 'utf8'), {
      loader: 'ts',
      target: 'es2023',
    });
    const { status, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
      input: code,
      cwd: pathOf('.'),
      encoding: 'utf8',
    });
    assert.equal(status, 0, stderr);
  });

  it('accept ordinary use in strict mode, and refuse mistakes', () => {
    const options = [
      '--ignoreConfig',
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--types',
      'node',
    ];
    const { status, stdout } = tsc(...options, ...FIXTURES.map((name) => pathOf(`fixtures/${name}.ts`)));
    assert.deepEqual({ status, stdout }, { status: 0, stdout: '' });
  });
});
