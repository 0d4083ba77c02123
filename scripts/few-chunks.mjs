// esbuild makes a chunk for each set of entry points that shares some code. Each file adds to the time of an import, and
// each cut adds lists of names to a browser's download. So what a program loads at its start is kept in a few tiers, each
// of which holds the one before. Every entry point, and every module that is loaded on demand, is made to import the
// whole of the first tier that has all it uses, which leaves esbuild no reason for another cut. The build drops those
// imports again, as they have no effects.

import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

function reachedFrom(roots, inputs) {
  const reached = new Set(roots);
  for (const file of reached) {
    for (const { path: target, kind, external } of inputs[file].imports)
      if (kind === 'import-statement' && !external) reached.add(target);
  }
  return [...reached];
}

/** The last tier is all that `main` imports. Each list in `lighter` names the modules whose share of it is an earlier one. */
export const fewChunks = (main, ...lighter) => ({
  name: 'few-chunks',
  async setup(builder) {
    const { inputs, outputs } = (await build({ ...builder.initialOptions, plugins: [], metafile: true })).metafile;
    const all = new Set(reachedFrom([main], inputs));
    const shareOf = (roots) => reachedFrom(roots, inputs).filter((file) => all.has(file));
    const tiers = [...lighter.map(shareOf), [...all]];
    const imports = new Map();
    for (const { entryPoint } of Object.values(outputs)) {
      const used = entryPoint && !all.has(entryPoint) ? shareOf([entryPoint]) : [];
      if (used.length === 0) continue;
      const tier = tiers.find((files) => used.every((file) => files.includes(file)));
      imports.set(
        path.resolve(entryPoint),
        tier.map((file) => `import ${JSON.stringify(path.resolve(file))};`).join(''),
      );
    }
    builder.onLoad({ filter: /\.ts$/ }, async ({ path: file }) =>
      imports.has(file)
        ? { contents: `${await readFile(file, 'utf8')}\n${imports.get(file)}`, loader: 'ts' }
        : undefined,
    );
  },
});
