import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { load, SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

describe('sinter compile', () => {
  const scratch = scratchFolder();
  const compile = (...args) =>
    spawnSync(process.execPath, [CLI, 'compile', '--schema', 'schema.sql', ...args], {
      cwd: scratch.folder,
      encoding: 'utf8',
    });

  before(() => {
    scratch.write('schema.sql', `${SALES_SCHEMA} CREATE VIEW big AS SELECT * FROM sales WHERE quantity > 2;`);
    scratch.write('top.sql', SALES_QUERY);
    scratch.write('big-orders.sql', Buffer.from('\ufeffSELECT count(*) AS n FROM big', 'utf16le'));
    scratch.write('wrong.sql', '-- A comment\nSELECT regoin FROM sales');
  });

  it('exports each file under its name, with declarations', async () => {
    assert.equal(compile('top.sql', 'big-orders.sql', '--out', 'all.js').status, 0);
    const { top, bigOrders } = await load(readFileSync(scratch.path('all.js')));
    assert.deepEqual(top.run({ least: 2 }, { tables: { sales: SALES } }), SALES_ANSWER);
    assert.deepEqual(bigOrders.run([], { tables: { sales: SALES } }), [{ n: 2 }]);
    assert.ok(existsSync(scratch.path('all.d.ts')));
  });

  it('fails with the file, line and column of a mistake, and writes nothing', () => {
    const { status, stderr } = compile('top.sql', 'wrong.sql', '--out', 'none.mjs');
    assert.equal(status, 1);
    assert.match(stderr, /wrong\.sql:2:8: .*regoin/);
    assert.ok(!existsSync(scratch.path('none.mjs')));
  });
});
