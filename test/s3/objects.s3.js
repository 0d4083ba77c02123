import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { startSeaweed } from './seaweed.js';

const run = promisify(execFile);
const root = fileURLToPath(new URL('../..', import.meta.url));
/** About 22 MB of CSV, so three parts. */
const LARGE = "SELECT value AS n, repeat('x', 100) AS s FROM generate_series(1, 200000)";

describe('a real S3 server', () => {
  let server;
  let ctx;
  const requests = [];
  /** `meddle` may answer in place of the server. */
  const open = (meddle, s3) =>
    new SessionContext({
      allowUrls: ['s3://bucket/'],
      s3: { ...server.s3, ...s3 },
      async fetch(url, init) {
        requests.push(`${init.method} ${url}`);
        return (await meddle?.(url, init)) ?? fetch(url, init);
      },
    });
  const put = async (key, body, headers) =>
    assert.ok((await server.request(`/${key}`, { method: 'PUT', body, headers })).ok);
  const keysUnder = async (prefix) =>
    (await (await server.request(`?list-type=2&prefix=${prefix}`)).text()).match(/(?<=<Key>)[^<]*[^</](?=<)/g) ?? [];
  const openUploads = async () => (await (await server.request('?uploads')).text()).match(/<Upload>/g) ?? [];
  const column = async (query) => (await ctx.query(query)).map((row) => Object.values(row)[0]);

  before(async () => {
    server = await startSeaweed('bucket');
    ctx = open();
  });
  beforeEach(() => requests.splice(0));
  after(() => server?.stop());

  it('takes and gives each format, under any key', async () => {
    for (const key of ['a.csv', 'a.parquet', 'a.arrow', 'a.avro', 'a.json.gz', "é +&=%41?#'(x).csv"]) {
      await (await ctx.sql("SELECT 1 AS n, 'é' AS s")).write(`s3://bucket/formats/${key}`);
      assert.deepEqual(await (await ctx.read(`s3://bucket/formats/${key}`)).toArray(), [{ n: 1, s: 'é' }], key);
    }
    const names = await column("SELECT input_file_name() FROM 's3://bucket/formats/*.csv'");
    assert.deepEqual(names, ['s3://bucket/formats/a.csv', "s3://bucket/formats/é +&=%41?#'(x).csv"]);
  });

  it('refuses wrong keys, and tells what is missing', async () => {
    await put('known.csv', 'n\n1\n');
    const wrong = open(undefined, { secretAccessKey: 'wrong' });
    await assert.rejects(wrong.read('s3://bucket/known.csv'), failure('IO', /403 SignatureDoesNotMatch/));
    await assert.rejects(wrong.read('s3://bucket/folder'), failure('IO', /403 SignatureDoesNotMatch/));
    await assert.rejects(wrong.exec("COPY (SELECT 1) TO 's3://bucket/no.csv'"), failure('IO', /Cannot write.*403/));
    const anonymous = open(undefined, { accessKeyId: undefined, secretAccessKey: undefined });
    await assert.rejects(anonymous.read('s3://bucket/known.csv'), failure('IO', /403.*no keys/));
    await assert.rejects(ctx.read('s3://bucket/none.csv'), failure('IO', /no such file or folder/));
    await assert.rejects(ctx.read('s3://bucket/none/*.csv'), failure('IO', /no files/));
  });

  it('lists more keys than one page holds', async () => {
    for (let start = 0; start < 1050; start += 50)
      await Promise.all(Array.from({ length: 50 }, (_, at) => put(`many/k=${start + at}/a.csv`, `n\n${start + at}\n`)));
    const query = "SELECT sum(n) FROM read_csv('s3://bucket/many/', schema => {n: 'INT', k: 'INT'}) WHERE k >= 1040";
    assert.deepEqual(await column(query), [10445]);
    assert.ok(requests.some((request) => request.includes('continuation-token')));
    assert.ok(requests.length < 30, `${requests.length} requests`);
  });

  it('has partition folders, globs and overwriting', async () => {
    const copy = (values, more = '') =>
      ctx.exec(`COPY (SELECT * FROM (VALUES ${values}) t(month, city, n)) TO 's3://bucket/sales'
        (FORMAT parquet, PARTITION_BY (month, city) ${more})`);
    const stored = () => column("SELECT n FROM read_parquet('s3://bucket/sales') ORDER BY month, n");
    await copy("(9, 'São Paulo', 1), (10, 'a/b', 2), (10, NULL, 3)");
    await put('sales/_SUCCESS', '');
    await put('sales/README.md', 'mine');
    assert.deepEqual(await column("SELECT city FROM 's3://bucket/sales/' ORDER BY n"), ['São Paulo', 'a/b', null]);
    assert.deepEqual(await column("SELECT sum(n) FROM 's3://bucket/sales/month=1*/**/*.parquet'"), [5]);
    await copy("(10, 'a/b', 4)", ", OVERWRITE 'partitions'");
    assert.deepEqual(await stored(), [1, 3, 4]);
    await copy("(11, 'x', 5)", ', OVERWRITE');
    assert.deepEqual(await stored(), [5]);
    assert.equal((await keysUnder('sales/')).length, 3);
  });

  it('takes INSERT into a folder, but not into one object', async () => {
    await ctx.exec(`CREATE EXTERNAL TABLE log (n INT) STORED AS CSV LOCATION 's3://bucket/log/';
      INSERT INTO log VALUES (1); INSERT INTO log VALUES (2)`);
    assert.deepEqual(await column('FROM log'), [1, 2]);
    await ctx.exec('INSERT OVERWRITE log VALUES (3)');
    assert.deepEqual(await column('FROM log'), [3]);
    await ctx.exec(
      `CREATE EXTERNAL TABLE one (n INT) STORED AS CSV LOCATION 's3://bucket/one.csv'; INSERT INTO one VALUES (1)`,
    );
    await assert.rejects(ctx.exec('INSERT INTO one VALUES (2)'), failure('IO', /can only be replaced/));
  });

  it('decodes an object that is stored with an encoding', async () => {
    await put('encoded/a.csv', gzipSync('n\n1\n2\n'), { 'content-encoding': 'gzip' });
    assert.deepEqual(await column("FROM 's3://bucket/encoded/'"), [1, 2]);
  });

  it('uploads a large file in parts, also when answers are lost', async () => {
    const lost = new Set();
    const flaky = open(async (url, init) => {
      if (!url.includes('uploadId') || lost.has(url)) return undefined;
      lost.add(url);
      await (await fetch(url, init)).text();
      throw new TypeError('fetch failed');
    });
    await flaky.exec(`COPY (${LARGE}) TO 's3://bucket/large.csv'`);
    assert.equal(lost.size, 4);
    assert.deepEqual(await column("SELECT sum(n) FROM 's3://bucket/large.csv'"), [20000100000]);
    assert.deepEqual(await openUploads(), []);
  });

  it('aborts the upload and keeps the earlier object if the query, a part or the completion fails', async () => {
    await put('kept.csv', 'n\n1\n');
    const copy = (context, query, options) => context.exec(`COPY (${query}) TO 's3://bucket/kept.csv'`, options);
    const error = (code, status) => new Response(`<Error><Code>${code}</Code></Error>`, { status });
    const controller = new AbortController();
    const failures = [
      [() => copy(ctx, `SELECT *, 1 / (n - 199999) FROM (${LARGE})`), /zero/i],
      [
        () =>
          copy(
            open((url) => (url.includes('partNumber=2') ? error('AccessDenied', 403) : undefined)),
            LARGE,
          ),
        /AccessDenied/,
      ],
      [
        () =>
          copy(
            open((_, { body }) => (typeof body === 'string' ? error('InvalidPart', 200) : undefined)),
            LARGE,
          ),
        /InvalidPart/,
      ],
      [
        () =>
          copy(
            open((url) => void (url.includes('partNumber') && controller.abort())),
            LARGE,
            { signal: controller.signal },
          ),
        /cancelled/,
      ],
    ];
    for (const [attempt, pattern] of failures) {
      requests.length = 0;
      await assert.rejects(attempt, pattern);
      assert.match(requests.at(-1), /^DELETE .*uploadId/);
      assert.deepEqual([await openUploads(), await column("FROM 's3://bucket/kept.csv'")], [[], [1]]);
    }
  });

  it('takes back the files of a folder if one of them fails', async () => {
    const failing = open((url, { method }) =>
      method === 'PUT' && url.includes('k%3D7') ? new Response('', { status: 403 }) : undefined,
    );
    const copy = "COPY (SELECT value AS k, 1 AS n FROM range(10)) TO 's3://bucket/half/' (FORMAT csv, PARTITION_BY k)";
    await assert.rejects(failing.exec(copy), failure('IO', /403/));
    assert.deepEqual(await keysUnder('half/'), []);
  });

  it('fails if an object is replaced between its listing and its reading', async () => {
    const write = (n) => ctx.exec(`COPY (SELECT ${n} AS n) TO 's3://bucket/moving/a.parquet'`);
    await write(1);
    const meddling = open((url) => (url.endsWith('a.parquet') ? write(2) : undefined));
    await assert.rejects(meddling.query("FROM 's3://bucket/moving/'"), failure('IO', /it changed/));
  });

  it('serves the command and the example in the docs, with keys from the environment', async () => {
    const { endpoint, accessKeyId, secretAccessKey } = server.s3;
    const env = { AWS_ENDPOINT_URL: endpoint, AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey };
    const [, example] = /^```javascript\n(.*?)^```/ms.exec(readFileSync(`${root}/docs/remote.md`, 'utf8'));
    await run(process.execPath, ['--input-type=module', '-e', example], { cwd: root, env });
    const args = ['dist/cli.js', '--format', 'csv', '-c', "SELECT count(*) AS n FROM 's3://bucket/events/'"];
    assert.equal((await run(process.execPath, args, { cwd: root, env })).stdout, 'n\n2\n');
  });
});
