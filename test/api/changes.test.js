import assert from 'node:assert/strict';
import { col, SessionContext } from 'sinter-sql';

const values = async (ctx, sql) => (await (await ctx.sql(sql)).toArray()).map(Object.values);

/** A table of 30 rows, and a function that makes a statement long enough for other tasks to run. */
function slowSession() {
  const ctx = new SessionContext();
  ctx.registerTable('t', { id: Array.from({ length: 30 }, (_, id) => id), mark: new Array(30).fill(0) });
  const fn = (id) => {
    for (const end = performance.now() + 2; performance.now() < end; );
    return id;
  };
  ctx.registerUdf({ name: 'slow', args: ['BIGINT'], returns: 'BIGINT', volatility: 'volatile', fn });
  return ctx;
}

/** Runs a statement while `other` runs at each turn of the event loop, and gives its result and the count of turns. */
async function amid(ctx, sql, other, options) {
  const prepared = await ctx.prepare(other);
  let turns = 0;
  const timer = setInterval(() => turns < 50 && prepared.run() && turns++, 0);
  try {
    const [{ count }] = await (await ctx.sql(sql, [], options)).toArray();
    assert.ok(turns > 0 && turns < 50, `${turns} turns`);
    return { count, turns };
  } finally {
    clearInterval(timer);
  }
}

describe('an UPDATE or a DELETE among other changes', () => {
  it('ends while rows are inserted, and keeps them', async () => {
    for (const [sql, left] of [
      ['DELETE FROM t WHERE slow(id) < 10', 20],
      ['UPDATE t SET id = id + 100 WHERE slow(id) < 10', 30],
    ]) {
      const ctx = slowSession();
      const { count, turns } = await amid(ctx, sql, 'INSERT INTO t VALUES (-1, 0)');
      assert.equal(count, 10);
      assert.deepEqual(
        await values(ctx, 'SELECT count(*) FILTER (WHERE id < 0), count(*) FILTER (WHERE id >= 10) FROM t'),
        [[turns, left]],
      );
    }
  });

  it('ends while rows are updated, and loses no update', async () => {
    const ctx = slowSession();
    const { count, turns } = await amid(ctx, 'DELETE FROM t WHERE slow(id) < 10', 'UPDATE t SET mark = mark + 1');
    assert.equal(count, 10);
    assert.deepEqual(await values(ctx, 'SELECT count(*), min(mark), max(mark) FROM t'), [[20, turns, turns]]);
  });

  it('names the timeout that it was given, after waiting for its turn', async () => {
    const ctx = slowSession();
    const first = ctx.sql('UPDATE t SET mark = slow(id)');
    await assert.rejects(ctx.sql('DELETE FROM t WHERE slow(id) < 10', [], { timeout: 20 }), /timed out after 20 ms/);
    await first;
    assert.deepEqual(await values(ctx, 'SELECT count(*) FROM t'), [[30]]);
  });
});

describe('writeTable', () => {
  it('matches row objects by name, and a select list by position with a warning', async () => {
    const warnings = [];
    const ctx = new SessionContext({ onWarning: (text) => warnings.push(text) });
    ctx.registerTable('trips', [{ origin: 'a', target: 'b' }]);
    await ctx
      .readTable([{ target: 'd', origin: 'c' }])
      .filter(col('origin').isNotNull())
      .writeTable('trips');
    assert.deepEqual(warnings, []);
    await ctx.table('trips').filter(col('origin').eq('a')).select('target', 'origin').writeTable('trips');
    assert.match(warnings.join(), /'target' is written to 'origin'/);
    assert.deepEqual((await values(ctx, 'SELECT origin || target FROM trips')).flat(), ['ab', 'cd', 'ba']);
  });

  for (const [first, lossy, shown] of [
    [10, 19.99, '19.99'],
    [10n ** 30n, 0.5, '0.5'],
    [0.5, 2n ** 53n + 1n, '9007199254740993'],
    [true, 2, '2'],
    [[1], [1, 2.5], '2.5'],
    [{ a: 1 }, { a: 1.5 }, '1.5'],
    [{ a: 1 }, { a: 1, b: 2 }, 'b: 2'],
  ]) {
    it(`refuses to lose a part of ${shown}`, async () => {
      const ctx = new SessionContext();
      ctx.registerTable('t', [{ x: first }]);
      const message = new RegExp(`Column 'x' of 't'.*${shown}`);
      await assert.rejects(ctx.readTable([{ x: lossy }]).writeTable('t'), { code: 'TYPE', message });
      assert.equal(await ctx.table('t').count(), 1);
    });
  }

  it('takes whole floats as integers, and rounds to declared places', async () => {
    const ctx = new SessionContext();
    await ctx.sql('CREATE TABLE t (n INT, price DECIMAL(5, 2))');
    await ctx.readTable({ n: new Float64Array([2, -0]), price: [0.1 + 0.2, null] }).writeTable('t');
    await ctx.readTable([{ n: null, price: 1 }], { schema: { n: 'DOUBLE', price: 'INT' } }).writeTable('t');
    assert.deepEqual(await values(ctx, 'SELECT * FROM t'), [
      [2, 0.3],
      [0, null],
      [null, 1],
    ]);
  });
});
