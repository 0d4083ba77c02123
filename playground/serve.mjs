// Serves the playground on this machine only: `npm run playground`, or `PORT=0 npm run playground` for any free port.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const CONTENT_TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function buildSite() {
  const { outputFiles } = await build({
    entryPoints: ['index.html', 'icon.svg', 'style.css', 'app.js', 'engine-worker.js'].map((name) =>
      here(`page/${name}`),
    ),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: here('site'),
    bundle: true,
    splitting: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  });
  const site = new Map(outputFiles.map((file) => [`/${basename(file.path)}`, file.contents]));
  return site.set(
    '/flights.parquet',
    await readFile(new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets'))),
  );
}

const site = await buildSite();

const server = createServer((request, response) => {
  const path = request.url.split('?')[0].replace(/^\/$/, '/index.html');
  // Another name for this address would be a foreign site that has pointed its DNS here.
  const status = !/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(request.headers.host) ? 403 : site.has(path) ? 200 : 404;
  if (status !== 200) return response.writeHead(status).end();
  response.writeHead(200, {
    'content-type': CONTENT_TYPES[extname(path)] ?? 'application/octet-stream',
    'content-security-policy': "default-src 'self'; script-src 'self' 'unsafe-eval'",
    'cache-control': 'no-cache',
    // An isolated page gets a finer clock and shared memory.
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  });
  response.end(site.get(path));
});

server.on('error', (error) => {
  console.error(error.code === 'EADDRINUSE' ? `Port ${error.port} is in use. Set PORT to another one.` : error.message);
  process.exit(1);
});
server.listen(Number(process.env.PORT ?? 5280), '127.0.0.1', () => {
  console.log(`The playground is at http://localhost:${server.address().port}/`);
});
