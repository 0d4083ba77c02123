import type { AggregateExpr, Expr } from '../../plan/expr.js';
import { exprKey, isVolatile, literal } from '../../plan/expr-tree.js';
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

/** The value whose different occurrences are all that an aggregate needs to see, if there is one. */
export function distinctValueOf({ fn, args, distinct, filter }: AggregateExpr): Expr | undefined {
  if (!(distinct || fn.ignoresDuplicates) || fn.ordered || args.length !== 1) return undefined;
  if (filter && fn.nulls === 'handled') return undefined;
  const [result] = args;
  const { type } = result;
  const value: Expr = filter
    ? { kind: 'case', type, branches: [{ when: filter, result }], otherwise: literal(null, type) }
    : result;
  return isVolatile(value) ? undefined : value;
}

function split(plan: Aggregate, context: RuleContext): LogicalPlan {
  if (!plan.aggregates.some(({ expr }) => expr.distinct)) return plan;
  const [argument, ...others] = plan.aggregates.map(({ expr }) => distinctValueOf(expr));
  if (!argument || others.some((other) => !other || exprKey(other) !== exprKey(argument))) return plan;

  const keys = plan.keys.map(({ field, expr }) => ({ field: { ...field, id: context.newId() }, expr }));
  const value = named(context.newId(), 'value', argument);
  return {
    kind: 'aggregate',
    input: { kind: 'aggregate', input: plan.input, keys: [...keys, value], aggregates: [] },
    keys: plan.keys.map(({ field }, index) => ({ field, expr: refTo(keys[index]) })),
    aggregates: plan.aggregates.map(({ field, expr }) => ({
      field,
      expr: { ...expr, args: [refTo(value)], distinct: false, filter: undefined, orderBy: [] },
    })),
  };
}
