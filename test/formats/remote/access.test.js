import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { SessionContext } from 'sinter-sql';
import { failure } from '../../support/failure.js';
import { fileServers } from '../../support/file-server.js';

const CSV = Buffer.from('n\n1\n');
const files = { '/data/a.csv': CSV, '/secret.csv': CSV, '/database/a.csv': CSV };
const refused = failure('IO', /not allowed: see the option allowUrls/);

describe('access to URLs', () => {
  const serve = fileServers();

  it('is closed by default, in every statement and call', async () => {
    const server = await serve({ files });
    const ctx = new SessionContext({ s3: { endpoint: server.url } });
    for (const url of [`${server.url}/data/a.csv`, 's3://data/a.csv']) {
      await assert.rejects(ctx.read(url), refused);
      await assert.rejects(ctx.query(`FROM '${url}'`), refused);
      await assert.rejects(ctx.query('FROM read_csv($1)', [url]), refused);
      await assert.rejects(ctx.query(`CREATE EXTERNAL TABLE t (n INT) STORED AS CSV LOCATION '${url}'`), refused);
      await assert.rejects(ctx.query(`COPY (SELECT 1) TO '${url}'`), refused);
    }
    assert.deepEqual(server.requests, []);
  });

  it('holds to the prefixes, however a URL is spelled', async () => {
    const [server, other] = [await serve({ files }), await serve({ files })];
    for (const prefix of ['/data', '/data/']) {
      const ctx = new SessionContext({ allowUrls: [server.url + prefix], allowFiles: false });
      const outside = ['/secret.csv', '/database/a.csv', '/data/../secret.csv', '/data/%2e%2E/secret.csv'];
      outside.push(
        '/data/..%2fsecret.csv',
        '/data\\..\\secret.csv',
        '/data/..;/secret.csv',
        '/data/%252e%252e/secret.csv',
      );
      for (const path of outside) await assert.rejects(ctx.read(server.url + path), refused, path);
      await assert.rejects(ctx.read(`${other.url}/data/a.csv`), refused);
      await assert.rejects(ctx.read(`${server.url}@${other.url.slice(7)}/data/a.csv`), failure('IO', /password/));
      assert.deepEqual([server.requests, other.requests], [[], []]);
      assert.equal(await (await ctx.read(`${server.url.toUpperCase()}/x/../data/./a.csv`)).count(), 1);
      server.requests.length = 0;
    }
  });

  it('holds to buckets and folders', async () => {
    const server = await serve();
    const ctx = new SessionContext({ allowUrls: ['s3://one', 's3://two/data/'], s3: { endpoint: server.url } });
    for (const url of ['s3://one2/a.csv', 's3://two/a.csv', 's3://two/data2/', 's3://two/*/a.csv', 's3://two/'])
      await assert.rejects(ctx.read(url), refused, url);
    await assert.rejects(ctx.read('s3://two/data/../a.csv'), failure('IO', /not a valid URL/));
    await assert.rejects(ctx.read(`${server.url}/two/a.csv`), refused);
    assert.deepEqual(server.requests, []);
  });

  it('checks each redirect before it is followed', async () => {
    const [server, other] = [await serve({ files }), await serve({ files })];
    const targets = { '/data/in.csv': 'a.csv', '/data/up.csv': '/secret.csv', '/data/loop.csv': 'loop.csv' };
    Object.assign(targets, { '/data/out.csv': `${other.url}/data/a.csv`, '/data/twice.csv': 'out.csv' });
    server.intercept = ({ url }, _, answer) =>
      void (targets[url] && Object.assign(answer, { status: 302, headers: { location: targets[url] } }));
    const ctx = new SessionContext({ allowUrls: [`${server.url}/data/`] });
    assert.equal(await (await ctx.read(`${server.url}/data/in.csv`)).count(), 1);
    for (const name of ['up', 'out', 'twice'])
      await assert.rejects(ctx.read(`${server.url}/data/${name}.csv`), refused);
    await assert.rejects(ctx.read(`${server.url}/data/loop.csv`), failure('IO', /more than 10 times/));
    assert.deepEqual(other.requests, []);
    assert.ok(server.requests.every(({ url }) => url.startsWith('/data/')));

    const withToken = (url, init) => fetch(url, { ...init, headers: { ...init.headers, authorization: 'Bearer t' } });
    const free = new SessionContext({ allowUrls: true, fetch: withToken });
    assert.equal(await (await free.read(`${server.url}/data/out.csv`)).count(), 1);
    assert.equal(server.requests.at(-1).headers.authorization, 'Bearer t');
    assert.ok(other.requests.every(({ headers }) => !headers.authorization));
  });

  it('sends the keys for S3 only to its endpoint, and shows them nowhere', async () => {
    const [endpoint, other] = [await serve({ files }), await serve({ files })];
    const s3 = { endpoint: endpoint.url, accessKeyId: 'HUSHID', secretAccessKey: 'HUSHKEY', sessionToken: 'HUSHTOKEN' };
    const ctx = new SessionContext({ allowUrls: true, s3 });
    const query = `SELECT sum(n) FROM (FROM 's3://data/a.csv' UNION ALL FROM '${other.url}/secret.csv?sig=HUSHSIG')`;
    const shown = [inspect(await ctx.sql(query), { depth: 12 })];
    for (const prefix of ['EXPLAIN VERBOSE', 'EXPLAIN CODE', 'EXPLAIN ANALYZE'])
      shown.push(await ctx.query(`${prefix} ${query}`));
    shown.push(await ctx.query(`SELECT max(n), max(input_file_name()) FROM '${other.url}/secret.csv?sig=HUSHSIG'`));
    const signed = await ctx.read(`${other.url}/secret.csv?sig=HUSHSIG`);
    assert.throws(() => signed.toSql(), failure('PLAN', /secret\.csv'. Register it first/));
    ctx.registerTable('signed', signed);
    shown.push(ctx.table('signed').toSql());
    assert.match(endpoint.requests[0].headers.authorization, /^AWS4-HMAC-SHA256 Credential=HUSHID/);

    const body = '<Error><Code>InvalidToken</Code><Message>HUSHTOKEN of HUSHID</Message></Error>';
    for (const answer of [
      { status: 400, body },
      { status: 307, body: '', headers: { location: `${other.url}/data/a.csv` } },
    ]) {
      endpoint.intercept = (_, __, usual) => void Object.assign(usual, answer);
      shown.push(await ctx.read('s3://data/a.csv').then(assert.fail, (error) => inspect(error)));
    }
    for (const url of [`${other.url}/none.csv?sig=HUSHSIG`, other.url.replace('//', '//me:HUSHWORD@')])
      shown.push(await ctx.read(url).then(assert.fail, (error) => inspect(error)));
    assert.match(shown.join(), /InvalidToken.*answered 307/s);
    assert.doesNotMatch(JSON.stringify(shown), /HUSH/);
    assert.ok(
      other.requests.every(({ url, headers }) => url !== '/data/a.csv' && !/HUSH/.test(JSON.stringify(headers))),
    );
  });

  it('takes no key from the environment', async () => {
    const server = await serve({ files });
    const before = process.env;
    process.env = { ...before, AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'key' };
    try {
      await new SessionContext({ allowUrls: true, s3: { endpoint: server.url } }).read('s3://data/a.csv');
    } finally {
      process.env = before;
    }
    assert.equal(server.requests[0].headers.authorization, undefined);
  });

  it('refuses options that it cannot hold to', () => {
    for (const [options, pattern] of [
      [{ allowUrls: 'http://127.0.0.1/' }, /a list/],
      [{ allowUrls: ['data/'] }, /not 'data\/'/],
      [{ fetch: {} }, /a function/],
      [{ s3: { endpoint: '127.0.0.1' } }, /endpoint/],
      [{ s3: { region: 'a/b' } }, /region/],
      [{ s3: { accessKeyId: 'id' } }, /both/],
    ])
      assert.throws(() => new SessionContext(options), failure('TYPE', pattern));
    assert.throws(() => new SessionContext({ s3: { secretKey: 'x' } }), failure('PLAN', /secretKey/));
  });
});
