import { failAt } from '../plan/builder/place.js';
import { MAX_NESTING } from '../plan/limits.js';
import {
  type BareNameContext,
  SqlParser,
  type StatementContext,
  type TableNameContext,
} from './generated/SqlParser.js';
import { classify, mayBeBareAlias, mayBeName } from './keywords.js';
import { packLiteralLists } from './literal-lists.js';
import type { ParserRuleContext } from './parse-tree.js';
import { Mistake } from './recognizer.js';
import { adviseOn } from './syntax-advice.js';
import { createToken, EOF, type Token } from './tokens.js';

/** Notes the tables that it meets. */
class Parser extends SqlParser {
  readonly tableNames: TableNameContext[] = [];
  #statements = 0;

  /** EXPLAIN and PREPARE hold a statement, so these nest without brackets. */
  override statement(): StatementContext {
    if (++this.#statements > MAX_NESTING)
      failAt(this.getCurrentToken().start, 'LIMIT', `Statements may be nested at most ${MAX_NESTING} deep`);
    return super.statement();
  }

  override bareName(): BareNameContext {
    if (!mayBeBareAlias(this.getCurrentToken())) this.refuse([]);
    return super.bareName();
  }

  override tableName(): TableNameContext {
    const context = super.tableName();
    this.tableNames.push(context);
    return context;
  }
}

const CLOSERS = new Map([
  [Parser.LP, Parser.RP],
  [Parser.LB, Parser.RB],
  [Parser.LC, Parser.RC],
  [Parser.CASE, Parser.END],
  [Parser.GENERIC_, Parser.GT],
]);

function requireShallow(tokens: readonly Token[]): void {
  const awaited: number[] = [];
  for (const { type, start } of tokens) {
    const closer = CLOSERS.get(type);
    if (closer === undefined && type === awaited.at(-1)) awaited.pop();
    if (closer !== undefined && awaited.push(closer) > MAX_NESTING) {
      failAt(start, 'LIMIT', `Brackets and CASE may be nested at most ${MAX_NESTING} deep`);
    }
  }
}

const SPELLINGS: Readonly<Record<string, string>> = { WORD: 'a name', STRING: 'a string', NUMBER: 'a number' };
const MOST_EXPECTED = 4;

function describeExpected(types: readonly number[]): string | undefined {
  if (types.includes(Parser.CASE)) return 'an expression';
  if (types.includes(Parser.QUOTED_NAME) && !types.includes(EOF)) return 'a name';
  if (types.includes(Parser.SELECT)) return types.includes(Parser.CREATE) ? 'a statement' : 'a query';
  if (types.length === 0 || types.length > MOST_EXPECTED) return undefined;
  const spell = (type: number): string => {
    const name = Parser.symbolicNames[type] ?? 'the end of the statement';
    return Parser.literalNames[type] ?? SPELLINGS[name] ?? name;
  };
  return types.map(spell).join(' or ');
}

function failSyntax({ token, expected }: Mistake): never {
  const text = token.text;
  if (token.type === Parser.UNEXPECTED && /^(['"`]|\/\*|\$\w*\$)/.test(text)) {
    failAt(token.start, 'SYNTAX', `This ${text[0] === '/' ? 'comment' : 'quote'} is never closed`);
  }
  const found = token.type === EOF ? 'the end of the statement' : `'${text.slice(0, 40)}'`;
  const wanted = describeExpected(expected);
  return failAt(token.start, 'SYNTAX', wanted ? `Expected ${wanted}, but found ${found}` : `Did not expect ${found}`);
}

export interface Parsed<Tree> {
  readonly tree: Tree;
  readonly tableNames: readonly TableNameContext[];
}

function attempt<Tree>(tokens: Token[], rule: (parser: SqlParser) => Tree): Parsed<Tree> | Mistake {
  const parser = new Parser(tokens);
  try {
    return { tree: rule(parser), tableNames: parser.tableNames };
  } catch (error) {
    if (error instanceof Mistake) return error;
    throw error;
  }
}

/** Bounds the work on a statement that has very many keywords as names. */
const RETRIED_TOKENS = 2_000_000;
const MOST_RETRIES = 200;

/**
 * Where a keyword stops the parser, it and the token before it are each tried as a name,
 * so that `SELECT end FROM t` works. A try counts only if the parser then gets further.
 */
function tryToParse<Tree extends ParserRuleContext>(
  run: readonly Token[],
  rule: (parser: SqlParser) => Tree,
): Parsed<Tree> | Mistake {
  const tokens = packLiteralLists(classify(run));
  requireShallow(tokens);
  tokens.push(createToken(EOF, '', (run.at(-1)?.stop ?? -1) + 1));
  let outcome = attempt(tokens, rule);
  let retries = Math.min(MOST_RETRIES, Math.ceil(RETRIED_TOKENS / tokens.length));
  while ('token' in outcome) {
    const mistake: Mistake = outcome;
    const index = mistake.token.tokenIndex;
    for (const suspect of [tokens[index], tokens[index - 1]]) {
      if (!suspect || !mayBeName(suspect) || retries-- <= 0) continue;
      const { type } = suspect;
      suspect.type = Parser.WORD;
      const retried = attempt(tokens, rule);
      if (!('token' in retried) || retried.token.tokenIndex > suspect.tokenIndex + 1) {
        outcome = retried;
        break;
      }
      suspect.type = type;
    }
    if (outcome === mistake) break;
  }
  return outcome;
}

/** Parsing settles the types of the tokens that it is given, so each try gets its own. */
function asLexed(run: readonly Token[]): Token[] {
  return run.map(({ type, text, start, stop }) =>
    Object.assign(createToken(type > Parser.UNEXPECTED ? Parser.WORD : type, text, start), { stop }),
  );
}

/** Parses the tokens of one statement. */
export function parse<Tree extends ParserRuleContext>(
  run: readonly Token[],
  rule: (parser: SqlParser) => Tree,
): Parsed<Tree> {
  const outcome = tryToParse(run, rule);
  if (!('token' in outcome)) return outcome;
  const advice = adviseOn(asLexed(run), outcome.token.start, (tokens) => {
    const retried = tryToParse(asLexed(tokens), rule);
    return 'token' in retried ? retried.token.start : Infinity;
  });
  return advice ? failAt(advice.at, 'SYNTAX', advice.message) : failSyntax(outcome);
}
