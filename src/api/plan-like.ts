import type { LogicalPlan } from '../plan/plan.js';
import { rejectArgument } from './arguments.js';

/** A plan, a DataFrame or a LogicalPlanBuilder. */
export type PlanLike = LogicalPlan | { logicalPlan(): LogicalPlan } | { build(): LogicalPlan };

const KINDS: Readonly<Record<LogicalPlan['kind'], true>> = {
  scan: true,
  values: true,
  filter: true,
  project: true,
  join: true,
  aggregate: true,
  window: true,
  sort: true,
  limit: true,
  union: true,
  unnest: true,
  with: true,
  recursive: true,
  reference: true,
};

/** @internal */
export function toPlan(query: PlanLike): LogicalPlan {
  if (typeof query === 'object' && query !== null) {
    if ('kind' in query && Object.hasOwn(KINDS, query.kind)) return query;
    if ('logicalPlan' in query && typeof query.logicalPlan === 'function') return query.logicalPlan();
    if ('build' in query && typeof query.build === 'function') return query.build();
  }
  return rejectArgument('The input', 'a DataFrame or a LogicalPlan', query);
}
