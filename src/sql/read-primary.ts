import type { ExprNode, LiteralNode } from '../plan/builder/expr-node.js';
import { failAt, within } from '../plan/builder/place.js';
import { parseInterval } from '../runtime/temporal/parse-interval.js';
import { BOOLEAN, INTERVAL, NULL } from '../types/sql-type.js';
import {
  type BareQueryContext,
  type BracesContext,
  type CallContext,
  type ExprsContext,
  LinkContext,
  type PrimaryContext,
  type QueryTailContext,
  SqlParser as T,
  type TypeContext,
} from './generated/SqlParser.js';
import {
  columnNode,
  firstToken,
  numberNode,
  placeOf,
  readEscapedString,
  readHexString,
  stringNode,
  textOf,
  unquote,
  wordOf,
} from './lexemes.js';
import { literalsIn } from './literal-lists.js';
import type { ParserRuleContext } from './parse-tree.js';
import { readExpr } from './precedence.js';
import { readCall } from './read-call.js';
import { readType, simpleType } from './read-type.js';
import type { Reader } from './reader.js';
import type { Token } from './tokens.js';

function readLiteral(token: Token, { context }: Reader): LiteralNode {
  const { type, start: at } = token;
  if (type === T.NUMBER) return numberNode(textOf(token), at, context.settings);
  if (type === T.STRING) return stringNode(unquote(token), at);
  return type === T.NULL
    ? { kind: 'literal', type: NULL, value: null, at }
    : { kind: 'literal', type: BOOLEAN, value: type === T.TRUE, at };
}

export function readExprs(context: ExprsContext | null, reader: Reader): ExprNode[] {
  if (!context) return [];
  const literals = literalsIn(firstToken(context));
  return literals?.map((token) => readLiteral(token, reader)) ?? context.expr().map((expr) => readExpr(expr, reader));
}

const DOUBLE_QUOTED_STRINGS = /^(mysql|bigquery|databricks|hive)$/i;
const WITHOUT_BRACKETS = ['current_date', 'current_time', 'current_timestamp'];

export function readPrimary(context: PrimaryContext, reader: Reader): ExprNode {
  const token = firstToken(context);
  const { start: at } = token;
  switch (token.type) {
    case T.NUMBER:
    case T.STRING:
    case T.NULL:
    case T.TRUE:
    case T.FALSE:
      return readLiteral(token, reader);
    case T.ESCAPED_STRING:
      return readEscapedString(token);
    case T.HEX_STRING:
      return readHexString(token);
    case T.PARAMETER: {
      const name = textOf(token)
        .slice(1)
        .replace(/^0+(?=\d+$)/, '');
      return name === '0' ? failAt(at, 'PLAN', 'Parameters are numbered from 1') : { kind: 'parameter', name, at };
    }
    case T.STAR:
      return { kind: 'wildcard', at };
    case T.LP:
      return readBracketed(context, reader);
    case T.CASE:
      return readCase(context, reader);
    case T.CAST:
    case T.TRY_CAST:
      return castNode(
        readExpr(context.expr()[0], reader),
        context.type() as TypeContext,
        token.type === T.TRY_CAST,
        at,
        reader,
      );
    case T.INTERVAL:
      return context.LP() ? readComputedInterval(context, reader) : readInterval(context);
    case T.ARRAY:
    case T.LB:
      return { kind: 'call', name: 'make_array', args: readExprs(context.exprs(), reader), at };
    case T.GROUPING:
      return { kind: 'groupingSets', form: 'sets', sets: readExprs(context.exprs(), reader).map(keysOf), at };
    case T.UNPACK_: {
      const columns = readCall('columns', context.call() as CallContext, at, reader);
      return columns.kind === 'columns' ? { ...columns, unpacked: true } : failAt(at, 'SYNTAX', "Did not expect '*'");
    }
    case T.LC:
      return readStruct(context.braces() as BracesContext, reader);
    default:
      return readNamed(context, reader);
  }
}

/** JSON is no type of its own, so a cast to it is a call. */
export function castNode(operand: ExprNode, type: TypeContext, lenient: boolean, at: number, reader: Reader): ExprNode {
  if (type.start !== type.stop || type.start?.text?.toLowerCase() !== 'json') {
    return { kind: 'cast', operand, type: readType(type, reader.context.settings), lenient, sql: true, at };
  }
  const json: ExprNode = { kind: 'call', name: 'json', args: [operand], at };
  return lenient ? { kind: 'call', name: 'try', args: [json], at } : json;
}

/** The keys of one grouping set: `(a, b)`, or a single one. */
export const keysOf = (node: ExprNode): readonly ExprNode[] => (node.kind === 'tuple' ? node.items : [node]);

