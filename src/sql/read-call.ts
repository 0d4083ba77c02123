import type { CallNode, ExprNode, FrameBoundNode, FrameNode, SortNode, WindowNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import { INT64 } from '../types/sql-type.js';
import {
  type ArgumentContext,
  type CallContext,
  type FrameBoundContext,
  type FrameContext,
  type OrderByContext,
  type SortItemContext,
  type SortOrderContext,
  SqlParser as T,
  type WindowContext,
} from './generated/SqlParser.js';
import { firstToken, nameOfToken, placeOf, readName, stringNode, textOf, unquote, wordOf } from './lexemes.js';
import { readExpr } from './precedence.js';
import { withOptions } from './read-items.js';
import { continueSubquery, keysOf, readExprs, readSubquery } from './read-primary.js';
import type { Reader } from './reader.js';

export function readSortOrder(context: SortOrderContext): Omit<SortNode, 'expr'> {
  const nulls = context.WORD();
  return { ascending: !context.DESC(), nullsFirst: nulls ? wordOf(nulls) === 'first' : undefined };
}

export const readSortItem = (context: SortItemContext, reader: Reader): SortNode => ({
  expr: readExpr(context.expr(), reader),
  ...readSortOrder(context.sortOrder()),
});

export function readSortItems(context: OrderByContext | null | undefined, reader: Reader): SortNode[] | undefined {
  if (context?.ALL()) failAt(placeOf(context), 'SYNTAX', 'ORDER BY ALL may only order a query');
  return context?.sortItem().map((item) => readSortItem(item, reader));
}

function readBound(context: FrameBoundContext, side: 'preceding' | 'following', reader: Reader): FrameBoundNode {
  if (context.CURRENT()) return { kind: 'current' };
  const kind = context.PRECEDING() ? 'preceding' : 'following';
  const offset = context.expr();
  const unit = context.WORD();
  if (offset && unit)
    return { kind, offset: stringNode(`${unquote(firstToken(offset))} ${wordOf(unit)}`, placeOf(offset)) };
  if (offset) return { kind, offset: readExpr(offset, reader) };
  if (kind === side) return { kind: 'unbounded' };
  return failAt(
    placeOf(context),
    'PLAN',
    `A window frame cannot ${side === 'preceding' ? 'start' : 'end'} at UNBOUNDED ${kind.toUpperCase()}`,
  );
}

function readFrame(context: FrameContext, reader: Reader): FrameNode {
  const [start, end] = context.frameBound();
  return {
    units: textOf(firstToken(context)).toLowerCase() as FrameNode['units'],
    start: readBound(start, 'preceding', reader),
    end: end ? readBound(end, 'following', reader) : { kind: 'current' },
  };
}

export function readWindow(context: WindowContext, reader: Reader): WindowNode {
  const baseName = context.bareName();
  const name = baseName && readName(baseName, reader.context.settings);
  const base =
    name === null ? {} : (reader.windows?.get(name) ?? failAt(placeOf(context), 'PLAN', `No window named '${name}'`));
  const [partitions, order, frame] = [context.exprs(), context.orderBy(), context.frame()];
  if ((partitions && base.partitionBy) || (order && base.orderBy)) {
    failAt(placeOf(context), 'PLAN', `The keys of the window '${name}' cannot be replaced`);
  }
  return {
    partitionBy: partitions ? readExprs(partitions, reader) : base.partitionBy,
    orderBy: readSortItems(order, reader) ?? base.orderBy,
    frame: frame ? readFrame(frame, reader) : base.frame,
  };
}

interface Argument {
  readonly value: ExprNode;
  /** `name => value` */
  readonly name?: string;
  /** `value AS label` */
  readonly label?: string;
}

export function readArgument(context: ArgumentContext, reader: Reader): Argument {
  const [first, second] = context.expr();
  const { settings } = reader.context;
  if (second) {
    if (first.start !== first.stop) failAt(placeOf(first), 'SYNTAX', 'Expected the name of a parameter');
    return { value: readExpr(second, reader), name: readName(first, settings) };
  }
  const value = withOptions(readExpr(first, reader), context.wildcardOption(), reader);
  return context.AS() && context.stop ? { value, label: nameOfToken(context.stop, settings) } : { value };
}

const TRIMS: Readonly<Record<string, string>> = { both: 'btrim', leading: 'ltrim', trailing: 'rtrim' };

/** The calls that SQL writes with keywords between their arguments. */
function keywordCall(name: string, context: CallContext, args: readonly ExprNode[]): Pick<CallNode, 'name' | 'args'> {
  const separators = context.arguments()?._separators ?? [];
  const keywords = separators.filter(({ type }) => type !== T.COMMA);
  const form = `${name} ${keywords.map((token) => textOf(token).toLowerCase()).join(' ')}`;
  const [first, second] = args;
  const side = context.TRIM_SIDE_();
  const trim = TRIMS[side ? wordOf(side) : 'both'];
  if (keywords.length === separators.length) {
    switch (form) {
      case 'extract from':
        return {
          name: 'date_part',
          args: [first.kind === 'column' ? stringNode(first.path.join('.').toUpperCase(), first.at) : first, second],
        };
      case 'substring from':
      case 'substr from':
      case 'substring from for':
      case 'substr from for':
        return { name: 'substr', args };
      case 'substring for':
      case 'substr for':
        return { name: 'substr', args: [first, { kind: 'literal', type: INT64, value: 1 }, second] };
      case 'overlay placing from':
      case 'overlay placing from for':
        return { name, args };
      case 'trim from':
        return { name: trim, args: [second, first] };
      case 'position ':
        if (first?.kind === 'inList') return { name: 'strpos', args: [first.items[0], first.operand] };
    }
  }
  if (keywords.length > 0)
    failAt(keywords[0].start, 'SYNTAX', `Did not expect '${keywords[0].text}' among the arguments of ${name}`);
  return { name: side ? trim : name, args };
}

function readArguments(context: CallContext, reader: Reader): Argument[] {
  const query = context.bareQuery();
  if (query) return [{ value: readSubquery(query, reader) }];
  return (context.arguments()?.argument() ?? []).map((argument) => readArgument(argument, reader));
}

export function readCall(name: string, context: CallContext, at: number, reader: Reader): ExprNode {
  let given = readArguments(context, reader);
  const tail = context.queryTail();
  // An ORDER BY alone orders the rows of an aggregate. Anything more continues a query in brackets.
  const continues = tail !== null && tail.children.length > (tail.orderBy() ? 1 : 0);
  if (continues)
    given = [
      {
        value: continueSubquery(
          given.map(({ value }) => value),
          tail,
          reader,
        ),
      },
    ];
  const treatment = context.NULL_TREATMENT_();
  const args = given.map(({ value }) => value);
  if (name === 'exists') {
    const [subquery] = args;
    if (args.length !== 1 || subquery.kind !== 'subquery') return failAt(at, 'SYNTAX', 'EXISTS needs a subquery');
    return { kind: 'exists', plan: subquery.plan, at };
  }
  if (name === 'columns' && !reader.context.functions.find('scalar', name)) {
    if (args.length !== 1) failAt(at, 'SYNTAX', 'COLUMNS takes one argument');
    return { kind: 'columns', choice: args[0], at };
  }
  if (name === 'rollup' || name === 'cube') return { kind: 'groupingSets', form: name, sets: args.map(keysOf), at };
  if (given.some(({ label }) => label !== undefined)) {
    if (name !== 'struct') failAt(at, 'SYNTAX', `Did not expect AS among the arguments of ${name}`);
    const named = given.flatMap(({ value, label }, index) => [stringNode(label ?? `c${index}`), value]);
    return { kind: 'call', name: 'named_struct', args: named, at };
  }
  const [filter, over] = [context.expr(), context.window()];
  return {
    kind: 'call',
    ...keywordCall(name, context, args),
    argumentNames: given.some((argument) => argument.name !== undefined)
      ? given.map((argument) => argument.name)
      : undefined,
    distinct: context.DISTINCT() !== null,
    filter: filter ? readExpr(filter, reader) : undefined,
    orderBy: continues ? undefined : readSortItems(tail?.orderBy(), reader),
    withinGroup: readSortItems(context.orderBy(), reader),
    ignoreNulls: treatment ? wordOf(treatment) === 'ignore' : context.NULLS(0) ? context.IGNORE() !== null : undefined,
    over: over ? readWindow(over, reader) : undefined,
    at,
  };
}
