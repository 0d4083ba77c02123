import type { Expr } from '../../plan/expr.js';
import { literal } from '../../plan/expr-tree.js';
import type { Limit, LogicalPlan } from '../../plan/plan.js';
import { INT64 } from '../../types/sql-type.js';
import { emptyLike } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Limit: skip 5; fetch 10            Project
 *       Project                    =>      Limit: skip 5; fetch 10
 *         Sort                               Sort: top 15
 *
 * A limit goes below projections, and tells the sorts and the scans that feed it row for row how many it will read.
 */
export const pushLimits: OptimizerRule = {
  name: 'push_limits',
  needs: ['limit'],
  rewrite: (root) => rewriteUp(root, (plan) => (plan.kind === 'limit' ? pushLimit(plan) : plan)),
};

/** A count that is known now. A negative one is not: it must stay, to be reported. */
function countOf(expr: Expr | undefined, absent: number): number | undefined {
  if (!expr || (expr.kind === 'literal' && expr.value === null)) return absent;
  return expr.kind === 'literal' && expr.value !== null && Number(expr.value) >= 0 ? Number(expr.value) : undefined;
}

function pushLimit(limit: Limit): LogicalPlan {
  const { input } = limit;
  const [skip, fetch] = [countOf(limit.skip, 0), countOf(limit.fetch, Infinity)];
  if (skip === 0 && fetch === Infinity) return input;
  if (skip !== undefined && fetch === 0) return emptyLike(limit);
  if (input.kind === 'project' || input.kind === 'with') {
    return { ...input, input: pushLimit({ ...limit, input: input.input }) };
  }
  if (input.kind === 'sort' && !input.fetch && skip === 0) {
    const top = { ...input, fetch: limit.fetch };
    return fetch === undefined ? { ...limit, input: top } : top;
  }
  const rows = (skip ?? Infinity) + (fetch ?? Infinity);
  return Number.isSafeInteger(rows) ? { ...limit, input: bound(input, rows) } : limit;
}

/** The plan, knowing that only its first rows are read. */
function bound(plan: LogicalPlan, rows: number): LogicalPlan {
  switch (plan.kind) {
    case 'scan':
      return plan.source.kind !== 'declared' ? { ...plan, limit: Math.min(rows, plan.limit ?? rows) } : plan;
    case 'sort':
      return (countOf(plan.fetch, Infinity) ?? 0) > rows ? { ...plan, fetch: literal(rows, INT64) } : plan;
    case 'project':
      return { ...plan, input: bound(plan.input, rows) };
    case 'union':
      return { ...plan, branches: plan.branches.map((branch) => ({ ...branch, plan: bound(branch.plan, rows) })) };
    default:
      return plan;
  }
}