function readNamed(context: PrimaryContext, reader: Reader): ExprNode {
  const token = firstToken(context);
  const { start: at } = token;
  const { settings } = reader.context;
  const word = textOf(token).toLowerCase();
  if (context.children.length === 1) {
    if (word[0] === '"' && DOUBLE_QUOTED_STRINGS.test(settings.dialect ?? '')) return stringNode(unquote(token), at);
    return WITHOUT_BRACKETS.includes(word) ? { kind: 'call', name: word, args: [], at } : columnNode([token], settings);
  }
  const call = context.call();
  if (call) return readCall(token.type === T.QUOTED_NAME ? unquote(token) : word, call, at, reader);
  const text = context.STRING();
  if (text) {
    const type = simpleType({ name: word, at, timeZone: context.timeZone() }, settings);
    return { kind: 'cast', operand: stringNode(unquote(text.symbol), at), type, at };
  }
  if (word !== 'map') failAt(at, 'SYNTAX', 'Only MAP may stand before {');
  const entries = (context.braces() as BracesContext).expr().map((expr) => readExpr(expr, reader));
  const side = (parity: number): ExprNode => ({
    kind: 'call',
    name: 'make_array',
    args: entries.filter((_, index) => index % 2 === parity),
    at,
  });
  return { kind: 'call', name: 'map', args: [side(0), side(1)], at };
}

export function readSubquery(context: BareQueryContext, reader: Reader): ExprNode {
  return { kind: 'subquery', plan: (scope) => reader.planQuery(context, reader, scope), at: placeOf(context) };
}

/** `(SELECT 1) UNION (SELECT 2)` within brackets, whose beginning was read as a list of expressions. */
export function continueSubquery(items: readonly ExprNode[], tail: QueryTailContext, reader: Reader): ExprNode {
  const [first] = items;
  if (items.length !== 1 || first.kind !== 'subquery')
    return failAt(placeOf(tail), 'SYNTAX', `Expected ')', but found '${tail.start?.text}'`);
  return { kind: 'subquery', plan: (scope) => reader.planTail(first.plan, tail, reader, scope), at: first.at };
}

function readBracketed(context: PrimaryContext, reader: Reader): ExprNode {
  const query = context.bareQuery();
  if (query) return readSubquery(query, reader);
  const items = readExprs(context.exprs(), reader);
  const tail = context.queryTail();
  if (tail?.children.length) return continueSubquery(items, tail, reader);
  return items.length === 1 ? items[0] : { kind: 'tuple', items, at: placeOf(context) };
}

function readCase(context: PrimaryContext, reader: Reader): ExprNode {
  const parts = context.expr().map((expr) => readExpr(expr, reader));
  const otherwise = context.ELSE() ? parts.pop() : undefined;
  const skipped = parts.length % 2;
  const branches = Array.from({ length: parts.length >> 1 }, (_, index) => ({
    when: parts[skipped + 2 * index],
    result: parts[skipped + 2 * index + 1],
  }));
  return { kind: 'case', operand: skipped ? parts[0] : undefined, branches, otherwise, at: placeOf(context) };
}

function operatorAfter(primary: PrimaryContext): string | undefined {
  const term = primary.parent as ParserRuleContext;
  const part = term.parent instanceof LinkContext ? term.parent : term;
  const chain = part.parent?.children as ParserRuleContext[];
  return chain[chain.indexOf(part) + 1]?.start?.text;
}

const NEEDS_BRACKETS = 'An amount that is computed needs brackets: INTERVAL (2 * n) DAY';

function readInterval(context: PrimaryContext): ExprNode {
  const at = placeOf(context);
  const amount = unquote(
    (context.STRING() ?? (context.NUMBER() as NonNullable<ReturnType<PrimaryContext['NUMBER']>>)).symbol,
  );
  const unit = context.UNIT_();
  // In `INTERVAL 2 * n DAY` the unit would pass for an alias, and the interval would be in seconds.
  if (!unit && /^[-\d.]+$/.test(amount) && /^[*/]$/.test(operatorAfter(context) ?? ''))
    failAt(at, 'SYNTAX', NEEDS_BRACKETS);
  const value = within(at, () => parseInterval(unit ? `${amount} ${wordOf(unit)}` : amount));
  const interval: LiteralNode = { kind: 'literal', type: INTERVAL, value, at };
  return context.MINUS() ? { kind: 'negate', operand: interval, at } : interval;
}

/** `INTERVAL (n) DAY` is `n * INTERVAL '1 day'`. */
function readComputedInterval(context: PrimaryContext, reader: Reader): ExprNode {
  const at = placeOf(context);
  if (context.LP()?.symbol.start === at && reader.context.settings.dialect?.toLowerCase() !== 'mysql')
    failAt(at, 'SYNTAX', NEEDS_BRACKETS);
  const unit: LiteralNode = { kind: 'literal', type: INTERVAL, value: parseInterval(`1 ${context.stop?.text}`), at };
  return { kind: 'binary', operator: '*', left: readExpr(context.expr()[0], reader), right: unit, at };
}

function readStruct(context: BracesContext, reader: Reader): ExprNode {
  const args = context.expr().map((expr, index) => {
    if (index % 2 === 1) return readExpr(expr, reader);
    const token = firstToken(expr);
    if (token !== expr.stop) failAt(token.start, 'SYNTAX', 'Expected the name of a field');
    return stringNode(unquote(token), token.start);
  });
  return { kind: 'call', name: 'named_struct', args, at: placeOf(context) };
}
