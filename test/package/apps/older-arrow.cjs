// A CommonJS program with apache-arrow 17. `newer.arrows` and its rows come from a copy that has views.

const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const arrow = require('apache-arrow');
const { SessionContext, col } = require('sinter-sql');
const f = require('sinter-sql/functions');

async function main() {
  assert.equal(arrow.Utf8View, undefined);
  const ctx = new SessionContext();
  const result =
    await ctx.sql(`SELECT CAST('a long text, as a view' AS VARCHAR) AS text, INTERVAL '1 month 2 days 3 seconds' AS span,
    arrow_cast([1, 2], 'LargeList(Int64)') AS list, {'inner': CAST('b' AS VARCHAR)} AS nested`);
  const table = await result.toArrow();
  assert.ok(table instanceof arrow.Table);
  const [row] = arrow.tableFromIPC(arrow.tableToIPC(table));
  assert.equal(row.text, 'a long text, as a view');
  assert.deepEqual(row.span.toJSON(), { months: 1, days: 2, nanoseconds: 3000000000n });
  assert.deepEqual([...row.list], [1n, 2n]);
  assert.equal(row.nested.inner, 'b');

  ctx.registerTable('t', arrow.tableFromArrays({ x: Int32Array.of(1, 2), word: ['a', 'b'] }));
  assert.deepEqual(
    await ctx
      .table('t')
      .aggregate([], [f.max(col('word')).alias('last')])
      .toArray(),
    [{ last: 'b' }],
  );

  const newer = await ctx.readArrow('newer.arrows');
  assert.equal(JSON.stringify(await newer.toArray()), readFileSync('newer.json', 'utf8'));
  assert.equal((await newer.toArrow()).numRows, 70000);
  await assert.rejects(newer.writeArrow('packed.arrow', { compression: 'lz4' }), /needs apache-arrow 21.1/);
  await (await import('./every-format.js')).default({ SessionContext }, 'older-arrow');
  console.log('held');
}

main();
