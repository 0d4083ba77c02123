import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';

const QUERY = "SELECT * FROM (VALUES (1, 'a,b'), (2, NULL)) AS t(n, s)";
const text = (bytes) => new TextDecoder().decode(bytes);

/** A table without an end, which tells how far it has been read. */
function endless(ctx) {
  const seen = { batches: 0, isClosed: false };
  ctx.registerTableProvider('endless', {
    schema: { n: 'DOUBLE' },
    async *scan() {
      try {
        for (; ; seen.batches++) yield { n: new Float64Array(20000).fill(seen.batches + 0.125) };
      } finally {
        seen.isClosed = true;
      }
    },
  });
  return seen;
}

describe('a result as bytes', () => {
  const ctx = new SessionContext();

  for (const format of ['parquet', 'arrow', 'arrows', 'avro', 'csv', 'tsv', 'json', 'ndjson']) {
    it(`reads back from ${format}, whole or streamed`, async () => {
      const frame = await ctx.sql(`SELECT value AS n, 'row ' || value AS s FROM generate_series(1, 30000)`);
      const expected = await frame.toArray();
      const streamed = await new Response(frame.toStream(format)).arrayBuffer();
      for (const bytes of [await frame.toBytes(format), streamed]) {
        assert.deepEqual(await (await ctx.read(bytes)).toArray(), expected);
      }
    });
  }

  it("takes the format's options, and refuses others", async () => {
    const frame = await ctx.sql(QUERY);
    assert.equal(text(await frame.toBytes('csv', { delimiter: ';', has_header: false })), '1;a,b\n2;\n');
    assert.equal(text(gunzipSync(await frame.toBytes('csv', { compression: 'gzip' }))), 'n,s\n1,"a,b"\n2,\n');
    await assert.rejects(frame.toBytes('csv', { partitionBy: 'n' }), failure('PLAN', /Unknown option 'partitionBy'/));
    await assert.rejects(frame.toBytes('xls'), failure('PLAN', /Unknown file format 'xls'/));
    await assert.rejects(frame.toBytes(), failure('TYPE', /The format must be a string/));
  });

  it('keeps the columns of an empty result', async () => {
    const frame = await ctx.sql(`${QUERY} WHERE n > 5`);
    assert.equal(text(await frame.toBytes('csv')), 'n,s\n');
    assert.equal((await frame.toBytes('ndjson')).length, 0);
    assert.equal((await ctx.read(await frame.toBytes('parquet'))).schema().fields.length, 2);
  });

  it('computes no more of a stream than is read, and stops when it is cancelled', async () => {
    const seen = endless(ctx);
    const reader = ctx.table('endless').toStream('csv').getReader();
    await sleep(20);
    assert.equal(seen.batches, 0);
    assert.match(text((await reader.read()).value), /^n\n0.125\n/);
    await sleep(50);
    assert.ok(seen.batches < 4, `${seen.batches} batches were read`);
    await reader.cancel();
    assert.ok(seen.isClosed);
  });

  it('fails a stream whose query fails or is aborted', async () => {
    const failing = await ctx.sql('SELECT 1 / (value - 90000) FROM generate_series(1, 100000)');
    await assert.rejects(failing.toStream('csv').pipeTo(new WritableStream()), failure('EXECUTION', /zero/i));

    const seen = endless(ctx);
    const controller = new AbortController();
    const reader = ctx.table('endless').toStream('csv', { signal: controller.signal }).getReader();
    await reader.read();
    controller.abort();
    await assert.rejects(reader.closed, failure('CANCELLED', /cancelled/));
    assert.ok(seen.isClosed);
  });
});

describe('a result row by row', () => {
  const ctx = new SessionContext();

  it('has the rows of toArray', async () => {
    const frame =
      await ctx.sql(`SELECT value AS "__proto__", value % 2 = 0 AS even, nullif(value, 2) AS n, [value] AS l,
      1.50::DECIMAL(5, 2) AS d, DATE '2024-03-01' AS day, 'x' || value AS s FROM generate_series(1, 20000)`);
    for (const options of [{}, { int64: 'bigint', decimal: 'string' }]) {
      const rows = [];
      for await (const row of frame.rows(options)) rows.push(row);
      assert.deepEqual(rows, await frame.toArray(options));
    }
    assert.throws(() => frame.rows({ int46: 'bigint' }), failure('PLAN', /int64/));
  });

  it('stops the query when the loop is left', async () => {
    const seen = endless(ctx);
    for await (const { n } of ctx.table('endless').rows()) if (n > 1) break;
    assert.ok(seen.isClosed);
  });
});
