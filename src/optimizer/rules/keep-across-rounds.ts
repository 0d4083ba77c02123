import { isVolatile } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';
import { expressionsOf, inputsOf, mapInputs } from '../../plan/plan-tree.js';
import { splitCondition } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import type { OptimizerRule } from '../rule.js';

/** A larger side may have to spill, and is then built anew in each round. It is better left to be scanned. */
const MOST_KEPT_ROWS = 8_000_000;

/**
 *     Recursive r                        Recursive r
 *       ...                                ...
 *       Inner join               =>        Inner join; build left, once
 *         Scan edges                         Scan edges
 *         Reference r                        Reference r
 *
 * In a recursion's step, a join builds the side that is the same in every round, and keeps it. A round then costs
 * what its own rows do. That side must read nothing that the step defines, and nothing volatile.
 */
export const keepAcrossRounds: OptimizerRule = {
  name: 'keep_across_rounds',
  needs: ['recursive'],
  rewrite: (root) => visit(root, undefined),
};

/** `varying` holds the ids of the innermost recursion, and of the common tables within its step. */
function visit(plan: LogicalPlan, varying: readonly number[] | undefined): LogicalPlan {
  if (plan.kind === 'recursive')
    return mapInputs(plan, (input) => visit(input, input === plan.step.plan ? [plan.id] : undefined));
  const side = varying && plan.kind === 'join' ? invariantSide(plan, varying) : undefined;
  if (side && plan.kind === 'join') {
    const inputs = mapInputs(plan, (input) => visit(input, input === plan[side] ? undefined : varying));
    return { ...(inputs as Join), build: side, kept: true };
  }
  return mapInputs(plan, (input) => visit(input, varying && plan.kind === 'with' ? [...varying, plan.id] : varying));
}

function invariantSide(join: Join, varying: readonly number[]): 'left' | 'right' | undefined {
  const varies = (plan: LogicalPlan): boolean =>
    (plan.kind === 'reference' && varying.includes(plan.id)) ||
    expressionsOf(plan).some(isVolatile) ||
    inputsOf(plan).some(varies);
  const isKeepable = (side: LogicalPlan): boolean => !varies(side) && estimateRows(side) <= MOST_KEPT_ROWS;
  if (join.type === 'full' || splitCondition(join).keys.length === 0) return undefined;
  if (isKeepable(join.right)) return 'right';
  return join.type === 'inner' && isKeepable(join.left) ? 'left' : undefined;
}
