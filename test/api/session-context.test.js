import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { Field, Int16, Schema } from 'apache-arrow';
import { formatBatches, SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

const rows = async (ctx, text, parameters) => (await (await ctx.sql(text, parameters)).toArray()).map(Object.values);
const ENDLESS = 'SELECT max(value % 7) FROM range(9000000000000000)';

describe('a SessionContext', () => {
  const scratch = scratchFolder();

  it('refuses options that it cannot honour', () => {
    assert.throws(() => new SessionContext({ allowFile: false }), failure('PLAN', /allowFiles/));
    assert.throws(() => new SessionContext({ allowFiles: '/data' }), failure('TYPE', /list of folders/));
    assert.throws(() => new SessionContext({ threads: 0 }), failure('TYPE', /threads/));
    assert.throws(() => new SessionContext({ memoryLimit: '1G' }), failure('TYPE', /bytes/));
    assert.throws(() => new SessionContext({ timeZone: 'Mars/Olympus' }), /Mars\/Olympus/);
  });

  it('registers, replaces and removes tables, in any schema and with any name', async () => {
    const ctx = new SessionContext();
    await ctx.sql('CREATE SCHEMA s');
    for (const name of ['Users', 's.t', 'data.csv', '__proto__']) ctx.registerTable(name, { x: [name] });
    assert.deepEqual(ctx.tableNames(), ['Users', 'data.csv', '__proto__']);
    assert.deepEqual(await rows(ctx, `SELECT * FROM Users, s.t, 'data.csv', "__proto__"`), [
      ['Users', 's.t', 'data.csv', '__proto__'],
    ]);
    ctx.registerTable('Users', [{ y: 1 }]);
    assert.deepEqual(await ctx.table('Users').toArray(), [{ y: 1 }]);
    assert.deepEqual(
      [ctx.deregisterTable('s.t'), ctx.deregisterTable('s.t'), ctx.tableExist('s.t')],
      [true, false, false],
    );
    await ctx.sql('CREATE TABLE Folded AS VALUES (1)');
    assert.equal(await ctx.table('Folded').count(), 1);
    assert.throws(() => ctx.table('User'), failure('PLAN', /Did you mean 'Users'/));
  });

  it('takes a schema in each form', async () => {
    const ctx = new SessionContext();
    const schemas = [
      { x: 'SMALLINT NOT NULL' },
      [{ name: 'x', type: 'Int16', nullable: false }],
      new Schema([new Field('x', new Int16())]),
    ];
    for (const schema of schemas) {
      ctx.registerTable('t', [{ x: 1 }], { schema });
      assert.deepEqual(await rows(ctx, 'DESCRIBE t'), [['x', 'Int16', 'NO']]);
    }
    assert.throws(() => ctx.registerTable('t', [{ x: 'one' }], { schema: schemas[0] }), failure('TYPE', /"x"/));
    assert.equal(await ctx.table('t').count(), 1);
  });

  it('bounds batches by batchSize, to which RESET returns', async () => {
    const ctx = new SessionContext({ batchSize: 2 });
    const sizes = async () => (await (await ctx.sql('SELECT * FROM range(3)')).collect()).map((batch) => batch.numRows);
    await ctx.sql('SET datafusion.execution.batch_size = 3');
    assert.deepEqual(await sizes(), [3]);
    await ctx.sql('RESET datafusion.execution.batch_size');
    assert.deepEqual(await sizes(), [2, 1]);
  });

  it('does not let SQL lift the limits that it was given', async () => {
    const ctx = new SessionContext({ memoryLimit: 1e6, threads: 1 });
    await assert.rejects(ctx.sql("SET datafusion.runtime.memory_limit = '1G'"), failure('LIMIT', /1000000/));
    await assert.rejects(ctx.sql('SET datafusion.execution.target_partitions = 0'), failure('LIMIT', /1/));
    await assert.rejects(rows(ctx, 'SELECT * FROM range(5000000)'), failure('LIMIT', /memory/));
  });

  it('stops queries and statements on a timeout or a signal, and changes nothing', async () => {
    const ctx = new SessionContext();
    await ctx.sql('CREATE TABLE t AS VALUES (1)');
    for (const text of [ENDLESS, `EXPLAIN ANALYZE ${ENDLESS}`]) {
      await assert.rejects((await ctx.sql(text)).collect({ timeout: 20 }), failure('CANCELLED', /timed out/));
    }
    for (const text of [
      `INSERT INTO t ${ENDLESS}`,
      `UPDATE t SET column1 = (${ENDLESS})`,
      `CREATE OR REPLACE TABLE t AS ${ENDLESS}`,
    ]) {
      const controller = new AbortController();
      setTimeout(() => controller.abort(), 10);
      await assert.rejects(ctx.sql(text, [], { signal: controller.signal }), failure('CANCELLED', /cancelled/));
    }
    assert.deepEqual(await rows(ctx, 'SELECT * FROM t'), [[1]]);
  });

  it('loses no change among statements that run at once', async () => {
    const ctx = new SessionContext();
    await ctx.sql('CREATE TABLE t (id INT, n INT) AS VALUES (0, 0)');
    const statements = Array.from({ length: 20 }, (_, index) =>
      index % 2 ? `INSERT INTO t VALUES (${index}, 0)` : 'UPDATE t SET n = n + 1 WHERE id = 0',
    );
    await Promise.all(statements.map((text) => ctx.sql(text)));
    assert.deepEqual(await rows(ctx, 'SELECT count(*), sum(n) FROM t'), [[11, 10]]);
    const creations = await Promise.allSettled(
      [1, 2].map((value) => ctx.sql(`CREATE TABLE once AS VALUES (${value})`)),
    );
    assert.deepEqual(
      creations.map(({ status }) => status),
      ['fulfilled', 'rejected'],
    );
  });

  it('refuses the kinds of statement that it is told to, also behind EXECUTE', async () => {
    const ctx = new SessionContext();
    await ctx.sql('CREATE TABLE t AS VALUES (1)');
    await ctx.sql('PREPARE wipe AS DELETE FROM t');
    await assert.rejects(ctx.sqlWithOptions('DROP TABLE t', { allowDdl: false }), failure('PLAN', /allowDdl/));
    await assert.rejects(ctx.sqlWithOptions('EXECUTE wipe', { allowDml: false }), failure('PLAN', /allowDml/));
    await assert.rejects(
      ctx.sqlWithOptions('SET TIMEZONE = UTC', { allowStatements: false }),
      failure('PLAN', /allowStatements/),
    );
    assert.equal(await (await ctx.sqlWithOptions('SELECT * FROM t', { allowDdl: false, allowDml: false })).count(), 1);
  });

  it('holds allowFiles for every way to read or write', async () => {
    mkdirSync(scratch('open'));
    const [secret, target] = [scratch('secret.csv'), scratch('out.csv')];
    writeFileSync(secret, 'x\n1\n');
    for (const allowFiles of [false, [scratch('open')]]) {
      const ctx = new SessionContext({ allowFiles });
      const attempts = [
        () => rows(ctx, `SELECT * FROM '${secret}'`),
        () => rows(ctx, `DESCRIBE '${secret}'`),
        () => rows(ctx, `SELECT * FROM '${scratch('open')}/../*.csv'`),
        () => rows(ctx, `CREATE EXTERNAL TABLE e (x INT) STORED AS CSV LOCATION '${secret}'`),
        () => rows(ctx, `COPY (SELECT 1) TO '${target}'`),
        () => ctx.prepare(`SELECT * FROM '${secret}'`),
        () => ctx.readCsv(secret),
        () => ctx.registerCsv('e', secret),
        () => ctx.readTable({ x: [1] }).writeCsv(target),
      ];
      for (const attempt of attempts) await assert.rejects(attempt, failure('IO', /allowFiles/), String(attempt));
      assert.deepEqual(await (await ctx.readCsv(new TextEncoder().encode('x\n5\n'))).toArray(), [{ x: 5 }]);
    }
    assert.equal(existsSync(target), false);
  });

  it('reads a file in FROM anew for each statement', async () => {
    const ctx = new SessionContext();
    for (const header of ['a', 'b']) {
      writeFileSync(scratch('t.csv'), `${header}\n1\n`);
      assert.deepEqual(await (await ctx.sql(`SELECT * FROM '${scratch('t.csv')}'`)).toArray(), [{ [header]: 1 }]);
    }
    assert.deepEqual(await rows(ctx, 'WITH "no.csv" AS (SELECT 1) SELECT * FROM "no.csv"'), [[1]]);
  });

  it('explains a plan, its history and its real rows', async () => {
    const ctx = new SessionContext();
    ctx.registerTable('t', { x: [1, 2, 3] });
    const explained = async (how) => new Map(await rows(ctx, `EXPLAIN ${how} SELECT x FROM t WHERE x > 1 + 1`));
    assert.deepEqual([...(await explained('')).keys()], ['logical_plan', 'pipelines']);
    assert.match((await explained('')).get('logical_plan'), /Scan t.*about 3 rows/);
    assert.match((await explained('VERBOSE')).get('initial_logical_plan'), /1 \+ 1/);
    assert.match((await explained('ANALYZE')).get('logical_plan'), /Filter.*\[1 row, estimated/);
  });

  it('prints wide characters, line breaks and control characters in line', async () => {
    const batches = await new SessionContext().readTable({ s: ['日本', 'a\nb', '\u001b[0m', null] }).collect();
    const cells = formatBatches(batches, { nullText: '-' }).split('\n').slice(3, -1);
    assert.deepEqual(cells, ['| 日本    |', '| a       |', '| b       |', '| \\x1b[0m |', '| -       |']);
  });
});
