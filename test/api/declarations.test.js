import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const tsc = (...args) =>
  spawnSync(process.execPath, [pathOf('../../node_modules/typescript/bin/tsc'), ...args], {
    cwd: pathOf('../..'),
    encoding: 'utf8',
  });

describe('the type declarations', () => {
  it('accept ordinary use in strict mode, and refuse mistakes', () => {
    // `npm run build` leaves them out.
    if (!existsSync(pathOf('../../dist/types'))) tsc('--emitDeclarationOnly');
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
    const { status, stdout } = tsc(...options, pathOf('fixtures/typed-use.ts'));
    assert.deepEqual({ status, stdout }, { status: 0, stdout: '' });
  });
});
