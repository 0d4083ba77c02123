import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { remoteTuning } from '../../../dist/internals.js';
import { failure } from '../../support/failure.js';
import { eventually, fileServers } from '../../support/file-server.js';

const ROWS = 100000;
const SUM = (ROWS * (ROWS + 1)) / 2;

describe('files over HTTP', () => {
  const serve = fileServers();
  const files = {};
  const usual = { ...remoteTuning };
  const open = (server, options) => new SessionContext({ allowUrls: [server.url], ...options });
  const sumOf = async (server, path, options) =>
    (await open(server).query(`SELECT sum(n) AS total FROM '${server.url}${path}'`, [], options))[0].total;
  const numbers = (from) =>
    new SessionContext().sql(`SELECT value AS n, sqrt(value) AS a, sin(value) AS b, cos(value) AS c, ln(value) AS d,
      md5('' || value) AS text FROM generate_series(${from}, ${from + ROWS - 1})`);

  before(async () => {
    const frame = await numbers(1);
    files['/t.parquet'] = await frame.toBytes('parquet', { maxRowGroupSize: 20000 });
    for (const format of ['csv', 'ndjson', 'arrow', 'avro'])
      files[`/t.${format}`] = await frame.select('n', 'text').toBytes(format);
    files['/t.csv.gz'] = gzipSync(files['/t.csv'], { level: 1 });
    Object.assign(remoteTuning, { firstPauseMilliseconds: 1 });
  });
  after(() => Object.assign(remoteTuning, usual));

  for (const [kind, settings] of Object.entries({
    'with ranges': {},
    'without ranges': { ranges: false },
    'without ranges or tags': { ranges: false, validators: false },
    'that sends short ranges and no tags': { maxRange: 300000, validators: false },
  })) {
    it(`reads each format from a server ${kind}`, async () => {
      const server = await serve({ files, ...settings });
      for (const path of Object.keys(files)) assert.equal(await sumOf(server, path), SUM, path);
      assert.ok(server.requests.every(({ method }) => method === 'GET'));
      await eventually(() => server.open === 0);
    });
  }

  it('fetches only the footer and the columns of a narrow query, several at once', async () => {
    const server = await serve({ files, delay: 20 });
    assert.equal(await sumOf(server, '/t.parquet'), SUM);
    assert.ok(server.sentBytes < files['/t.parquet'].length / 5, `${server.sentBytes} bytes`);
    assert.ok(server.requests.length <= 8, `${server.requests.length} requests`);
    assert.ok(server.mostOpen >= 4);
  });

  it('fetches no row group that a filter or a limit rules out', async () => {
    const server = await serve({ files });
    for (const clause of ['WHERE n = 50000', 'LIMIT 1']) {
      server.sentBytes = 0;
      assert.equal((await open(server).query(`SELECT * FROM '${server.url}/t.parquet' ${clause}`)).length, 1);
      assert.ok(server.sentBytes < files['/t.parquet'].length / 4, `${server.sentBytes} bytes`);
    }
  });

  it('gives the right bytes for any mixture of reads and prefetches', async () => {
    const bytes = files['/t.parquet'];
    const server = await serve({ files: { '/t.raw': bytes } });
    const near = fc.oneof(
      fc.nat(bytes.length + 10),
      fc.nat(70000),
      fc.integer({ min: bytes.length - 70000, max: bytes.length }),
    );
    const range = fc.record({ offset: near, length: fc.oneof(fc.nat(100), fc.nat(200000), fc.nat(5e6)) });
    const step = fc.record({
      range,
      ahead: fc.array(range, { maxLength: 3 }),
      follows: fc.boolean(),
      into: fc.boolean(),
    });
    const property = fc.asyncProperty(fc.array(step, { maxLength: 10 }), async (steps) => {
      const ctx = open(server);
      const read = async (file) => {
        let [end, release] = [0, () => {}];
        for (const { range, ahead, follows, into } of steps) {
          if (ahead.length !== 1) release();
          if (ahead.length > 1) release = file.prefetch(ahead);
          const offset = follows ? end : (ahead[2] ?? range).offset;
          const found = await file.read(offset, range.length, into ? new Uint8Array(range.length) : undefined);
          end = offset + range.length;
          assert.equal(Buffer.compare(found, bytes.subarray(offset, end)), 0);
        }
        return { schema: { x: 'INT' }, scan: () => [{ x: 1 }] };
      };
      ctx.registerFileFormat({ name: 'raw', extensions: ['raw'], open: read });
      assert.deepEqual(await ctx.query(`SELECT x FROM '${server.url}/t.raw'`), [{ x: 1 }]);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  it('reads many files at once, and keeps their order', async () => {
    const many = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`/${n}.csv`, Buffer.from(`n\n${n}\n`)]));
    const server = await serve({ files: many, delay: 10 });
    const frame = await open(server).read(Object.keys(many).map((path) => new URL(path, server.url)));
    assert.ok(server.mostOpen > 4);
    server.mostOpen = 0;
    assert.deepEqual(
      (await frame.toArray()).map(({ n }) => n),
      [...Array(30).keys()],
    );
    assert.ok(server.mostOpen > 4);
  });

  for (const encodesRanges of [false, true]) {
    it(`decodes a content encoding, ${encodesRanges ? 'with ranges of the encoded bytes' : 'without ranges'}`, async () => {
      const packed = { '/t.csv': files['/t.csv.gz'], '/t.parquet': gzipSync(files['/t.parquet'], { level: 1 }) };
      const server = await serve({ files: packed, ranges: encodesRanges, headers: { 'content-encoding': 'gzip' } });
      for (const path of Object.keys(packed)) assert.equal(await sumOf(server, path), SUM);
    });
  }

  it('tells the format from the content, and reads an empty file as a local one', async () => {
    const server = await serve({ files: { '/export': files['/t.parquet'], '/none.csv': Buffer.alloc(0) } });
    assert.equal(await sumOf(server, '/export?year=2024'), SUM);
    assert.equal(await (await open(server).readCsv(`${server.url}/none.csv`, { schema: { n: 'INT' } })).count(), 0);
  });

  for (const ranges of [true, false]) {
    it(`goes on after 429, 503 and broken connections, ${ranges ? 'with' : 'without'} ranges`, async () => {
      const server = await serve({ files, ranges, validators: ranges });
      server.intercept = (_, response, answer) => {
        const turn = server.requests.length % 7;
        if (turn === 1) Object.assign(answer, { status: 429, headers: { 'retry-after': '0' } });
        if (turn === 2) answer.status = 503;
        if (turn === 3) response.destroy();
        if (turn !== 4) return turn === 3;
        response.writeHead(answer.status, { ...answer.headers, 'content-length': answer.body.length });
        response.write(answer.body.subarray(0, answer.body.length >> 1), () => response.destroy());
        return true;
      };
      remoteTuning.attempts = 30;
      try {
        for (const path of ['/t.parquet', '/t.csv']) assert.equal(await sumOf(server, path), SUM);
      } finally {
        remoteTuning.attempts = usual.attempts;
      }
    });
  }

  it('gives up after a few attempts, and at once where another would not help', async () => {
    const server = await serve({ files });
    await assert.rejects(sumOf(server, '/none.csv'), failure('IO', /none\.csv': the server answered 404/));
    assert.equal(server.requests.length, 1);
    server.intercept = (_, __, answer) => void Object.assign(answer, { status: 500, body: '' });
    await assert.rejects(sumOf(server, '/t.csv'), failure('IO', /answered 500.*in 5 attempts/));
    assert.equal(server.requests.length, 6);
    server.intercept = () => true;
    remoteTuning.silenceMilliseconds = 20;
    await assert.rejects(sumOf(server, '/t.csv'), failure('IO', /no answer/)).finally(() => {
      remoteTuning.silenceMilliseconds = usual.silenceMilliseconds;
    });
  });

  it('fails if a file changes within a query, and reads the new one in the next', async () => {
    const other = await (await numbers(2)).select('n', 'text').toBytes('csv');
    const server = await serve({ files: { ...files } });
    const ctx = open(server);
    await ctx.registerCsv('t', `${server.url}/t.csv`, { schema: { n: 'BIGINT', text: 'VARCHAR' } });
    const swap = () => {
      server.files['/t.csv'] = server.files['/t.csv'] === other ? files['/t.csv'] : other;
    };
    server.files['/t.csv'] = other;
    assert.deepEqual(await ctx.query('SELECT min(n) AS n FROM t'), [{ n: 2 }]);
    swap();
    server.intercept = () => {
      swap();
      server.intercept = undefined;
    };
    await assert.rejects(
      ctx.query('SELECT sum(n) FROM t'),
      failure('IO', /t\.csv': it changed while it was being read/),
    );
    assert.deepEqual(await ctx.query('SELECT min(n) AS n FROM t'), [{ n: 2 }]);
  });

  it('sees a change that keeps the size, from a server without tags', async () => {
    const changed = Buffer.from(files['/t.csv']).fill('9', 7, 8);
    const server = await serve({ files: { ...files }, validators: false });
    const frame = await open(server).read(`${server.url}/t.csv`);
    server.intercept = () => void Object.assign(server.files, { '/t.csv': changed });
    await assert.rejects(frame.count(), failure('IO', /it changed/));
  });

  it('gives all scans of a query one version', async () => {
    const server = await serve({ files: { '/v.csv': Buffer.from('v\n1\n') } });
    server.intercept = () => {
      server.files['/v.csv'] = Buffer.from(`v\n${server.requests.length + 1}\n`);
    };
    const url = `${server.url}/v.csv`;
    assert.deepEqual(await open(server).query(`SELECT a.v - b.v AS d FROM '${url}' a, read_csv('${url}') b`), [
      { d: 0 },
    ]);
  });

  it('does not join the halves of two downloads', async () => {
    const server = await serve({ files, ranges: false, validators: false });
    server.intercept = (_, response, answer) => {
      if (server.requests.length > 1) {
        answer.body = Buffer.from(answer.body).fill(57, 7, 8);
        return false;
      }
      response.writeHead(200, { 'content-length': answer.body.length });
      response.write(answer.body.subarray(0, 1e6), () => setTimeout(() => response.destroy(), 100));
      return true;
    };
    await assert.rejects(sumOf(server, '/t.csv'), failure('IO', /it changed/));
  });

  for (const answered of [0, 3]) {
    it(`aborts its requests on a signal or a timeout, while it ${answered ? 'scans' : 'plans'}`, async () => {
      const server = await serve({ files });
      server.intercept = () => server.requests.length > answered;
      const controller = new AbortController();
      const running = sumOf(server, '/t.parquet', { signal: controller.signal });
      await eventually(() => server.requests.length > answered);
      controller.abort();
      await assert.rejects(running, failure('CANCELLED', /cancelled/));
      await eventually(() => server.open === 0);
      server.requests.length = 0;
      await assert.rejects(
        sumOf(server, '/t.parquet', { timeout: 300 }),
        failure('CANCELLED', /timed out after 300 ms/),
      );
      await eventually(() => server.open === 0);
    });
  }

  it('writes to no HTTP URL', async () => {
    const server = await serve();
    await assert.rejects(
      open(server).query(`COPY (SELECT 1) TO '${server.url}/a.csv'`),
      failure('IO', /only those of S3/),
    );
    assert.equal(server.requests.length, 0);
  });
});
