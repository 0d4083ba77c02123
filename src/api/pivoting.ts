import { step } from '../plan/builder/index.js';
import { type PivotKey, pivot, valueNodes, valuesOfKey } from '../plan/builder/pivot.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fail } from '../runtime/errors.js';
import { requireObject, toList } from './arguments.js';
import { Execution } from './execution.js';
import { columnNode } from './expr.js';
import { ACTION_OPTIONS, checkRunOptions } from './options.js';
import { firstColumnOf } from './pivot-values.js';
import type { PivotOptions } from './reshaping.js';

/** The plan behind a DataFrame's `pivot`. A query for each key finds its values first. */
export async function pivoted({ plan, session }: Execution, options: PivotOptions): Promise<LogicalPlan> {
  checkRunOptions(requireObject('The options', options), [...ACTION_OPTIONS, 'on', 'values', 'groupBy']);
  const { on, values, groupBy, ...limits } = options;
  const context = session.buildContext();
  const results = toList(values).map(columnNode);
  const groups = groupBy === undefined ? undefined : toList(groupBy).map(columnNode);
  const keys: PivotKey[] = [];
  for (const key of toList(on).map(columnNode)) {
    const query = step(plan, context, (scope) => valuesOfKey(scope, plan, key));
    const found = firstColumnOf(query, await new Execution(session, query).batches(limits));
    keys.push({ key, values: valueNodes(query, found), found: true });
  }
  if (keys.length === 0) fail('PLAN', 'pivot needs a column in on');
  return step(plan, context, (scope) => pivot(scope, plan, { keys, results, groupBy: groups }));
}
