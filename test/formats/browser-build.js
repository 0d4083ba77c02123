import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** The package as a browser gets it, without Node's codecs. */
export async function loadBrowserBuild(outfile) {
  const entry = fileURLToPath(new URL('../../dist/index.js', import.meta.url));
  await build({ entryPoints: [entry], bundle: true, format: 'esm', platform: 'browser', logLevel: 'error', outfile });
  return import(pathToFileURL(outfile));
}
