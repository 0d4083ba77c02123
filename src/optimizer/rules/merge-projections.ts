import type { ColumnId, Expr } from '../../plan/expr.js';
import { isVolatile, operandsOf } from '../../plan/expr-tree.js';
import type { LogicalPlan, Project } from '../../plan/plan.js';
import { definitionsOf } from '../../plan/properties/definitions.js';
import { rewriteUp, sizeOf, substitute } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/** Keeps expressions shallow, however long the chain of projections is. */
const LARGEST_INLINED = 64;

/**
 *     Project: y * 2                 =>      Project: (x + 1) * 2
 *       Project: x + 1 AS y
 *
 * Only where nothing would be computed twice.
 */
export const mergeProjections: OptimizerRule = {
  name: 'merge_projections',
  rewrite: (root) => rewriteUp(root, (plan) => (plan.kind === 'project' ? merge(plan) : plan)),
};

function merge(outer: Project): LogicalPlan {
  const inner = outer.input;
  if (inner.kind !== 'project') return outer;
  const definitions = definitionsOf(inner);
  const inlined = new Set<ColumnId>();
  const canInline = (expr: Expr, repeats: boolean): boolean => {
    if (expr.kind !== 'column')
      return operandsOf(expr).every((part) => canInline(part, repeats || expr.kind === 'lambda'));
    const definition = definitions.get(expr.id);
    if (!definition || definition.kind === 'column' || definition.kind === 'literal') return true;
    if (repeats || inlined.has(expr.id) || isVolatile(definition)) return false;
    inlined.add(expr.id);
    return true;
  };
  const fits = ({ expr }: { readonly expr: Expr }): boolean =>
    canInline(expr, false) && (expr.kind === 'column' || sizeOf(substitute(expr, definitions)) <= LARGEST_INLINED);
  if (!outer.columns.every(fits)) return outer;
  return {
    ...inner,
    columns: outer.columns.map(({ field, expr }) => ({ field, expr: substitute(expr, definitions) })),
  };
}
