import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** From the bottom. A file belongs to the longest prefix that it has, and may import from its own layer and below. */
const LAYERS = [
  ['src/runtime/'],
  ['src/types/'],
  ['codegen/code/', 'codegen/values/'],
  ['src/functions/'],
  ['src/plan/'],
  ['src/sql/', 'src/optimizer/', 'codegen/'],
  ['src/storage/', 'src/formats/'],
  ['src/execution/'],
  ['src/api/', 'src/index.ts'],
  ['src/aot/', 'src/remote/', 'src/kysely/', 'src/spark/', 'src/ui/', 'src/cli/', 'src/internals.ts'],
];

const MAY_USE_NODE = /^src\/(aot|cli|spark)\/|^src\/formats\/files\/node|^src\/execution\/(host\/node|threads\/worker)/;

function layerOf(file) {
  const matches = LAYERS.flatMap((prefixes, layer) =>
    prefixes.filter((prefix) => file.startsWith(prefix)).map((prefix) => ({ layer, length: prefix.length })),
  );
  assert.ok(matches.length > 0, `${file} is in no layer`);
  return matches.sort((a, b) => b.length - a.length)[0].layer;
}

const sources = ['src', 'codegen'].flatMap((folder) =>
  readdirSync(path.join(root, folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const file = path.posix.join(folder, ...name.split(path.sep));
      const text = readFileSync(path.join(root, file), 'utf8').replace(/^\s*(\/\*\*|\*|\/\/).*$/gm, '');
      const imports = [...text.matchAll(/(?:\bfrom |\bimport\()['"]([\w.#@:/-]+)['"][;)]/g)].map((match) => match[1]);
      return { file, text, imports };
    }),
);

describe('the layers', () => {
  it('import only from below', () => {
    const edges = sources.flatMap(({ file, imports }) =>
      imports
        .filter((target) => target.startsWith('.'))
        .map((target) => [file, path.posix.join(path.posix.dirname(file), target).replace(/\.js$/, '.ts')]),
    );
    assert.ok(edges.length > sources.length);
    assert.deepEqual(
      edges.filter(([from, to]) => layerOf(to) > layerOf(from)),
      [],
    );
  });

  it("touch Node's modules only for files, threads, bundling, clusters and the command line", () => {
    const users = sources.filter(({ imports }) => imports.some((target) => target.startsWith('node:')));
    assert.deepEqual(
      users.map(({ file }) => file).filter((file) => !MAY_USE_NODE.test(file)),
      [],
    );
  });

  it('keep the generator and the runtime from loading code', () => {
    const loaders = sources.filter(
      ({ file, text }) => /^(codegen|src\/runtime)\//.test(file) && /\bnew Function\(|\beval\(/.test(text),
    );
    assert.deepEqual(
      loaders.map(({ file }) => file),
      [],
    );
  });

  it('make source from plain text only in the code builder', () => {
    const makers = sources.filter(({ file, text }) => !file.startsWith('codegen/code/') && text.includes('new Code('));
    assert.deepEqual(
      makers.map(({ file }) => file),
      [],
    );
  });
});
