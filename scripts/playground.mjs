// Builds the playground's page into dist/ui, with the editor inside it, so that no user has to install one.

import { build } from 'esbuild';

/** Gives the packages that went into it. */
export async function buildPlayground() {
  const { metafile } = await build({
    entryPoints: ['index.html', 'icon.svg', 'style.css', 'app.js'].map((name) => `playground/page/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/ui',
    // The page never asks for an Arrow Table.
    external: ['apache-arrow'],
    splitting: true,
    chunkNames: 'page-[hash]',
    bundle: true,
    minify: true,
    format: 'esm',
    metafile: true,
    logLevel: 'warning',
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /node_modules\/((@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
  );
  return [...new Set(packages)];
}
