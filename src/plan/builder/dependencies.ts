import type { ColumnId } from '../expr.js';
import type { LogicalPlan } from '../plan.js';

/** Rows that agree in the columns of `key` agree in those of `dependents`: a table's primary key, and its columns. */
export interface Dependency {
  readonly key: readonly ColumnId[];
  readonly dependents: readonly ColumnId[];
}

/** Whether rows that agree in the known columns are one and the same row of the plan. */
function identifiesRow(plan: LogicalPlan, known: ReadonlySet<ColumnId>, dependencies: readonly Dependency[]): boolean {
  switch (plan.kind) {
    case 'scan':
      return dependencies.some(
        ({ key }) => key.every((id) => known.has(id)) && plan.columns.some(({ field }) => field.id === key[0]),
      );
    case 'aggregate':
      return plan.keys.length > 0 && plan.keys.every(({ field }) => known.has(field.id));
    case 'window': {
      const numbered = plan.functions.some(({ field, expr }) => expr.fn.name === 'row_number' && known.has(field.id));
      return (
        (numbered && plan.partitionBy.every(({ kind }) => kind === 'literal')) ||
        identifiesRow(plan.input, known, dependencies)
      );
    }
    case 'project':
    case 'filter':
    case 'sort':
    case 'limit':
      return identifiesRow(plan.input, known, dependencies);
    default:
      return false;
  }
}

/** Whether the rows of a plan that agree in `columns` also agree in `wanted`. */
export function determines(
  plan: LogicalPlan,
  columns: readonly ColumnId[],
  wanted: ColumnId,
  dependencies: readonly Dependency[],
): boolean {
  const known = new Set(columns);
  for (const { key, dependents } of dependencies) {
    if (key.every((id) => known.has(id))) for (const id of dependents) known.add(id);
  }
  return known.has(wanted) || identifiesRow(plan, known, dependencies);
}
