import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Float64 } from 'apache-arrow';
import { col, LogicalPlanBuilder, SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

const boom = () => {
  throw new RangeError('boom');
};

describe('extensions', () => {
  const scratch = scratchFolder();
  let ctx;
  beforeEach(() => {
    ctx = new SessionContext();
    ctx.registerTable('t', { x: [1, 2, null, 4] });
  });
  const column = async (text) => (await (await ctx.sql(text)).toArray()).map((row) => Object.values(row)[0]);

  it('call a scalar function with plain values, skipping NULL unless asked', async () => {
    const half = ctx.registerUdf({ name: 'Half', args: [new Float64()], returns: 'DOUBLE', fn: (x) => x / 2 });
    ctx.registerUdf({ name: 'or_zero', args: ['BIGINT'], returns: 'BIGINT', nulls: 'pass', fn: (x) => x ?? 0 });
    ctx.registerUdf({ name: 'next_day', args: ['DATE'], returns: 'DATE', fn: (day) => new Date(+day + 864e5) });
    ctx.registerUdf({ name: 'wide', args: ['BIGINT'], returns: 'VARCHAR', int64: 'bigint', fn: (x) => `${x + 1n}` });
    assert.deepEqual(await column('SELECT HALF(x) FROM t'), [0.5, 1, null, 2]);
    assert.deepEqual(await column('SELECT or_zero(x) FROM t'), [1, 2, 0, 4]);
    assert.deepEqual(await column("SELECT next_day('2024-02-28')"), [new Date('2024-02-29')]);
    assert.deepEqual(await column('SELECT wide(9007199254740993)'), ['9007199254740994']);
    assert.equal(
      await ctx
        .table('t')
        .filter(half(col('x')).gt(0.5))
        .count(),
      2,
    );
    await assert.rejects(column('SELECT or_zero(0.5)'), /or_zero/);
  });

  it('use the newest function of a name, and call a volatile one for each row', async () => {
    let calls = 0;
    for (const fn of [() => 0, () => ++calls]) {
      ctx.registerUdf({ name: 'tick', args: [], returns: 'INT', fn });
      assert.deepEqual(await column('SELECT tick() FROM t'), calls === 0 ? [0, 0, 0, 0] : [1, 2, 3, 4]);
    }
    assert.equal(calls, 4);
    assert.equal(ctx.deregisterUdf('tick'), true);
    await assert.rejects(column('SELECT tick() FROM t'), failure('PLAN', /tick/));
  });

  it('fail only their own query when they throw or give the wrong type', async () => {
    const signature = { args: ['BIGINT'], returns: 'BIGINT' };
    ctx.registerUdf({ name: 'scalar', ...signature, fn: boom });
    ctx.registerUdf({ name: 'wrong', ...signature, fn: () => 'text' });
    ctx.registerUdaf({ name: 'folded', ...signature, start: () => 0, update: boom, merge: boom });
    ctx.registerUdwf({ name: 'windowed', ...signature, evaluate: boom });
    ctx.registerUdwf({ name: 'short', ...signature, evaluate: () => [1] });
    ctx.registerUdtf({ name: 'tabled', fn: boom });
    ctx.registerTableProvider('provided', { schema: { x: 'INT' }, scan: async () => boom() });
    for (const text of [
      'scalar(x) FROM t',
      'folded(x) FROM t',
      'windowed(x) OVER () FROM t',
      '* FROM tabled()',
      '* FROM provided',
    ]) {
      await assert.rejects(
        column(`SELECT ${text}`),
        failure('EXECUTION', new RegExp(`${/\w+(?=\(|$)/.exec(text)}.*boom`)),
      );
    }
    await assert.rejects(column('SELECT wrong(x) FROM t'), failure('TYPE', /result of wrong/));
    await assert.rejects(column('SELECT short(x) OVER () FROM t'), failure('EXECUTION', /4 rows/));
    assert.deepEqual(await column('SELECT count(*) FROM t'), [4]);
  });

  it('aggregate over groups, no rows and sliding frames', async () => {
    const parts = { start: () => '', update: (text, x) => text + x, merge: (a, b) => a + b };
    ctx.registerUdaf({ name: 'digits', args: ['BIGINT'], returns: 'VARCHAR', ...parts });
    assert.deepEqual(await column('SELECT digits(x ORDER BY x DESC) FROM t'), ['421']);
    assert.deepEqual(await column('SELECT digits(x) FROM t WHERE x > 9'), ['']);
    assert.deepEqual(await column('SELECT digits(x) FROM t GROUP BY x % 2 ORDER BY 1'), ['', '1', '24']);
    assert.deepEqual(await column('SELECT digits(x) OVER (ORDER BY x ROWS 1 PRECEDING) FROM t ORDER BY x'), [
      '1',
      '12',
      '24',
      '4',
    ]);
  });

  it('call a table function for each statement', async () => {
    let calls = 0;
    ctx.registerUdtf({ name: 'called', fn: (step) => [{ n: step * ++calls }] });
    assert.deepEqual(
      [await column('SELECT * FROM called(2 + 3)'), await column('SELECT * FROM called(2 + 3)')],
      [[5], [10]],
    );
  });

  it('push columns, filters and limits down to a provider, and close it early', async () => {
    const requests = [];
    let open = 0;
    ctx.registerTableProvider('endless', {
      schema: { n: 'INT', s: 'VARCHAR', at: 'TIMESTAMP' },
      *scan({ columns, filters, limit }) {
        requests.push({ columns, filters, limit });
        open++;
        try {
          for (let n = 0; ; n++) yield [{ n, s: `s${n}`, at: new Date(n) }];
        } finally {
          open--;
        }
      },
    });
    assert.deepEqual(await column('SELECT s FROM endless LIMIT 2'), ['s0', 's1']);
    assert.deepEqual((await ctx.prepare('SELECT n FROM endless WHERE n > $1 LIMIT 1')).run([4]), [{ n: 5 }]);
    assert.deepEqual(await column("SELECT n FROM endless WHERE at >= '1970-01-01T00:00:00.0015' LIMIT 1"), [2]);
    for await (const _ of ctx.table('endless').select('n').executeStream()) break;
    assert.deepEqual(requests.slice(0, 3), [
      { columns: ['s'], filters: [], limit: 2 },
      { columns: ['n'], filters: [{ kind: 'comparison', column: 'n', operator: '>', value: 4 }], limit: undefined },
      { columns: ['n', 'at'], filters: [], limit: undefined },
    ]);
    assert.equal(open, 0);
  });

  it('count the rows of a provider that gives only the columns asked for', async () => {
    ctx.registerTableProvider('p', { schema: { a: 'INT' }, scan: ({ columns }) => ({ [columns[0]]: [1, 2] }) });
    assert.equal(await ctx.table('p').count(), 2);
  });

  it('leave no file behind when a format fails', async () => {
    ctx.registerFileFormat({ name: 'bad', extensions: ['.bad'], createWriter: () => ({ write: boom, finish() {} }) });
    await assert.rejects(ctx.sql(`COPY t TO '${scratch('out.bad')}'`), failure('EXECUTION', /out\.bad.*boom/));
    assert.deepEqual(readdirSync(scratch()), []);
  });

  it('apply a rule within subqueries too, and refuse one that changes the columns', async () => {
    const onScans = (change) => (node) =>
      node.kind === 'scan' ? change(LogicalPlanBuilder.from(node)).build() : undefined;
    const text = 'SELECT (SELECT sum(x) FROM t)';
    assert.deepEqual(await column(text), [7]);
    ctx.addOptimizerRule({ name: 'even', rewrite: onScans((scan) => scan.filter(col('x').mod(2).eq(0))) });
    assert.deepEqual(await column(text), [6]);
    ctx.addOptimizerRule({ name: 'text', rewrite: onScans((scan) => scan.project(col('x').cast('VARCHAR'))) });
    await assert.rejects(column(text), failure('PLAN', /'text' changed the columns/));
    assert.deepEqual([ctx.removeOptimizerRule('text'), await column(text)], [true, [6]]);
  });
});
