// TypeScript has two names for the declarations of `top.sql`. `top.sql.d.ts` needs no setting, but an ES module under
// `nodenext` does not look for it. `top.d.sql.ts` is found everywhere, and first, but is an error without
// `allowArbitraryExtensions`. So the first is always written, and the second unless it would break the project.

import { readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { declarationsOf } from './declarations.js';
import { writeOutput } from './link.js';
import type { QueryModule } from './query-module.js';

const textOf = (file: string): Promise<string | undefined> => readFile(file, 'utf8').catch(() => undefined);

function resolveBase(config: string, base: string): string | undefined {
  for (const name of [base, `${base}.json`, `${base}/tsconfig.json`]) {
    try {
      return createRequire(config).resolve(name);
    } catch {
      // TypeScript tries the same spellings.
    }
  }
  return undefined;
}

/** The setting in a tsconfig file, or in those that it extends. */
async function allowsAnyExtension(config: string, depth = 0): Promise<boolean | undefined> {
  const text = (await textOf(config))?.replace(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[\s\S]*?\*\//g, '$1') ?? '';
  const own = /"allowArbitraryExtensions"\s*:\s*(true|false)/.exec(text);
  if (own) return own[1] === 'true';
  const bases = /"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/.exec(text)?.[1].match(/"[^"]*"/g) ?? [];
  for (const base of depth < 16 ? bases.reverse() : []) {
    const file = resolveBase(config, base.slice(1, -1));
    const inherited = file === undefined ? undefined : await allowsAnyExtension(file, depth + 1);
    if (inherited !== undefined) return inherited;
  }
  return undefined;
}

async function projectAccepts(folder: string): Promise<boolean> {
  const config = join(folder, 'tsconfig.json');
  if ((await textOf(config)) !== undefined) return (await allowsAnyExtension(config)) === true;
  return dirname(folder) === folder || projectAccepts(dirname(folder));
}

export async function writeImportDeclarations(file: string, query: QueryModule): Promise<void> {
  const text = declarationsOf(new Map([['default', query]]));
  const [everywhere, withSetting] = [`${file}.d.ts`, file.replace(/\.sql$/, '.d.sql.ts')];
  const isAccepted = await projectAccepts(dirname(file));
  // A watcher would take a file that is written again for a change.
  for (const name of isAccepted ? [everywhere, withSetting] : [everywhere]) {
    if ((await textOf(name)) !== text) await writeOutput(name, text);
  }
  if (!isAccepted && (await textOf(withSetting))?.startsWith(text.slice(0, text.indexOf('\n')))) await rm(withSetting);
}
