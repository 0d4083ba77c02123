import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

/** Runs statements in a process of its own, in which `die(true)` kills it. */
function inProcess(...statements) {
  const program = `import { SessionContext } from 'sinter-sql';
    const context = new SessionContext();
    const fn = (now) => now && process.kill(process.pid, 'SIGKILL');
    context.registerUdf({ name: 'die', args: ['BOOLEAN'], returns: 'BOOLEAN', volatility: 'volatile', fn });
    for (const sql of process.argv.slice(1)) await context.sql(sql);`;
  return promisify(execFile)(process.execPath, ['--input-type=module', '-e', program, ...statements]);
}

describe('writes to the files of a table', () => {
  const path = scratchFolder();
  let context;
  beforeEach(() => {
    context = new SessionContext({ onWarning() {} });
  });
  const create = (format, rest = '', location = `${path()}/`) =>
    `CREATE EXTERNAL TABLE t (a BIGINT, b BIGINT) STORED AS ${format} ${rest} LOCATION '${location}'`;
  const names = () =>
    readdirSync(path(), { recursive: true })
      .filter((name) => !name.includes('part-'))
      .sort();

  for (const format of ['parquet', 'arrow', 'avro', 'csv', 'json']) {
    it(`overwrite the ${format} files under any name, and no others`, async () => {
      const others = ['README', 'README.md', 'notes.txt', 'report.xlsx', 'todo'];
      for (const name of others) writeFileSync(path(name), 'some words\n');
      for (const name of ['000000_0', 'day.dat', `own.${format}`])
        await context.sql(
          `COPY (SELECT 1 AS a, 1 AS b) TO '${path(name)}' STORED AS ${format} OPTIONS (single_file true)`,
        );
      await context.sql(create(format));
      assert.deepEqual(await printed(context, 'SELECT count(*) FROM t'), ['3']);
      await context.sql('INSERT OVERWRITE t VALUES (5, 6)');
      assert.deepEqual(names(), others);
      assert.deepEqual(await printed(context, 'SELECT * FROM t'), ['5 | 6']);
    });
  }

  it('overwrite nothing where a file may or may not be data', async () => {
    writeFileSync(path('hello.txt'), 'Hello, world\n');
    await context.sql(create('csv'));
    await assert.rejects(context.sql('INSERT OVERWRITE t VALUES (5, 6)'), failure('PLAN', /hello\.txt.*fileExtension/));
    assert.deepEqual(readdirSync(path()), ['hello.txt']);
  });

  it('leave a file outside the partition folders, which is not read', async () => {
    await context.sql(create('csv', 'PARTITIONED BY (b)'));
    writeFileSync(path('summary.csv'), 'a\n1\n');
    await context.sql('INSERT OVERWRITE t VALUES (5, 6)');
    assert.deepEqual(names(), ['b=6', 'summary.csv']);
  });

  it('take turns, so that an overwrite builds on the one before and loses no insert', async () => {
    await context.sql(create('parquet'));
    await context.sql('INSERT INTO t VALUES (0, 0)');
    const raise = () => context.sql('INSERT OVERWRITE t SELECT a + 1, b FROM t');
    await Promise.all([raise(), raise(), context.sql('INSERT INTO t VALUES (NULL, 1)'), raise()]);
    assert.deepEqual(await printed(context, 'SELECT * FROM t ORDER BY b'), ['3 | 0', 'NULL | 1']);
  });

  it('take turns between processes', async () => {
    writeFileSync(path('t.csv'), 'a,b\n');
    const inserts = Array.from({ length: 15 }, () => 'INSERT INTO t VALUES (1, 2)');
    await Promise.all([1, 2, 3].map(() => inProcess(create('csv', '', path('t.csv')), ...inserts)));
    assert.equal(readFileSync(path('t.csv'), 'utf8'), `a,b\n${'1,2\n'.repeat(45)}`);
    assert.deepEqual(names(), ['t.csv']);
  });

  it('clear what a killed write has left, in every partition', async () => {
    const table = create('csv', 'PARTITIONED BY (b)');
    const rows = 'SELECT value, value % 2 FROM range(9000000) WHERE NOT die(value = 8999999)';
    await assert.rejects(inProcess(table, `INSERT OVERWRITE t ${rows}`), { signal: 'SIGKILL' });
    assert.ok(names().some((name) => name.startsWith('b=1/.sinter-')));
    await context.sql(table);
    await context.sql('INSERT INTO t VALUES (1, 7)');
    assert.deepEqual(names(), ['b=0', 'b=1', 'b=7']);
  });

  it('clear the hidden file of an unknown writer only when it is old', async () => {
    const [old, recent] = ['0', '1'].map((digit) => `.sinter-${digit.repeat(36)}.tmp`);
    for (const name of [old, recent]) writeFileSync(path(name), '');
    utimesSync(path(old), new Date(0), new Date(0));
    await context.sql(`COPY (SELECT 1 AS a) TO '${path('t.csv')}'`);
    assert.deepEqual(names(), [recent, 't.csv']);
  });
});
