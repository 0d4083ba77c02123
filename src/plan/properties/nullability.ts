import type { ColumnId, Expr } from '../expr.js';
import { operandsOf } from '../expr-tree.js';
import type { LogicalPlan } from '../plan.js';
import { columnIdsOf } from '../plan-tree.js';
import { definitionsOf, passedFrom } from './definitions.js';

type ColumnTest = (id: ColumnId) => boolean;

/** Whether an expression over the rows of `input` can be NULL. */
export function mayBeNull(expr: Expr, input: LogicalPlan, trustFacts: boolean): boolean {
  // Projections that each read a column twice would otherwise be walked once for every path through them.
  const known = new Map<LogicalPlan, Map<ColumnId, boolean>>();
  const over = (plan: LogicalPlan): ColumnTest => {
    const columns = known.get(plan) ?? new Map<ColumnId, boolean>();
    known.set(plan, columns);
    return (id) => {
      if (!columns.has(id)) columns.set(id, !columnIdsOf(plan).has(id) || columnMayBeNull(plan, id, trustFacts, over));
      return columns.get(id) as boolean;
    };
  };
  return exprMayBeNull(expr, over(input));
}

function columnMayBeNull(
  plan: LogicalPlan,
  id: ColumnId,
  trustFacts: boolean,
  over: (plan: LogicalPlan) => ColumnTest,
): boolean {
  switch (plan.kind) {
    case 'scan': {
      const { source } = plan;
      const { position } = plan.columns.find(({ field }) => field.id === id) as { position: number };
      if (!source.schema[position].nullable) return false;
      return !trustFacts || source.kind !== 'memory' || source.current().facts(position).hasNulls;
    }
    case 'values': {
      const index = plan.fields.findIndex((field) => field.id === id);
      return plan.rows.some((row) => exprMayBeNull(row[index], () => true));
    }
    case 'union': {
      const index = plan.fields.findIndex((field) => field.id === id);
      return plan.branches.some((branch) => over(branch.plan)(branch.columns[index]));
    }
    case 'project':
    case 'aggregate': {
      const definition = definitionsOf(plan).get(id);
      if (definition) return exprMayBeNull(definition, over(plan.input));
      const call = plan.kind === 'aggregate' ? plan.aggregates.find(({ field }) => field.id === id) : undefined;
      return (call?.expr.fn.whenEmpty ?? null) === null;
    }
    case 'filter':
      return !rejectsNulls(plan.predicate, (other) => other === id) && over(plan.input)(id);
    case 'join':
      if (plan.marker?.id === id) return false;
      if (plan.type === 'full' || (plan.type !== 'inner' && !columnIdsOf(plan.left).has(id))) return true;
      if (plan.type === 'inner' && rejectsNulls(plan.condition, (other) => other === id)) return false;
  }
  const below = passedFrom(plan, id);
  return !below || over(below.plan)(below.id);
}

export function exprMayBeNull(expr: Expr, column: ColumnTest): boolean {
  const test = (operand: Expr): boolean => exprMayBeNull(operand, column);
  if (expr.type.kind === 'null') return true;
  switch (expr.kind) {
    case 'column':
      return column(expr.id);
    case 'literal':
      return expr.value === null;
    case 'parameter':
    case 'lambda':
      return true;
    case 'isNull':
      return false;
    case 'subquery':
      return expr.form !== 'exists';
    case 'call':
      return expr.fn.nulls !== 'absorbed' && ((expr.fn.nulls ?? 'strict') !== 'strict' || expr.args.some(test));
    case 'cast':
      return expr.lenient || test(expr.operand);
    case 'comparison':
      return expr.operator !== 'same' && expr.operator !== 'distinct' && (test(expr.left) || test(expr.right));
    case 'inList':
      return test(expr.operand) || expr.values.includes(null);
    case 'coalesce':
      return expr.operands.every(test);
    case 'case':
      return test(expr.otherwise) || expr.branches.some(({ result }) => test(result));
    default:
      return operandsOf(expr).some(test);
  }
}

/** Whether an expression is surely NULL when the chosen columns all are. */
export function propagatesNulls(expr: Expr, isNull: ColumnTest): boolean {
  const test = (operand: Expr): boolean => propagatesNulls(operand, isNull);
  switch (expr.kind) {
    case 'column':
      return isNull(expr.id);
    case 'literal':
      return expr.value === null;
    case 'call':
      return expr.fn.nulls !== 'handled' && expr.fn.nulls !== 'absorbed' && expr.args.some(test);
    case 'comparison':
      return expr.operator !== 'same' && expr.operator !== 'distinct' && (test(expr.left) || test(expr.right));
    case 'cast':
    case 'not':
      return test(expr.operand);
    case 'inList':
      return expr.values.length > 0 && test(expr.operand);
    case 'and':
    case 'or':
    case 'coalesce':
      return expr.operands.every(test);
    default:
      return false;
  }
}

/** Whether a predicate is surely not true when the chosen columns are all NULL. */
export function rejectsNulls(predicate: Expr, isNull: ColumnTest): boolean {
  if (predicate.kind === 'and') return predicate.operands.some((operand) => rejectsNulls(operand, isNull));
  if (predicate.kind === 'or') return predicate.operands.every((operand) => rejectsNulls(operand, isNull));
  const isNotNull = predicate.kind === 'not' && predicate.operand.kind === 'isNull';
  return propagatesNulls(isNotNull ? operandsOf(predicate.operand)[0] : predicate, isNull);
}
