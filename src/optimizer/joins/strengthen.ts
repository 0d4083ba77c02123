import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, conjunctsOf, FALSE, TRUE } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan, Named } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf } from '../../plan/plan-tree.js';
import { type PlanColumn, passedFrom } from '../../plan/properties/definitions.js';
import { readsAny } from '../../plan/properties/equalities.js';
import { rejectsNulls } from '../../plan/properties/nullability.js';
import { simplify } from '../expressions/simplify.js';
import { extended, isNull, not, nullFor } from '../nodes.js';
import { substitute } from '../rewrite.js';

/**
 * Gives a join the cheapest type that the filter above it allows, and hands both on to `proceed`.
 *
 *     Filter: b.x > 0       over a left or full join   =>   the rows without a `b` go, so it does not keep them
 *     Filter: b.k IS NULL   over a left join on b.k    =>   anti join
 *     Filter: marker        over a mark join           =>   semi join, or anti join for NOT marker
 */
export function strengthen(
  join: Join,
  conjuncts: readonly Expr[],
  proceed: (join: Join, conjuncts: readonly Expr[]) => LogicalPlan,
): LogicalPlan {
  const needs = (side: LogicalPlan): boolean =>
    conjuncts.some((conjunct) => rejectsNulls(conjunct, (id) => columnIdsOf(side).has(id)));

  /** The columns that the new join lacks have one value in the rows that remain. */
  const narrow = (type: 'semi' | 'anti', constants: readonly Named<Expr>[]): LogicalPlan => {
    const values = new Map(constants.map(({ field, expr }) => [field.id, expr]));
    const rest = conjuncts.flatMap((conjunct) =>
      readsAny(conjunct, values) ? conjunctsOf(simplify(substitute(conjunct, values))) : [conjunct],
    );
    const { marker: _, ...plain } = join;
    return extended(proceed({ ...plain, type }, rest), constants);
  };

  if (join.type === 'full') {
    if (needs(join.left)) return strengthen({ ...join, type: 'left' }, conjuncts, proceed);
    if (needs(join.right)) return proceed({ ...join, type: 'left', left: join.right, right: join.left }, conjuncts);
  } else if (join.type === 'left') {
    if (needs(join.right)) return proceed({ ...join, type: 'inner' }, conjuncts);
    if (conjuncts.some((conjunct) => meansUnmatched(conjunct, join))) {
      return narrow('anti', fieldsOf(join.right).map(nullFor));
    }
  } else if (join.marker) {
    const field = join.marker;
    const isMarker = (expr: Expr): boolean => expr.kind === 'column' && expr.id === field.id;
    if (conjuncts.some(isMarker)) return narrow('semi', [{ field, expr: TRUE }]);
    if (conjuncts.some((conjunct) => conjunct.kind === 'not' && isMarker(conjunct.operand))) {
      return narrow('anti', [{ field, expr: FALSE }]);
    }
  }
  return proceed(join, conjuncts);
}

function meansUnmatched(conjunct: Expr, join: Join): boolean {
  if (conjunct.kind !== 'isNull' || conjunct.operand.kind !== 'column') return false;
  const { id } = conjunct.operand;
  return columnIdsOf(join.right).has(id) && rejectsNulls(join.condition, (other) => other === id);
}

/**
 * `x IS NOT NULL` for the columns of a join's side that an outer join within it pads, and that the condition needs.
 * Pushed into that side, they make the outer join an inner one.
 */
export function paddingRejectedBy(conjuncts: readonly Expr[], side: LogicalPlan): Expr[] {
  const needs = (id: ColumnId): boolean =>
    conjuncts.some((conjunct) => columnsOf(conjunct).has(id) && rejectsNulls(conjunct, (other) => other === id));
  return fieldsOf(side)
    .filter(({ id }) => needs(id) && isPadded({ plan: side, id }))
    .map((field) => not(isNull(columnRef(field))));
}

function isPadded({ plan, id }: PlanColumn): boolean {
  if (plan.kind === 'limit' || plan.kind === 'window') return false;
  if (plan.kind === 'join' && (plan.type === 'full' || (plan.type === 'left' && columnIdsOf(plan.right).has(id))))
    return true;
  const below = passedFrom(plan, id);
  return below !== undefined && isPadded(below);
}
