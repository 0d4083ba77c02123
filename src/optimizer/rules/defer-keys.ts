import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan, Named } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { determinedBy } from '../../plan/properties/keys.js';
import { isPure } from '../expressions/junctions.js';
import { groupsExactly, named, passed, refTo } from '../nodes.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

/**
 *     Aggregate: by item.id, upper(item.name)      =>      Project: item.id, upper(item.name)
 *                                                            Aggregate: by item.id, item.name
 *
 * A key that the other keys determine splits no group, so it is computed once for each group. The columns that it
 * reads cost nothing as keys: the row of a table stands for all its columns where one of them is unique.
 */
export const deferKeys: OptimizerRule = {
  name: 'defer_keys',
  needs: ['aggregate'],
  rewrite: (root, context) => rewriteUp(root, (plan) => (plan.kind === 'aggregate' ? defer(plan, context) : plan)),
};

function defer(plan: Aggregate, context: RuleContext): LogicalPlan {
  const plain = plan.keys.flatMap(({ expr }) => (expr.kind === 'column' && groupsExactly(expr.type) ? [expr.id] : []));
  if (plain.length === 0 || plan.keys.every(({ expr }) => expr.kind === 'column')) return plan;
  const determined = determinedBy(plan.input, plain, context.trustFacts);
  const fields = fieldsOf(plan.input).filter(({ id, type }) => determined.has(id) && groupsExactly(type));
  const deferred = plan.keys.filter(
    ({ expr }) =>
      expr.kind !== 'column' &&
      isPure(expr) &&
      [...columnsOf(expr)].every((id) => fields.some((field) => field.id === id)),
  );
  if (deferred.length === 0) return plan;

  const keys = plan.keys.filter((key) => !deferred.includes(key));
  const grouped = new Map<ColumnId, Expr>();
  for (const field of fields) {
    if (!deferred.some(({ expr }) => columnsOf(expr).has(field.id))) continue;
    let key = keys.find(({ expr }) => expr.kind === 'column' && expr.id === field.id);
    if (!key) {
      key = named(context.newId(), field.name, columnRef(field));
      keys.push(key);
    }
    grouped.set(field.id, refTo(key));
  }
  const columns = fieldsOf(plan).map((field): Named<Expr> => {
    const key = deferred.find((other) => other.field === field);
    return key ? { field, expr: substitute(key.expr, grouped) } : passed(field);
  });
  return { kind: 'project', input: { ...plan, keys }, columns };
}
