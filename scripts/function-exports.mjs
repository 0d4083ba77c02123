// Writes the exports of `sinter-sql/functions`, and the table of summaries, from the functions' own definitions.

import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadFamilies, SUMMARIES } from './function-definitions.mjs';

const OUTPUT = 'src/api/generated/functions.ts';
const RESERVED = /^(var|default|case|in|new|function|class|delete|enum|null|true|false|this|with|if|for|do|try)$/;

const camelCase = (name) => name.replace(/[_-](.)/g, (_, letter) => letter.toUpperCase());
const identifier = (name) => camelCase(name).replace(/\W/g, '').replace(RESERVED, '$&_');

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

/** How a result's type follows from the first argument, as src/api/row-types.ts spells it. Any other is unknown. */
const SHAPES = {
  "'always', number": 'count count_if approx_distinct row_number rank dense_rank ntile percent_rank cume_dist',
  "'number', number | null":
    'sum avg mean median stddev stddev_pop stddev_samp var var_pop var_samp round floor ceil trunc',
  "'number', number": 'abs sqrt exp ln',
  "'same', null": 'min max first_value last_value any_value mode',
  "'always', boolean | null": 'bool_and bool_or starts_with ends_with contains regexp_like',
  "'always', string | null": 'string_agg upper lower trim btrim ltrim rtrim substr replace',
  "'always', number | null": 'length char_length character_length',
};

function signatureOf(name, kind, parameters) {
  const shape = Object.keys(SHAPES).find((key) => SHAPES[key].split(' ').includes(name));
  const [list, isScalar] = [parameterList(parameters), kind === 'scalar'];
  if (!shape) return `(${list}) => ${isScalar ? 'Expr' : 'CallExpr'}`;
  const [first] = /^\w+\??: Operand|^\.\.\.\w+: ListOf<Operand>/.exec(list) ?? [];
  const operand = first ? `${isScalar ? 'ShapeOf' : 'ShapeOfColumn'}<First>` : 'never';
  const result = isScalar ? `Expr<string, [${shape}, ${operand}]>` : `CallExpr<[${shape}, ${operand}]>`;
  if (!first) return `(${list}) => ${result}`;
  if (first.startsWith('...'))
    return `<const First extends ListOf<Operand>>(${list.replace('ListOf<Operand>', 'First')}) => ${result}`;
  return `<const First extends Operand = null>(${list.replace(': Operand', ': First')}) => ${result}`;
}

function declaration(name, { kind, summary, example, parameters }) {
  const isScalar = kind === 'scalar';
  // A text that follows the first argument of these is a separator or a default value, not the name of a column.
  const columnCount = kind === 'window' || name === 'string_agg' ? 1 : 'Infinity';
  const call = isScalar ? `scalarExport('${name}')` : `rowsExport('${name}', ${columnCount})`;
  const sql = example ? `\n * @example ${example.sql.replace(/\s+/g, ' ')} -- in SQL` : '';
  const [exported, local] = [camelCase(name), identifier(name)];
  return `/**\n * ${`${summary}${sql}`.replaceAll('*/', '*\\/')}\n */
${exported === local ? 'export ' : ''}const ${local}: ${signatureOf(name, kind, parameters)} = /* @__PURE__ */ ${call};
${exported === local ? '' : `export { ${local} as ${exported} };\n`}`;
}

function isUpToDate() {
  const definitions = readdirSync('src/functions', { recursive: true }).map((file) => `src/functions/${file}`);
  const isOlder = (file) => statSync(file).mtimeMs < statSync(OUTPUT).mtimeMs;
  return [OUTPUT, SUMMARIES].every(existsSync) && [...definitions, new URL(import.meta.url)].every(isOlder);
}

export async function generateFunctionExports() {
  if (isUpToDate()) return;
  for (const file of [OUTPUT, SUMMARIES]) mkdirSync(path.dirname(file), { recursive: true });
  const definitions = (await loadFamilies()).flatMap(({ functions }) => functions);
  const summaries = Object.fromEntries(definitions.map(({ kind, name, summary }) => [`${kind} ${name}`, summary]));
  writeFileSync(SUMMARIES, `export const SUMMARIES: Record<string, string> = ${JSON.stringify(summaries, null, 2)};\n`);
  const declarations = new Map();
  for (const definition of definitions) {
    for (const name of definition.operator ? [] : [definition.name, ...(definition.aliases ?? [])]) {
      if (/^[a-z]\w*$/.test(name) && !declarations.has(name)) declarations.set(name, declaration(name, definition));
    }
  }
  const imports = `import type { ListOf } from '../arguments.js';
import { type CallExpr, rowsExport, scalarExport } from '../call-expr.js';
import type { Expr, Operand } from '../expr.js';
import type { ShapeOf, ShapeOfColumn } from '../row-types.js';
`;
  writeFileSync(OUTPUT, [imports, ...declarations.values()].join('\n'));
}
