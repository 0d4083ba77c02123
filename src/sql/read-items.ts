import type { AliasNode, ExprNode, WildcardNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import type { SelectItemContext, SelectItemsContext, WildcardOptionContext } from './generated/SqlParser.js';
import { columnNode, firstToken, nameOfToken, placeOf } from './lexemes.js';
import { readExpr } from './precedence.js';
import type { Reader } from './reader.js';

export const readItems = (context: SelectItemsContext | null | undefined, reader: Reader): ExprNode[] =>
  context?.selectItem().map((item) => readItem(item, reader)) ?? [];

const requireAlias = (node: ExprNode): AliasNode =>
  node.kind === 'alias' ? node : failAt(node.at, 'SYNTAX', 'Expected AS and a name');

/** `old AS new, ...` */
export function readRenames(context: SelectItemsContext | null, reader: Reader): NonNullable<WildcardNode['rename']> {
  return readItems(context, reader)
    .map(requireAlias)
    .map(({ operand, name }) => ({
      column: operand.kind === 'column' ? operand : failAt(operand.at, 'SYNTAX', 'Expected a column'),
      name,
    }));
}

/** `* EXCLUDE (...) REPLACE (...) RENAME (...)` */
export function withOptions(wildcard: ExprNode, options: readonly WildcardOptionContext[], reader: Reader): ExprNode {
  if (options.length === 0) return wildcard;
  if (wildcard.kind !== 'wildcard')
    return failAt(placeOf(options[0]), 'SYNTAX', `Only * may stand before ${options[0].start?.text}`);
  const paths = options.flatMap((option) => option.objectName());
  return {
    ...wildcard,
    exclude: paths.map((path) => columnNode(path.name().map(firstToken), reader.context.settings)),
    replace: options.flatMap((option) =>
      option.REPLACE() ? readItems(option.selectItems(), reader).map(requireAlias) : [],
    ),
    rename: options.flatMap((option) => (option.RENAME() ? readRenames(option.selectItems(), reader) : [])),
  };
}

export function readItem(context: SelectItemContext, reader: Reader): ExprNode {
  let node = readExpr(context.expr(), reader);
  if (
    node.kind === 'like' &&
    node.operator === 'ilike' &&
    node.operand.kind === 'wildcard' &&
    node.pattern.kind === 'literal'
  ) {
    node = { ...node.operand, pattern: String(node.pattern.value) };
  }
  if (context.children.length === 1) return node;
  node = withOptions(node, context.wildcardOption(), reader);
  if (!context.stop || !(context.AS() || context.bareName())) return node;
  if (node.kind === 'wildcard') failAt(context.stop.start, 'SYNTAX', '* cannot have an alias');
  return {
    kind: 'alias',
    operand: node,
    name: nameOfToken(context.stop, reader.context.settings),
    at: placeOf(context),
  };
}
