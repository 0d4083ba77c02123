import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

const tags = new WeakMap();

function tagOf(bytes) {
  if (!tags.has(bytes)) tags.set(bytes, `"${createHash('md5').update(bytes).digest('hex')}"`);
  return tags.get(bytes);
}

/** The status, headers and body with which a plain server answers for these bytes. */
function answerFor(bytes, range, { ranges, validators, maxRange }) {
  if (!bytes) return { status: 404, headers: {}, body: Buffer.alloc(0) };
  const headers = validators ? { etag: tagOf(bytes) } : {};
  const [, first, last] = (ranges && /^bytes=(\d+)-(\d*)$/.exec(range)) || [];
  if (first === undefined) return { status: 200, headers, body: bytes };
  const start = Number(first);
  if (start >= bytes.length) return { status: 416, headers, body: Buffer.alloc(0) };
  const end = Math.min(last ? Number(last) + 1 : Infinity, bytes.length, start + maxRange);
  headers['content-range'] = `bytes ${start}-${end - 1}/${bytes.length}`;
  return { status: 206, headers, body: bytes.subarray(start, end) };
}

/**
 * Serves `files`, by path, on loopback. Its fields may be changed while it runs. `intercept` may alter an answer, or
 * deal with the response itself and give true.
 */
export async function startFileServer(settings = {}) {
  const state = {
    files: {},
    ranges: true,
    validators: true,
    maxRange: Infinity,
    delay: 0,
    headers: {},
    ...settings,
    requests: [],
    sentBytes: 0,
    open: 0,
    mostOpen: 0,
  };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    state.requests.push({ method, url, headers });
    state.mostOpen = Math.max(state.mostOpen, ++state.open);
    response.on('close', () => state.open--);
    if (state.delay > 0) await new Promise((resolve) => setTimeout(resolve, state.delay));
    const answer = answerFor(state.files[url.split('?')[0]], headers.range, state);
    if (await state.intercept?.(request, response, answer)) return;
    response.writeHead(answer.status, { 'content-length': answer.body.length, ...state.headers, ...answer.headers });
    if (method !== 'HEAD') state.sentBytes += answer.body.length;
    response.end(answer.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  state.url = `http://127.0.0.1:${server.address().port}`;
  state.close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return state;
}

/** Gives a function that starts servers, which are closed after each test. */
export function fileServers() {
  const started = [];
  afterEach(() => Promise.all(started.splice(0).map((server) => server.close())));
  return async (settings) => {
    started.push(await startFileServer(settings));
    return started.at(-1);
  };
}

export async function eventually(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
}
