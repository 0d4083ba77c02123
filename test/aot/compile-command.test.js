import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileTypeScript } from '../support/typescript.js';
import { load, SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

describe('sinter compile and sinter types', () => {
  const scratch = scratchFolder();
  const compile = (...args) => run('compile', ...args);
  const run = (command, ...args) =>
    spawnSync(process.execPath, [CLI, command, '--schema', 'schema.sql', ...args], {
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

  it("take the signatures of users' functions, from JSON or from a module", async () => {
    const signatures = JSON.stringify([{ name: 'shout', args: ['VARCHAR'], returns: 'VARCHAR' }]);
    scratch.write('greet.sql', 'SELECT shout($1) AS loudWords');
    for (const file of [scratch.write('f.json', signatures), scratch.write('f.mjs', `export default ${signatures}`)]) {
      assert.equal(compile('greet.sql', '--functions', file, '--keep-case', '--out', 'greet.mjs').stderr, '');
      const { greet } = await load(readFileSync(scratch.path('greet.mjs')));
      assert.deepEqual(greet.run(['hi'], { functions: { shout: (text) => `${text}!` } }), [{ loudWords: 'hi!' }]);
    }
    assert.match(
      compile('greet.sql', '--functions', scratch.write('f.json', '{}'), '--out', 'x.mjs').stderr,
      /must hold a list/,
    );
  });

  it('declare queries and changes that the engine runs, also over files', () => {
    scratch.write('add.sql', 'INSERT INTO sales (region, quantity) VALUES ($1, $2)');
    scratch.write('cities.csv', 'city,people\nOslo,700000\n');
    scratch.write('cities.sql', "SELECT city FROM 'cities.csv' WHERE people > $least");
    assert.equal(run('types', 'add.sql', 'cities.sql', 'schema.sql', 'top.sql', '--out', 'queries.d.mts').stderr, '');
    scratch.write(
      'use.mts',
      `import type { add, cities, top } from './queries.mjs';
      declare const row: top.Row<bigint>;
      row satisfies { region: string; orders: bigint; revenue: number | null };
      ['north', 1] satisfies add.Parameters;
      ({ count: 1 }) satisfies add.Row;
      ({ city: null }) satisfies cities.Row;
      // @ts-expect-error
      ({ least: 'one' }) satisfies cities.Parameters;`,
    );
    compileTypeScript(scratch.folder, '--noEmit', '--strict', '--module', 'nodenext', 'use.mts');
    assert.match(run('types', 'wrong.sql', '--out', 'none.d.ts').stderr, /wrong\.sql:2:8: .*regoin/);
  });

  it('fails with the file, line and column of a mistake, and writes nothing', () => {
    const { status, stderr } = compile('top.sql', 'wrong.sql', '--out', 'none.mjs');
    assert.equal(status, 1);
    assert.match(stderr, /wrong\.sql:2:8: .*regoin/);
    assert.ok(!existsSync(scratch.path('none.mjs')));
  });
});
