// The select lists behind the DataFrame methods that change some columns and pass the others on.

import { plainReader } from '../../codegen/values/plain.js';
import type { LiteralNode } from '../plan/builder/expr-node.js';
import { type ExprNode, findColumn, nearestName } from '../plan/builder/index.js';
import { passOn as passField, requireFewColumns } from '../plan/builder/projection.js';
import type { Expr as BoundExpr } from '../plan/expr.js';
import type { Field, LogicalPlan, Named } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { isNumeric } from '../types/sql-type.js';
import { requireText } from './arguments.js';
import { type ColumnLike, Expr, type Operand, operandNode } from './expr.js';
import { plainConstant } from './extensions/table-provider.js';

type Warn = (message: string) => void;

export const passOn = ({ id }: Field): Expr => new Expr({ kind: 'field', id });

const inPlaceOf = ({ qualifier, name }: Field, operand: ExprNode, newName = name): Expr =>
  new Expr({ kind: 'alias', operand, name: newName, qualifier });

function nameOf(column: ColumnLike): string {
  const isColumn = column instanceof Expr && column.node.kind === 'column';
  return isColumn ? column.node.path.join('.') : requireText('The name of a column', column);
}

/** DataFusion lets a name that no column has pass, so here it is only a warning. */
function fieldsNamed(plan: LogicalPlan, name: string, warn: Warn): Field[] {
  const fields = fieldsOf(plan);
  const exact = fields.filter((field) => field.name === name);
  const isQualified = (field: Field) =>
    name.includes('.') && `.${[...field.qualifier, field.name].join('.')}`.endsWith(`.${name}`);
  const found = exact.length > 0 ? exact : fields.filter(isQualified);
  if (found.length === 0) {
    const nearest = nearestName(
      name,
      fields.map((field) => field.name),
    );
    warn(`There is no column named '${name}'${nearest ? `. Did you mean '${nearest}'?` : ''}`);
  }
  return found;
}

/** Those of a projection that pass a column on already are used again, so that a long chain of steps shares them. */
function passedColumns(plan: LogicalPlan): Named<BoundExpr>[] {
  if (plan.kind !== 'project') return fieldsOf(plan).map(passField);
  return plan.columns.map((column) =>
    column.expr.kind === 'column' && column.expr.id === column.field.id ? column : passField(column.field),
  );
}

/** `select` builds and checks a projection of `plan`. Where it can, only the new column goes through it. */
export function withColumn(
  plan: LogicalPlan,
  name: string,
  value: Operand,
  select: (columns: Expr[]) => LogicalPlan,
): LogicalPlan {
  const fields = fieldsOf(plan);
  const column = new Expr(operandNode(value)).alias(name);
  const replaced = fields.some((field) => field.name === name) ? findColumn(plan, name) : undefined;
  const alone = select([column]);
  const isComputedFromRow = alone.kind === 'project' && alone.input === plan && alone.columns[0].expr.kind !== 'column';
  if (isComputedFromRow && alone.columns.length === 1 && !fields.some((field) => 'merged' in field)) {
    const columns = passedColumns(plan);
    columns[replaced ? fields.indexOf(replaced) : fields.length] = alone.columns[0];
    requireFewColumns(columns.length);
    return { ...alone, columns };
  }
  const kept = fields.map((field) => (field === replaced ? column : passOn(field)));
  return select(replaced ? kept : [...kept, column]);
}

export function withColumnRenamed(plan: LogicalPlan, from: ColumnLike, to: string, warn: Warn): Expr[] {
  requireText('The new name', to);
  const renamed = fieldsNamed(plan, nameOf(from), warn).length > 0 ? findColumn(plan, nameOf(from)) : undefined;
  return fieldsOf(plan).map((field) =>
    field.id === renamed?.id ? inPlaceOf(field, passOn(field).node, to) : passOn(field),
  );
}

export function withoutColumns(plan: LogicalPlan, columns: readonly ColumnLike[], warn: Warn): Expr[] {
  const dropped = new Set(columns.flatMap((column) => fieldsNamed(plan, nameOf(column), warn)));
  return fieldsOf(plan)
    .filter((field) => !dropped.has(field))
    .map(passOn);
}

/** A constant as a literal of a column's own type, if it is of the same sort and loses nothing by that. */
function fitting(constant: LiteralNode, { type, name }: Field): ExprNode | undefined {
  const isTemporal = constant.type.kind === 'timestamp' && type.kind === 'date';
  if (constant.type.kind !== type.kind && !(isNumeric(constant.type) && isNumeric(type)) && !isTemporal)
    return undefined;
  try {
    const plain = plainConstant({ name, type: constant.type }, constant.value);
    return { kind: 'literal', type, value: plainReader(type, name, { exact: true })(plain) };
  } catch {
    return undefined;
  }
}

export function withNullsFilled(plan: LogicalPlan, value: Operand, columns: readonly ColumnLike[]): Expr[] {
  const operand = operandNode(value);
  const named = new Set(columns.map((column) => findColumn(plan, nameOf(column)).id));
  return fieldsOf(plan).map((field) => {
    const isChosen = named.size === 0 || named.has(field.id);
    const mustFit = named.size > 0 || operand.kind !== 'literal';
    const filler: ExprNode | undefined = mustFit
      ? { kind: 'cast', operand, type: field.type }
      : fitting(operand, field);
    if (!isChosen || !filler || !field.nullable) return passOn(field);
    return inPlaceOf(field, { kind: 'call', name: 'coalesce', args: [passOn(field).node, filler] });
  });
}
