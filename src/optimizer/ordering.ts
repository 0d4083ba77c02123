import type { LogicalPlan, Sort } from '../plan/plan.js';

/** Whether the order of an input's rows can show, given whether the order of the node's own rows can. */
export function orderMattersIn(plan: LogicalPlan, input: LogicalPlan, matters: boolean): boolean {
  switch (plan.kind) {
    case 'sort':
      return false;
    case 'limit':
      return true;
    case 'window':
      return plan.orderBy.length === 0 || matters;
    case 'aggregate':
      if (plan.aggregates.length === 0) return matters;
      return plan.aggregates.some(({ expr }) => expr.fn.ordered && expr.orderBy.length === 0);
    case 'join':
      // Subqueries become joins, and must not disturb the order of the query that they stand in.
      return matters && input === plan.left && plan.type !== 'full';
    case 'with':
      return matters || input === plan.definition;
    default:
      return matters;
  }
}

/** The sort whose order a plan's rows are in, as long as its joins build their right sides. */
export function sortBehind(plan: LogicalPlan): Sort | undefined {
  switch (plan.kind) {
    case 'sort':
      return plan;
    case 'join':
      return sortBehind(plan.left);
    case 'filter':
    case 'project':
    case 'limit':
    case 'unnest':
    case 'with':
      return sortBehind(plan.input);
    default:
      return undefined;
  }
}
