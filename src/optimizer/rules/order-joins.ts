import type { Expr } from '../../plan/expr.js';
import { conjunctsOf } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';
import { mapInputs } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { buildGraph, isMovable } from '../joins/graph.js';
import { type Candidate, JoinModel } from '../joins/join-model.js';
import { search, searchGreedily } from '../joins/search.js';
import { filtered } from '../nodes.js';
import { orderMattersIn, sortBehind } from '../ordering.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Inner join                       Inner join
 *       Inner join                       Scan lineitem
 *         Scan customer          =>      Inner join
 *         Scan lineitem                    Scan orders
 *       Scan orders                        Scan customer
 *
 * Puts each tree of joins in its cheapest order, and chooses the side that each join builds. Semi, anti, mark and left
 * joins take part: they may come at any point after the tables that their condition reads.
 */
export const orderJoins: OptimizerRule = {
  name: 'order_joins',
  needs: ['join'],
  rewrite(plan) {
    linkReferences(plan);
    return visit(plan, true, search);
  },
};

/** An order that is good enough to take estimates from, and far quicker to find than the best. */
export const inRoughOrder = (plan: LogicalPlan): LogicalPlan => visit(plan, true, searchGreedily);

type Search = (model: JoinModel) => Candidate;

function visit(plan: LogicalPlan, orderMatters: boolean, find: Search): LogicalPlan {
  const top = plan.kind === 'filter' ? plan.input : plan;
  if (top.kind === 'join' && !(orderMatters && keepsOrder(top))) {
    return reorder(top, plan.kind === 'filter' ? conjunctsOf(plan.predicate) : [], find);
  }
  return mapInputs(plan, (input) => visit(input, orderMattersIn(plan, input, orderMatters), find));
}

function keepsOrder(join: Join): boolean {
  const sort = sortBehind(join.left);
  return sort !== undefined && join.type !== 'full' && (join.type !== 'inner' || !sort.fetch);
}

function reorder(top: Join, above: readonly Expr[], find: Search): LogicalPlan {
  // Nothing may pass a full join, or a join that can fail.
  const isOpen = top.type === 'inner' || isMovable(top);
  const graph = buildGraph(top, isOpen ? above : [], (input) => visit(input, false, find));
  return filtered(find(new JoinModel(graph)).assemble(), isOpen ? graph.last : above);
}
