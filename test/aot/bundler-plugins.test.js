import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { rollup } from 'rollup';
import { sinter as forRollup } from 'sinter-sql/rollup';
import { sinter as forVite } from 'sinter-sql/vite';
import * as vite from 'vite';
import { compileTypeScript } from '../support/typescript.js';
import { load, SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

describe('the plugins for Rollup and Vite', () => {
  const scratch = scratchFolder();
  const viteSettings = () => ({
    root: scratch.folder,
    configFile: false,
    logLevel: 'silent',
    plugins: [forVite({ schema: 'schema.sql' })],
  });

  async function withRollup(options) {
    const plugins = [forRollup({ schema: scratch.path('schema.sql'), ...options })];
    const build = await rollup({
      input: scratch.path('app.js'),
      plugins,
      onwarn: ({ code, message }) => assert.equal(code, 'CIRCULAR_DEPENDENCY', message),
    });
    return (await build.generate({ format: 'es' })).output[0].code;
  }

  async function withVite() {
    const build = { lib: { entry: 'app.js', formats: ['es'] }, write: false, minify: false };
    return (await vite.build({ ...viteSettings(), build }))[0].output[0].code;
  }

  beforeEach(() => {
    scratch.write('schema.sql', SALES_SCHEMA);
    scratch.write('top.sql', SALES_QUERY);
    scratch.write('total.sql', 'SELECT sum(quantity) AS total FROM sales');
    scratch.write(
      'app.js',
      "export { default as top } from './top.sql'; export { default as total } from './total.sql';",
    );
  });

  for (const build of [withRollup, withVite]) {
    it(`compile queries that share one small runtime, ${build.name}`, async () => {
      const code = await build();
      const { top, total } = await load(code);
      assert.deepEqual(top.run({ least: 2 }, { tables: { sales: SALES } }), SALES_ANSWER);
      assert.deepEqual(total.run([], { tables: { sales: SALES } }), [{ total: 11 }]);
      assert.equal(code.match(/function passedTable[\w$]*\(/g).length, 1);
      assert.ok(code.length < 60000, `${code.length} characters`);
    });

    it(`fail at the place of a mistake, ${build.name}`, async () => {
      scratch.write('total.sql', 'SELECT\n  sum(quantty) FROM sales');
      await assert.rejects(build(), /total\.sql:2:7: .*quantty/);
    });
  }

  it("reload a query's module when it or the schema changes, and leave ?raw alone", async () => {
    const server = await vite.createServer({
      ...viteSettings(),
      server: { middlewareMode: true, ws: false, watch: null },
    });
    const { client } = server.environments;
    const source = async (url = '/total.sql') => (await client.transformRequest(url)).code;
    const change = (name, text) => {
      const updated = new Promise((resolve) => {
        client.hot.send = resolve;
      });
      server.watcher.emit('change', scratch.write(name, text));
      return updated;
    };
    try {
      scratch.write('app.js', "import total from './total.sql'; import.meta.hot.accept();");
      await source('/app.js');
      assert.match(await source(), /total/);
      assert.equal((await change('total.sql', 'SELECT sum(quantity) AS altogether FROM sales')).type, 'update');
      assert.match(await source(), /altogether/);
      assert.equal((await change('schema.sql', SALES_SCHEMA.replace('quantity', 'amount'))).type, 'update');
      await assert.rejects(source(), /quantity/);
      assert.match(await source('/top.sql?raw'), /export default "SELECT region/);
    } finally {
      await server.close();
    }
  });

  it('write declarations that nodenext finds, and none that a project would refuse', async () => {
    scratch.write(
      'use.mts',
      `import top from './top.sql';
      top.run({ least: 1 }, { tables: { sales: [] } })[0].revenue satisfies number | null;
      // @ts-expect-error
      top.run({ least: 'one' }, { tables: { sales: [] } });`,
    );
    scratch.write('package.json', '{ "type": "module" }');
    const project = (compilerOptions) =>
      JSON.stringify({ compilerOptions: { strict: true, noEmit: true, ...compilerOptions }, files: ['use.mts'] });
    scratch.write('base.json', project({ module: 'nodenext', allowArbitraryExtensions: true }));
    scratch.write('tsconfig.json', '{ "extends": "./base" }');
    await withRollup({ declarations: true });
    compileTypeScript(scratch.folder, '-p', '.');

    scratch.write('tsconfig.json', `// "allowArbitraryExtensions": true\n${project({ module: 'preserve' })}`);
    await withRollup({ declarations: true });
    assert.ok(!existsSync(scratch.path('top.d.sql.ts')));
    compileTypeScript(scratch.folder, '-p', '.');
    rmSync(scratch.path('tsconfig.json'));
  });
});
