// Installs the package outside the checkout, from a tarball and from a git URL, and uses it as a user would.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const root = process.cwd();
const scratch = mkdtempSync(path.join(tmpdir(), 'sinter-package-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const tool = (name) => path.join(root, 'node_modules/.bin', name);

const PROGRAM = `import { SessionContext, col } from 'sinter-sql';
import * as f from 'sinter-sql/functions';
import { bundle } from 'sinter-sql/aot';
import { sinter } from 'sinter-sql/esbuild';
const context = new SessionContext();
context.registerTable('t', { x: Int32Array.from({ length: 300000 }, (_, index) => index % 3) });
const [row] = await (await context.sql('SELECT x FROM t')).aggregate([], [f.sum(col('x')).alias('total')]).toArray();
console.log(row.total, typeof bundle, typeof sinter);
`;

function use(name, specifier) {
  const folder = path.join(scratch, name);
  mkdirSync(folder);
  writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier);
  writeFileSync(path.join(folder, 'use.js'), PROGRAM);
  assert.equal(run(folder, 'node', 'use.js'), '300000 function function\n');
  assert.equal(run(folder, 'node_modules/.bin/sinter', '--format', 'csv', '-c', 'SELECT 6 * 7 AS x'), 'x\n42\n');
  writeFileSync(path.join(folder, 'use.ts'), `${PROGRAM}// @ts-expect-error\ncontext.sql(1);\n`);
  run(
    folder,
    tool('tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--types',
    'node',
    'use.ts',
  );
}

const [{ filename }] = Object.values(
  JSON.parse(run(root, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch)),
);
const tarball = path.join(scratch, filename);
const checks = {
  publint: () => run(root, tool('publint'), 'run', tarball),
  types: () => run(root, tool('attw'), '--profile', 'esm-only', tarball),
  tarball: () => use('tarball', tarball),
  git: () => use('git', `git+${pathToFileURL(root)}`),
};

let failed = 0;
for (const [name, check] of Object.entries(checks)) {
  try {
    check();
  } catch (error) {
    failed++;
    console.log(`FAIL ${name}: ${error.message}\n${error.stdout ?? ''}`);
  }
}
rmSync(scratch, { recursive: true, force: true });
console.log(`package: ${Object.keys(checks).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
