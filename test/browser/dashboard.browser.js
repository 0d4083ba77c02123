// With DASHBOARD_SCREENSHOT=docs/dashboard.png in the environment, this also takes the README's picture.

import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { SessionContext } from 'sinter-sql';
import * as vite from 'vite';
import { launchChromium } from './chromium.js';

const root = fileURLToPath(new URL('../../examples/dashboard', import.meta.url));
const FLIGHTS = new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets'));

describe('the dashboard', () => {
  const outDir = mkdtempSync(path.join(tmpdir(), 'sinter-dashboard-'));
  let server, browser, page;
  const idle = () => page.locator('body[aria-busy="false"]').waitFor({ timeout: 90000 });
  const heights = (name) => page.locator(`#${name} .bar`).evaluateAll((bars) => bars.map(({ style }) => style.scale));

  async function drag(name, from, to) {
    const middleOf = async (bin) => {
      const { x, width } = await page.locator(`#${name} .bar`).nth(bin).boundingBox();
      return x + width / 2;
    };
    const { y, height } = await page.locator(`#${name} .plot`).boundingBox();
    await page.mouse.move(await middleOf(from), y + height / 2);
    await page.mouse.down();
    await page.mouse.move(await middleOf(to), y + height / 2, { steps: 12 });
    await page.mouse.up();
    await idle();
  }

  before(async () => {
    const settings = { root, logLevel: 'error', build: { outDir }, preview: { host: '127.0.0.1', port: 0 } };
    await vite.build(settings);
    server = await vite.preview(settings);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1280, height: 520 }, deviceScaleFactor: 1.25 });
    await page.goto(server.resolvedUrls.local[0]);
    await idle();
  });

  after(async () => {
    await browser?.close();
    await server?.close();
    rmSync(outDir, { recursive: true, force: true });
  });

  it('filters each chart by the brushes of the others', async () => {
    assert.equal(await page.locator('#count').textContent(), '3,000,000');
    const [hours, delays] = [await heights('hour'), await heights('delay')];
    await drag('hour', 15, 21);
    assert.deepEqual(await heights('hour'), hours);
    assert.notDeepEqual(await heights('delay'), delays);
    await drag('delay', 18, 47);
    assert.deepEqual(await page.locator('.range').allTextContents(), ['15:00 to 22:00', '30 to …', '', '']);
    if (process.env.DASHBOARD_SCREENSHOT) await page.screenshot({ path: process.env.DASHBOARD_SCREENSHOT });

    const ctx = new SessionContext();
    await ctx.registerParquet('flights', FLIGHTS);
    const [{ late }] = await ctx.query(
      'SELECT count(*) AS late FROM flights WHERE extract(hour FROM date) BETWEEN 15 AND 21 AND delay >= 30',
    );
    assert.equal(await page.locator('#count').textContent(), late.toLocaleString('en-US'));

    await page.getByRole('button', { name: 'Clear' }).click();
    await idle();
    assert.deepEqual([await heights('hour'), await heights('delay')], [hours, delays]);
  });
});
