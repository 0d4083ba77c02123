import assert from 'node:assert/strict';
import { MessageChannel, Worker } from 'node:worker_threads';
import * as arrow from 'apache-arrow';
import { build } from 'esbuild';
import { SessionContext } from 'sinter-sql';
import { connect, serve, sql } from 'sinter-sql/worker';
import { failure } from '../support/failure.js';

const start = (script = './fixtures/engine.mjs') => connect(new Worker(new URL(script, import.meta.url)));
const ENDLESS = 'SELECT value FROM generate_series(1, 100000000000) WHERE value % 1000003 = 1000004 - value % 2';

const EVERY_TYPE = `SELECT value AS id, nullif(value % 3, 1) = 0 AS flag, CAST(value AS DECIMAL(20, 2)) AS price, value / 2.0 AS half,
  CAST('a text of more than twelve bytes ' || value AS VARCHAR) AS text, arrow_cast('k' || (value % 2), 'Dictionary(Int8, Utf8)') AS kind,
  arrow_cast(value, 'Timestamp(Microsecond, Some("Europe/Oslo"))') AS at, [value, NULL] AS list, {'x': value} AS struct,
  MAP {'a': value} AS map, arrow_cast([value, 1], 'FixedSizeList(2, Int64)') AS pair, INTERVAL '1 day' AS span, X'01' AS bytes
FROM range(20) ORDER BY id`;

describe('a context in a worker', () => {
  let remote;
  before(() => {
    remote = start();
  });
  after(() => remote.close());

  it('answers calls that were made before it had started', async () => {
    assert.deepEqual(await remote.tableNames(), ['early']);
  });

  it('runs scripts, templates and prepared queries', async () => {
    await remote.exec(sql`CREATE TABLE a (x BIGINT); INSERT INTO a VALUES (${1}), (${2})`);
    assert.deepEqual(await remote.query(sql`SELECT x FROM a WHERE x = ${2}`, { int64: 'bigint' }), [{ x: 2n }]);
    const query = await remote.prepare('SELECT x FROM a WHERE x > $min');
    assert.deepEqual(query.parameters, [{ name: 'min', type: 'Int64' }]);
    assert.deepEqual(await query.run({ min: 1 }), [{ x: 2 }]);
    assert.deepEqual([...(await query.runArrow({ min: 1 })).getChild('x')], [2n]);
    await query.close();
    await assert.rejects(query.run({ min: 1 }), failure('PLAN', /closed/));
    assert.equal(await remote.deregisterTable('a'), true);
  });

  it('takes Arrow data of every kind, whole, sliced, as batches and as vectors', async () => {
    const ctx = new SessionContext({ batchSize: 7 });
    const table = await (await ctx.sql(EVERY_TYPE)).toArrow();
    const vectors = Object.fromEntries(table.schema.fields.map(({ name }) => [name, table.getChild(name)]));
    for (const data of [table, table.slice(3, 16), table.slice(0, 0), table.batches, table.batches[1], vectors]) {
      await remote.registerTable('t', data);
      ctx.registerTable('t', data);
      for (const text of ['SELECT * FROM t ORDER BY id', 'DESCRIBE t'])
        assert.deepEqual(await remote.query(text), await ctx.query(text));
    }
    const back = await remote.queryArrow('SELECT * FROM t ORDER BY id');
    assert.deepEqual(await ctx.readTable(back).toArray(), await ctx.readTable(table).toArray());
  });

  it('appends and upserts', async () => {
    await remote.registerTable('t', [{ id: 1, n: 1 }], { types: { n: new arrow.Float64() } });
    assert.equal(await remote.append('t', arrow.tableFromJSON([{ id: 2, n: 2.5 }])), 1);
    await remote.upsert('t', { id: [1], n: Float64Array.of(4) }, { key: 'id' });
    assert.deepEqual(await remote.query('SELECT sum(n) AS n FROM t'), [{ n: 6.5 }]);
    await assert.rejects(remote.append('t', [{ id: 'x' }]), { code: 'TYPE' });
  });

  it('moves buffers only when asked to', async () => {
    const values = Float64Array.of(1, 2);
    await remote.registerTable('t', arrow.makeTable({ values }));
    assert.equal(values.length, 2);
    await remote.registerTable('t', arrow.makeTable({ values }), { transfer: true });
    assert.equal(values.length, 0);
    assert.deepEqual(await remote.query('SELECT sum(values) AS total FROM t'), [{ total: 3 }]);
  });

  it('takes schemas in each of their forms', async () => {
    const field = new arrow.Field('x', new arrow.Int16());
    for (const schema of [{ x: 'SMALLINT' }, { x: field.type }, [field], new arrow.Schema([field])]) {
      await remote.registerTable('t', [{ x: 1 }], { schema });
      assert.equal((await remote.query('DESCRIBE t'))[0].data_type, 'Int16');
    }
  });

  it('reads and writes the bytes of files', async () => {
    await remote.registerListingTable('f', new File(['a,b\n1,x\n'], 'f.csv'));
    const bytes = await remote.toBytes('SELECT * FROM f', 'csv', { delimiter: ';' });
    assert.equal(new TextDecoder().decode(bytes), 'a;b\n1;x\n');
    await remote.registerListingTable('g', bytes, { format: 'csv', transfer: true });
    assert.deepEqual([bytes.length, await remote.query('SELECT * FROM g')], [0, [{ a: 1, b: 'x' }]]);
    await remote.registerListingTable('cities', new URL('../functions/cities.csv', import.meta.url));
    assert.equal((await remote.query('SELECT * FROM cities')).length, 2);
  });

  it('takes a Response, and gives Arrow for repeated names and for no columns', async () => {
    await remote.registerListingTable('fetched', new Response('a\n1\n'));
    const table = await remote.queryArrow("SELECT a, 'x' AS a FROM fetched");
    assert.deepEqual(table.schema.fields.map(String), ['a: Int64', 'a:1: Utf8']);
    assert.equal((await remote.queryArrow('DROP TABLE fetched')).numRows, 0);
    await assert.rejects(remote.registerListingTable('t', new Response('', { status: 404 })), failure('IO', /404/));
    const misfit = remote.registerTable('t', table.select(['a']), { schema: { a: 'BOOLEAN' } });
    await assert.rejects(
      misfit.then(() => remote.query('SELECT * FROM t')),
      failure('TYPE', /Int64/),
    );
  });

  it('keeps the code and the place of an error', async () => {
    await assert.rejects(remote.query('SELECT\n  nothing'), failure('PLAN', /nothing/));
    await assert.rejects(remote.query('SELECT\n  nothing'), { line: 2, column: 3 });
    await assert.rejects(remote.query('SELECT $1', [() => 1]), failure('TYPE', /Cannot send/));
    await assert.rejects(remote.query('SELECT 1', [], { timeOut: 1 }), failure('PLAN', /timeout/));
  });

  it('cancels a query and a change, which then changes nothing', async () => {
    await assert.rejects(
      remote.query(ENDLESS, [], { signal: AbortSignal.timeout(30) }),
      failure('CANCELLED', /cancel/),
    );
    await assert.rejects(remote.exec(`CREATE TABLE never AS ${ENDLESS}`, { signal: AbortSignal.timeout(30) }), {
      code: 'CANCELLED',
    });
    await assert.rejects(
      remote.registerListingTable('never', new File(['a\n1'], 'f.csv'), { signal: AbortSignal.abort() }),
      { code: 'CANCELLED' },
    );
    assert.ok(!(await remote.tableNames()).includes('never'));
  });

  it("calls the worker's own functions", async () => {
    assert.equal(await remote.call('double', 21), 42);
    await assert.rejects(remote.call('broken'), failure('EXECUTION', /broken failed: .*JSON/));
    await assert.rejects(remote.call('toString'), failure('PLAN', /no call named/));
  });
});

