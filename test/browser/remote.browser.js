import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { SessionContext } from 'sinter-sql';
import { fileServers } from '../support/file-server.js';
import { launchChromium, reportOfPage } from './chromium.js';

const TOTALS = [0, 1].map((odd) => ({ odd, total: 2500050000 - odd * 50000 }));
const CORS = { 'access-control-allow-origin': '*' };

describe('data in and out of a page in Chromium', () => {
  const serve = fileServers();
  let browser;
  let files;

  /** Gives the result of `body`, which has `ctx` and `site`, the server's address. That is another origin than the page's. */
  async function inPage(server, body) {
    const contents = `import { SessionContext } from 'sinter-sql';
      const site = '${server.url}';
      const ctx = new SessionContext({ allowUrls: [site] });
      const totalsOf = (from) => ctx.sql('SELECT n % 2 AS odd, sum(n) AS total FROM ' + from + ' GROUP BY 1 ORDER BY 1');
      (async () => { ${body} })().then(report, (error) => report(error.message));`;
    const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
    const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false, logLevel: 'silent' });
    return reportOfPage(browser, { '/app.js': outputFiles[0].text });
  }

  before(async () => {
    browser = await launchChromium();
    const frame = await new SessionContext().sql(`SELECT value AS n, md5('a' || value) AS a, md5('b' || value) AS b,
      md5('c' || value) AS c FROM generate_series(1, 100000)`);
    files = {
      '/t.parquet': await frame.toBytes('parquet', { maxRowGroupSize: 20000 }),
      '/t.csv': await frame.toBytes('csv'),
    };
  });
  after(() => browser.close());

  it('queries a Parquet URL by ranges, and exports CSV and Parquet', async () => {
    const server = await serve({ files, headers: { ...CORS, 'access-control-expose-headers': 'Content-Range, ETag' } });
    const { csv, parquet, message } = await inPage(
      server,
      `const frame = await totalsOf("'" + site + "/t.parquet'");
      return { csv: await new Response(frame.toStream('csv')).text(), parquet: [...(await frame.toBytes('parquet'))] };`,
    ).then((result) => (typeof result === 'string' ? { message: result } : result));
    assert.equal(csv, 'odd,total\n0,2500050000\n1,2500000000\n', message);
    assert.deepEqual(await (await new SessionContext().readParquet(Uint8Array.from(parquet))).toArray(), TOTALS);
    assert.ok(server.requests.every(({ method, headers }) => method === 'GET' && headers.range));
    assert.ok(server.sentBytes < files['/t.parquet'].length / 4, `${server.sentBytes} bytes`);
  });

  for (const [kind, hasHead] of [
    ['hides its headers', true],
    ['hides its headers and refuses HEAD', false],
  ]) {
    it(`reads from a server that ${kind}`, async () => {
      const intercept = ({ method }, _, answer) =>
        void (method === 'HEAD' && !hasHead && Object.assign(answer, { status: 405 }));
      const server = await serve({ files, headers: CORS, intercept });
      assert.deepEqual(await inPage(server, `return (await totalsOf("'" + site + "/t.parquet'")).toArray()`), TOTALS);
      assert.equal(server.sentBytes < files['/t.parquet'].length / 4, hasHead);
    });
  }

  it('reads a Response twice', async () => {
    const server = await serve({ files, headers: CORS });
    const body = `await ctx.registerListingTable('t', await fetch(site + '/t.csv'));
      return (await totalsOf('t JOIN t AS u USING (n)')).toArray();`;
    assert.deepEqual(await inPage(server, body), TOTALS);
  });

  it('follows no redirect that it cannot check', async () => {
    const intercept = (_, __, answer) => void Object.assign(answer, { status: 302, headers: { location: '/t.csv' } });
    const server = await serve({ headers: CORS, intercept });
    assert.match(await inPage(server, "await ctx.read(site + '/moved.csv')"), /it redirects/);
    assert.equal(server.requests.length, 1);
  });
});
