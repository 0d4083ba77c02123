import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';

const TRADES = [4, 0, 9].map((time) => ({ symbol: 'a', time }));
const QUOTES = [1, 4, 7].map((time) => ({ symbol: time === 7 ? 'b' : 'a', time, bid: 10 * time }));

async function frames() {
  const ctx = new SessionContext();
  ctx.registerTable('trades', TRADES);
  ctx.registerTable('quotes', QUOTES);
  return { ctx, trades: await ctx.table('trades'), quotes: await ctx.table('quotes') };
}

describe('joinAsOf', () => {
  it('gives each row the last one at or before it, and the shared columns once', async () => {
    const { trades, quotes } = await frames();
    assert.deepEqual(await trades.joinAsOf(quotes, { on: 'time', by: ['symbol'] }).toArray(), [
      { symbol: 'a', time: 4, bid: 40 },
      { symbol: 'a', time: 0, bid: null },
      { symbol: 'a', time: 9, bid: 40 },
    ]);
  });

  it('looks forward, leaves out equal values and drops rows without a match, if asked', async () => {
    const { trades, quotes } = await frames();
    const bids = async (options) =>
      (await trades.joinAsOf(quotes, { on: 'time', ...options }).toArray()).map(({ bid }) => bid);
    assert.deepEqual(await bids({ direction: 'forward' }), [40, 10, null]);
    assert.deepEqual(await bids({ strict: true }), [10, null, 70]);
    assert.deepEqual(await bids({ type: 'inner', by: 'symbol' }), [40, 40]);
  });

  it('gives the same rows from its SQL, as built and as optimized, and from a bundle', async () => {
    const { ctx, trades, quotes } = await frames();
    const frame = trades.joinAsOf(quotes, { on: 'time', by: ['symbol'] });
    const expected = await frame.toArray();
    for (const written of [frame, await ctx.executeLogicalPlan(frame.intoOptimizedPlan())])
      assert.deepEqual(await (await ctx.sql(await written.toSql())).toArray(), expected);
    const { code } = await bundle({ priced: frame });
    const { priced } = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
    assert.deepEqual(priced.run([], { tables: { trades: TRADES, quotes: QUOTES } }), expected);
  });

  it('names what is wrong with its options', async () => {
    const { trades, quotes } = await frames();
    for (const [options, message] of [
      [{ on: 'tim' }, /tim/],
      [{ by: 'symbol' }, /\bon\b/],
      [{ on: 'time', direction: 'nearest' }, /direction/],
      [{ on: 'time', type: 'full' }, /type/],
      [{ on: 'time', tolerance: 1 }, /tolerance/],
    ])
      assert.throws(() => trades.joinAsOf(quotes, options), { name: 'QueryError', message });
  });
});
