import type { ExprNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import type { SqlType } from '../types/sql-type.js';
import { bindStatementTree, isCommand } from './bind-statement.js';
import {
  SqlParser,
  type StatementContext,
  type TableFactorContext,
  type TableNameContext,
} from './generated/SqlParser.js';
import { placeOf, type ReadingSettings } from './lexemes.js';
import { showingPlaces } from './location.js';
import { type Parsed, parse } from './parser.js';
import { readMention } from './plan-from.js';
import { planQuery, planTail } from './plan-query.js';
import { readItem } from './read-items.js';
import { readType } from './read-type.js';
import type { Reader } from './reader.js';
import type { PlanningContext, Statement } from './statement.js';
import { splitTokens, type Token, tokenize } from './tokens.js';

export type * from './statement.js';

export interface ParsedStatement {
  /** The statement alone, without its semicolon. */
  readonly text: string;
  /** The tables that it reads, each with its offset in `script`. */
  readonly tables: Reader['mentions'];
  /** @internal The table functions that it calls whose names begin with `read_`. */
  readonly readerCalls: readonly {
    readonly name: string;
    readonly at: number;
    readonly hasParameters: boolean;
    readonly tree: TableNameContext;
  }[];
  /** The names of its parameters, as they are written: `1` for `$1`. */
  readonly parameterNames: readonly string[];
  /** Binding it takes the context's `addedClauses`. */
  readonly hasAddedClauses: boolean;
  /** It is no query, and binding it takes the context's `commands`. */
  readonly isCommand: boolean;
  /** The whole text that it stands in, which errors refer to. */
  readonly script: string;
  /** @internal */
  readonly tree: StatementContext;
}

const textOfRun = (script: string, tokens: readonly Token[]): string =>
  script.slice(tokens[0].start, tokens[tokens.length - 1].stop + 1);

/** Finds the statements in a script without parsing them. One that is not `terminated` lacks its semicolon. */
export function splitStatements(script: string): { text: string; offset: number; terminated: boolean }[] {
  return splitTokens(tokenize(script)).map(({ tokens, terminated }) => ({
    text: textOfRun(script, tokens),
    offset: tokens[0].start,
    terminated,
  }));
}

/** Where each parameter begins. What only looks like one, within quotes or a comment, is not among them. */
export function parameterOffsets(text: string): number[] {
  return tokenize(text).flatMap(({ type, start }) => (type === SqlParser.PARAMETER ? [start] : []));
}

function mentionsIn({ tableNames }: Parsed<unknown>, settings: ReadingSettings): Reader['mentions'] {
  return tableNames
    .filter(({ parent }) => !(parent as Partial<TableFactorContext>).LP?.())
    .map((name) => ({ ...readMention(name, settings), at: placeOf(name) }));
}

const UNSUPPORTED =
  /^(ALTER|BEGIN|COMMIT|GRANT|REVOKE|ROLLBACK|START TRANSACTION|CREATE (OR REPLACE |UNIQUE )?(FUNCTION|INDEX))\b/i;

function holdsParameter({ parent }: TableNameContext, tokens: readonly Token[]): boolean {
  const { start: first, stop: last } = (parent as TableFactorContext).arguments() ?? {};
  if (!first || !last) return false;
  return tokens.some(({ type, start }) => type === SqlParser.PARAMETER && start >= first.start && start <= last.start);
}

function parseRun(script: string, tokens: readonly Token[], settings: ReadingSettings): ParsedStatement {
  const [unsupported] =
    UNSUPPORTED.exec(
      tokens
        .slice(0, 4)
        .map(({ text }) => text)
        .join(' '),
    ) ?? [];
  if (unsupported) failAt(tokens[0].start, 'NOT_IMPLEMENTED', `${unsupported.toUpperCase()} is not supported`);
  const parsed = parse(tokens, (parser) => parser.singleStatement());
  return {
    text: textOfRun(script, tokens),
    tables: mentionsIn(parsed, settings),
    readerCalls: parsed.tableNames
      .filter(({ parent }) => (parent as Partial<TableFactorContext>).LP?.())
      .map((tree) => ({
        name: tree.getText().replaceAll('"', '').toLowerCase(),
        at: placeOf(tree),
        hasParameters: holdsParameter(tree, tokens),
        tree,
      }))
      .filter(({ name }) => /^read_\w+$/.test(name)),
    parameterNames: tokens.flatMap(({ type, text }) =>
      type === SqlParser.PARAMETER ? [(text as string).slice(1)] : [],
    ),
    hasAddedClauses: tokens.some(({ type }) => type >= SqlParser.PIVOT_ && type <= SqlParser.ON_CONFLICT_),
    isCommand: isCommand(parsed.tree.statement()),
    script,
    tree: parsed.tree.statement(),
  };
}

export function parseStatements(script: string, settings: ReadingSettings = {}): ParsedStatement[] {
  return showingPlaces(script, () =>
    splitTokens(tokenize(script)).map(({ tokens }) => parseRun(script, tokens, settings)),
  );
}

export function parseStatement(text: string, settings: ReadingSettings = {}): ParsedStatement {
  return showingPlaces(text, () => {
    const [first, second] = splitTokens(tokenize(text));
    if (second) failAt(second.tokens[0].start, 'SYNTAX', 'Expected one statement, but another begins here');
    return first
      ? parseRun(text, first.tokens, settings)
      : failAt(undefined, 'SYNTAX', 'The text holds no SQL statement');
  });
}

export function bindStatement({ tree, script, tables }: ParsedStatement, context: PlanningContext): Statement {
  return showingPlaces(script, () =>
    bindStatementTree(tree, script, { context, mentions: tables, planQuery, planTail }),
  );
}

/** One item of a select list: an expression, perhaps with an alias, or a wildcard. */
export function parseExpression(text: string, context: PlanningContext): ExprNode {
  return showingPlaces(text, () => {
    const parsed = parse(tokenize(text), (parser) => parser.singleItem());
    return readItem(parsed.tree.selectItem(), {
      context,
      mentions: mentionsIn(parsed, context.settings),
      planQuery,
      planTail,
    });
  });
}

export function parseType(text: string, settings: ReadingSettings = {}): SqlType {
  return showingPlaces(text, () =>
    readType(parse(tokenize(text), (parser) => parser.singleType()).tree.type(), settings),
  );
}
