import { comparison, exprKey, isVolatile } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan } from '../../plan/plan.js';
import { inputsOf, mapExpressions } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { copyPlan } from '../copy-plan.js';
import { joined, refTo } from '../nodes.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { isCheapToRepeat, share, unshared } from '../sharing.js';
import { distinctValueOf } from './split-distinct.js';

/** Each part is more code to compile, which a small input or a great many parts would not repay. */
const LEAST_ROWS = 2000;
const MOST_PARTS = 16;

/**
 *     Aggregate: count(DISTINCT x), sum(y); by k      =>      Inner join: k IS NOT DISTINCT FROM k
 *                                                               Aggregate: count(DISTINCT x); by k
 *                                                               Aggregate: sum(y); by k
 *
 * All parts group the same rows, so each has every group once. `split_distinct` can then take each part alone.
 */
export const separateDistinct: OptimizerRule = {
  name: 'separate_distinct',
  needs: ['aggregate'],
  adds: ['join', 'with'],
  rewrite: (root, context) =>
    rewriteUp(root, (plan) => {
      if (plan.kind !== 'aggregate' || !plan.aggregates.some(({ expr }) => expr.distinct)) return plan;
      linkReferences(root);
      return separate(plan, context);
    }),
};

/** A stream is not read twice, nor kept: it may be larger than memory. */
const readsStream = (plan: LogicalPlan): boolean =>
  plan.kind === 'scan' ? plan.source.kind === 'stream' : inputsOf(plan).some(readsStream);

function separate(plan: Aggregate, context: RuleContext): LogicalPlan {
  const parts = new Map<string, Aggregate['aggregates'][number][]>();
  const values = plan.aggregates.map(({ expr }) => distinctValueOf(expr));
  const valueKeys = values.map((value) => (value ? exprKey(value) : ''));
  const distinctKeys = new Set(valueKeys.filter((_, index) => plan.aggregates[index].expr.distinct));
  for (const [index, aggregate] of plan.aggregates.entries()) {
    const key = distinctKeys.has(valueKeys[index]) ? valueKeys[index] : '';
    if (!parts.get(key)?.push(aggregate)) parts.set(key, [aggregate]);
  }
  if (parts.size < 2 || parts.size > MOST_PARTS || plan.keys.some(({ expr }) => isVolatile(expr))) return plan;
  if (readsStream(plan.input) || estimateRows(plan.input) < LEAST_ROWS) return plan;

  const shared = isCheapToRepeat(plan.input) ? unshared(plan.input) : share(plan.input, 'grouped', context);
  const [first, ...others] = parts.values();
  let result: LogicalPlan = { ...plan, input: shared.plan, aggregates: first };
  for (const aggregates of others) {
    const copy = copyPlan(shared.plan, context);
    const keys = plan.keys.map(({ field, expr }) => ({ field: { ...field, id: context.newId() }, expr }));
    const part = mapExpressions({ kind: 'aggregate', input: copy.plan, keys, aggregates }, (expr) =>
      substitute(expr, copy.columns),
    );
    const condition = keys.map((key, index) => comparison('same', refTo(plan.keys[index]), refTo(key)));
    result = joined('inner', result, part, condition);
  }
  return shared.enclose(result);
}
