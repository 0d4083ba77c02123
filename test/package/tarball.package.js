// Installs the packed package once, outside the checkout and beside apache-arrow 17, and runs the applications in apps/.
// It needs the registry, Chromium, Bun and Deno.

import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { launchChromium, reportOfPage } from '../browser/chromium.js';
import { writeNewerArrow } from './newer-arrow.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const PACKAGES = ['apache-arrow@17', 'jest@30', 'kysely@0.28', 'rollup@4', 'typescript@5', 'vite@8', 'webpack@5'];
const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 240000 });
  assert.equal(status, 0, `${command}: ${error ?? ''}${stdout}${stderr}`);
  return stdout;
}

describe('the packed package', () => {
  const scratch = mkdtempSync(path.join(tmpdir(), 'sinter-package-'));
  const app = path.join(scratch, 'app');
  const require = createRequire(path.join(app, 'package.json'));
  const holds = (cwd, ...command) => assert.equal(run(cwd, ...command), 'held\n');
  let tarball, browser;

  /** A folder beside the application's, where no package can be found. */
  function deployment(name) {
    mkdirSync(path.join(scratch, name));
    return path.join(scratch, name);
  }

  async function webpack(config) {
    const stats = await promisify(require('webpack'))({
      context: app,
      mode: 'production',
      optimization: { minimize: false },
      performance: false,
      ...config,
    });
    assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
  }

  async function assertPageWorks(folder) {
    const files = Object.fromEntries(
      readdirSync(folder).map((name) => [`/${name}`, readFileSync(path.join(folder, name))]),
    );
    browser ??= await launchChromium();
    assert.deepEqual(await reportOfPage(browser, files), [{ region: 'north', total: 12 }]);
  }

  before(() => {
    const [{ filename }] = Object.values(
      JSON.parse(run(root, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch)),
    );
    tarball = path.join(scratch, filename);
    cpSync(new URL('apps', import.meta.url), app, { recursive: true });
    writeFileSync(path.join(app, 'package.json'), '{ "type": "module" }');
    run(app, 'npm', ...NPM_INSTALL, tarball, ...PACKAGES);
  });

  after(async () => {
    await browser?.close();
    rmSync(scratch, { recursive: true, force: true });
  });

  it('passes publint', () => {
    run(root, 'node_modules/.bin/publint', 'run', '--strict', tarball);
  });

  it('passes attw, for every entry point and kind of resolution', () => {
    run(root, 'node_modules/.bin/attw', tarball);
  });

  it('compiles under TypeScript 5, as an ES module and as CommonJS', () => {
    copyFileSync(path.join(app, 'entries.ts'), path.join(app, 'required.cts'));
    cpSync(path.join(root, 'test/api/fixtures'), path.join(app, 'typed'), { recursive: true });
    const typed = readdirSync(path.join(app, 'typed')).map((name) => `typed/${name}`);
    const flags = [
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--declaration',
      '--outDir',
      'compiled',
    ];
    run(app, 'node_modules/.bin/tsc', ...flags, 'entries.ts', 'required.cts', ...typed);
  });

  it('runs as CommonJS with apache-arrow 17', async () => {
    await writeNewerArrow(app);
    holds(app, 'node', 'older-arrow.cjs');
  });

  for (const format of ['cjs', 'esm']) {
    it(`runs in a server that esbuild bundles as ${format}`, async () => {
      const folder = deployment(`esbuild-${format}`);
      const outfile = path.join(folder, format === 'cjs' ? 'server.cjs' : 'server.mjs');
      await require('esbuild').build({
        entryPoints: [path.join(app, 'server.js')],
        bundle: true,
        platform: 'node',
        format,
        outfile,
      });
      holds(folder, 'node', outfile);
    });
  }

  it('runs in a server that webpack bundles', async () => {
    const folder = deployment('webpack-server');
    await webpack({ entry: './server.js', target: 'node', output: { path: folder } });
    holds(folder, 'node', 'main.js');
  });

  it('runs in a page and a worker that webpack builds', async () => {
    const folder = deployment('webpack-page');
    const plugins = [require('sinter-sql/webpack').sinter({ schema: 'schema.sql' })];
    await webpack({ entry: { app: './page.js' }, output: { path: folder, publicPath: '/' }, plugins });
    await assertPageWorks(folder);
  });

  it('runs in a page and a worker that Vite builds', async () => {
    const outDir = deployment('vite-page');
    const build = {
      outDir,
      assetsDir: '',
      minify: false,
      rollupOptions: { input: 'page.js', output: { entryFileNames: 'app.js' } },
    };
    const config = `import { sinter } from 'sinter-sql/vite';
      export default { plugins: [sinter({ schema: 'schema.sql' })], build: ${JSON.stringify(build)} };`;
    writeFileSync(path.join(app, 'vite.config.js'), config);
    run(app, 'node_modules/.bin/vite', 'build');
    await assertPageWorks(outDir);
  });

  it("runs under Jest's default set-up", () => {
    run(app, 'node_modules/.bin/jest', '--testRegex', 'under-jest', '--no-watchman');
  });

  it('runs under Bun', () => holds(app, 'bun', 'server.js'));

  it('runs under Deno, without permissions and with them', () => {
    holds(app, 'deno', 'run', '--no-prompt', 'in-memory.js');
    holds(app, 'deno', 'run', '--no-prompt', '--allow-read', '--allow-write', '--allow-env', 'server.js');
  });

  it('brings the command, with the playground', async () => {
    assert.equal(run(app, 'node_modules/.bin/sinter', '--format', 'csv', '-c', 'SELECT 6 * 7 AS x'), 'x\n42\n');
    writeFileSync(path.join(app, 'answer.csv'), 'x\n42\n');
    const server = spawn('node_modules/.bin/sinter', ['ui', '--port', '0', 'answer.csv'], {
      cwd: app,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    try {
      const [address] = /http\S+/.exec(await once(server.stdout, 'data'));
      browser ??= await launchChromium();
      const page = await browser.newPage();
      await page.goto(address);
      assert.equal(await page.locator('td').textContent({ timeout: 90000 }), '42');
    } finally {
      server.kill();
    }
  });

  it('installs from a git URL too, without the optional peers', () => {
    const folder = deployment('git');
    writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
    run(folder, 'npm', ...NPM_INSTALL, `git+${pathToFileURL(root)}`);
    copyFileSync(path.join(app, 'in-memory.js'), path.join(folder, 'in-memory.js'));
    holds(folder, 'node', 'in-memory.js');
    assert.ok(!readdirSync(path.join(folder, 'node_modules')).includes('kysely'));
  });
});
