import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { SessionContext } from 'sinter-sql';
import { connectSpark } from 'sinter-sql/spark';
import { server, sparkStatement } from './cluster.js';
import { Relay } from './relay.js';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const ROWS = 1_500_000;

/** The executors that the cluster of these tests has started. */
function executorsOf(driver) {
  const children = readdirSync(`/proc/${driver}/task`).flatMap((task) => {
    try {
      return readFileSync(`/proc/${driver}/task/${task}/children`, 'utf8').split(' ').filter(Boolean);
    } catch {
      return [];
    }
  });
  return children.filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('ExecutorBackend')).map(Number);
}

async function until(holds) {
  while (!holds()) await sleep(50);
}

describe('the connection to a cluster', () => {
  let folder;
  let relay;
  let cluster;
  let context;

  /** A view of Spark's own. Its tasks run on the executors. */
  async function view(name, sql) {
    await sparkStatement(cluster, `CREATE TEMPORARY VIEW ${name} AS ${sql}`);
    context.registerTable(name, await cluster.table(name));
  }

  /** With both executors taken, a job could not run. */
  async function assertClusterIsFree(url) {
    const other = await connectSpark(url);
    await sparkStatement(other, 'SELECT count(*) FROM range(0, 10, 1, 2)');
    await other.close();
  }

  beforeEach(async () => {
    folder = mkdtempSync(path.join(tmpdir(), 'sinter-failures-'));
    relay = await Relay.to((await server()).url);
    cluster = await connectSpark(relay.url);
    context = new SessionContext({ cluster });
  });

  afterEach(async () => {
    await cluster.close();
    relay.close();
    rmSync(folder, { recursive: true });
  });

  async function countInOrder(sql) {
    let next = 0;
    for await (const batch of (await context.sql(sql)).executeStream()) {
      for (const id of batch.getChild('id').toArray())
        if (Number(id) !== next++) assert.fail(`Row ${next - 1} is ${id}`);
    }
    return next;
  }

  it('gives each row once although it is cut again and again', async () => {
    await view('numbers', `SELECT id FROM range(0, ${ROWS}, 1, 4)`);
    let [cuts, nextCut] = [0, relay.received + 1];
    relay.onBytes = (count) => {
      if (count < nextCut) return;
      [cuts, nextCut] = [cuts + 1, count + 2_000_000];
      relay.cut();
    };
    assert.equal(await countInOrder('SELECT id FROM numbers'), ROWS);
    assert.ok(cuts >= 5, `${cuts} cuts`);
  });

  it('fails the query if it stays cut', async () => {
    await view('numbers', `SELECT id FROM range(0, ${ROWS}, 1, 4)`);
    relay.onBytes = (count) => count > 2_000_000 && relay.close();
    await assert.rejects(countInOrder('SELECT id FROM numbers'), {
      code: 'IO',
      message: /connection to the cluster at 127.0.0.1/,
    });
  });

  it('takes no more of a result than its reader keeps up with, and joins the pieces of a large value', async () => {
    await view('texts', "SELECT id, repeat('x', IF(id = 0, 6000000, 200)) AS text FROM range(0, 300000, 1, 4)");
    for await (const batch of (await context.sql('SELECT * FROM texts')).executeStream()) {
      assert.equal(batch.getChild('text').get(0), 'x'.repeat(6_000_000));
      await sleep(2000);
      assert.ok(relay.received < 30e6, `${relay.received} bytes`);
      break;
    }
  });

  for (const [how, stop] of Object.entries({
    'a signal': (frame) => frame.collect({ signal: AbortSignal.timeout(3000) }),
    'a timeout': (frame) => frame.collect({ timeout: 3000 }),
    'a timeout that ends at once': (frame) => frame.collect({ timeout: 30 }),
    'the timeout of a write': (frame) => frame.writeParquet(`${folder}/out/`, { timeout: 3000 }),
    close: (frame) => Promise.all([frame.collect(), sleep(3000).then(() => cluster.close())]),
  })) {
    it(`ends the job on ${how}`, async () => {
      await view('endless', 'SELECT id FROM range(0, 1000000000000000, 1, 2) WHERE xxhash64(id) = 1');
      await assert.rejects(stop(await context.sql('SELECT * FROM endless')), { code: 'CANCELLED' });
      await sleep(500);
      await assertClusterIsFree((await server()).url);
    });
  }

  it('releases its session on close, and refuses queries after it', async () => {
    await view('numbers', 'SELECT id FROM range(3)');
    const { session } = cluster.planner;
    const caller = await session.open();
    await cluster.close();
    await assert.rejects(context.query('SELECT * FROM numbers'), { code: 'PLAN', message: /has been closed/ });
    const other = await connectSpark(relay.url);
    await assert.rejects(
      other.planner.session.channel.call('Config', { ...caller, change: { set: {} } }),
      /SESSION_CLOSED/,
    );
    await other.close();
  });

  it('opens another session when the server has ended an idle one', async () => {
    await (await context.sql('VALUES (1), (2)')).writeParquet(`${folder}/t.parquet`);
    await context.registerParquet('t', `${folder}/t.parquet`);
    const { session } = cluster.planner;
    await session.channel.call('ReleaseSession', await session.open());
    assert.deepEqual(await context.query('SELECT sum(column1) AS total FROM t'), [{ total: 3 }]);
  });

  it('speaks TLS, to a server whose certificate it trusts', async () => {
    const [key, cert] = ['key.pem', 'cert.pem'].map((name) => path.join(folder, name));
    const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'ignore' },
    );
    const secure = await Relay.to((await server()).url, { key: readFileSync(key), cert: readFileSync(cert) });
    const url = `sc://localhost:${secure.port}/;use_ssl=true;token=s3cret`;
    try {
      await assert.rejects(connectSpark(url), { code: 'IO' });
      const trusting = await connectSpark(url, { ca: readFileSync(cert, 'utf8') });
      await sparkStatement(trusting, 'CREATE TEMPORARY VIEW one AS SELECT 1 AS x');
      assert.deepEqual(await (await trusting.table('one')).toArray(), [{ x: 1 }]);
      await trusting.close();
    } finally {
      secure.close();
    }
  });

  it('serves the command line', async () => {
    await (await context.sql('VALUES (1), (2)')).writeParquet(`${folder}/t.parquet`);
    const sql = `SELECT sum(column1) AS total FROM '${folder}/t.parquet'`;
    const { stdout } = await promisify(execFile)(process.execPath, [
      CLI,
      '--cluster',
      relay.url,
      '--format',
      'csv',
      '-c',
      `${sql}; EXPLAIN ${sql}`,
    ]);
    assert.match(stdout, /^total\n3\n.*cluster,"-- Sent whole/s);
  });

  it('gives the right answer when an executor dies in mid-query', async function () {
    const { pid } = await server();
    if (!pid) this.skip();
    // Each task makes a folder entry as it starts, and then takes a few seconds.
    const mark = `java_method('org.apache.spark.util.Utils', 'createDirectory', '${folder}', string(id))`;
    const wait = `java_method('java.lang.Thread', 'sleep', bigint(1500 + 0 * length(${mark})))`;
    await view('slow', `SELECT id FROM range(0, 600, 1, 6) WHERE IF(id % 100 = 0, ${wait} IS NOT NULL, TRUE)`);
    const result = context.query(
      'SELECT id % 3 AS rest, count(*) AS n, sum(id) AS total FROM slow GROUP BY 1 ORDER BY 1',
    );
    await until(() => readdirSync(folder).length >= 4);
    process.kill(executorsOf(pid)[0], 'SIGKILL');
    assert.deepEqual(
      await result,
      [0, 1, 2].map((rest) => ({ rest, n: 200, total: 59_700 + 200 * rest })),
    );
    assert.ok(readdirSync(folder).length > 6, 'No task ran again');
  });
});
