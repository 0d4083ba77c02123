import type { Expr } from '../../plan/expr.js';
import { comparison, conjunctsOf, TRUE } from '../../plan/expr-tree.js';
import type { Filter, Join, LogicalPlan, Project, Unnest } from '../../plan/plan.js';
import { columnIdsOf } from '../../plan/plan-tree.js';
import { restoreEmptyGroups } from '../empty-groups.js';
import { extended, filtered, not } from '../nodes.js';
import type { RuleContext } from '../rule.js';
import type { Lifter } from './lifter.js';
import type { OuterRows } from './outer-rows.js';

/**
 * A right side that starts from exactly one row (no FROM, or an aggregate without keys) needs no join with the outer
 * values: that row is added to each left row, and the operators above it work on the result.
 */
export function graft(join: Join, outer: OuterRows, lifter: Lifter, context: RuleContext): LogicalPlan | undefined {
  const steps: (Project | Filter | Unnest)[] = [];
  let base = join.right;
  while (base.kind === 'project' || (join.type === 'inner' && (base.kind === 'filter' || base.kind === 'unnest'))) {
    steps.unshift(base);
    base = base.input;
  }
  const pads = join.type === 'left' || join.type === 'single' || join.type === 'full';
  if (pads && conjunctsOf(join.condition).length > 0) return undefined;

  let plan: LogicalPlan;
  if (base.kind === 'values' && base.rows.length === 1) {
    const [row] = base.rows;
    plan = extended(
      outer.plan,
      base.fields.map((field, index) => ({ field, expr: row[index] })),
    );
  } else if (base.kind === 'aggregate' && base.keys.length === 0) {
    const grouped = lifter.group(base);
    plan = restoreEmptyGroups(outer.plan, grouped.plan, grouped.predicates, context);
  } else {
    return undefined;
  }

  for (const step of steps) {
    const given = columnIdsOf(plan);
    plan =
      step.kind === 'project'
        ? extended(
            plan,
            step.columns.filter(({ field }) => !given.has(field.id)),
          )
        : { ...step, input: plan };
  }
  const matches: Expr = comparison('same', join.condition, TRUE);
  if (join.marker) return extended(plan, [{ field: join.marker, expr: matches }]);
  return filtered(plan, join.type === 'anti' ? [not(matches)] : conjunctsOf(join.condition));
}
