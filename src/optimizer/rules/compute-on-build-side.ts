import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnsOf, exprKey, mapOperands, someExpr } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan, Named } from '../../plan/plan.js';
import { columnIdsOf, mapExpressions } from '../../plan/plan-tree.js';
import { linkReferences, passedFrom } from '../../plan/properties/definitions.js';
import { readsOnly } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { isPure } from '../expressions/junctions.js';
import { extended, named, refTo } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

const LEAST_MATCHES_PER_ROW = 4;

/**
 *     Aggregate: by upper(d.name)          Aggregate: by computed
 *       Inner join                   =>      Inner join
 *         Scan facts                           Scan facts
 *         Scan d                               Project: upper(d.name) AS computed, of Scan d
 *
 * Work on text that reads only a join's small side is done once for each of its rows. It then sees rows that match
 * nothing, so it must not fail. It passes no join that pads that side, as it would miss the padding.
 */
export const computeOnBuildSide: OptimizerRule = {
  name: 'compute_on_build_side',
  needs: ['join'],
  rewrite(root, context) {
    linkReferences(root);
    return rewriteUp(root, (plan) => {
      if ((plan.kind !== 'aggregate' && plan.kind !== 'project') || plan.input.kind !== 'join') return plan;
      let input: LogicalPlan = plan.input;
      const mostRows = estimateRows(input) / LEAST_MATCHES_PER_ROW;
      const moved = new Map<string, Expr>();
      const visit = (expr: Expr): Expr => {
        if (!worksOnText(expr) || expr.kind === 'lambda') return expr;
        if (!moved.has(exprKey(expr))) {
          const placed = columnsOf(expr).size > 0 && isPure(expr) && place(input, expr, mostRows, context);
          if (!placed) return mapOperands(expr, visit);
          input = placed.plan;
          moved.set(exprKey(expr), placed.column);
        }
        return moved.get(exprKey(expr)) as Expr;
      };
      const rewritten = mapExpressions(plan, visit);
      return rewritten === plan ? plan : ({ ...rewritten, input } as LogicalPlan);
    });
  },
};

/** Arithmetic is cheaper to repeat than to keep. */
const worksOnText = (expr: Expr): boolean =>
  expr.kind !== 'column' && someExpr(expr, (part) => part.type.kind === 'string' && columnsOf(part).size > 0);

function adding(plan: LogicalPlan, column: Named<Expr>): LogicalPlan {
  const isPassed = (id: ColumnId): boolean => passedFrom(plan, id)?.id === id;
  if (plan.kind !== 'project' || ![...columnsOf(column.expr)].every(isPassed)) return extended(plan, [column]);
  return { ...plan, columns: [...plan.columns, column] };
}

function place(
  plan: LogicalPlan,
  expr: Expr,
  mostRows: number,
  context: RuleContext,
): { plan: Join; column: Expr } | undefined {
  if (plan.kind !== 'join' || plan.type === 'full') return undefined;
  const side = readsOnly(expr, columnIdsOf(plan.left)) ? 'left' : 'right';
  if (side === 'right' && (plan.type !== 'inner' || !readsOnly(expr, columnIdsOf(plan.right)))) return undefined;
  if (side === (plan.build ?? 'right') && estimateRows(plan[side]) <= mostRows) {
    const computed = named(context.newId(), 'computed', expr);
    return { plan: { ...plan, [side]: adding(plan[side], computed) }, column: refTo(computed) };
  }
  const below = place(plan[side], expr, mostRows, context);
  return below && { plan: { ...plan, [side]: below.plan }, column: below.column };
}
