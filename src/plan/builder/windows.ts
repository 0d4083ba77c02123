import { fail } from '../../runtime/errors.js';
import { UINT64 } from '../../types/sql-type.js';
import type { Expr, SortKey } from '../expr.js';
import { columnRef, comparison, literal } from '../expr-tree.js';
import type { LogicalPlan, Window } from '../plan.js';
import { mapExpressions } from '../plan-tree.js';
import type { Binder } from './binder.js';
import { type WindowCall, windowKey } from './extraction.js';

/** One node for each way to partition and order. `lift` rewrites the calls' expressions for the input. */
export function planWindows(
  calls: readonly WindowCall[],
  lift: (expr: Expr) => Expr,
): (input: LogicalPlan) => LogicalPlan {
  const groups = new Map<string, WindowCall[]>();
  for (const call of calls) {
    const group = groups.get(windowKey(call));
    if (group) group.push(call);
    else groups.set(windowKey(call), [call]);
  }
  const unattached: LogicalPlan = { kind: 'values', fields: [], rows: [] };
  const nodes = [...groups.values()].map((group) => {
    const [{ partitionBy, orderBy }] = group;
    const functions = group.map(({ field, expr }) => ({ field, expr }));
    return mapExpressions({ kind: 'window', input: unattached, partitionBy, orderBy, functions }, lift) as Window;
  });
  return (input) => nodes.reduce((plan: LogicalPlan, node) => ({ ...node, input: plan }), input);
}

/** Adds a last column that counts the rows of each partition from 1. */
export function numberRows(
  binder: Binder,
  input: LogicalPlan,
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[],
): Window {
  const fn =
    binder.context.functions.find('window', 'row_number') ?? fail('PLAN', 'The function row_number is missing');
  const frame = { units: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } } as const;
  const expr = { type: UINT64, fn, args: [], distinct: false, ignoreNulls: false, frame };
  return {
    kind: 'window',
    input,
    partitionBy,
    orderBy,
    functions: [{ field: binder.newField('row number', UINT64, false), expr }],
  };
}

/** Keeps the first row of each partition. */
export function firstRows(
  binder: Binder,
  input: LogicalPlan,
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[],
): LogicalPlan {
  const numbered = numberRows(binder, input, partitionBy, orderBy);
  const predicate = comparison('<=', columnRef(numbered.functions[0].field), literal(1, UINT64));
  return { kind: 'filter', input: numbered, predicate };
}
