import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { askDuckDb, quote } from '../../bench/data/duckdb.mjs';
import { measure, measureAgainst } from '../../bench/harness/measure.mjs';
import { tpchData, tpchQueries } from '../../bench/tpch/workload.mjs';

function ask({ tables }, sql) {
  const views = tables.map(({ name, parquet }) => `CREATE VIEW ${name} AS FROM read_parquet(${quote(parquet)});`);
  return askDuckDb(views.join('') + sql);
}

describe("the benchmark's TPC-H data", () => {
  const earlierCache = process.env.SINTER_BENCH_DATA;
  let cache, plain, shuffled;

  before(async () => {
    cache = mkdtempSync(join(tmpdir(), 'sinter-bench-'));
    process.env.SINTER_BENCH_DATA = cache;
    plain = await tpchData({ scale: 0.01 });
    shuffled = await tpchData({ scale: 0.01, shuffled: true });
  });

  after(() => {
    process.env.SINTER_BENCH_DATA = earlierCache ?? '';
    rmSync(cache, { recursive: true });
  });

  it('has the types of the reference data', () => {
    const { schema } = tableFromIPC(readFileSync(plain.tables.find(({ name }) => name === 'orders').arrow[0]));
    const types = schema.fields.slice(1, 5).map(({ type }) => String(type));
    assert.deepEqual(types, ['Int64', 'Utf8', 'Decimal[15e+2]', 'Date32<DAY>']);
  });

  it('uses a quarter of the order keys, and leaves every third customer without orders', async () => {
    const sql = 'SELECT count(*), max(o_orderkey), count(*) FILTER (o_custkey % 3 = 0) FROM orders';
    assert.deepEqual(await ask(plain, sql), [['15000', '60000', '0']]);
  });

  it('orders a part only from one of its suppliers', async () => {
    const sql = 'FROM lineitem ANTI JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey';
    assert.deepEqual(await ask(plain, sql), []);
  });

  it('keeps its answers when rows are shuffled and keys scattered', async () => {
    const { sql } = tpchQueries[4];
    assert.deepEqual(await ask(shuffled, sql), await ask(plain, sql));
    assert.deepEqual(await ask(shuffled, 'SELECT max(o_orderkey) > 2 ** 39 FROM orders'), [[true]]);
  });

  it('gives a time only to a query whose result is right, and goes on after one that is not', async () => {
    const job = { engine: 'duckdb', data: plain, threads: 1, runs: 1, timeout: 30 };
    const [q1, q6] = [tpchQueries[0], tpchQueries[5]];
    const reference = await measure({ ...job, queries: [q1, q1, q6] });
    const queries = [{ ...q1, sql: 'SELECT nothing' }, { ...q1, sql: q1.sql.replace('90', '91') }, q6];
    const [failed, wrong, right] = await measureAgainst({ ...job, queries }, reference);
    assert.match(failed.error, /nothing/);
    assert.match(wrong.error, /result differs/);
    assert.equal(wrong.time, undefined);
    assert.ok(right.time > 0);
  });
});