describe('a connection', () => {
  it('fails its calls when the worker cannot start, or ends', async () => {
    await assert.rejects(start('./fixtures/missing.mjs').query('SELECT 1'), failure('IO', /stopped.*missing/));
    const remote = start();
    await assert.rejects(remote.call('exit'), failure('IO', /status 3/));
    await assert.rejects(remote.query('SELECT 1'), failure('IO', /status 3/));
  });

  it('works over a port, and cancels its calls when it closes', async () => {
    const { port1, port2 } = new MessageChannel();
    const stop = serve(new SessionContext({ threads: 1 }), { port: port2 });
    const remote = connect(port1);
    assert.deepEqual(await remote.query('SELECT 1 AS x'), [{ x: 1 }]);
    const running = assert.rejects(remote.query(ENDLESS), failure('CANCELLED', /closed/));
    await remote[Symbol.asyncDispose]();
    await running;
    stop();
    assert.throws(() => serve(new SessionContext()), failure('PLAN', /in a worker/));
  });

  it('brings none of the engine into a page', async () => {
    const stdin = {
      contents: "export { connect, sql } from 'sinter-sql/worker';",
      resolveDir: new URL('.', import.meta.url).pathname,
    };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      minify: true,
      format: 'esm',
      external: ['apache-arrow'],
      write: false,
    });
    assert.ok(outputFiles[0].text.length < 15000, `${outputFiles[0].text.length} characters`);
  });
});
