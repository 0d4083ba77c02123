// WITH ORDINALITY: a last column that counts a table function's rows from 1.

import { INT64 } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { columnRef, literal } from '../expr-tree.js';
import type { LogicalPlan, Unnest } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { call } from './calls.js';
import { castTo } from './casts.js';
import { outputOf, projectOutputs } from './projection.js';
import type { Scope } from './scope.js';
import { numberRows } from './windows.js';

/** Unnests the positions beside the lists, which spares a lateral call a window for each outer row. */
function withPositions(scope: Scope, node: Unnest): LogicalPlan {
  const { binder } = scope;
  const given = node.lists.map(({ field, expr }) => ({ expr, name: field.name, qualifier: [] }));
  const input = projectOutputs(binder, node.input, given);
  const lists = node.lists.map(({ field }, index) => ({ field, expr: columnRef(input.columns[index].field) }));
  const lengths = lists.map(({ expr }): Expr => castTo(call(scope, 'array_length', [expr]), INT64));
  const positions = call(scope, 'generate_series', [literal(1, INT64), call(scope, 'greatest', lengths)]);
  return { ...node, input, lists: [...lists, { field: binder.newField('position', INT64, false), expr: positions }] };
}

export function withOrdinality(scope: Scope, plan: LogicalPlan): LogicalPlan {
  const numbered = (input: LogicalPlan, outputs: readonly ReturnType<typeof outputOf>[]): LogicalPlan => {
    const expr = castTo(columnRef(fieldsOf(input)[fieldsOf(input).length - 1]), INT64);
    return projectOutputs(scope.binder, input, [...outputs, { expr, name: 'ordinality', qualifier: [] }]);
  };
  if (plan.kind === 'project' && plan.input.kind === 'unnest' && plan.input.input.kind === 'values') {
    const outputs = plan.columns.map(({ field, expr }) => ({ ...outputOf(field), expr }));
    return numbered(withPositions(scope, plan.input), outputs);
  }
  return numbered(numberRows(scope.binder, plan, [], []), fieldsOf(plan).map(outputOf));
}
