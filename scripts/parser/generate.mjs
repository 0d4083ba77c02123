// Runs ANTLR on the grammar, and fits its output to src/sql/recognizer.ts. ANTLR's own runtime would be an eighth of the
// browser's download, and would unpack and simulate the grammar's network in every process.

import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { runTool } from '../packages.mjs';

const GRAMMAR = 'grammar/Sql.g4';
const FOLDER = 'src/sql/generated';
const LEXER = `${FOLDER}/lexer-table.ts`;

const CONSTANT = /public static readonly (\w+) = (\d+);/g;
const RULE = /^ {4}public (\w+)\(\): (\w+Context) \{\n(.*?)^ {8}try \{\n(.*?)^ {8}\}\n {8}catch .*?^ {4}\}\n/gms;
const AT_STATE = String.raw`this\.state = (\d+);\s*(?:this\.errorHandler\.sync\(this\);\s*)?`;
const SET_MATCH = new RegExp(
  String.raw`${AT_STATE}(?:(\S+ = )this\.tokenStream\.LT\(1\);\s*)?_la = .*\s*if\(.*\s*.*recoverInline[\s\S]*?consume\(\);\s*\}`,
  'g',
);
const PREDICTION = new RegExp(String.raw`${AT_STATE}(.*)this\.interpreter\.adaptivePredict\(\S+ (\d+), \S+?\)`, 'g');
const SWITCH = new RegExp(String.raw`^( *)${AT_STATE}(switch \(this\.tokenStream[\s\S]*?\n\1\})`, 'gm');

/** A switch fails in the state that it began in. Inner ones come first, so that one failure is left for each. */
function withExpectations(code, expected) {
  return code.replace(SWITCH, (_, indent, state, block) =>
    `${indent}${withExpectations(block, expected)}`.replace(
      'throw new antlr.NoViableAltException(this);',
      `this.refuse([${expected(state)}]);`,
    ),
  );
}

function fitRule([, name, context, head, body], network, { expectedIn, predictionTable, setMatchIn }) {
  const predicted = body
    .replace(SET_MATCH, (_, state, label = '') => `${label}this.${setMatchIn(network, state)};`)
    .replace(PREDICTION, (_, state, before, decision) => {
      const table = JSON.stringify(predictionTable(network, Number(decision), name.replace(/_$/, '')));
      return `${before}this.predict(${table}, [${expectedIn(network, state)}])`;
    });
  const code = withExpectations(predicted, (state) => expectedIn(network, state))
    .replace(/^ *this\.(state = |errorHandler\.sync|enterOuterAlt).*\n/gm, '')
    .replaceAll('this.tokenStream.LA(1)', 'this.peek()')
    .replaceAll(' && alternative !== antlr.ATN.INVALID_ALT_NUMBER', '')
    .replaceAll('SqlParser.EOF', 'EOF');
  const unknown = /.*(antlr\.|errorHandler|tokenStream|interpreter).*/.exec(code);
  if (unknown) throw new Error(`ANTLR wrote a form that is not known here, in the rule ${name}: ${unknown[0].trim()}`);
  return `    public ${name}(): ${context} {
        const localContext = this.enter(${context});
${head.includes('let _la') ? '        let _la: number;\n' : ''}${code}        return this.exit(localContext);
    }\n`;
}

function fitParser(source, automata) {
  const [parser, contexts] = source.split(/^(?=export class SingleStatementContext )/m);
  const network = automata.networkOf(parser);
  const constants = parser.match(CONSTANT).filter((line) => !line.includes(' RULE_'));
  const names = parser.match(/public static readonly (literal|symbolic)Names = \[[\s\S]*?\n {4}\];/g);
  return `import * as antlr from '../parse-tree.js';
import { Recognizer } from '../recognizer.js';
import { EOF, type Token } from '../tokens.js';

export class SqlParser extends Recognizer {
    ${[...constants, ...names].join('\n    ')}
${Array.from(parser.matchAll(RULE), (rule) => fitRule(rule, network, automata)).join('')}}

${contexts
  .replace(/^ {4}public (constructor\(|override get ruleIndex)[\s\S]*?^ {4}\}\n/gm, '')
  .replace(/public (_\w+)([?!]: [^=\n]*;)/g, 'declare $1$2')
  .replaceAll('antlr.Token', 'Token')
  .replaceAll('SqlParser.EOF', 'EOF')}`;
}

function fitLexer(source, { lexerTable, networkOf }) {
  const types = Array.from(source.matchAll(CONSTANT), ([, name, type]) => `${name}: ${type}`);
  const tables = Object.entries(lexerTable(networkOf(source)));
  return `export const SqlLexer = { ${types.join(', ')} } as const;
${tables.map(([name, table]) => `export const ${name} = ${JSON.stringify(table)};\n`).join('')}`;
}

export async function generateParser() {
  const inputs = [GRAMMAR, new URL(import.meta.url), new URL('automata.mjs', import.meta.url)];
  if (existsSync(LEXER) && inputs.every((file) => statSync(file).mtimeMs < statSync(LEXER).mtimeMs)) return;
  const options = ['-Dlanguage=TypeScript', '-l', 'false', '-o', FOLDER, '--exact-output-dir', 'true'];
  runTool('antlr-ng', 'antlr-ng', [...options, '--', GRAMMAR]);
  const [parser, lexer] = ['SqlParser', 'SqlLexer'].map((name) => readFileSync(`${FOLDER}/${name}.ts`, 'utf8'));
  rmSync(FOLDER, { recursive: true });
  mkdirSync(FOLDER);
  const automata = await import('./automata.mjs');
  writeFileSync(`${FOLDER}/SqlParser.ts`, fitParser(parser, automata));
  writeFileSync(LEXER, fitLexer(lexer, automata));
}
