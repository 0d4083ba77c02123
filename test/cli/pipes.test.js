import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { fileServers } from '../support/file-server.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const CSV = 'n,s\n1,a\n2,b\n';

async function run(args, input = '', { env = {}, staysOpen = false } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], { env });
  child.stdin.on('error', () => {})[staysOpen ? 'write' : 'end'](input);
  const [bytes, stderr, [status]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'exit')]);
  child.stdin.destroy();
  return { status, bytes, stdout: String(bytes), stderr };
}
const printed = async (sql, input, options) => {
  const { status, stdout, stderr } = await run(['--format', 'csv', '-c', sql], input, options);
  assert.deepEqual([status, stderr], [0, '']);
  return stdout;
};

describe('the command in a pipeline', () => {
  const serve = fileServers();

  it('reads standard input under both names, as often as it is asked to', async () => {
    const query = "SELECT count(*) AS n FROM '-' a, read_csv('/dev/stdin') b; SELECT max(s) AS s FROM '-'";
    assert.equal(await printed(query, gzipSync(CSV)), 'n\n4\ns\nb\n');
  });

  it('finds no rows in empty input', async () => {
    assert.equal(await printed("SELECT count(*) AS n FROM '-'"), 'n\n0\n');
  });

  const AS_TERMINAL = 'Object.assign(process.stdout,{isTTY:true,columns:80,hasColors:()=>false})';
  for (const [heading, preload] of [
    ['In a pipeline', ''],
    ['On a terminal', AS_TERMINAL],
  ]) {
    it(`prints what the docs say under "${heading}"`, function () {
      if (process.platform === 'win32') this.skip();
      const page = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
      const [, example] = /^```bash\n(.*?)^```/ms.exec(page.split(`## ${heading}`)[1]);
      const script = `sinter() { "$NODE" --import "$PRELOAD" "$CLI" "$@"; }\n${example}`;
      const env = { ...process.env, NODE: process.execPath, CLI: COMMAND, PRELOAD: `data:text/javascript,${preload}` };
      assert.equal(
        execFileSync('sh', ['-c', script], { env, encoding: 'utf8' }),
        example.match(/(?<=^# ).*\n/gm).join(''),
      );
    });
  }

  it('ends when it has enough, though its input stays open', async () => {
    assert.equal(await printed("FROM read_lines('-') LIMIT 1", 'x\n'.repeat(1e6), { staysOpen: true }), 'line\nx\n');
  });

  it('says so if standard input holds the SQL', async () => {
    assert.match((await run([], "FROM '-'")).stderr, /Standard input holds the SQL/);
  });

  for (const format of ['parquet', 'arrow']) {
    it(`prints ${format}, and with --last only that of the last statement`, async () => {
      const args = [
        '--no-files',
        '--format',
        format,
        '-c',
        "CREATE TABLE t AS FROM '-'; INSERT INTO t VALUES (3, 'c')",
        '-c',
        'FROM t',
      ];
      assert.equal(await printed("FROM '-'", (await run([...args, '--last'], CSV)).bytes), `${CSV}3,c\n`);
      assert.match((await run(args, CSV)).stderr, /cannot hold a second result.*--last/);
    });
  }

  it('still runs the queries that --last does not print', async () => {
    const { status, stdout } = await run(['--last', '-c', 'SELECT 1 / value FROM range(2); SELECT 2']);
    assert.deepEqual([status, stdout], [1, '']);
  });

  it('copies to standard output, without the count', async () => {
    assert.equal(await printed("COPY (FROM '-') TO '/dev/stdout'", CSV), CSV);
    assert.equal(await printed("COPY (SELECT 1 WHERE false) TO '/dev/stdout' (FORMAT ndjson)"), '');
    const { bytes } = await run(['-c', "COPY (FROM '-') TO '/dev/stdout' STORED AS PARQUET"], CSV);
    assert.equal(await printed("FROM read_parquet('-')", bytes), CSV);
  });

  it('opens URLs unless files are restricted, and then those that are listed', async () => {
    const server = await serve({ files: { '/data/a.csv': Buffer.from(CSV) } });
    const statusWith = async (...flags) => (await run([...flags, '-c', `FROM '${server.url}/data/a.csv'`])).status;
    const refusing = [['--no-files'], ['--allow-files', '.'], ['--allow-urls', `${server.url}/other/`]];
    assert.deepEqual(await Promise.all(refusing.map((flags) => statusWith(...flags))), [1, 1, 1]);
    assert.deepEqual(server.requests, []);
    assert.deepEqual(
      [await statusWith(), await statusWith('--no-files', '--allow-urls', `${server.url}/data/`)],
      [0, 0],
    );
  });

  it("takes S3's settings from the environment, and minds them only for S3", async () => {
    const server = await serve({ files: { '/data/a.csv': Buffer.from(CSV) } });
    const env = { AWS_ENDPOINT_URL: server.url, AWS_REGION: 'north', AWS_ACCESS_KEY_ID: 'id' };
    assert.equal(await printed('SELECT 1 AS n', '', { env }), 'n\n1\n');
    Object.assign(env, { AWS_SECRET_ACCESS_KEY: 'key', AWS_SESSION_TOKEN: 'token' });
    assert.equal(await printed("FROM 's3://data/a.csv'", '', { env }), CSV);
    assert.match(server.requests[0].headers.authorization, /Credential=id\/\d+\/north\/s3/);
    assert.equal(server.requests[0].headers['x-amz-security-token'], 'token');
  });
});
