import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where generated data is kept between runs. */
export function cacheRoot() {
  const root = resolve(process.env.SINTER_BENCH_DATA || fileURLToPath(new URL('../.data', import.meta.url)));
  mkdirSync(root, { recursive: true });
  return root;
}

/**
 * The cached folder called `name`, which `fill` makes if it is missing. It appears whole or not at all.
 * @param {string} name @param {(folder: string) => Promise<unknown>} fill
 */
export async function cachedFolder(name, fill) {
  const folder = join(cacheRoot(), name);
  if (existsSync(folder)) return folder;
  console.error(`Making ${folder} (once)`);
  const draft = mkdtempSync(`${folder}.draft-`);
  try {
    await fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
