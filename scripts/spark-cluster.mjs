// Starts a Spark cluster on this machine, with two executor processes, for trying `sinter-sql/spark`. It listens on
// loopback only. Spark is the one at SPARK_HOME, or else conda-forge's, which micromamba installs on first use.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const HOST = '127.0.0.1';
const START_SECONDS = 180;

function installedSpark() {
  if (process.env.SPARK_HOME) return { SPARK_HOME: process.env.SPARK_HOME };
  const prefix = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), '.cache'), 'sinter-ci', 'spark');
  if (!existsSync(path.join(prefix, 'bin'))) {
    const command = ['create', '-q', '-y', '-p', prefix, '-c', 'conda-forge', 'pyspark=4.1', 'openjdk=17'];
    try {
      execFileSync('micromamba', command, { stdio: ['ignore', 2, 2] });
    } catch (cause) {
      throw new Error('Set SPARK_HOME to a Spark 4.1, or install micromamba, which then fetches one', { cause });
    }
  }
  const homes = readdirSync(path.join(prefix, 'lib')).map((name) =>
    path.join(prefix, 'lib', name, 'site-packages/pyspark'),
  );
  return { SPARK_HOME: homes.find(existsSync), JAVA_HOME: path.join(prefix, 'lib/jvm') };
}

/** Fails if the port is taken, so that another server is never mistaken for ours. */
async function claimPort(wanted) {
  const server = createServer().listen(wanted, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function isListening(port) {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Gives `{ url, pid, stop }` once the cluster answers. Without `port`, it takes a free one. */
export async function startCluster({ port: wanted = 0, settings = {} } = {}) {
  const spark = installedSpark();
  const port = await claimPort(wanted);
  const folder = mkdtempSync(path.join(tmpdir(), 'sinter-spark-'));
  // On few cores, the JVM's optimizing compiler and parallel collector cost more than they give.
  const javaOptions = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m';
  const all = {
    'spark.connect.grpc.binding.address': HOST,
    'spark.connect.grpc.binding.port': port,
    'spark.driver.host': HOST,
    'spark.ui.enabled': false,
    'spark.sql.shuffle.partitions': 2,
    'spark.sql.catalogImplementation': 'in-memory',
    'spark.local.dir': folder,
    'spark.driver.memory': '2g',
    'spark.driver.extraJavaOptions': javaOptions,
    'spark.executor.extraJavaOptions': javaOptions,
    'spark.log.level': 'ERROR',
    ...settings,
  };
  const child = spawn(
    path.join(spark.SPARK_HOME, 'bin/spark-class'),
    [
      'org.apache.spark.deploy.SparkSubmit',
      ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', 'local-cluster[2,1,1024]'],
      ...Object.entries(all).flatMap(([name, value]) => ['--conf', `${name}=${value}`]),
      'spark-internal',
    ],
    {
      cwd: folder,
      env: { ...process.env, ...spark, SPARK_SCALA_VERSION: '2.13', SPARK_LOCAL_IP: HOST },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  let log = '';
  child.stderr.on('data', (text) => {
    log = (log + text).slice(-4000);
  });
  const exited = once(child, 'exit').finally(() => rmSync(folder, { recursive: true, force: true }));
  const stop = () => {
    child.kill();
    return exited;
  };
  process.once('exit', stop);
  for (const deadline = Date.now() + START_SECONDS * 1000; !(await isListening(port)); await sleep(250)) {
    if (child.exitCode === null && Date.now() < deadline) continue;
    await stop();
    throw new Error(`Spark did not start:\n${log}`);
  }
  return { url: `sc://${HOST}:${port}`, pid: child.pid, stop };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '15002' } } });
  const { url, stop } = await startCluster({ port: Number(values.port) });
  console.log(`Spark answers at ${url}. Ctrl-C stops it.`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
}
