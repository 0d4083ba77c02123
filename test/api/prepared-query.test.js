import assert from 'node:assert/strict';
import { tableFromArrays } from 'apache-arrow';
import { col, param, SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';

describe('a prepared query', () => {
  let ctx;
  let plans;
  beforeEach(async () => {
    ctx = new SessionContext();
    await ctx.sql('CREATE TABLE t (id INT, tag VARCHAR, day DATE)');
    await ctx.sql("INSERT INTO t VALUES (1, 'a', '2024-01-01'), (2, 'b', '2024-02-01'), (3, 'ab', NULL)");
    plans = 0;
    ctx.addOptimizerRule({ name: 'count plans', rewrite: (node) => void (node.kind === 'scan' && plans++) });
  });
  const ids = (rows) => rows.map(({ id }) => id);

  it('takes parameters by number, by position and by name', async () => {
    assert.deepEqual(ids((await ctx.prepare('SELECT id FROM t WHERE id = $2 - $1')).run([1, 3])), [2]);
    assert.deepEqual(
      ids((await ctx.prepare('SELECT id FROM t WHERE tag LIKE ? LIMIT ? OFFSET ?')).run(['a%', 1, 1])),
      [3],
    );
    assert.deepEqual(ids((await ctx.prepare('SELECT id FROM t WHERE id = ANY($list)')).run({ list: [1, 3n] })), [1, 3]);
    const after = await ctx.prepare('SELECT id FROM t WHERE day > $day');
    assert.deepEqual(ids(after.run({ day: new Date('2024-01-15') })), [2]);
    assert.deepEqual(after.run({ day: null }), []);
    assert.deepEqual(after.parameters, [{ name: 'day', type: 'Date32' }]);
    assert.equal(String(after.schema.fields[0].type), 'Int32');
  });

  it('names a missing, extra or ill-typed parameter, and runs again afterwards', async () => {
    const query = await ctx.prepare('SELECT id FROM t WHERE id > $min');
    assert.throws(() => query.run(), failure('PLAN', /\$min/));
    assert.throws(() => query.run({ min: 1, max: 2 }), failure('PLAN', /\$max/));
    assert.throws(() => query.run({ min: 'one' }), failure('TYPE', /\$min/));
    await assert.rejects(query.collect({ min: 1.5 }), failure('TYPE', /\$min/));
    assert.throws(() => query.run({ min: 1 }, { timout: 5 }), failure('PLAN', /timeout/));
    await assert.rejects(ctx.sql('INSERT INTO t (id) VALUES ($1)', [1.5]), failure('TYPE', /Parameter \$1/));
    await assert.rejects(ctx.sql('SELECT * FROM t LIMIT $n', { n: 1.5 }), failure('TYPE', /Parameter \$n/));
    assert.deepEqual(ids(query.run({ min: 2 })), [3]);
  });

  it('lets the value give a type that the query leaves open', async () => {
    const echo = await ctx.prepare('SELECT $1 AS value');
    assert.deepEqual(
      [1, 'a', 0.5, null].map((value) => echo.run([value])[0].value),
      [1, 'a', 0.5, null],
    );
  });

  it('plans nothing again, whatever the values and whatever happens to other tables', async () => {
    const query = await ctx.prepare('SELECT id FROM t WHERE id > $1');
    ctx.registerTable('other', { x: [1] });
    await ctx.sql('INSERT INTO other VALUES (2)');
    assert.deepEqual(
      [0, 2, 100].map((min) => query.run([min]).length),
      [3, 1, 0],
    );
    assert.equal(plans, 1);
    for (const id of [5, 6]) assert.deepEqual(ids(query.run([0], { tables: { t: [{ id }] } })), [id]);
    assert.equal(plans, 2);
  });

  it('sees new rows that break what its code had assumed', async () => {
    const sql = "SELECT count(*) AS n, sum(id) AS total FROM t WHERE id > 1000 OR id IS NULL OR tag = 'new'";
    const query = await ctx.prepare(sql);
    const before = query.run();
    await ctx.sql("INSERT INTO t VALUES (2000000000, 'a', NULL), (NULL, 'a', NULL), (-5, 'new', NULL)");
    assert.deepEqual(query.run(), [{ n: 3, total: 1999999995 }]);
    assert.deepEqual(before, [{ n: 0, total: null }]);
  });

  it('follows a replaced table, also through a view and from a DataFrame', async () => {
    await ctx.sql('CREATE VIEW v AS SELECT id FROM t');
    const queries = [
      await ctx.prepare('SELECT id FROM t WHERE id > $1'),
      await ctx.prepare('SELECT id FROM v WHERE id > $1'),
      await ctx
        .table('t')
        .filter(col('id').gt(param(1)))
        .select('id')
        .compile(),
    ];
    await ctx.sql("CREATE OR REPLACE TABLE t (day DATE, tag VARCHAR, id INT) AS VALUES (NULL, 'z', 40)");
    for (const query of queries) assert.deepEqual(ids(query.run([0])), [40]);

    ctx.registerTable('t', { id: [0.5] });
    assert.deepEqual(ids(queries[0].run([0])), [0.5]);
    assert.throws(() => queries[2].run([0]), failure('PLAN', /replaced/));
    ctx.deregisterTable('t');
    for (const index of [0, 2]) assert.throws(() => queries[index].run([0]), failure('PLAN', /'t'|"t"/));
  });

  it('runs on other data without relying on the registered rows', async () => {
    const query = await ctx.prepare('SELECT id FROM t WHERE id > 1000 OR id IS NULL');
    const forms = [[{ id: 5000 }], { id: new Int32Array([5000]) }, tableFromArrays({ id: new Int32Array([5000]) })];
    for (const t of forms) assert.deepEqual(query.run([], { tables: { t } }), [{ id: 5000 }]);
    assert.deepEqual(await query.toArray([], { tables: { t: [{ id: null }] } }), [{ id: null }]);
    assert.deepEqual(query.run(), []);
    assert.throws(() => query.run([], { tables: { T: [] } }), failure('PLAN', /'T'/));
  });

  it('lets runs overlap', async () => {
    const small = new SessionContext({ batchSize: 2 });
    const query = await small.prepare('SELECT value + $1 AS v FROM range(4)');
    const streams = [query.executeStream([0]), query.executeStream([10])];
    const seen = [];
    for (const stream of streams) seen.push(...(await stream.next()).value.getChildAt(0));
    for (const stream of streams) for await (const batch of stream) seen.push(...batch.getChildAt(0));
    assert.deepEqual(seen, [0n, 1n, 10n, 11n, 2n, 3n, 12n, 13n]);

    ctx.registerUdf({ name: 'below', args: ['INT'], returns: 'INT', fn: (id) => nested.run([id]).length });
    const nested = await ctx.prepare('SELECT below(id) AS id FROM t WHERE id < $1');
    assert.deepEqual(ids(nested.run([4])), [0, 1, 2]);
  });

  it('changes tables', async () => {
    const insert = await ctx.prepare('INSERT INTO t (id, tag) VALUES ($1, $2)');
    for (const id of [4, 5]) assert.deepEqual(insert.run([id, 'x']), [{ count: 1 }]);
    assert.deepEqual(await (await ctx.prepare('DELETE FROM t WHERE id < ?')).toArray([5]), [{ count: 4 }]);
    assert.deepEqual(await ctx.table('t').toArray(), [{ id: 5, tag: 'x', day: null }]);
    await assert.rejects(ctx.prepare('DROP TABLE t'), failure('PLAN', /can be prepared/));
  });

  it('warms up without calling a function of the user', async () => {
    let calls = 0;
    ctx.registerUdf({ name: 'seen', args: ['INT'], returns: 'INT', fn: () => ++calls });
    const query = await ctx.prepare('SELECT seen(id) AS id FROM t', { warmUp: true });
    assert.equal(calls, 0);
    assert.deepEqual(ids(query.run()), [1, 2, 3]);
  });

  it('is what EXPLAIN CODE shows', async () => {
    const sql = 'SELECT tag, count(*) FROM t GROUP BY tag';
    assert.deepEqual(await (await ctx.sql(`EXPLAIN CODE ${sql}`)).toArray(), [
      { plan_type: 'code', plan: (await ctx.prepare(sql)).code },
    ]);
  });

  it('stands behind sql(), for a bounded number of texts', async () => {
    const run = async (text, parameters) => ids(await (await ctx.sql(text, parameters)).toArray());
    const text = 'SELECT id FROM t WHERE id > $1';
    assert.deepEqual([await run(text, [1]), await run(text, [2]), plans], [[2, 3], [3], 1]);
    assert.deepEqual([await run(text, [1.5]), plans], [[2, 3], 2]);
    for (let other = 0; other < 300; other++) await ctx.sql(`SELECT ${other}`);
    assert.deepEqual([await run(text, [2]), plans], [[3], 3]);
    await ctx.sql('INSERT INTO t (id) VALUES (9)');
    assert.deepEqual(await run(text, [2]), [3, 9]);
  });
});
