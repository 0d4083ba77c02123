import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

const CONTENT_TYPES = {
  '': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.wasm': 'application/wasm',
};

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const path = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!path) throw new Error('These tests need Chromium. Put it on PATH, or set CHROMIUM to its path.');
  return path;
}

export const launchChromium = () =>
  chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });

/**
 * Serves files by their paths, with a page that loads `/app.js`, and gives what that script passes to `report`.
 * @param {Record<string, string | Uint8Array>} files
 */
export async function reportOfPage(browser, files, headers = {}) {
  const site = { '/': '<!doctype html><meta charset="utf-8"><script type="module" src="/app.js"></script>', ...files };
  const server = createServer(({ url }, response) => {
    response.writeHead(url in site ? 200 : 404, {
      'content-type': CONTENT_TYPES[extname(url)] ?? 'text/plain',
      ...headers,
    });
    response.end(site[url]);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const page = await browser.newPage();
  try {
    return await new Promise((resolve, reject) => {
      page.on('pageerror', reject);
      page
        .exposeFunction('report', resolve)
        .then(() => page.goto(`http://127.0.0.1:${server.address().port}/`))
        .catch(reject);
    });
  } finally {
    await page.close();
    server.closeAllConnections();
    server.close();
  }
}
