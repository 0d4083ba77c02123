// Builds dist/: the parser from the grammar, the bundled entry points, the runtime and the declarations.

import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { writeCommonJs, writeCommonJsTypes } from './commonjs.mjs';
import { fewChunks } from './few-chunks.mjs';
import { generateFormatOptionTypes } from './format-option-types.mjs';
import { withoutDescriptions } from './function-definitions.mjs';
import { generateFunctionExports } from './function-exports.mjs';
import { generateKernels } from './kernels.mjs';
import { licenceOf, runTool } from './packages.mjs';
import { generateParser } from './parser/generate.mjs';
import { leanParser } from './parser/lean-parser.mjs';
import { buildPlayground } from './playground.mjs';
import { generateZstdCode } from './zstd-code.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRY_POINTS = {
  index: 'src/index.ts',
  functions: 'src/api/functions.ts',
  aot: 'src/aot/index.ts',
  esbuild: 'src/aot/esbuild-plugin.ts',
  rollup: 'src/aot/rollup-plugin.ts',
  vite: 'src/aot/vite-plugin.ts',
  webpack: 'src/aot/webpack-plugin.ts',
  'webpack-loader': 'src/aot/webpack-loader.ts',
  kysely: 'src/kysely/index.ts',
  worker: 'src/remote/index.ts',
  spark: 'src/spark/index.ts',
  cli: 'src/cli/main.ts',
  'ui-engine': 'src/ui/engine.ts',
  'files-node': 'src/formats/files/node.ts',
  'files-browser': 'src/formats/files/browser.ts',
  'host-node': 'src/execution/host/node.ts',
  'host-browser': 'src/execution/host/browser.ts',
  // For the tests of inner layers. The package does not export it.
  internals: 'src/internals.ts',
};

/** What a page that talks to a worker loads, and what the engine itself imports. None may bring the engine with it. */
const BELOW_THE_ENGINE = ['worker', 'files-node', 'files-browser', 'host-node', 'host-browser'].map(
  (name) => ENTRY_POINTS[name],
);
const THREAD = 'src/execution/threads/worker.ts';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const EXTERNAL_PACKAGES = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

await generateParser();
generateZstdCode();
await generateKernels();
await generateFunctionExports();
await generateFormatOptionTypes();
rmSync('dist', { recursive: true, force: true });

// A few large files load several times faster than hundreds of small ones.
const BUNDLING = {
  write: false,
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  target: 'es2023',
  logOverride: { 'ignored-bare-import': 'silent' },
  logLevel: 'warning',
};
const [{ outputFiles: library }, { outputFiles: thread }] = await Promise.all([
  build({
    ...BUNDLING,
    entryPoints: ENTRY_POINTS,
    external: ['#files', '#host', 'node:*', ...EXTERNAL_PACKAGES],
    plugins: [leanParser, withoutDescriptions, fewChunks(ENTRY_POINTS.index, BELOW_THE_ENGINE)],
  }),
  // A thread has its own copy of what it needs. Sharing would cut the engine in two, or make each thread load it all.
  build({
    ...BUNDLING,
    entryPoints: { 'thread-BUILD_DIGEST': THREAD },
    chunkNames: 'thread/[name]-[hash]',
    alias: { '#files': `./${ENTRY_POINTS['files-node']}`, '#host': `./${ENTRY_POINTS['host-node']}` },
    external: ['node:*', ...EXTERNAL_PACKAGES],
    plugins: [leanParser, withoutDescriptions, fewChunks(THREAD)],
  }),
]);
const digest = createHash('sha256')
  .update([...library, ...thread].map(({ hash }) => hash).join())
  .digest('hex');
const stamp = (text) => text.replaceAll('BUILD_DIGEST', digest.slice(0, 12));
// esbuild imports every chunk that an entry point might share, for its effects. Only the thread's script has any.
const finished = ({ path: file, text }) => ({
  file: stamp(file),
  text: file.includes('thread-BUILD_DIGEST')
    ? stamp(text)
    : stamp(text).replace(/^import "\.\/(thread\/)?chunk-\w+\.js";\n/gm, ''),
});
const modules = library.map(finished);
mkdirSync('dist/thread', { recursive: true });
for (const { file, text } of [...modules, ...thread.map(finished)]) writeFileSync(file, text);
await writeCommonJs(modules);
chmodSync('dist/cli.js', 0o755);
const inlined = await buildPlayground();
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', [...inlined].map(licenceOf).join('\n\n'));

// Bundled queries import the runtime file by file, so that unused helpers and their packages drop out.
await build({
  entryPoints: readdirSync('src/runtime', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => path.join('src/runtime', file)),
  outdir: 'dist/runtime',
  outbase: 'src/runtime',
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});

if (!process.argv.includes('--no-types')) {
  runTool('typescript', 'tsc', ['--emitDeclarationOnly']);
  writeCommonJsTypes();
}
