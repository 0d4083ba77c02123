import { conjunction, conjunctsOf } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf } from '../../plan/plan-tree.js';
import { outerReferencesOf } from '../../plan/properties/outer-references.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { graft } from '../subqueries/graft.js';
import { Lifter } from '../subqueries/lifter.js';
import { OuterRows } from '../subqueries/outer-rows.js';

/**
 *     Mark join lateral                    Mark join: u.k = t.k
 *       Scan t                       =>      Scan t
 *       Filter: u.k = t.k                    Scan u
 *         Scan u
 *
 * Turns each lateral join into a plain one, innermost first, after Neumann and Kemper, "Unnesting Arbitrary Queries".
 * The right side is computed once, for all left rows together, and the condition picks each row's part of it.
 */
export const decorrelate: OptimizerRule = {
  name: 'decorrelate',
  needs: ['join'],
  adds: ['filter', 'project', 'aggregate', 'with'],
  rewrite: (root, context) =>
    rewriteUp(root, (plan) => (plan.kind === 'join' && plan.lateral ? unnest(plan, context) : plan)),
};

function unnest({ lateral: _, ...join }: Join, context: RuleContext): LogicalPlan {
  const columns = [...outerReferencesOf(join.right).values()].filter(({ id }) => columnIdsOf(join.left).has(id));
  if (columns.length === 0) return join;
  const outer = new OuterRows(join.left, columns, context);
  const lifter = new Lifter(outer, context);
  const grafted = graft(join, outer, lifter, context);
  if (grafted) return outer.enclose(grafted);
  const { plan: right, predicates } = lifter.lift(join.right);
  const condition = conjunction([...predicates, ...conjunctsOf(join.condition)]);
  return outer.enclose({ ...join, left: outer.plan, right, condition });
}
