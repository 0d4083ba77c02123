// The sizes of bundled queries and of the engine's browser build, minified and gzipped.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { bundle } from 'sinter-sql/aot';
import { toBatches } from './data/columns.mjs';
import { command } from './harness/options.mjs';
import { printFigure, printTable } from './harness/report.mjs';
import { makeSales, salesQuery } from './prepared/contenders.mjs';
import { generateTpch } from './tpch/generate.mjs';
import { tpchQueries } from './tpch/workload.mjs';

function registerTables(context) {
  context.registerTable('sales', makeSales(10));
  for (const [name, table] of Object.entries(generateTpch({ scale: 0.01 })))
    context.registerTable(name, [...toBatches(table)]);
}

const bundled = async (queries) => [(await bundle(queries, { setup: registerTables })).code];

/** The files that a page loads before its first query: all but those behind a dynamic import. */
async function browserEngine(external) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: "export * from 'sinter-sql'; export * as f from 'sinter-sql/functions';",
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    external,
    outdir: 'out',
    format: 'esm',
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const loaded = new Set(['out/stdin.js']);
  for (const file of loaded) {
    for (const { path, kind, external } of metafile.outputs[file].imports)
      if (kind === 'import-statement' && !external) loaded.add(path);
  }
  return outputFiles.filter((file) => loaded.has(`out/${basename(file.path)}`)).map((file) => file.text);
}

await command({}, async () => {
  const subjects = [
    ['Filter, group-by and sort', await bundled({ sales: salesQuery('$1') }), 5.5],
    ['All 22 TPC-H queries', await bundled(Object.fromEntries(tpchQueries.map(({ name, sql }) => [name, sql]))), 60],
    ['A query with a regular expression', await bundled({ pattern: 'SELECT * FROM sales WHERE region ~ $1' })],
    ['The engine for browsers, without apache-arrow', await browserEngine(['apache-arrow']), 330],
    ['The engine for browsers, with apache-arrow', await browserEngine([])],
  ];
  const kilobytes = (files, encode) => files.reduce((sum, text) => sum + encode(text).length, 0) / 1000;
  printTable(
    ['', 'minified KB', 'gzipped KB'],
    subjects.map(([name, files]) => [
      name,
      kilobytes(files, Buffer.from).toFixed(1),
      kilobytes(files, gzipSync).toFixed(1),
    ]),
  );
  for (const [name, files, atMost] of subjects)
    if (atMost) printFigure(`${name}, gzipped KB`, kilobytes(files, gzipSync), { atMost });
});
