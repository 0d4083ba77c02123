import assert from 'node:assert/strict';
import { col, exists, lit, outRefCol, param, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

/** The ids that a plan introduces, one entry for each place. A column that is only passed on is left out. */
function introducedIds(node) {
  if (typeof node !== 'object' || node === null) return [];
  const own = [
    ...(node.field && node.field.id !== node.expr?.id ? [node.field] : []),
    ...(node.kind ? (node.fields ?? []) : []),
  ];
  const parts = Object.entries(node).filter(([name]) => !['source', 'fn', 'type', 'field'].includes(name));
  return [...own.map(({ id }) => id), ...parts.flatMap(([, part]) => introducedIds(part))];
}

describe('the plan builder', () => {
  const ctx = new SessionContext();
  ctx.registerTable('t', { k: ['a', 'a', 'b'], n: [1, 2, 3] });
  const t = ctx.table('t');
  const totals = () => t.aggregate(['k'], [f.sum(col('n'))]);

  it('builds equal plans by equal steps', () => {
    const build = () => totals().alias('x').join(totals().alias('y'), 'left', ['k'], ['k']).distinct().logicalPlan();
    assert.deepEqual(build(), build());
  });

  it('introduces each id once, however often a part is used', async () => {
    await ctx.sql('CREATE VIEW v AS SELECT k, (SELECT max(n) FROM t) AS top FROM t');
    for (const frame of [
      totals().union(totals()).union(totals()),
      t.filter(exists(t.alias('u').filter(col('u.n').gt(outRefCol('t.n', 'INT'))))),
      await ctx.sql('SELECT * FROM v a, v b'),
      await ctx.sql('SELECT (SELECT min(n) FROM t) AS m, k FROM t GROUP BY k HAVING m > 0 ORDER BY m + max(n)'),
      await ctx.sql('SELECT (WITH c AS (SELECT t.n + 1 AS m) SELECT x.m + y.m FROM c x, c y) FROM t'),
    ]) {
      const ids = introducedIds(frame.logicalPlan());
      assert.ok(ids.length > 3);
      assert.equal(new Set(ids).size, ids.length);
    }
  });

  it('aggregates in a select list, unless the input already holds the result', async () => {
    assert.deepEqual(await t.select(f.count(col('n')).add(1).alias('x')).toArray(), [{ x: 4 }]);
    assert.deepEqual(
      await totals()
        .select(f.sum(col('n')).alias('x'))
        .toArray(),
      [{ x: 3 }, { x: 3 }],
    );
  });

  it('sorts by a column that the last projection dropped', async () => {
    assert.deepEqual(
      await t
        .select('k')
        .sort([col('n').desc()])
        .limit(1)
        .toArray(),
      [{ k: 'b' }],
    );
  });

  it('gives a parameter one type, also where its first use leaves that open', async () => {
    const query = await t
      .filter(
        param('k')
          .isNull()
          .or(col('k').eq(param('k'))),
      )
      .select('n')
      .compile();
    assert.deepEqual([query.run({ k: 'b' }).length, query.run({ k: null }).length], [1, 3]);
  });

  it('takes ORs that are nested very deeply', async () => {
    let condition = lit(false);
    for (let n = 3; n < 3000; n++) condition = condition.or(col('n').eq(n));
    assert.equal(await t.filter(condition).count(), 1);
  });

  it('refuses a chain of steps that is too long', () => {
    let frame = t;
    const lengthen = () => {
      for (let step = 0; step < 2000; step++) frame = frame.filter(col('n').gt(0));
    };
    assert.throws(lengthen, { code: 'LIMIT', message: /steps deep/ });
  });
});
