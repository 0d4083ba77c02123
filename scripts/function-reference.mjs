// Writes docs/functions.md from the functions' definitions.

import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadFamilies } from './function-definitions.mjs';

export const FAMILIES = await loadFamilies();
export const PAGE = fileURLToPath(new URL('../docs/functions.md', import.meta.url));

const INTRODUCTION = `# Functions and operators

Each function is called by this name in SQL, and in camelCase from \`sinter-sql/functions\`. Arguments in
brackets may be left out, and \`...\` marks one that may be repeated. Unless its entry says otherwise, a scalar
function gives NULL if any argument is NULL. [types.md](types.md) covers coercions, casts, overflow and the syntax of
regular expressions.

\`node scripts/function-reference.mjs\` writes this page from the definitions in \`src/functions\`, and the tests run
every example. The table \`cities\` in them is a file \`cities.csv\` with the names Oslo and Lima.`;

const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const cell = (text) => text.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ');

function usage({ name, operator, parameters }) {
  const [first, second] = parameters;
  if (operator === 'prefix') return `${name === 'negate' ? '-' : name}${first}`;
  if (operator === 'infix') return `${first} ${name.toUpperCase().replace('_', ' ')} ${second}`;
  return `${name}(${parameters.map((parameter) => parameter.replace(/^(.*)\?$/, '[$1]')).join(', ')})`;
}

function row(definition) {
  const { summary, aliases = [], example } = definition;
  const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : '';
  const shown = example
    ? `${code(example.sql)} gives ${example.result ? code(example.result) : 'an empty string'}`
    : '';
  return `| ${[code(usage(definition)), summary + also, shown].map(cell).join(' | ')} |`;
}

function section({ title, isExtension, functions }) {
  const byName = (a, b) => (a.operator && b.operator ? 0 : a.name < b.name ? -1 : 1);
  return [
    `## ${title}`,
    '',
    ...(isExtension ? ["Beyond DataFusion, with DuckDB's names and meanings.", ''] : []),
    '| Call | Gives | Example |',
    '|---|---|---|',
    ...functions.toSorted(byName).map(row),
  ].join('\n');
}

export function functionReference() {
  const links = FAMILIES.map(
    ({ title }) =>
      `[${title}](#${title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')})`,
  );
  return `${[INTRODUCTION, links.join(' · '), ...FAMILIES.map(section)].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, functionReference());
