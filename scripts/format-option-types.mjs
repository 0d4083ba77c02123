// Writes the types of each format's options from the tables that check them.

import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const OUTPUT = 'src/api/generated/format-options.ts';
const FORMATS = { Csv: 'csv', Json: 'json', Parquet: 'parquet', Arrow: 'arrow', Avro: 'avro' };
const NUMBER = `number | bigint | \`\${number}\``;
const TYPES = {
  boolean: "boolean | 'true' | 'false' | 'True' | 'False' | 'TRUE' | 'FALSE'",
  integer: NUMBER,
  number: NUMBER,
  string: 'string',
  any: 'unknown',
};

async function loadTables() {
  const outfile = 'src/api/generated/formats.mjs';
  const contents = "export { FormatList } from './format-list.js'; export { optionTables } from './options.js';";
  await build({
    stdin: { contents, resolveDir: 'src/formats' },
    alias: { '#files': './src/formats/files/browser.ts' },
    outfile,
    bundle: true,
    format: 'esm',
    packages: 'external',
    logLevel: 'warning',
  });
  try {
    const { FormatList, optionTables } = await import(pathToFileURL(outfile).href);
    return async (name, use) => {
      const format = await new FormatList([]).byName(name).load();
      const { kinds, aliases } = optionTables(format, use);
      return { kinds, aliases: { ...aliases, ...format.optionAliases } };
    };
  } finally {
    rmSync(outfile);
  }
}

/** Choices are matched without regard to case, and are often held in a variable, so any string passes for one. */
function typeOf(kind, option) {
  // Any text may be given as a number, but only a mark of NULL, such as -999, is likely to be.
  if (kind === 'string' && /null/i.test(option)) return 'string | number';
  if (!Array.isArray(kind)) return TYPES[kind];
  const bare = kind.filter((choice) => /^(true|false|\d+)$/.test(choice));
  return [...kind.map((choice) => JSON.stringify(choice)), ...bare, '(string & {})'].join(' | ');
}

function declaration(name, { kinds, aliases }) {
  const entries = [
    ...Object.entries(kinds),
    ...Object.entries(aliases).map(([alias, target]) => [alias, kinds[target]]),
  ];
  const members = new Map(entries.filter(([option, kind]) => kind && /^\w+$/.test(option)));
  return `export interface ${name} {\n${[...members].map(([option, kind]) => `  readonly ${option}?: ${typeOf(kind, option)} | undefined;\n`).join('')}}\n`;
}

export async function generateFormatOptionTypes() {
  const sources = readdirSync('src/formats', { recursive: true }).filter((file) =>
    /(format|options|properties)\.ts$/.test(file),
  );
  const isOlder = (file) => statSync(file).mtimeMs < statSync(OUTPUT).mtimeMs;
  if (existsSync(OUTPUT) && [...sources.map((file) => `src/formats/${file}`), new URL(import.meta.url)].every(isOlder))
    return;
  const tableOf = await loadTables();
  const declarations = [];
  for (const [title, name] of Object.entries(FORMATS)) {
    declarations.push(
      declaration(`${title}Reading`, await tableOf(name, 'read')),
      declaration(`${title}Writing`, await tableOf(name, 'write')),
    );
  }
  writeFileSync(OUTPUT, declarations.join('\n'));
}
