import type { Expr } from '../../plan/expr.js';
import { conjunctsOf } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';

export const isInnerJoin = (plan: LogicalPlan): plan is Join & { readonly type: 'inner' } =>
  plan.kind === 'join' && plan.type === 'inner';

/** What a tree of inner joins joins, from left to right. Any other plan is its own only leaf. */
export const innerLeavesOf = (plan: LogicalPlan): LogicalPlan[] =>
  isInnerJoin(plan) ? [...innerLeavesOf(plan.left), ...innerLeavesOf(plan.right)] : [plan];

export const innerConditionsOf = (plan: LogicalPlan): Expr[] =>
  isInnerJoin(plan)
    ? [...innerConditionsOf(plan.left), ...innerConditionsOf(plan.right), ...conjunctsOf(plan.condition)]
    : [];
