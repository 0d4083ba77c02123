// An esbuild plugin that leaves out what ANTLR's runtime and its generated parser hold for other uses than ours:
// tree patterns, profiling, and an accessor for each keyword of each rule. A bundler cannot drop a method by itself.

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const RUNTIME_METHOD = /^ {2}(?:static )?(\w+)\(.*\) \{\n[\s\S]*?^ {2}\}\n/gm;
// An overload's signature, or a method with its body.
const ACCESSOR = /^ {4}public (\w+)\(.*(?:;|\{\n[\s\S]*?^ {4}\})\n/gm;
const CALLED_BY_JAVASCRIPT = ['constructor', 'toString'];

const read = (file) => readFileSync(file, 'utf8');
const withoutDocComments = (source) => source.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '');

function sourcesIn(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith('.ts'));
  return files.map((file) => read(path.join(folder, file))).join('');
}

/** A method stays if its name follows a dot anywhere in what stays, or in `callers`. */
function withoutUncalled(method, source, callers) {
  // `SqlParser.SELECT` is a token's number, and no call of the accessor `SELECT`.
  const called = new Set([
    ...CALLED_BY_JAVASCRIPT,
    ...(source + callers).match(/(?<=(?<!\b(?:SqlParser|Parser|T))\.)\w+/g),
  ]);
  const kept = source.replace(method, (code, name) => (called.has(name) ? code : ''));
  return kept === source ? source : withoutUncalled(method, kept, callers);
}

/** antlr4ng's classes all do work as they are defined, so a bundler would have to keep every one. */
function withPureClasses(source) {
  return source
    .replace(/^ {2}static \{\n {4}__name\(this, "\w+"\);\n {2}\}\n/gm, '')
    .replace(/^(var \w+ = )(class .*?^\});$/gms, '$1/* @__PURE__ */ (() => $2)();');
}

/** Minifiers do not shorten `SqlParser.SELECT`. */
function withNumbersInPlace(source) {
  const constants = source.matchAll(/public static readonly (\w+) = (\d+);/g);
  const numbers = new Map(Array.from(constants, ([, name, number]) => [name, number]));
  return source.replace(/\bSqlParser\.(\w+)/g, (code, name) => numbers.get(name) ?? code);
}

/** Most of the automaton is edges of six numbers, each much like the last, so their differences compress far better. */
function withPackedAutomaton(source) {
  return source.replace(/(?<=_serializedATN: number\[\] = )\[[^\]]*\]/, (list) => {
    const steps = JSON.parse(list).map((number, index, numbers) => number - (numbers[index - 6] ?? 0));
    return `[${steps}].map((step, index, steps) => (steps[index] = step + (steps[index - 6] ?? 0)))`;
  });
}

export const leanParser = {
  name: 'lean-parser',
  setup(build) {
    build.onLoad({ filter: /antlr4ng.dist.index\.mjs$/ }, ({ path: file }) => {
      const callers = sourcesIn('src/sql') + sourcesIn('src/sql/generated');
      const code = withoutUncalled(RUNTIME_METHOD, withoutDocComments(read(file)), callers);
      return { contents: withPureClasses(code) };
    });
    build.onLoad({ filter: /generated.SqlParser\.ts$/ }, ({ path: file }) => {
      const [rules, ...contexts] = read(file).split(/^(?=export class \w+Context )/m);
      const code = withPackedAutomaton(rules) + withoutUncalled(ACCESSOR, contexts.join(''), sourcesIn('src/sql'));
      return { contents: withNumbersInPlace(code), loader: 'ts' };
    });
  },
};
