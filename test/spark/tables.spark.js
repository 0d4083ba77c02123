// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Spark substitutes such text, and must not.

import assert from 'node:assert/strict';
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { connectSpark } from 'sinter-sql/spark';
import { printedRows } from '../support/printed-rows.js';
import { awkwardRows } from './awkward-values.js';
import { explained, server, sparkStatement, Twins } from './cluster.js';
import { Relay } from './relay.js';

const KEYS = "['a', '', NULL, 'NULL', 'x/y=%41 é', '😀']";

describe('tables and a cluster', () => {
  let folder;
  let relay;
  let cluster;
  let twins;

  const save = async (sql, name, options) =>
    (await twins.local.sql(sql)).write(`${folder}/${name}`, { format: 'parquet', ...options });
  const register = (name, source, options) =>
    twins.each((context) => context.registerListingTable(name, `${folder}/${source}`, options));
  const registerText = (file, text, options) => {
    writeFileSync(`${folder}/${file}`, text);
    return register('text', file, options);
  };

  before(async () => {
    folder = mkdtempSync(path.join(tmpdir(), 'sinter tables %41 '));
    relay = await Relay.to((await server()).url);
    cluster = await connectSpark(relay.url);
    twins = new Twins(cluster);
    await save(
      `SELECT value AS id, value % 7 AS k, ${KEYS}[value % 6 + 1] AS key, md5(value::VARCHAR) AS hash FROM range(30000)`,
      'big.parquet',
    );
    await register('big', 'big.parquet');
  });

  beforeEach(() => twins.warnings.splice(0));

  after(async () => {
    await cluster.close();
    relay.close();
    rmSync(folder, { recursive: true });
  });

  describe('files', () => {
    it('are read as folders, globs and partitions, anew for each query', async () => {
      await save("SELECT id, k, nullif(key, '') AS key FROM big WHERE id < 20", 'parts/', {
        partitionBy: ['k', 'key'],
      });
      await register('parts', 'parts', { inferPartitionTypes: true });
      await twins.same("SELECT * FROM parts WHERE k > 1 OR key = 'a'");
      await save("SELECT 99 AS id, 3 AS k, 'new' AS key", 'parts/', { partitionBy: ['k', 'key'] });
      await twins.same('SELECT key, count(*), max(id) FROM parts GROUP BY key');
      await save('SELECT 1 AS x', 'globbed/a{1}[2].parquet');
      await save("SELECT 2 AS x, 'more' AS y", 'globbed/b.parquet');
      await save('SELECT 3::INT AS x', 'globbed/c.parquet');
      await twins.same(`SELECT * FROM '${folder}/globbed/*.parquet'`);
    });

    it('stay here if Spark would read them otherwise, and EXPLAIN says why', async () => {
      await save("SELECT 1 AS id, TIME '10:00:00' AS at", 'times.parquet');
      await save('SELECT 1 AS a, 2 AS "A"', 'cases.parquet');
      await save('SELECT 1 AS a', '_hidden.parquet');
      await save('SELECT 1 AS a', 'other.avro', { format: 'avro' });
      for (const [file, reason] of Object.entries({
        'times.parquet': /no type for Time64/,
        'cases.parquet': /only in case/,
        '_hidden.parquet': /hidden file/,
        'other.avro': /format avro/,
      }))
        assert.match(await twins.same(`SELECT * FROM '${folder}/${file}'`, { whole: false }), reason);
      await twins.same(`SELECT id FROM '${folder}/times.parquet'`);
    });

    it('are not read in another unit after they have changed', async () => {
      await save("SELECT TIMESTAMP '2024-01-01 00:00:00' AS at", 'ticks/');
      await register('ticks', 'ticks/');
      await save("SELECT '2024-01-01 00:00:00'::TIMESTAMP(6) AS at", 'ticks/');
      await assert.rejects(twins.remote.query('SELECT * FROM ticks'), { code: 'IO', message: /Register it again/ });
    });

    it('are read as CSV where Spark can be told how', async () => {
      const lines = [
        'id;name;price;day;ok',
        '1;"a;""b""";1.5;2024-02-29;true',
        '',
        '2;;NA;;FALSE',
        '3;"";-2e3;2000-01-01;',
        '4; 5" é ;0;2000-01-01;true',
      ];
      await registerText('semi.csv', `\ufeff${lines.join('\r\n')}`);
      await twins.same('SELECT * FROM text');
      await registerText('packed.csv.gz', gzipSync('a,b\n1,x\n2,y\n'));
      await twins.same('SELECT count(*), max(b), sum(a) FROM text');
      await registerText('bare.tsv', '1\tx\n2\ty\n', { hasHeader: false });
      await twins.same('SELECT * FROM text');
    });

    it('stay here as CSV that Spark cannot be told of, and fail for a later value that it might misread', async () => {
      for (const text of [
        'a;b\n1,5;x\n2,25;y\n',
        'Title\n\na,b\n1,2\n3,4\n',
        'a,b\n1,"x\ny"\n',
        'a,b\n31.12.2024,1\n',
      ]) {
        await registerText('odd.csv', text);
        await twins.same('SELECT * FROM text', { whole: false });
      }
      await registerText('late.csv', `a,b\n${'1,2\n'.repeat(30_000)}`);
      appendFileSync(`${folder}/late.csv`, '+3,4\n');
      await assert.rejects(twins.remote.query('SELECT sum(a) FROM text'), {
        message: /without a cluster can read this value of a: \+3/,
      });
    });

    it('are read as JSON lines', async () => {
      const rows = [
        { id: 1, name: 'é\n"', x: 1.5, day: '2024-02-29', tags: ['a', null], in: { deep: true } },
        { id: 2, x: 3, name: null },
      ];
      await registerText('lines.ndjson', rows.map((row) => JSON.stringify(row)).join('\n'));
      await twins.same('SELECT * FROM text');
      await registerText('array.json', JSON.stringify(rows, null, 2));
      await twins.same('SELECT * FROM text', { whole: false });
    });
  });

  it("reads the tables of the cluster's catalog", async () => {
    await sparkStatement(cluster, 'CREATE DATABASE IF NOT EXISTS db');
    await sparkStatement(cluster, 'DROP TABLE IF EXISTS db.sales');
    const columns =
      "'Ab' COLLATE UTF8_LCASE AS name, TIMESTAMP_NTZ '2024-01-01 10:00:00' AS at, 1.50 AS price, INTERVAL '1' DAY AS span";
    await sparkStatement(cluster, `CREATE TABLE db.sales USING parquet AS SELECT ${columns}`);
    const sql = "SELECT name = 'ab' AS folded, at::VARCHAR AS at, price / 7 AS part FROM sales";
    for (const context of [twins.remote, new SessionContext()]) {
      context.registerTable('sales', await cluster.table('db.`sales`'));
      assert.deepEqual(await context.query(sql), [{ folded: false, at: '2024-01-01T10:00:00', part: 0.214285 }]);
      await assert.rejects(context.query('SELECT span FROM sales'), {
        code: 'NOT_IMPLEMENTED',
        message: /no type for Duration/,
      });
    }
    assert.match(twins.remote.table('sales').select('price').toSql(), /FROM "sales"/);
    await assert.rejects(cluster.table('db.nothing'), { code: 'PLAN', message: /TABLE_OR_VIEW_NOT_FOUND/ });
    await assert.rejects(cluster.table('db..x'), { code: 'PLAN', message: /not the name of a table/ });
    await sparkStatement(cluster, 'DROP DATABASE db CASCADE');
  });

  describe('a plan', () => {
    before(() =>
      twins.each((context) =>
        context.registerUdf({ name: 'odd', args: ['BIGINT'], returns: 'BOOLEAN', fn: (x) => Number(x) % 2 === 1 }),
      ),
    );

    it("is sent up to a user's function", async () => {
      const explanation = await twins.same('SELECT k, odd(count(*)) FROM big GROUP BY k', { whole: false });
      assert.match(explanation, /GROUP BY.*Computed here: Project.*because odd has no exact form/s);
      assert.match(await twins.same('SELECT id FROM big WHERE odd(id) AND id < 9', { whole: false }), /WHERE .*< 9L/);
      assert.match(
        await twins.same('SELECT count(*) FROM big a JOIN big b ON a.id = b.id AND odd(a.k + b.id)', { whole: false }),
        /JOIN/,
      );
      await twins.same(
        'WITH c AS (SELECT k, count(*) AS n FROM big GROUP BY k) SELECT * FROM c WHERE odd(n) UNION ALL SELECT * FROM c',
        { whole: false },
      );
      await twins.same(
        'WITH RECURSIVE r(n) AS (SELECT max(k) FROM big UNION ALL SELECT n - 1 FROM r WHERE n > 0) SELECT * FROM r',
        { whole: false },
      );
    });

    it('takes small local tables along, as they are at each run', async () => {
      await twins.each(async (context) => context.exec(`CREATE TABLE small AS ${awkwardRows()}`));
      const sql = 'SELECT small.*, hash FROM (SELECT *, odd(id) FROM small) AS small JOIN big USING (id)';
      assert.match(await twins.same(sql), /Sent along/);
      await twins.each((context) => context.exec('DELETE FROM small WHERE id > 3'));
      await twins.same(sql);
      await twins.same(
        'WITH c AS (SELECT max(id) AS top FROM small) SELECT id FROM big, c WHERE id = top UNION ALL SELECT top FROM c',
      );
      const prepared = await twins.remote.prepare('SELECT count(*) AS n FROM big JOIN small ON k = small.id');
      const other = await (await twins.local.sql('SELECT * FROM small WHERE id = 0')).toArrow();
      assert.deepEqual(await prepared.toArray([], { tables: { small: other } }), [{ n: 4286 }]);
    });

    it('joins here with local rows that are too many or too large', async () => {
      await twins.same('SELECT count(*) FROM big JOIN range(200000) ON id = value', { whole: false });
      await twins.each((context) =>
        context.registerTable('wide', { id: [1, 2], text: ['x'.repeat(2e7), 'y'.repeat(2e7)] }),
      );
      await twins.same('SELECT length(text || hash) FROM big JOIN wide USING (id)');
    });

    it('warns when a large input would come here whole', async () => {
      await explained(twins.remote, 'SELECT odd(count(*)) FROM big a, big b');
      assert.deepEqual(twins.warnings, []);
      await explained(twins.remote, 'SELECT median(a.id + b.id) FROM big a, big b');
      assert.match(twins.warnings.join(), /about 900,000,000 rows passes through this process, because median/);
    });
  });

  describe('a write', () => {
    const rowsAt = async (name, options) => {
      const frame = await new SessionContext().read(`${folder}/${name}`, options);
      return printedRows(await frame.collect());
    };

    /** Writes with both sessions, and checks that the files read back alike, and whether the rows came here. */
    async function assertSameFiles(sql, name, options, { passesThrough = false } = {}) {
      const expected = await (await twins.local.sql(sql)).write(`${folder}/here/${name}`, options);
      const before = relay.received;
      assert.equal(await (await twins.remote.sql(sql)).write(`${folder}/there/${name}`, options), expected);
      assert.equal(relay.received - before > 200_000, passesThrough, `${relay.received - before} bytes`);
      const [here, there] = [await rowsAt(`here/${name}`), await rowsAt(`there/${name}`)];
      assert.deepEqual(...(/ORDER BY/.test(sql) ? [there, here] : [there.toSorted(), here.toSorted()]));
      assert.deepEqual(
        readdirSync(`${folder}/there`, { recursive: true }).filter((file) => /(^|\/)[._]/.test(file)),
        [],
      );
    }

    it('runs on the cluster, into a file, a folder or partitions', async () => {
      await assertSameFiles(
        'SELECT id, hash AS "a b.${c}", id / 3::DECIMAL(3, 1) AS third, id::TIMESTAMP(6) AS at FROM big ORDER BY hash',
        'one.parquet',
      );
      await assertSameFiles('SELECT * FROM big WHERE id < 0', 'none/', { format: 'parquet' });
      const partitioned = { format: 'parquet', partitionBy: ['key', 'k'], compression: 'snappy' };
      await assertSameFiles('SELECT * FROM big WHERE k < 2', 'keys/', partitioned);
      await assertSameFiles("SELECT * FROM big WHERE key = 'a' AND k = 1 AND id < 99", 'keys/', {
        ...partitioned,
        overwrite: 'partitions',
      });
      assert.deepEqual(readdirSync(`${folder}/there/keys`), readdirSync(`${folder}/here/keys`));
    });

    it('runs on the cluster as CSV and as JSON', async () => {
      const sql = `SELECT id, key, ' "' || hash || ',\n' AS text, id / 8e9 AS x, k::INT::DATE AS day, k > 2 AS b FROM big`;
      await assertSameFiles(sql, 'rows.csv');
      await assertSameFiles(sql, 'rows.ndjson.gz');
    });

    it('passes through here if Spark would write something else', async () => {
      await assertSameFiles(
        'SELECT id::BIGINT UNSIGNED AS id, hash FROM big',
        'unsigned.parquet',
        {},
        { passesThrough: true },
      );
      await assertSameFiles(
        'SELECT key, IF(id > 2, hash, NULL) AS hash FROM big',
        'blank.csv',
        {},
        { passesThrough: true },
      );
    });

    it('serves COPY and INSERT, with parameters', async () => {
      mkdirSync(`${folder}/target`);
      await twins.remote.exec(
        `CREATE EXTERNAL TABLE target (id BIGINT, hash VARCHAR) STORED AS PARQUET LOCATION '${folder}/target/'`,
      );
      const before = relay.received;
      assert.deepEqual(await twins.remote.query('INSERT INTO target SELECT id, hash FROM big WHERE k < $1', [6]), [
        { count: 25715 },
      ]);
      assert.deepEqual(await twins.remote.query(`COPY (SELECT * FROM target) TO '${folder}/copy.parquet'`), [
        { count: 25715 },
      ]);
      assert.ok(relay.received - before < 200_000);
    });

    it('leaves nothing if it fails, and keeps to allowFiles', async () => {
      await assert.rejects(
        (await twins.remote.sql('SELECT 1 / (id - 20000) AS x FROM big')).writeParquet(`${folder}/failed/`),
        { code: 'EXECUTION' },
      );
      assert.equal(existsSync(`${folder}/failed`), false);
      const guarded = new SessionContext({ cluster, allowFiles: [`${folder}/parts`] });
      await assert.rejects(guarded.readParquet(`${folder}/big.parquet`), /allowFiles/);
      await assert.rejects(
        (await guarded.readParquet(`${folder}/parts`)).writeParquet(`${folder}/outside/`),
        /allowFiles/,
      );
    });
  });
});
