import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { col, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';
import { scratchFolder } from '../support/scratch-folder.js';

const SALES = [
  { city: 'Oslo', kind: 'x', total: 1 },
  { city: 'Oslo', kind: 'y', total: 2 },
  { city: 'Lima', kind: 'x', total: 3 },
  { city: 'Lima', kind: null, total: 4 },
];

function withSales(options) {
  const ctx = new SessionContext(options);
  ctx.registerTable('sales', SALES);
  return ctx;
}

describe('reshaping a DataFrame', () => {
  const sales = () => withSales().table('sales');

  it('groups, then aggregates', async () => {
    const totals = sales().groupBy('city').agg(f.sum('total').alias('sales'), f.count().alias('n'));
    assert.deepEqual(await totals.sort('city').toArray(), [
      { city: 'Lima', sales: 7, n: 2 },
      { city: 'Oslo', sales: 3, n: 2 },
    ]);
    assert.deepEqual(await sales().groupBy().agg(f.max('total').alias('top')).toArray(), [{ top: 4 }]);
    assert.throws(() => sales().groupBy('town'), /No column named 'town'/);
  });

  it('pivots and unpivots', async () => {
    const wide = await sales().pivot({ on: 'kind', values: [f.sum('total')], groupBy: ['city'] });
    assert.deepEqual(await wide.sort('city').toArray(), [
      { city: 'Lima', x: 3, y: null },
      { city: 'Oslo', x: 1, y: 2 },
    ]);
    const long = (options) => wide.filter(col('city').eq('Lima')).unpivot({ on: ['x', 'y'], ...options });
    assert.deepEqual(await long({ name: 'kind', value: 'total' }).toArray(), [SALES[2]]);
    assert.deepEqual(await long({ includeNulls: true }).select('name', 'value').toArray(), [
      { name: 'x', value: 3 },
      { name: 'y', value: null },
    ]);
  });

  it('samples the same rows for a seed, on any number of threads', async () => {
    const picked = async (threads, options) => {
      const ctx = new SessionContext({ threads });
      const numbers = ctx.readTable({ n: Int32Array.from({ length: 300_000 }, (_, n) => n) });
      return (await numbers.filter(col('n').gt(5)).sample(options).sort('n').toArray()).map(({ n }) => n);
    };
    for (const size of [{ rows: 20 }, { percent: 0.01 }]) {
      const first = await picked(1, { ...size, seed: 1 });
      assert.ok(first.length >= 10 && first.length <= 60 && first.at(-1) > 150_000);
      assert.deepEqual(await picked(2, { ...size, seed: 1 }), first);
      assert.notDeepEqual(await picked(1, { ...size, seed: 2 }), first);
    }
  });

  it('names what is wrong with the options', async () => {
    await assert.rejects(sales().pivot({ on: 'kind', value: f.sum('total') }), /value/);
    await assert.rejects(sales().pivot({ values: f.sum('total') }), /needs a column in on/);
    await assert.rejects(sales().pivot({ on: 'kind', values: 'total' }), /needs an aggregate function/);
    assert.throws(() => sales().unpivot({ on: [] }), /needs a column/);
    assert.throws(() => sales().sample({}), /either rows or percent/);
    assert.throws(() => sales().sample({ rows: -1 }), /rows/);
    assert.throws(() => sales().sample({ percent: Number.NaN }), /from 0 to 100/);
    assert.throws(() => sales().sample({ rows: 1, seed: 0.5 }), /seed/);
  });

  it('prints as its columns', () => {
    assert.equal(
      inspect(sales().select('city', col('total').gt(1).alias('big'))),
      'DataFrame {\n  city: Utf8\n  big: Boolean\n} (await df.show() prints the rows)',
    );
  });
});

describe('a PIVOT that finds its values', () => {
  const inScratch = scratchFolder();
  const TOTALS = 'PIVOT (SELECT kind, total FROM sales) ON kind USING sum(total)';

  it('finds them anew when its table has changed', async () => {
    const ctx = withSales();
    const prepared = await ctx.prepare(TOTALS);
    for (const rows of [prepared.run(), await ctx.query(TOTALS)]) assert.deepEqual(rows, [{ x: 4, y: 2 }]);
    await ctx.sql("INSERT INTO sales VALUES ('Rome', 'z', 9)");
    for (const rows of [prepared.run(), await ctx.query(TOTALS)]) assert.deepEqual(rows, [{ x: 4, y: 2, z: 9 }]);
    assert.throws(() => prepared.run([], { tables: { sales: [{ ...SALES[0], kind: 'new' }] } }), /lacked/);
  });

  it('uses the parameters that are at hand, and asks for a list without them', async () => {
    const ctx = withSales();
    const text = 'PIVOT (SELECT kind, total FROM sales WHERE total > $1) ON kind USING sum(total * $2)';
    assert.deepEqual(await ctx.query(text, [2, 10]), [{ x: 30 }]);
    assert.deepEqual(await ctx.query(text, [1, 1]), [{ x: 3, y: 2 }]);
    await assert.rejects(ctx.prepare(text), /List them with IN/);
    const listed = await ctx.prepare(text.replace('ON kind', "ON kind IN ('y')"));
    assert.deepEqual(listed.run([0, 3]), [{ y: 6 }]);
  });

  it('reads files', async () => {
    const file = inScratch('sales.csv');
    writeFileSync(file, 'kind,total\nb,1\na,2\nb,3\n');
    assert.deepEqual(await new SessionContext().query(`PIVOT '${file}' ON kind USING sum(total)`), [{ a: 2, b: 4 }]);
  });

  it('stops looking at the timeout', async () => {
    const slow = 'PIVOT range(10000000000) ON value % 2';
    await assert.rejects(new SessionContext().sql(slow, undefined, { timeout: 20 }), { code: 'CANCELLED' });
  });
});
