// `SELECT a + 1 AS b, b * 2 FROM t WHERE b > 0`: an alias stands for its expression, which is bound again at each use.

import { fail } from '../../runtime/errors.js';
import type { Expr } from '../expr.js';
import { isVolatile } from '../expr-tree.js';
import { MAX_ALIAS_USES } from '../limits.js';
import type { LogicalPlan } from '../plan.js';
import { expressionsOf } from '../plan-tree.js';
import { bindExpr } from './bind-expr.js';
import type { AliasNode, ColumnNode, ExprNode } from './expr-node.js';
import { replaceLeaves } from './renumber.js';
import type { Scope } from './scope.js';

export interface Aliases {
  readonly items: readonly ExprNode[];
  /** Only the items before this position are in sight. */
  readonly before: number;
  readonly uses: { count: number };
}

export const aliasesOf = (items: readonly ExprNode[]): Aliases | undefined =>
  items.some(({ kind }) => kind === 'alias') ? { items, before: items.length, uses: { count: 0 } } : undefined;

function positionOf({ items, before }: Aliases, { path: [name], folded }: ColumnNode): number {
  const last = (matches: (alias: string) => boolean): number =>
    items.findLastIndex((item, position) => position < before && item.kind === 'alias' && matches(item.name));
  const exact = last((alias) => alias === name);
  return exact >= 0 || !folded ? exact : last((alias) => alias.toLowerCase() === name.toLowerCase());
}

function varies(expr: Expr): boolean {
  let found = isVolatile(expr);
  const inspect = (node: LogicalPlan): LogicalPlan => {
    found ||= expressionsOf(node).some(isVolatile);
    return node;
  };
  replaceLeaves(expr, (leaf) => leaf, inspect);
  return found;
}

/** The expression of the alias that a path begins with, in this query or in one around it. */
export function bindReusedAlias(node: ColumnNode, scope: Scope): Expr | undefined {
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    const { aliases } = level;
    const before = aliases ? positionOf(aliases, node) : -1;
    if (!aliases || before < 0) continue;
    if (++aliases.uses.count > MAX_ALIAS_USES) {
      fail('LIMIT', `The aliases of a select list may be used at most ${MAX_ALIAS_USES} times, also within each other`);
    }
    const { operand, name } = aliases.items[before] as AliasNode;
    const expr = bindExpr(operand, {
      ...level,
      aliases: { ...aliases, before },
      repetition: undefined,
      // The parameters of a lambda around the use keep their ids, but do not hide the alias's columns.
      lambdaParameters: level.lambdaParameters?.map(([, parameter]) => ['', parameter]),
    });
    if (varies(expr)) {
      fail('PLAN', `The alias '${name}' would have another value each time it is used. Compute it in a subquery.`);
    }
    if (level !== scope) level.onCorrelation?.();
    return node.path.length === 1 || ['struct', 'map'].includes(expr.type.kind) ? expr : undefined;
  }
  return undefined;
}
