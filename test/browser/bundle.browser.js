import assert from 'node:assert/strict';
import { Miniflare } from 'miniflare';
import { bundle } from 'sinter-sql/aot';
import { SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from '../aot/bundles.js';
import { launchChromium, reportOfPage } from './chromium.js';

// It also tries to generate code, to show that the host does forbid it.
const APP = `import { pattern, top } from './queries.mjs';
function outcome() {
  const tables = { sales: ${JSON.stringify(SALES)} };
  let refusal;
  try { new Function(''); } catch (error) { refusal = error.name; }
  return { refusal, top: top.run({ least: 2 }, { tables }), pattern: pattern.run(['^s.u'], { tables }) };
}`;

const EXPECTED = { refusal: 'EvalError', top: SALES_ANSWER, pattern: [{ region: 'SØUTH', size: 32 }] };

describe('a bundle, where code generation is forbidden', () => {
  const scratch = scratchFolder();
  let code;

  before(async () => {
    const pattern = 'SELECT upper(region) AS region, length(md5(region)) AS size FROM sales WHERE region ~ $1';
    ({ code } = await bundle({ top: SALES_QUERY, pattern }, { schema: scratch.write('schema.sql', SALES_SCHEMA) }));
  });

  it("runs in Chromium under script-src 'self'", async () => {
    const browser = await launchChromium();
    try {
      const files = { '/app.js': `${APP} report(outcome());`, '/queries.mjs': code };
      assert.deepEqual(
        await reportOfPage(browser, files, { 'content-security-policy': "script-src 'self'" }),
        EXPECTED,
      );
    } finally {
      await browser.close();
    }
  });

  it('runs in workerd', async () => {
    const modules = [
      {
        type: 'ESModule',
        path: 'app.mjs',
        contents: `${APP} export default { fetch: () => Response.json(outcome()) };`,
      },
      { type: 'ESModule', path: 'queries.mjs', contents: code },
    ];
    // Without `cf: false`, miniflare downloads a sample of Cloudflare's request properties.
    const worker = new Miniflare({ modules, compatibilityDate: '2025-01-01', cf: false, host: '127.0.0.1' });
    try {
      assert.deepEqual(await (await worker.dispatchFetch('http://localhost/')).json(), EXPECTED);
    } finally {
      await worker.dispose();
    }
  });
});
