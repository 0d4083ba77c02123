import type { BinaryOperator, ExprNode, IsNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import { MAX_EXPRESSION_DEPTH } from '../plan/limits.js';
import { INT64, timestampType } from '../types/sql-type.js';
import {
  ArgumentContext,
  type ExprContext,
  type LinkContext,
  PrimaryContext,
  SqlParser as T,
  type TermContext,
  type TypeContext,
} from './generated/SqlParser.js';
import {
  firstToken,
  isQuoted,
  matchesAnyCase,
  nameOfToken,
  numberNode,
  placeOf,
  stringNode,
  textOf,
  unquote,
  wordOf,
} from './lexemes.js';
import type { TerminalNode } from './parse-tree.js';
import { castNode, readPrimary } from './read-primary.js';
import type { Reader } from './reader.js';

// How tightly operators bind, as in DataFusion.
const [LAMBDA, OR, AND, NOT, CONTAINS, IS, LIKE, COMPARISON, SUM, PRODUCT, JSON_STEP, TIME_ZONE, SUFFIX] = [
  1, 5, 10, 15, 16, 17, 19, 20, 30, 40, 41, 42, 50,
];

const SYMBOLS: Readonly<Record<string, number>> = {
  '->': JSON_STEP,
  '->>': JSON_STEP,
  '@>': CONTAINS,
  '<@': CONTAINS,
  '|': 21,
  '^': 22,
  '#': 22,
  '<<': 22,
  '>>': 22,
  '&': 23,
  '+': SUM,
  '-': SUM,
  '*': PRODUCT,
  '/': PRODUCT,
  '%': PRODUCT,
  '||': PRODUCT,
};
const SYNONYMS: Readonly<Record<string, BinaryOperator>> = { '!=': '<>', '==': '=', '<=>': 'same', '#': '^' };

const operatorOf = (link: LinkContext): TerminalNode =>
  link.children[firstToken(link).type === T.NEGATED_ ? 1 : 0] as TerminalNode;

function precedenceOf(link: LinkContext): number {
  const { symbol } = operatorOf(link);
  switch (symbol.type) {
    case T.OR:
      return OR;
    case T.AND:
      return AND;
    case T.IS:
      return IS;
    case T.LIKE:
    case T.ILIKE:
    case T.SIMILAR:
    case T.ESCAPE:
      return LIKE;
    case T.AT:
      return TIME_ZONE;
    case T.DOUBLE_COLON:
    case T.DOT:
    case T.LB:
      return SUFFIX;
    default:
      return SYMBOLS[textOf(symbol)] ?? COMPARISON;
  }
}

const integerNode = (value: number): ExprNode => ({ kind: 'literal', type: INT64, value });
const lastTerm = (link: LinkContext): TermContext => link.children[link.children.length - 1] as TermContext;

/** Precedence climbing over the flat chain that the parser gives. */
class Chain {
  readonly #links: readonly LinkContext[];
  readonly #reader: Reader;
  /** The first child is the opening term. */
  #next = 1;

  constructor(context: ExprContext, reader: Reader) {
    this.#links = context.children as LinkContext[];
    this.#reader = reader;
  }

  /** The expression that begins with a term, and goes on while the operators bind more tightly than `floor`. */
  read(term: TermContext, floor: number, prefixes = 0): ExprNode {
    let left = this.#prefixed(term, prefixes);
    while (this.#next < this.#links.length) {
      const link = this.#links[this.#next];
      const precedence = this.#isLambda(link) ? LAMBDA : precedenceOf(link);
      if (precedence <= floor) break;
      this.#next++;
      left = this.#apply(left, link, precedence);
    }
    return left;
  }

  #peek(): number | undefined {
    return this.#next < this.#links.length ? firstToken(this.#links[this.#next]).type : undefined;
  }

  #prefixed({ children }: TermContext, position: number): ExprNode {
    const last = children.length - 1;
    if (position === last) return readPrimary(children[last] as PrimaryContext, this.#reader);
    const term = children[0].parent as TermContext;
    const { type, start: at } = (children[position] as TerminalNode).symbol;
    if (last > MAX_EXPRESSION_DEPTH)
      failAt(at, 'LIMIT', `An expression may be at most ${MAX_EXPRESSION_DEPTH} operators deep`);
    if (type === T.NOT) return { kind: 'not', operand: this.read(term, NOT, position + 1), at };
    const number = firstToken(children[last] as PrimaryContext);
    const hasSuffix = this.#next < this.#links.length && precedenceOf(this.#links[this.#next]) > PRODUCT;
    if (type === T.MINUS && position + 1 === last && number.type === T.NUMBER && !hasSuffix) {
      return numberNode(`-${number.text}`, at, this.#reader.context.settings);
    }
    return { kind: type === T.MINUS ? 'negate' : 'plus', operand: this.read(term, PRODUCT, position + 1), at };
  }

  #apply(operand: ExprNode, link: LinkContext, precedence: number): ExprNode {
    const { symbol } = operatorOf(link);
    const at = placeOf(link);
    const negated = firstToken(link).type === T.NEGATED_;
    const right = (): ExprNode => this.read(lastTerm(link), precedence);
    switch (symbol.type) {
      case T.AND:
      case T.OR: {
        const operands = [operand, right()];
        while (this.#peek() === symbol.type) operands.push(this.read(lastTerm(this.#links[this.#next++]), precedence));
        return { kind: symbol.type === T.AND ? 'and' : 'or', operands, at };
      }
      case T.BETWEEN: {
        const low = right();
        if (this.#peek() !== T.AND) failAt(at, 'SYNTAX', 'BETWEEN needs two bounds, with AND between them');
        return {
          kind: 'between',
          operand,
          low,
          high: this.read(lastTerm(this.#links[this.#next++]), precedence),
          negated,
          at,
        };
      }
      case T.IN:
        return this.#membership(operand, link, negated);
      case T.LIKE:
      case T.ILIKE:
      case T.SIMILAR: {
        const operator = symbol.type === T.LIKE ? 'like' : symbol.type === T.ILIKE ? 'ilike' : 'similar_to';
        const pattern = right();
        const escapeWith =
          this.#peek() === T.ESCAPE ? this.read(lastTerm(this.#links[this.#next++]), precedence) : undefined;
        return { kind: 'like', operator, operand, pattern, escape: escapeWith, negated, at };
      }
      case T.ESCAPE:
        return failAt(at, 'SYNTAX', 'ESCAPE may only follow the pattern of LIKE');
      case T.IS:
        if (link.DISTINCT())
          return { kind: 'binary', operator: link.NOT() ? 'same' : 'distinct', left: operand, right: right(), at };
        return { kind: 'is', operand, test: testOf(link), negated: link.NOT() !== null, at };
      case T.AT:
        return { kind: 'cast', operand, type: timestampType('nanosecond'), zone: right(), at };
      case T.DOUBLE_COLON:
        return castNode(operand, link.type() as TypeContext, false, at, this.#reader);
      case T.DOT:
        return this.#member(operand, link);
      case T.LB:
        return this.#subscript(operand, link);
      default:
        if (precedence === LAMBDA) return lambda(operand, this.read(lastTerm(link), 0), at);
        return precedence === JSON_STEP ? this.#jsonStep(operand, link) : binary(textOf(symbol), operand, right(), at);
    }
  }

  /** The step goes on through arithmetic, as in `j -> n + 1`, unless it is a string: `j ->> 'a' || 'b'`. */
  #jsonStep(operand: ExprNode, link: LinkContext): ExprNode {
    const term = lastTerm(link);
    let step = this.read(term, TIME_ZONE);
    while (firstToken(term).type !== T.STRING && this.#next < this.#links.length) {
      const next = this.#links[this.#next];
      const precedence = precedenceOf(next);
      if (firstToken(next).text === '||' || (precedence !== SUM && precedence !== PRODUCT)) break;
      this.#next++;
      step = this.#apply(step, next, precedence);
    }
    const name = firstToken(link).text === '->' ? 'json_extract' : 'json_extract_string';
    return { kind: 'call', name, args: [operand, step], at: placeOf(link) };
  }

  /** Whether a link is the arrow of a lambda: the first of an argument, after the first, of a function that takes one, or that of COLUMNS. */
  #isLambda(link: LinkContext): boolean {
    const argument = link.parent?.parent;
    if (firstToken(link).text !== '->' || link !== this.#links[1] || !(argument instanceof ArgumentContext))
      return false;
    // argument, arguments, call, primary
    const name = argument.parent?.parent?.parent?.start;
    if (name?.type === T.COLUMNS || name?.type === T.UNPACK_) return true;
    const isFirst = argument === argument.parent?.children[0] && argument.children.length === 1;
    const fn = name && this.#reader.context.functions.find('scalar', unquote(name).toLowerCase());
    return !isFirst && fn?.takesLambda === true;
  }

  #membership(operand: ExprNode, link: LinkContext, negated: boolean): ExprNode {
    const at = placeOf(link);
    const term = lastTerm(link);
    if (firstToken(term).type !== T.LP) {
      // Only `position(a IN b)` has no brackets.
      const set = this.read(term, COMPARISON);
      if (!isInPosition(link)) failAt(set.at, 'SYNTAX', 'IN needs a list or a subquery in brackets');
      return { kind: 'inList', operand, items: [set], at };
    }
    const primary = term.primary();
    const set = readPrimary(primary, this.#reader);
    if (set.kind === 'subquery' && !isInPosition(link)) {
      const any: ExprNode = { kind: 'quantified', operand, operator: '=', quantifier: 'any', set, at };
      return negated ? { kind: 'not', operand: any, at } : any;
    }
    const items = set.kind === 'tuple' && primary.exprs()?.expr().length !== 1 ? set.items : [set];
    if (items.length === 0) failAt(set.at, 'SYNTAX', 'The list of IN cannot be empty');
    return { kind: 'inList', operand, items, negated, at };
  }

  #member(operand: ExprNode, link: LinkContext): ExprNode {
    const token = link.stop as NonNullable<LinkContext['stop']>;
    const name = nameOfToken(token, this.#reader.context.settings);
    if (token.type === T.STAR) {
      if (operand.kind !== 'column') return { kind: 'wildcard', struct: operand, at: operand.at };
      return { kind: 'wildcard', qualifier: operand.path, at: operand.at };
    }
    if (operand.kind !== 'column') return { kind: 'index', operand, index: stringNode(name), at: token.start };
    return {
      ...operand,
      path: [...operand.path, name],
      folded: matchesAnyCase(this.#reader.context.settings) && !isQuoted(token),
    };
  }

  #subscript(operand: ExprNode, link: LinkContext): ExprNode {
    const at = placeOf(link);
    const parts: (ExprNode | undefined)[] = [undefined];
    for (const child of link.children.slice(1, -1)) {
      if ('symbol' in child) parts.push(undefined);
      else parts[parts.length - 1] = readExpr(child as ExprContext, this.#reader);
    }
    const [from, to, stride] = parts;
    if (parts.length === 1 && from) return { kind: 'index', operand, index: from, at };
    if (parts.length === 1 || parts.length > 3) failAt(at, 'SYNTAX', 'Expected [index], [from:to] or [from:to:stride]');
    const args = [
      operand,
      from ?? integerNode(1),
      to ?? integerNode(Number.MAX_SAFE_INTEGER),
      ...(stride ? [stride] : []),
    ];
    return { kind: 'call', name: 'array_slice', args, at };
  }
}

function isInPosition(link: LinkContext): boolean {
  // link, expr, argument, arguments, call, primary
  const primary = link.parent?.parent?.parent?.parent?.parent;
  return primary instanceof PrimaryContext && primary.start?.text?.toLowerCase() === 'position';
}

function testOf(link: LinkContext): IsNode['test'] {
  const last = link.children[link.children.length - 1] as TerminalNode;
  const word = wordOf(last);
  if (word === 'null' || word === 'true' || word === 'false' || word === 'unknown') return word;
  return failAt(last.symbol.start, 'SYNTAX', 'Expected NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM after IS');
}

function lambda(head: ExprNode, body: ExprNode, at: number): ExprNode {
  const parameters = (head.kind === 'tuple' ? head.items : [head]).map((item) =>
    item.kind === 'column' && item.path.length === 1
      ? item.path[0]
      : failAt(at, 'SYNTAX', 'Only the parameters of a lambda may stand before ->'),
  );
  return { kind: 'lambda', parameters, body, at: head.at };
}

function binary(symbol: string, left: ExprNode, right: ExprNode, at: number): ExprNode {
  if (symbol.includes('~~')) {
    return {
      kind: 'like',
      operator: symbol.endsWith('*') ? 'ilike' : 'like',
      operand: left,
      pattern: right,
      negated: symbol[0] === '!',
      at,
    };
  }
  const operator = SYNONYMS[symbol] ?? (symbol as BinaryOperator);
  if (right.kind === 'call' && right.args.length === 1 && ['any', 'some', 'all'].includes(right.name)) {
    if (
      operator === '=' ||
      operator === '<>' ||
      operator === '<' ||
      operator === '<=' ||
      operator === '>' ||
      operator === '>='
    ) {
      return {
        kind: 'quantified',
        operand: left,
        operator,
        quantifier: right.name === 'all' ? 'all' : 'any',
        set: right.args[0],
        at,
      };
    }
  }
  return { kind: 'binary', operator, left, right, at };
}

export function readExpr(context: ExprContext, reader: Reader): ExprNode {
  const term = context.children[0] as TermContext;
  if (context.children.length === 1 && term.children.length === 1)
    return readPrimary(term.children[0] as PrimaryContext, reader);
  return new Chain(context, reader).read(term, 0);
}
