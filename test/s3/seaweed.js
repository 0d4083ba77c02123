// Starts SeaweedFS, whose command `weed` must be on the PATH, as an S3 server with keys, on loopback.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';

const SERVICES = ['master', 'volume', 'filer', 's3'];

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function startSeaweed(bucket) {
  const folder = mkdtempSync(path.join(tmpdir(), 'sinter-s3-'));
  const keys = { accessKeyId: 'tester', secretAccessKey: crypto.randomUUID() };
  const credentials = [{ accessKey: keys.accessKeyId, secretKey: keys.secretAccessKey }];
  const identities = [{ name: 'tester', credentials, actions: ['Admin', 'Read', 'List', 'Write'] }];
  writeFileSync(path.join(folder, 's3.json'), JSON.stringify({ identities }));
  const ports = await freePorts(2 * SERVICES.length);
  const flags = [
    ...['server', '-s3', '-ip=127.0.0.1', '-ip.bind=127.0.0.1', `-dir=${folder}`, `-s3.config=${folder}/s3.json`],
    ...SERVICES.flatMap((name, at) => [`-${name}.port=${ports[2 * at]}`, `-${name}.port.grpc=${ports[2 * at + 1]}`]),
    ...[
      '-master.volumeSizeLimitMB=256',
      '-volume.max=50',
      '-master.telemetry=false',
      '-s3.port.iceberg=0',
      `-filer.localSocket=${folder}/filer.sock`,
      `-s3.localSocket=${folder}/s3.sock`,
    ],
  ];
  const server = spawn('weed', flags, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  server.stderr.on('data', (text) => (log += text));
  await once(server, 'spawn');
  const ended = once(server, 'close');
  const stop = async () => {
    server.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };

  const endpoint = `http://127.0.0.1:${ports[6]}`;
  const client = new AwsClient({ ...keys, service: 's3', region: 'us-east-1', retries: 0 });
  const request = (rest, init) => client.fetch(`${endpoint}/${bucket}${rest}`, init);
  for (const deadline = Date.now() + 90000; server.exitCode === null && Date.now() < deadline; await sleep(250)) {
    await request('', { method: 'PUT' }).catch(() => {});
    const stored = await request('/ready', { method: 'PUT', body: 'x'.repeat(5000) }).catch(() => {});
    if (stored?.ok) return { s3: { endpoint, ...keys }, request, stop };
  }
  await stop();
  throw new Error(`SeaweedFS did not start:\n${log.slice(-3000)}`);
}
