// Writes the exports of `sinter-sql/functions` from the functions' own definitions.

import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const FOLDER = 'src/api/generated';
const OUTPUT = `${FOLDER}/functions.ts`;
const RESERVED = /^(var|default|case|in|new|function|class|delete|enum|null|true|false|this|with|if|for|do|try)$/;

const camelCase = (name) => name.replace(/[_-](.)/g, (_, letter) => letter.toUpperCase());
const identifier = (name) => camelCase(name).replace(/\W/g, '').replace(RESERVED, '$&_');

async function loadDefinitions() {
  const outfile = `${FOLDER}/registry.mjs`;
  const options = { bundle: true, format: 'esm', packages: 'external', external: ['#*'], logLevel: 'warning' };
  await build({ ...options, entryPoints: ['src/functions/registry.ts'], outfile });
  try {
    return (await import(pathToFileURL(outfile).href)).FAMILIES.flatMap(({ functions }) => functions);
  } finally {
    rmSync(outfile);
  }
}

/** TypeScript has no required parameter after an optional one, and none after a repeated one. */
function parameterList(parameters) {
  const list = [];
  let isOptional = false;
  for (const [index, parameter] of parameters.entries()) {
    const name = `${identifier(parameter)}${parameters.indexOf(parameter) < index ? index : ''}`;
    if (parameter.includes('...')) return [...list, `...${name}: ListOf<Operand>`].join(', ');
    isOptional ||= parameter.includes('?');
    list.push(`${name}${isOptional ? '?' : ''}: Operand`);
  }
  return list.join(', ');
}

function declaration(name, { kind, summary, example, parameters }) {
  const isScalar = kind === 'scalar';
  // A text that follows the first argument of these is a separator or a default value, not the name of a column.
  const columnCount = kind === 'window' || name === 'string_agg' ? 1 : 'Infinity';
  const call = isScalar ? `scalarExport('${name}')` : `rowsExport('${name}', ${columnCount})`;
  const sql = example ? `\n * @example ${example.sql.replace(/\s+/g, ' ')} -- in SQL` : '';
  const [exported, local] = [camelCase(name), identifier(name)];
  return `/**\n * ${`${summary}${sql}`.replaceAll('*/', '*\\/')}\n */
${exported === local ? 'export ' : ''}const ${local}: (${parameterList(parameters)}) => ${isScalar ? 'Expr' : 'CallExpr'} = /* @__PURE__ */ ${call};
${exported === local ? '' : `export { ${local} as ${exported} };\n`}`;
}

function isUpToDate() {
  const definitions = readdirSync('src/functions', { recursive: true }).map((file) => `src/functions/${file}`);
  const isOlder = (file) => statSync(file).mtimeMs < statSync(OUTPUT).mtimeMs;
  return existsSync(OUTPUT) && [...definitions, new URL(import.meta.url)].every(isOlder);
}

export async function generateFunctionExports() {
  if (isUpToDate()) return;
  mkdirSync(FOLDER, { recursive: true });
  const declarations = new Map();
  for (const definition of await loadDefinitions()) {
    for (const name of definition.operator ? [] : [definition.name, ...(definition.aliases ?? [])]) {
      if (/^[a-z]\w*$/.test(name) && !declarations.has(name)) declarations.set(name, declaration(name, definition));
    }
  }
  const imports = `import type { ListOf } from '../arguments.js';
import { type CallExpr, rowsExport, scalarExport } from '../call-expr.js';
import type { Expr, Operand } from '../expr.js';
`;
  writeFileSync(OUTPUT, [imports, ...declarations.values()].join('\n'));
}
