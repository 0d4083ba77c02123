import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { fileServers } from '../support/file-server.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Runs the command with outputs that say they are a terminal. */
async function onTerminal(columns, args, colors = false) {
  const setup = `for (const out of [process.stdout, process.stderr])
    Object.assign(out, { isTTY: true, columns: ${columns}, hasColors: () => ${colors} })`;
  const flags = ['--import', `data:text/javascript,${encodeURIComponent(setup)}`];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...flags, COMMAND, ...args]).catch(
    (error) => error,
  );
  return { lines: stdout.trimEnd().split('\n'), stderr };
}

describe('a table on a terminal', () => {
  const serve = fileServers();

  it('tells NULL from empty text and from the word', async () => {
    const query = "SELECT NULL AS a, '' AS b, 'NULL' AS c, E'x\\ny' AS d";
    assert.equal((await onTerminal(80, ['-c', query])).lines[3], "| NULL |   | 'NULL' | x\\ny |");
    assert.ok((await onTerminal(80, ['-c', query], true)).lines[3].startsWith('| \u001b[2mNULL\u001b[22m |'));
  });

  it('cuts long cells to its width, but no number', async () => {
    const query = "SELECT 1234567890123456 AS n, repeat('語', 50) AS wide, repeat('x', 5000) AS long";
    assert.deepEqual((await onTerminal(54, ['-c', query])).lines.slice(1, 4), [
      '| n                | wide           | long           |',
      '+------------------+----------------+----------------+',
      '| 1234567890123456 | 語語語語語語…  | xxxxxxxxxxxxx… |',
    ]);
  });

  it('leaves out the middle columns and rows, and counts them', async () => {
    const query = `SELECT ${Array.from({ length: 30 }, (_, n) => `value AS c${n}`)} FROM generate_series(1, 20000)`;
    assert.deepEqual((await onTerminal(40, ['--max-rows', '4', '-c', query])).lines, [
      '+-------+-------+---+-------+-------+',
      '| c0    | c1    | … | c28   | c29   |',
      '+-------+-------+---+-------+-------+',
      '| 1     | 1     | … | 1     | 1     |',
      '| 2     | 2     | … | 2     | 2     |',
      '| …     | …     | … | …     | …     |',
      '| 19999 | 19999 | … | 19999 | 19999 |',
      '| 20000 | 20000 | … | 20000 | 20000 |',
      '+-------+-------+---+-------+-------+',
      '20,000 rows (4 shown), 30 columns (4 shown)',
    ]);
    assert.equal((await onTerminal(40, ['-c', 'FROM range(100)'])).lines.at(-1), '100 rows (40 shown)');
    assert.equal((await onTerminal(40, ['--max-rows', 'all', '-c', 'FROM range(100)'])).lines.length, 104);
  });

  it('shows a plan whole, and no binary format', async () => {
    const { lines } = await onTerminal(20, ['-c', 'EXPLAIN SELECT sum(value) FROM range(9)']);
    assert.ok(lines.length > 6 && lines.every((line) => !line.includes('…')));
    assert.match((await onTerminal(80, ['--format', 'parquet', '-c', 'SELECT 1'])).stderr, /cannot show parquet/);
  });

  it('shows how much of a slow remote file has come', async () => {
    const server = await serve({ files: { '/a.csv': Buffer.from(`n\n${'1\n'.repeat(1e5)}`) }, delay: 400 });
    assert.match(
      (await onTerminal(80, ['-c', `SELECT sum(n) FROM '${server.url}/a.csv'`])).stderr,
      /Running for.*MB fetched/,
    );
  });
});
