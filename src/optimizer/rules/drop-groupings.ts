import { BUILT_IN } from '../../functions/registry.js';
import type { AggregateExpr, Expr } from '../../plan/expr.js';
import { literal } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan, Named } from '../../plan/plan.js';
import { isUniqueOn } from '../../plan/properties/keys.js';
import { sameType } from '../../types/type-name.js';
import { isPure } from '../expressions/junctions.js';
import { groupsExactly } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Aggregate: sum(total), count(*); by c.id, c.name     =>      Project: c.id, c.name, total, 1
 *
 * Where no two rows have the same keys, each row is a group. Keys must be of types that grouping leaves as they are: it
 * would turn the float -0 into 0.
 */
export const dropGroupings: OptimizerRule = {
  name: 'drop_groupings',
  needs: ['aggregate'],
  rewrite: (root, { trustFacts }) =>
    rewriteUp(root, (plan) => (plan.kind === 'aggregate' && ungrouped(plan, trustFacts)) || plan),
};

function ungrouped({ input, keys, aggregates }: Aggregate, trustFacts: boolean): LogicalPlan | undefined {
  if (keys.length === 0 || !keys.every(({ expr }) => groupsExactly(expr.type) && isPure(expr))) return undefined;
  const columns: Named<Expr>[] = [...keys];
  for (const { field, expr } of aggregates) {
    const value = ofOneRow(expr);
    if (!value) return undefined;
    columns.push({ field, expr: value });
  }
  const ids = keys.flatMap(({ expr }) => (expr.kind === 'column' ? [expr.id] : []));
  return isUniqueOn(input, ids, trustFacts) ? { kind: 'project', input, columns } : undefined;
}

/** An aggregate's value over one row. A sum that changes its type, or is of floats, is not just that row's value. */
function ofOneRow({ fn, args, type, filter }: AggregateExpr): Expr | undefined {
  if (filter || BUILT_IN.find('aggregate', fn.name) !== fn) return undefined;
  if (fn.name === 'count') return args.length === 0 ? literal(1, type) : undefined;
  const isKept = ['min', 'max', 'sum'].includes(fn.name) && groupsExactly(type) && sameType(args[0].type, type);
  return isKept && isPure(args[0]) ? args[0] : undefined;
}
