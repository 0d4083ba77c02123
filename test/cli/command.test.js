import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../support/scratch-folder.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const QUERY = "SELECT * FROM (VALUES (1, 'a,b'), (2, NULL)) AS t(n, s)";

describe('the sinter command', () => {
  const scratch = scratchFolder();
  const run = (args, input = '') => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], {
      input,
      cwd: scratch(),
      encoding: 'utf8',
    });
    return { status, stdout, stderr };
  };

  it('describes the functions in its information schema', () => {
    const { stdout } = run(['-c', "SELECT description FROM information_schema.routines WHERE routine_name = 'gcd'"]);
    assert.match(stdout, /The greatest common divisor/);
  });

  it('prints each format to standard output, and nothing else', () => {
    const expected = {
      table: '+---+-----+\n| n | s   |\n+---+-----+\n| 1 | a,b |\n| 2 |     |\n+---+-----+\n',
      csv: 'n,s\n1,"a,b"\n2,\n',
      tsv: 'n\ts\n1\ta,b\n2\t\n',
      ndjson: '{"n":1,"s":"a,b"}\n{"n":2,"s":null}\n',
    };
    for (const [format, stdout] of Object.entries(expected)) {
      assert.deepEqual(run(['--format', format, '-c', QUERY]), { status: 0, stdout, stderr: '' });
    }
    assert.deepEqual(JSON.parse(run(['--format', 'json'], QUERY).stdout), [
      { n: 1, s: 'a,b' },
      { n: 2, s: null },
    ]);
  });

  it('runs files and commands in order, and stops at the first failure, which it places in its file', () => {
    writeFileSync(
      scratch('a.sql'),
      Buffer.from('\ufeffSELECT x AS "é;" FROM t;\n-- next\n\nSELECT y\nFROM t;\nSELECT 3;', 'utf16le'),
    );
    const { status, stdout, stderr } = run([
      '--format',
      'csv',
      '-c',
      'CREATE TABLE t AS SELECT 1 AS x',
      '-f',
      'a.sql',
      '-c',
      'SELECT 4',
    ]);
    assert.deepEqual([status, stdout.replaceAll('"', '')], [1, 'é;\n1\n']);
    assert.match(stderr, /^a\.sql:4: PLAN error: .*'y'[\s\S]*line 4, column 8/);
  });

  it('explains a missing file, a bad option and a forbidden path', () => {
    const cases = [
      [['-f', 'none.sql'], /Cannot read none\.sql/],
      [['--format', 'xml'], /table, csv/],
      [['--no-files', '-c', "COPY (SELECT 1) TO 'x.csv'"], /allowFiles/],
    ];
    for (const [args, pattern] of cases) {
      const { status, stdout, stderr } = run(args);
      assert.deepEqual([status, stdout], [1, '']);
      assert.match(stderr, pattern);
    }
  });

  it('prints warnings and the note on rows left out to standard error', () => {
    const { stdout, stderr } = run(['--max-rows', '1', '-c', `SET datafusion.optimizer.max_passes = 1; ${QUERY}`]);
    assert.doesNotMatch(stdout, /\| 2/);
    assert.match(stderr, /^Warning: .*no effect.*\n2 rows; the first 1/);
  });

  it('tells its version', () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    assert.equal(run(['--version']).stdout, `${version}\n`);
  });

  for (const [what, stop, status, pattern] of [
    ['ends quietly when its reader has enough', (child) => child.stdout.destroy(), 0, /^$/],
    ['cancels on Ctrl-C', (child) => child.kill('SIGINT'), 1, /^CANCELLED/],
  ]) {
    it(what, async () => {
      const child = spawn(process.execPath, [COMMAND, '--format', 'csv', '-c', 'SELECT * FROM range(9000000000000)']);
      let stderr = '';
      child.stderr.on('data', (text) => (stderr += text));
      child.stdout.once('data', () => stop(child));
      assert.equal((await once(child, 'close'))[0], status);
      assert.match(stderr, pattern);
    });
  }
});
