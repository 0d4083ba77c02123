import assert from 'node:assert/strict';
import * as sinter from 'sinter-sql';
import * as f from 'sinter-sql/functions';

const { col, lit, SessionContext } = sinter;
const values = async (frame) => (await frame.toArray()).map(Object.values);

describe('the arguments of a call', () => {
  let [ctx, table, warnings] = [];
  beforeEach(() => {
    warnings = [];
    ctx = new SessionContext({ onWarning: (text) => warnings.push(text) });
    table = ctx.readTable({ a: [1, 2, 2, null], b: ['x', 'y', 'z', null] });
  });

  it('all count', async () => {
    const [positive, isY] = [col('a').gt(0), col('b').eq('y')];
    assert.deepEqual(await values(table.filter(positive, isY)), [[2, 'y']]);
    assert.deepEqual(await values(table.filter([isY, positive])), [[2, 'y']]);
    assert.deepEqual(await values(table.distinct('a').sort('a')), [[1], [2], [null]]);
    const counts = [f.count().filter(positive, isY), f.count().filter(isY).filter(positive), f.countDistinct('a', 'b')];
    assert.deepEqual(await values(table.aggregate([], ...counts.map((call, n) => call.alias(`n${n}`)))), [[1, 1, 3]]);
    assert.deepEqual(await values(table.filter(isY).select(col('b').concat('-', col('b')))), [['y-y']]);
    assert.equal(await table.except(table.filter(isY), table.filter(col('a').eq(1))).count(), 2);
    assert.equal(await table.intersectDistinct(table, table.filter(isY)).count(), 1);
  });

  it('fill each column with its own value', async () => {
    assert.deepEqual((await values(table.fillNull({ a: 0, b: lit('?') }))).at(-1), [0, '?']);
    assert.throws(() => table.fillNull({ c: 0 }), /No column named 'c'/);
    assert.throws(() => table.fillNull({ a: 0.5 }), /0\.5 in 'a'/);
    assert.deepEqual(await values(ctx.readTable({ s: [{ k: 1 }, null] }).fillNull({ k: 2 })), [[{ k: 1 }], [{ k: 2 }]]);
    table.fillNull(true);
    assert.match(warnings.join(), /fits no column/);
  });

  it('are refused where they would be ignored', async () => {
    for (const call of [
      () => col('a').sort('desc'),
      () => col('a', 'b'),
      () => sinter.when(true, 1, 2),
      () => f.unnest('a', 'b'),
      () => f.sum('a').over({ rows: [{ preceding: 1, following: 1 }, 0] }),
      () => table.explain({}, true),
      () => table.writeTable('t', { overwrite: 'yes' }),
      () => ctx.readCsv('a.csv', { format: 'json' }),
      () => ctx.readCsv('a.csv', true),
      () => sinter.LogicalPlanBuilder.from(table).intersect(table, table),
      () => sinter.LogicalPlanBuilder.from(table).unnestColumns('a', { preserve: false }),
    ])
      await assert.rejects(async () => call(), /must be|takes|no option|either/, String(call));
  });

  it('may come from map', () => {
    assert.equal(table.select(['a', 'b'].map(col)).schema().fields.length, 2);
  });

  it('are limited in every public method that does not take any number', async () => {
    const prepared = await ctx.prepare('SELECT 1');
    const { LogicalPlanBuilder } = sinter;
    const subjects = [
      ctx,
      table,
      prepared,
      LogicalPlanBuilder,
      LogicalPlanBuilder.empty(),
      f.count(),
      sinter.when(true, 1),
    ];
    let checked = 0;
    for (const subject of subjects) {
      for (
        let owner = subject;
        owner !== Object.prototype && owner !== Function.prototype;
        owner = Object.getPrototypeOf(owner)
      ) {
        for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
          if (typeof value !== 'function' || ['constructor', 'toString', 'listCatalog'].includes(name)) continue;
          if (/^[^{]*\.\.\./.test(value) && !/surplusOf/.test(value)) continue;
          const call = async () => subject[name](...new Array(9).fill(true));
          await assert.rejects(call, /but is given 9/, `${name} is missing from src/api/argument-counts.ts`);
          checked++;
        }
      }
    }
    assert.ok(checked > 100);
  });

  it("are warned of if a string is a column's name", () => {
    table.withColumn('c', f.lower('b')).filter(col('b').eq('a'));
    assert.deepEqual(
      warnings.map((text) => /col\('(\w)'\)/.exec(text)[1]),
      ['b', 'a'],
    );
    warnings.length = 0;
    table.select(f.lower(lit('b')), f.upper('q'), f.namedStruct('a', col('a')).field('a'));
    ctx.readTable([{ month: new Date() }]).select(f.dateTrunc('month', col('month')));
    assert.deepEqual(warnings, []);
  });
});
