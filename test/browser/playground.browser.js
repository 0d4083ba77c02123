// With SCREENSHOT=docs/playground.png in the environment, this also takes the README's picture.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { launchChromium } from './chromium.js';

describe('the playground', () => {
  const faults = [];
  let server, browser, page, address;

  const idle = () => page.locator('body[aria-busy="false"]').waitFor({ timeout: 60000 });
  const texts = (selector) => page.locator(selector).allTextContents();

  async function run(sql) {
    await page.getByLabel('SQL').fill(sql);
    await page.keyboard.press('Control+Enter');
  }

  before(async () => {
    const script = fileURLToPath(new URL('../../playground/serve.mjs', import.meta.url));
    server = spawn(process.execPath, [script], {
      env: { ...process.env, PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    [address] = /http\S+/.exec(await once(server.stdout, 'data'));
    browser = await launchChromium();
    page = await browser.newPage({
      viewport: { width: 1500, height: 860 },
      deviceScaleFactor: process.env.SCREENSHOT ? 1.25 : 1,
    });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    await page.goto(address);
    await idle();
  });

  afterEach(() => assert.deepEqual(faults, []));

  after(async () => {
    server?.kill();
    await browser?.close();
  });

  it('opens on the flights, with a result, a chart, pipelines and code', async () => {
    assert.deepEqual(await texts('#problem'), ['']);
    assert.match(await page.locator('#tables').textContent(), /flights3,000,000 rows/);
    assert.equal(await page.locator('tbody tr').count(), 19);
    assert.equal(await page.locator('#chart .bar').count(), 19);
    assert.match((await texts('.pipeline'))[0], /flights.*3,000,000.* ms/s);
    assert.match((await texts('#code .chosen')).join('\n'), /function \w+\(start, end\)/);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  });

  it('draws a chart for each example', async () => {
    for (const example of await page.locator('#examples button').all()) {
      await example.click();
      await idle();
      assert.deepEqual(await texts('#problem'), ['']);
      assert.ok((await page.locator('#chart .bar, #chart .point').count()) >= 8, await example.textContent());
    }
  });

  it('reads a dropped file, and keeps its names and cells as text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'My Notes.csv'));
      return transfer;
    }, `<b>name</b>,n\n${markup},1\nplain,2\n`);
    await page.dispatchEvent('main', 'drop', { dataTransfer });
    await idle();
    assert.deepEqual(await texts('td'), [markup, '1', 'plain', '2']);
    assert.match((await texts('th'))[0], /^<b>name<\/b>/);
    assert.equal(await page.locator('main img, th b, #code b, #tables b').count(), 0);
  });

  it('shows a mistake, stops a runaway query and goes on', async () => {
    await run('SELECT orign FROM flights');
    await idle();
    assert.match((await texts('#problem'))[0], /orign.*origin/s);
    await run('SELECT count(*) FROM flights a JOIN flights b ON a.delay < b.distance');
    await page.getByRole('button', { name: 'Stop' }).click();
    await idle();
    assert.match((await texts('#problem'))[0], /cancelled/);
    await run('CREATE TABLE one AS SELECT 9007199254740993 AS a');
    await idle();
    await run('SELECT * FROM one p, one q');
    await idle();
    assert.deepEqual(await texts('td'), ['9007199254740993', '9007199254740993']);
  });

  it('serves nothing but its own files', async () => {
    for (const path of ['package.json', 'serve.mjs', '..%2Fpackage.json'])
      assert.equal((await fetch(address + path)).status, 404);
  });
});
