// Serves one file by ranges on loopback, after a delay. It tells its parent its URL, and on request its traffic.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const [path, delay] = process.argv.slice(2);
const file = readFileSync(path);
let traffic = { requests: 0, bytes: 0 };

const server = createServer(({ headers }, response) => {
  const [first, last] = headers.range.match(/\d+/g).map(Number);
  const body = file.subarray(first, last + 1);
  traffic.requests++;
  traffic.bytes += body.length;
  const range = `bytes ${first}-${first + body.length - 1}/${file.length}`;
  response.writeHead(206, { etag: '"1"', 'content-range': range, 'content-length': body.length });
  setTimeout(() => response.end(body), Number(delay));
});
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}/lineitem.parquet`));
process.on('message', () => {
  process.send(traffic);
  traffic = { requests: 0, bytes: 0 };
});
