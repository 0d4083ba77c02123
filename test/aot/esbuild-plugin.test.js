import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { sinter } from 'sinter-sql/esbuild';
import { load, SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

describe('the esbuild plugin', () => {
  const scratch = scratchFolder();
  const settings = (options) => ({
    absWorkingDir: scratch.folder,
    entryPoints: ['app.js'],
    plugins: [sinter({ schema: 'schema.sql', ...options })],
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
  });
  const firstError = () => esbuild.build(settings()).then(assert.fail, ({ errors }) => errors[0]);

  beforeEach(() => {
    scratch.write('schema.sql', SALES_SCHEMA);
    scratch.write('top.sql', `\ufeff${SALES_QUERY};\n`);
    scratch.write('total.sql', 'SELECT sum(quantity) AS total FROM sales');
    scratch.write(
      'app.js',
      "export { default as top } from './top.sql'; export { default as total } from './total.sql';",
    );
  });

  it('compiles imported queries, which share one runtime', async () => {
    const [{ text }] = (await esbuild.build(settings({ declarations: true }))).outputFiles;
    const { top, total } = await load(text);
    assert.deepEqual(top.run({ least: 2 }, { tables: { sales: SALES } }), SALES_ANSWER);
    assert.deepEqual(total.run([], { tables: { sales: SALES } }), [{ total: 11 }]);
    assert.equal(text.match(/function passedTable\w*\(/g).length, 1);
    assert.match(readFileSync(scratch.path('top.sql.d.ts'), 'utf8'), /revenue: number \| null/);
  });

  it('fails the build at the place of a mistake in a query', async () => {
    scratch.write('total.sql', 'SELECT\n  sum(quantty) FROM sales');
    const { location, text } = await firstError();
    assert.deepEqual([location.file, location.line, location.column], ['total.sql', 2, 6]);
    assert.match(text, /quantty.*quantity/s);
  });

  it('fails the build at the place of a mistake in the schema', async () => {
    scratch.write('schema.sql', `${SALES_SCHEMA}\n\nCREATE TABLE other (a INT,, b INT);`);
    const { location } = await firstError();
    assert.deepEqual([location.file, location.line, location.column], ['schema.sql', 3, 26]);
  });

  it('reads the schema again for each rebuild', async () => {
    const context = await esbuild.context(settings());
    try {
      await context.rebuild();
      scratch.write('schema.sql', SALES_SCHEMA.replace('price', 'cost'));
      await assert.rejects(context.rebuild(), /price/);
    } finally {
      await context.dispose();
    }
  });
});
