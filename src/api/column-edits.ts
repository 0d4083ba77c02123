// The select lists behind the DataFrame methods that change some columns and pass the others on.

import { plainReader } from '../../codegen/values/plain.js';
import type { LiteralNode } from '../plan/builder/expr-node.js';
import { type ExprNode, findColumn, nearestName } from '../plan/builder/index.js';
import { passOn as passField, requireFewColumns } from '../plan/builder/projection.js';
import type { Expr as BoundExpr, ColumnId } from '../plan/expr.js';
import type { Field, LogicalPlan, Named } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { isNumeric } from '../types/sql-type.js';
import { describeValue, requireText } from './arguments.js';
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

/** A value as one of a column's type. A fraction would be cut to fit integers, so it is refused. */
function fillerFor(field: Field, value: Operand): ExprNode {
  const operand = operandNode(value);
  if (typeof value === 'number' && !Number.isInteger(value) && field.type.kind === 'int')
    fail('TYPE', `fillNull cannot put ${value} in '${field.name}', which holds integers: cast the column first`);
  return { kind: 'cast', operand, type: field.type };
}

/** An object of values by column, unless it is itself a value for a column of structs. */
function valuesByColumn(plan: LogicalPlan, value: unknown): [string, Operand][] | undefined {
  const isRecord =
    typeof value === 'object' && value && [null, Object.prototype].includes(Object.getPrototypeOf(value));
  if (!isRecord) return undefined;
  const entries = Object.entries(value);
  const names = (parts: readonly { name: string }[]): boolean =>
    entries.every(([key]) => parts.some(({ name }) => name === key));
  const fields = fieldsOf(plan);
  return names(fields) || !fields.some(({ type }) => type.kind === 'struct' && names(type.fields))
    ? entries
    : undefined;
}

export function withNullsFilled(plan: LogicalPlan, value: unknown, columns: readonly ColumnLike[], warn: Warn): Expr[] {
  const named =
    columns.length > 0
      ? columns.map((column) => [nameOf(column), value as Operand] as const)
      : valuesByColumn(plan, value);
  const fillers = new Map<ColumnId, ExprNode | undefined>();
  for (const [name, own] of named ?? []) {
    const field = findColumn(plan, name);
    fillers.set(field.id, fillerFor(field, own));
  }
  if (!named) {
    const operand = operandNode(value as Operand);
    for (const field of fieldsOf(plan))
      fillers.set(field.id, operand.kind === 'literal' ? fitting(operand, field) : fillerFor(field, value as Operand));
    if (![...fillers.values()].some(Boolean)) warn(`fillNull fills nothing: ${describeValue(value)} fits no column`);
  }
  return fieldsOf(plan).map((field) => {
    const filler = fillers.get(field.id);
    if (!filler || !field.nullable) return passOn(field);
    return inPlaceOf(field, { kind: 'call', name: 'coalesce', args: [passOn(field).node, filler] });
  });
}
