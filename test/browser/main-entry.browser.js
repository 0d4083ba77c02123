import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as esbuild from 'esbuild';
import { SessionContext } from 'sinter-sql';
import * as vite from 'vite';
import { scratchFolder } from '../aot/bundles.js';
import { launchChromium, reportOfPage } from './chromium.js';

const FORMATS = ['Csv', 'Json', 'Parquet', 'Arrow', 'Avro'];

const APP = `import { SessionContext, col } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

async function outcome() {
  const context = new SessionContext();
  const numbers = Array.from({ length: 200000 }, (_, row) => row);
  context.registerTable('t', { n: numbers, label: numbers.map((n) => 'a label that is long: ' + n) });
  const results = {
    sql: await (await context.sql("SELECT count(*) AS n, max(upper(label)) AS last FROM t WHERE label LIKE '%777'")).toArray(),
    frame: await context.table('t').aggregate([], [f.sum(col('n')).alias('total')]).toArray(),
    path: await context.readCsv('a.csv').catch((error) => error.name),
  };
  for (const format of ${JSON.stringify(FORMATS)}) {
    const blob = await (await fetch('/data.' + format)).blob();
    results[format] = await (await context['read' + format](blob)).toArray();
  }
  return results;
}
outcome().then(report, (error) => report(error.stack));`;

const ROWS = [
  { a: 1, b: 'é' },
  { a: 2, b: 'two' },
];
const EXPECTED = {
  sql: [{ n: 200, last: 'A LABEL THAT IS LONG: 99777' }],
  frame: [{ total: 19999900000 }],
  path: 'QueryError',
  ...Object.fromEntries(FORMATS.map((format) => [format, ROWS])),
};

describe('the main entry in Chromium', () => {
  const scratch = scratchFolder();
  const data = {};
  let browser;

  async function withEsbuild(settings) {
    const { outputFiles, warnings } = await esbuild.build({
      entryPoints: [scratch.path('app.js')],
      bundle: true,
      format: 'esm',
      outdir: 'out',
      write: false,
      // The linked package then lies where an installed one would.
      preserveSymlinks: true,
      logLevel: 'silent',
      ...settings,
    });
    assert.deepEqual(
      warnings.map((warning) => warning.text),
      [],
    );
    return { ...data, ...Object.fromEntries(outputFiles.map((file) => [`/${basename(file.path)}`, file.text])) };
  }

  before(async () => {
    mkdirSync(scratch.path('node_modules'));
    symlinkSync(fileURLToPath(new URL('../..', import.meta.url)), scratch.path('node_modules/sinter-sql'), 'junction');
    scratch.write('app.js', APP);
    for (const format of FORMATS) {
      const path = scratch.path(`data.${format.toLowerCase()}`);
      await new SessionContext().readTable(ROWS)[`write${format}`](path);
      data[`/data.${format}`] = readFileSync(path);
    }
    browser = await launchChromium();
  });
  after(() => browser?.close());

  it('runs when built by esbuild', async () =>
    assert.deepEqual(await reportOfPage(browser, await withEsbuild()), EXPECTED));

  it('runs in an isolated page, where tables are in shared memory', async () => {
    const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
    assert.deepEqual(
      await reportOfPage(browser, await withEsbuild({ splitting: true, minify: true }), headers),
      EXPECTED,
    );
  });

  it('runs when built by Vite', async () => {
    scratch.write('index.html', '<!doctype html><meta charset="utf-8"><script type="module" src="/app.js"></script>');
    const { output } = await vite.build({
      root: scratch.folder,
      configFile: false,
      logLevel: 'error',
      build: { write: false },
    });
    const files = Object.fromEntries(output.map((file) => [`/${file.fileName}`, file.code ?? file.source]));
    assert.deepEqual(await reportOfPage(browser, { ...data, ...files, '/': files['/index.html'] }), EXPECTED);
  });

  it('points to bundling where code generation is forbidden', async () => {
    const error = await reportOfPage(browser, await withEsbuild(), { 'content-security-policy': "script-src 'self'" });
    assert.match(error, /^QueryError: .*ahead of time/s);
  });
});
