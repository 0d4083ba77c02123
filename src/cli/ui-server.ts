// Serves the playground to this machine: the page, the engine for its worker, and the files that were named.

import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { basename, extname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { fail, QueryError } from '../runtime/errors.js';

const BUILT = fileURLToPath(new URL('.', import.meta.url));

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

const HEADERS = {
  // The editor writes its styles and marks into the page, and the engine compiles queries.
  'content-security-policy':
    "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' data:",
  'cache-control': 'no-cache',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  // An isolated page gets a finer clock and shared memory.
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

/** The engine is linked here, with the user's apache-arrow, so that the package need not hold it twice. */
async function buildSite(): Promise<Map<string, Uint8Array | string>> {
  const { outputFiles } = await build({
    entryPoints: [join(BUILT, 'ui-engine.js')],
    outdir: BUILT,
    bundle: true,
    splitting: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
  });
  return new Map([
    ...outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents] as const),
    ...readdirSync(join(BUILT, 'ui')).map((name) => [`/${name}`, readFileSync(join(BUILT, 'ui', name))] as const),
  ]);
}

/** The flights are too large to ship. They are there if vega-datasets is installed. */
function findSample(): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths('vega-datasets') ?? [];
  return folders.map((folder) => join(folder, 'vega-datasets/data/flights-3m.parquet')).find(existsSync);
}

function sendFile(path: string, response: ServerResponse): void {
  const stream = createReadStream(path);
  stream.once('error', () => response.headersSent || response.writeHead(404).end());
  stream.once('open', () => {
    response.writeHead(200, { ...HEADERS, 'content-type': 'application/octet-stream' });
    // A failure ends the connection, which the page reports.
    pipeline(stream, response, () => {});
  });
}

/** Gives the address, once the server listens. */
export async function servePlayground(files: readonly string[], port: number): Promise<string> {
  for (const file of files) {
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found?.isFile()) fail('IO', `Cannot read '${file}': ${found ? 'it is not a file' : 'no such file'}`);
  }
  const site = await buildSite();
  const sample = findSample();
  const data = new Map(files.map((file, index) => [`/files/${index}`, resolve(file)]));
  const listed = [...data].map(([url, file]) => ({ url, name: basename(file) }));
  site.set('/files.json', JSON.stringify({ files: listed, hasSample: sample !== undefined }));
  if (sample) data.set('/flights.parquet', sample);

  const server = createServer(({ url = '', headers }, response) => {
    const path = url.split('?')[0].replace(/^\/$/, '/index.html');
    const file = data.get(path);
    // Another name for this address would be a foreign site that has pointed its DNS here.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(headers.host ?? '')) response.writeHead(403).end();
    else if (file) sendFile(file, response);
    else if (!site.has(path)) response.writeHead(404).end();
    else
      response
        .writeHead(200, { ...HEADERS, 'content-type': CONTENT_TYPES[extname(path)] ?? 'text/plain' })
        .end(site.get(path));
  });
  await new Promise<void>((listening, reject) => {
    server.once('error', (cause: NodeJS.ErrnoException) => {
      const why = cause.code === 'EADDRINUSE' ? 'it is in use. Choose another with --port.' : cause.message;
      reject(new QueryError('IO', `Cannot listen on port ${port}: ${why}`, { cause }));
    });
    server.listen(port, '127.0.0.1', listening);
  });
  return `http://localhost:${(server.address() as AddressInfo).port}/`;
}
