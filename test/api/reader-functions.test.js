import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { SessionContext, sql } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

describe('the readers in FROM', () => {
  const scratch = scratchFolder();
  const ctx = new SessionContext();
  const put = (name, content) => {
    mkdirSync(path.dirname(scratch(name)), { recursive: true });
    writeFileSync(scratch(name), content);
    return scratch(name);
  };
  const typesOf = async (from) => {
    const rows = await ctx.query(`DESCRIBE SELECT * FROM ${from}`);
    return Object.fromEntries(
      rows.map((row) => [
        row.column_name,
        row.data_type.replace(/^Dict.*|View$/g, (all) => (all === 'View' ? '' : 'Utf8')),
      ]),
    );
  };

  it('read each format from a path or a list, whatever the extension, and give columns other types', async () => {
    const frame = await ctx.sql("SELECT 7 AS n, '12' || 'x' AS s");
    for (const format of ['csv', 'json', 'parquet', 'arrow', 'avro']) {
      const file = put(`${format}.bin`, await frame.toBytes(format));
      assert.deepEqual(await ctx.query(`FROM read_${format}('${file}')`), [{ n: 7, s: '12x' }]);
      assert.deepEqual(await ctx.query(`SELECT sum(r.n) AS n FROM READ_${format}(['${file}', '${file}']) r`), [
        { n: 14 },
      ]);
      const typed = `read_${format}('${file}', column_types => {n: 'VARCHAR'})`;
      assert.deepEqual(await ctx.query(`SELECT n FROM ${typed} WHERE n > '10'`), [{ n: '7' }]);
      await assert.rejects(ctx.read(file, { format, columnTypes: { m: 'INT' } }), failure('PLAN', /names m, but/));
      const misfit = await ctx.read(file, { format, columnTypes: { s: 'INT' } });
      await assert.rejects(misfit.toArray(), /12x/);
    }
  });

  it("take an option in any spelling, DuckDB's too", async () => {
    const file = put('a.csv', 'title\n1|-\n2|b\n');
    const expected = [
      { column_1: 1, column_2: null },
      { column_1: 2, column_2: 'b' },
    ];
    for (const options of [
      "delimiter => '|', has_header => false, null_value => '-', skip_rows => 1, infer_all => true",
      "delimiter => '|', hasHeader => false, \"nullValue\" => '-', SKIPROWS => 2 - 1, inferAll => true",
      "delim = '|', header = false, nullstr = '-', skip = 1, union_by_name = true, hive_partitioning = false",
      "sep := '|', header = 'false', nullstr = '-', skip = 1, escape = '\"', quote = '\"'",
    ])
      assert.deepEqual(await ctx.query(`FROM read_csv('${file}', ${options})`), expected, options);
    const frame = await ctx.readCsv(file, { sep: '|', has_header: false, null_value: '-', skipRows: 1 });
    assert.deepEqual(await frame.toArray(), expected);
    await ctx.exec(`CREATE EXTERNAL TABLE a STORED AS CSV LOCATION '${file}'
      OPTIONS (delim '|', hasHeader false, 'format.nullValue' '-', skipRows 1, inferAll true)`);
    assert.deepEqual(await ctx.query('FROM a'), expected);
    const declared = `read_csv('${file}', skip = 1, header = false, delim = '|', columns = {'id': 'DOUBLE', 'tag': 'TEXT'})`;
    assert.deepEqual(await typesOf(declared), { id: 'Float64', tag: 'Utf8' });
  });

  it('take parameters, anew in each call', async () => {
    const [a, b] = [put('a.csv', 'n;m\n1;2\n'), put('b.csv', 'k\n5\n')];
    const query = 'SELECT * FROM read_csv($1, delimiter => $2) WHERE $3';
    assert.deepEqual(await ctx.query(query, [a, ';', true]), [{ n: 1, m: 2 }]);
    assert.deepEqual(await ctx.query(query, [[b, b], ',', true]), [{ k: 5 }, { k: 5 }]);
    assert.deepEqual(await ctx.query("FROM read_csv($folder || '/b.csv')", { folder: scratch() }), [{ k: 5 }]);
    assert.deepEqual(await ctx.query(sql`FROM read_csv(${Buffer.from('k\n5\n')}, types => ${{ k: 'TEXT' }})`), [
      { k: '5' },
    ]);
    await ctx.exec('CREATE TABLE copied (k INT)');
    assert.deepEqual(await ctx.query('INSERT INTO copied FROM read_csv(?)', [[b, b]]), [{ count: 2 }]);
    await assert.rejects(ctx.query('FROM read_csv($1)', [null]), failure('PLAN', /\$1 of read_csv needs a value/));
  });

  it('take parameters in a prepared query, whose columns each run finds', async () => {
    const query = await ctx.prepare('SELECT * FROM read_csv(?) LIMIT ?');
    assert.deepEqual(await query.toArray([put('a.csv', 'n\n1\n2\n'), 1]), [{ n: 1 }]);
    assert.equal((await query.collect([put('b.csv', 'j,k\n5,6\n'), 1]))[0].numCols, 2);
    const sizes = [];
    for await (const { numRows } of query.executeStream([scratch('a.csv'), 2])) sizes.push(numRows);
    assert.deepEqual(sizes, [2]);
    assert.throws(() => query.run([scratch('a.csv'), 1]), failure('PLAN', /use toArray/));
    await assert.rejects(query.toArray(), failure('PLAN', /needs a value/));
    await assert.rejects(ctx.exec('PREPARE p AS FROM read_csv($1)'), failure('PLAN', /depend on \$1|needs a value/));
  });

  it('say what is wrong with a call', async () => {
    const file = put('a.csv', 'n\n1\n');
    for (const [args, pattern] of [
      ['', /first argument/],
      [`'${file}', ';'`, /Options need names/],
      [`'${file}', colour => 1`, /Unknown option 'colour'/],
      [`'${file}', sep => ',', delim => ','`, /more than once/],
      [`'${file}', sep => ',', sep => ','`, /more than once/],
      [`'${file}', header => NULL`, /cannot be NULL/],
      [`'${file}', overwrite => true`, /Unknown option/],
      [`'${file}', format => 'json'`, /takes no format/],
      ['(SELECT 1)', /constants or parameters/],
      ['n', /constants or parameters/],
    ])
      await assert.rejects(ctx.query(`FROM read_csv(${args})`), failure('PLAN', pattern), args);
    await assert.rejects(ctx.query(`FROM read_xls('${file}')`), failure('PLAN', /Unknown file format 'xls'/));
    const closed = new SessionContext({ allowFiles: false });
    await assert.rejects(closed.query(`FROM read_lines('${file}')`), failure('IO', /allowFiles/));
  });

  it("give way to a user's function of the same name", async () => {
    const own = new SessionContext();
    own.registerUdtf({ name: 'read_csv', fn: (name) => [{ name }] });
    assert.deepEqual(await own.query("FROM read_csv('x')"), [{ name: 'x' }]);
  });

  it('read lines as they are', async () => {
    const lines = ['a,"b', '', ' é ', 'x'.repeat(3e6), ...Array.from({ length: 40000 }, (_, n) => `line ${n}`)];
    for (const content of [lines.join('\n'), `\ufeff${lines.join('\r\n')}\r\n`, gzipSync(lines.join('\n'))]) {
      const found = await ctx.query('FROM read_lines($1)', [put('a.log', content)]);
      assert.ok(found.length === lines.length && found.every(({ line }, at) => line === lines[at]));
    }
    assert.deepEqual(await ctx.query('SELECT count(*) AS n FROM read_lines($1)', [scratch()]), [{ n: lines.length }]);
    assert.deepEqual(await ctx.query('FROM read_lines($1)', [put('none.log', '')]), []);
  });

  it('name generated columns without the folders of a path', async () => {
    const [a, b] = [put('a/t.csv', 'n\n1\n'), put('b/t.csv', 'n\n2\n')];
    assert.deepEqual(await ctx.query(`SELECT sum(n) FROM '${a}'`), [{ 'sum(t.csv.n)': 1 }]);
    assert.deepEqual(await ctx.query(`SELECT sum(n) FROM read_csv('${a}')`), [{ 'sum(read_csv().n)': 1 }]);
    const [both] = await ctx.query(`SELECT sum("${a}".n), sum("${b}".n) FROM '${a}', '${b}'`);
    assert.deepEqual(Object.values(both), [1, 2]);
  });

  it('give partition columns the types that keep their values', async () => {
    put('t/month=9/day=2024-03-01/zip=01234/rate=1.5/v=1.10/ok=true/odd=2024-02-30/a.csv', 'n\n1\n');
    put('t/month=10/day=__HIVE_DEFAULT_PARTITION__/zip=12345/rate=2/v=1.1/ok=false/odd=2024-02-01/a.csv', 'n\n2\n');
    const folder = `'${scratch('t')}'`;
    const text = { zip: 'Utf8', v: 'Utf8', odd: 'Utf8' };
    const typed = { n: 'Int64', month: 'Int64', day: 'Date32', rate: 'Float64', ok: 'Boolean', ...text };
    assert.deepEqual(await typesOf(`read_csv(${folder})`), typed);
    const latest = async (from) => (await ctx.query(`SELECT max(month) AS month FROM ${from}`))[0].month;
    assert.equal(await latest(`read_csv(${folder})`), 10);
    assert.equal(await latest(folder), '9');
    assert.equal(await latest(`read_csv(${folder}, infer_partition_types => false)`), '9');
    assert.equal(await latest(`read_csv(${folder}, column_types => {month: 'TEXT'})`), '9');
    assert.equal(await latest(`read_csv('${scratch('t/month=9')}', hive_partitioning => true)`), 9);
    assert.deepEqual(await typesOf(`read_csv(${folder}, hive_partitioning => false)`), { n: 'Int64' });
    await ctx.registerCsv('typed', scratch('t'), { inferPartitionTypes: true });
    assert.deepEqual(await ctx.query("SELECT n FROM typed WHERE month < 10 AND day > '2024-01-01'"), [{ n: 1 }]);
  });
});
