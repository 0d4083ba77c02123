import { PlanCache } from '../../execution/plan-cache.js';
import type { ColumnCast } from '../../formats/index.js';
import type { Cast, Expr, Literal } from '../../plan/expr.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { type Batch, valueAt } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import { columnFromValues } from '../../storage/column-builder.js';
import { typeName } from '../../types/type-name.js';
import { compileColumnCast } from '../column-cast.js';

type Cell = Literal | (Cast & { readonly operand: Literal });

const casts = /* @__PURE__ */ new PlanCache<ColumnCast>();

const isCell = (expr: Expr): expr is Cell =>
  expr.kind === 'literal' || (expr.kind === 'cast' && !expr.lenient && expr.operand.kind === 'literal');

function valueIn(cell: Cell): Value {
  if (cell.kind === 'literal') return cell.value;
  const { type, operand } = cell;
  const key = `${typeName(operand.type)} to ${typeName(type)}`;
  const cast = casts.get(key) ?? compileColumnCast(operand.type, type);
  casts.set(key, cast);
  return valueAt(cast(columnFromValues(operand.type, [operand.value]), 1), 0, type.kind === 'boolean');
}

/**
 * The rows of a plan that only spells out constants, as most INSERT statements do. They are data already, so no query
 * is compiled for them: only each kind of cast is, once.
 */
export function literalRows(plan: LogicalPlan): Batch | undefined {
  const values = plan.kind === 'project' ? plan.input : plan;
  if (values.kind !== 'values') return undefined;
  const positions = new Map(values.fields.map(({ id }, position) => [id, position]));
  const columns = fieldsOf(plan).map((_, index) => {
    const expr = plan.kind === 'project' ? plan.columns[index].expr : undefined;
    if (expr && expr.kind !== 'column') return values.rows.map(() => expr);
    const position = expr ? (positions.get(expr.id) as number) : index;
    return values.rows.map((row) => row[position]);
  });
  if (!columns.every((cells): cells is Cell[] => cells.every(isCell))) return undefined;
  return {
    length: values.rows.length,
    columns: fieldsOf(plan).map(({ type }, index) => columnFromValues(type, columns[index].map(valueIn))),
  };
}
