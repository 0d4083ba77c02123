import type { OptimizerRule as PlanRule } from '../../optimizer/rule.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { fail } from '../../runtime/errors.js';
import { userCodeError } from '../../runtime/user-code.js';
import { sameType } from '../../types/type-name.js';
import { requireFunction, requireObject, requireText } from '../arguments.js';
import { toPlan } from '../plan-like.js';
import { mapNodes, nodesOf } from '../plan-rewrite.js';

/** Rewrites plans before the built-in rules do. */
export interface OptimizerRule {
  readonly name: string;
  /**
   * Is called once for each node, those of subqueries too, from the bottom up. It gives a plan with the same columns
   * to stand in the node's place, or nothing to keep the node. A column that it adds takes its id from `newId`.
   */
  rewrite(node: LogicalPlan, context: { newId(): number }): LogicalPlan | undefined;
}

const idsIn = (plan: LogicalPlan): Set<number> =>
  new Set(nodesOf(plan).flatMap((node) => fieldsOf(node).map(({ id }) => id)));

/** Operators above the node read its columns by id, and an id must mean one column in the whole plan. */
function requireFit(rule: OptimizerRule, node: LogicalPlan, replacement: LogicalPlan, taken: Set<number>): void {
  const [before, after] = [fieldsOf(node), fieldsOf(replacement)];
  const keepsColumns =
    before.length === after.length &&
    before.every(({ id, type, nullable }, index) => {
      return id === after[index].id && sameType(type, after[index].type) && (nullable || !after[index].nullable);
    });
  if (!keepsColumns) fail('PLAN', `The rule '${rule.name}' changed the columns of a ${node.kind} node`);
  const own = idsIn(node);
  for (const id of idsIn(replacement)) {
    if (own.has(id)) continue;
    if (taken.has(id)) fail('PLAN', `The rule '${rule.name}' added a column with the id ${id}, which is taken`);
    taken.add(id);
  }
}

/** @internal */
export function adaptRule(rule: OptimizerRule): PlanRule {
  const name = requireText('The name of a rule', requireObject('A rule', rule).name);
  requireFunction('rewrite', rule.rewrite);
  return {
    name,
    rewrite(plan, { newId }) {
      const taken = idsIn(plan);
      return mapNodes(plan, (node) => {
        try {
          const replacement = toPlan(rule.rewrite(node, { newId }) ?? node);
          if (replacement !== node) requireFit(rule, node, replacement, taken);
          return replacement;
        } catch (error) {
          throw userCodeError(`The rule '${name}'`, error);
        }
      });
    },
  };
}
