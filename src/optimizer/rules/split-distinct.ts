import { exprKey, isVolatile } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan } from '../../plan/plan.js';
import { named, refTo } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

/**
 *     Aggregate: count(DISTINCT x); by k      =>      Aggregate: count(x); by k
 *                                                       Aggregate: by k, x
 *
 * Both are then plain group-bys. Every aggregate of the node must be over the same value, and blind to its repeats.
 */
export const splitDistinct: OptimizerRule = {
  name: 'split_distinct',
  needs: ['aggregate'],
  rewrite: (root, context) => rewriteUp(root, (plan) => (plan.kind === 'aggregate' ? split(plan, context) : plan)),
};

function split(plan: Aggregate, context: RuleContext): LogicalPlan {
  const argument = plan.aggregates.find(({ expr }) => expr.distinct)?.expr.args[0];
  if (!argument || isVolatile(argument)) return plan;
  const fits = plan.aggregates.every(
    ({ expr: { fn, args, distinct, filter } }) =>
      (distinct || fn.ignoresDuplicates) &&
      !fn.ordered &&
      !filter &&
      args.length === 1 &&
      exprKey(args[0]) === exprKey(argument),
  );
  if (!fits) return plan;

  const keys = plan.keys.map(({ field, expr }) => ({ field: { ...field, id: context.newId() }, expr }));
  const value = named(context.newId(), 'value', argument);
  return {
    kind: 'aggregate',
    input: { kind: 'aggregate', input: plan.input, keys: [...keys, value], aggregates: [] },
    keys: plan.keys.map(({ field }, index) => ({ field, expr: refTo(keys[index]) })),
    aggregates: plan.aggregates.map(({ field, expr }) => ({
      field,
      expr: { ...expr, args: [refTo(value)], distinct: false, orderBy: [] },
    })),
  };
}
