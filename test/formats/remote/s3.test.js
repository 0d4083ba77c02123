// What Amazon documents and a small server does not do. test/s3 has the tests against a real one.

import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { partBytes } from '../../../dist/internals.js';
import { failure } from '../../support/failure.js';

/** No request leaves the process. */
function answering(answer, s3 = {}) {
  const requests = [];
  const fetch = async (url, init) => {
    requests.push(url);
    return answer(new URL(url), init, requests.length);
  };
  return { ctx: new SessionContext({ allowUrls: true, s3, fetch }), requests };
}

const error = (code, status, headers) => new Response(`<Error><Code>${code}</Code></Error>`, { status, headers });
const listing = (keys, more = '') =>
  new Response(
    `<ListBucketResult>${keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join('')}${more}</ListBucketResult>`,
  );

describe('the S3 protocol', () => {
  it("addresses Amazon's buckets by host, unless their names have dots", async () => {
    const { ctx, requests } = answering(() => new Response('n\n1\n'), { region: 'eu-north-1' });
    await ctx.read('s3://plain/a b+c.csv');
    await ctx.read('s3://with.dots/a.csv');
    assert.deepEqual(requests, [
      'https://plain.s3.eu-north-1.amazonaws.com/a%20b%2Bc.csv',
      'https://s3.eu-north-1.amazonaws.com/with.dots/a.csv',
    ]);
  });

  it("names the bucket's region when another was given", async () => {
    const { ctx } = answering(() => error('PermanentRedirect', 301, { 'x-amz-bucket-region': 'eu-west-1' }));
    await assert.rejects(ctx.read('s3://b/a.csv'), failure('IO', /PermanentRedirect.*in eu-west-1/));
  });

  it('follows pages, empty ones too, and decodes their keys', async () => {
    const next = (token) => `<IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken>`;
    const pages = {
      null: () => listing(['t/', 't/a&amp;b+.csv', 't/../up.csv', 'elsewhere.csv'], next('1+/=')),
      '1+/=': () => listing([], next('2')),
      2: () => listing(['t/c+d%2B%C3%A9.csv'], '<EncodingType>url</EncodingType>'),
    };
    const { ctx } = answering(({ pathname, searchParams }) =>
      pathname === '/'
        ? pages[searchParams.get('continuation-token')]()
        : new Response(`key\n${decodeURIComponent(pathname)}\n`),
    );
    assert.deepEqual(await ctx.query("FROM 's3://b/t/'"), [{ key: '/t/a&b+.csv' }, { key: '/t/c d+é.csv' }]);
    pages[2] = () => listing([], next('2'));
    await assert.rejects(ctx.read('s3://b/t/'), failure('IO', /rest of the listing/));
    pages[2] = () => new Response('<html>');
    await assert.rejects(ctx.read('s3://b/t/'), failure('IO', /not a listing/));
  });

  it('tries again after an error that passes, whatever its status', async () => {
    const { ctx, requests } = answering((_, __, count) =>
      count === 1 ? error('RequestTimeout', 400) : new Response(''),
    );
    await ctx.exec("COPY (SELECT 1) TO 's3://b/a.csv'");
    assert.equal(requests.length, 2);
  });

  it('aborts a write that gets no answer, when its time is up', async () => {
    const signals = [];
    const { ctx } = answering((_, { method, signal }) =>
      method === 'PUT' ? new Promise(() => signals.push(signal)) : listing([]),
    );
    await ctx.exec("CREATE EXTERNAL TABLE t (n INT) STORED AS CSV LOCATION 's3://b/t/'");
    const options = { timeout: 1000 };
    const writes = [
      ctx.query("COPY (SELECT 1) TO 's3://b/a.csv'", [], options),
      ctx.query('INSERT INTO t VALUES (1)', [], options),
      ctx.readTable([{ n: 1 }]).write('s3://b/b.csv', options),
    ];
    await Promise.all(writes.map((write) => assert.rejects(write, failure('CANCELLED', /timed out after 1000 ms/))));
    assert.ok(signals.every(({ aborted }) => aborted));
  });

  it('keeps within the limits on keys and parts', async () => {
    const { ctx, requests } = answering(assert.fail);
    await assert.rejects(
      ctx.exec(`COPY (SELECT 1) TO 's3://b/${'é'.repeat(511)}.csv'`),
      failure('LIMIT', /1,024 bytes/),
    );
    assert.deepEqual(requests, []);
    const sizes = Array.from({ length: 10000 }, (_, index) => partBytes(index + 1));
    assert.ok(sizes.every((size) => size >= 5 * 2 ** 20 && size <= 5 * 2 ** 30));
    assert.ok(sizes.reduce((total, size) => total + size) > 2 * 2 ** 40);
  });
});
