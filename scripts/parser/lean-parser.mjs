// An esbuild plugin that leaves out the generated parser's unused accessors: it has one for each keyword of each rule,
// and a bundler cannot drop a method by itself.

import { readdirSync, readFileSync } from 'node:fs';

// An overload's signature, or a method with its body.
const ACCESSOR = /^ {4}public (\w+)\(.*(?:;|\{\n[\s\S]*?^ {4}\})\n/gm;
const TOKEN_TYPE = /^ {4}public static readonly (\w+) = (\d+);\n/gm;

const read = (file) => readFileSync(file, 'utf8');

function leanSource(parser) {
  const files = readdirSync('src/sql').filter((file) => file.endsWith('.ts'));
  const callers = files.map((file) => read(`src/sql/${file}`)).join('');
  // `SqlParser.SELECT` is a token's number, and no call of the accessor `SELECT`.
  const called = new Set(callers.match(/(?<=(?<!\b(?:SqlParser|Parser|T))\.)\w+/g));
  const named = new Set(callers.match(/(?<=\b(?:SqlParser|Parser|T)\.)\w+/g));
  const numbers = new Map(Array.from(parser.matchAll(TOKEN_TYPE), ([, name, number]) => [name, number]));
  const [rules, ...contexts] = parser.split(/^(?=export class \w+Context )/m);
  const kept = (names) => (code, name) => (names.has(name) ? code : '');
  const lean = rules.replace(TOKEN_TYPE, kept(named)) + contexts.join('').replace(ACCESSOR, kept(called));
  // Minifiers do not shorten `SqlParser.SELECT`.
  return lean.replace(/\bSqlParser\.(\w+)/g, (code, name) => numbers.get(name) ?? code);
}

export const leanParser = {
  name: 'lean-parser',
  setup(build) {
    build.onLoad({ filter: /generated.SqlParser\.ts$/ }, ({ path }) => ({
      contents: leanSource(read(path)),
      loader: 'ts',
    }));
  },
};
