// INSERT, UPDATE and DELETE, each as a plan that gives rows of the table.

import { bindExpr, bindPredicate } from '../plan/builder/bind-expr.js';
import { coerce } from '../plan/builder/casts.js';
import type { ColumnNode, ExprNode } from '../plan/builder/expr-node.js';
import { failAt, within } from '../plan/builder/place.js';
import { isTruth } from '../plan/builder/predicates.js';
import { type Output, outputOf, projectOutputs } from '../plan/builder/projection.js';
import { requireColumn, type Scope, scopeOver } from '../plan/builder/scope.js';
import { conform } from '../plan/builder/set-operation.js';
import { scan, valuesOf } from '../plan/builder/steps.js';
import type { Expr } from '../plan/expr.js';
import { columnRef, literal, TRUE } from '../plan/expr-tree.js';
import type { Field, LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type {
  AliasContext,
  DeleteRowsContext,
  InsertContext,
  ObjectNameContext,
  QueryContext,
  UpdateContext,
} from './generated/SqlParser.js';
import { columnNode, firstToken, isQuoted, placeOf, readName, readObjectName } from './lexemes.js';
import { requireEntry } from './plan-from.js';
import { readRows } from './plan-query.js';
import { readExpr } from './precedence.js';
import type { Reader } from './reader.js';
import type { Action, ObjectName, TableEntry } from './statement.js';

export function requireTable(path: ObjectNameContext, { context }: Reader): { name: ObjectName; table: TableEntry } {
  return within(placeOf(path), () => {
    const name = readObjectName(path, context.settings);
    const table = requireEntry({ name, quoted: isQuoted(firstToken(path)) }, context);
    return table.kind === 'table'
      ? { name, table }
      : fail('PLAN', `'${name.join('.')}' is a view, and cannot be changed`);
  });
}

const isDefault = (node: ExprNode): boolean =>
  node.kind === 'column' && node.folded === true && node.path.join().toLowerCase() === 'default';

/** A query's rows, cast to these columns. Each value in a plain VALUES is cast on its own, and may be DEFAULT. */
export function planRowsFor(
  query: QueryContext,
  columns: readonly ColumnDefinition[],
  defaults: readonly (Expr | undefined)[],
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const types = columns.map(({ type }) => type);
  const rows =
    query.withClause() || query.queryTail().children.length > 0 ? null : query.queryPrimary().simpleQuery()?.values();
  return within(placeOf(query), () => {
    if (rows) {
      const inner = scopeOver(scope, [], 'VALUES');
      const bind = (node: ExprNode, position: number): Expr =>
        isDefault(node) ? (defaults[position] ?? literal(null, types[position])) : bindExpr(node, inner);
      return valuesOf(
        scope.binder,
        readRows(rows, reader).map((row) => row.map(bind)),
        types,
      );
    }
    const plan = reader.planQuery(query, reader, scope);
    const fields = fieldsOf(plan);
    if (fields.length !== types.length)
      fail('PLAN', `The query gives ${fields.length} columns, but ${types.length} are needed`);
    return conform(scope.binder, plan, fields, types);
  });
}

/** The positions of the columns that a statement sets. */
function targetPositions(fields: readonly Field[], nodes: readonly ColumnNode[]): number[] {
  const positions = new Map(fields.map((field, position) => [field, position]));
  return nodes.map((node) => {
    const field = within(node.at, () => requireColumn(fields, node));
    const position = positions.get(field) ?? failAt(node.at, 'PLAN', `The column '${field.name}' is named twice`);
    positions.delete(field);
    return position;
  });
}

export function bindInsert(context: InsertContext, reader: Reader, scope: Scope): Action {
  const { name, table } = requireTable(context.objectName(), reader);
  if (context.REPLACE()) fail('NOT_IMPLEMENTED', 'REPLACE INTO is not supported');
  const fields = fieldsOf(scan(scope.binder, table.source, name));
  const named = context
    .names()
    ?.name()
    .map((column) => columnNode([firstToken(column)], reader.context.settings));
  const positions = named ? targetPositions(fields, named) : [...fields.keys()];
  const defaults = positions.map((position) => table.defaults?.[position]);
  const rows = planRowsFor(
    context.query(),
    positions.map((position) => fields[position]),
    defaults,
    reader,
    scope,
  );
  const given = new Map(fieldsOf(rows).map((field, index) => [positions[index], columnRef(field)]));
  const outputs = fields.map((field, position) => ({
    ...outputOf(field),
    expr: given.get(position) ?? table.defaults?.[position] ?? literal(null, field.type),
  }));
  return {
    kind: 'insert',
    name,
    table,
    plan: projectOutputs(scope.binder, rows, outputs),
    overwrite: context.OVERWRITE() !== null,
  };
}

function scanTarget(path: ObjectNameContext, alias: AliasContext | null, reader: Reader, scope: Scope) {
  const { name, table } = requireTable(path, reader);
  const other = alias?.name() ?? alias?.bareName();
  return {
    name,
    table,
    rows: scan(scope.binder, table.source, other ? [readName(other, reader.context.settings)] : name),
  };
}

export function bindUpdate(context: UpdateContext, reader: Reader, scope: Scope): Action {
  const { binder } = scope;
  const { name, table, rows } = scanTarget(context.objectName(), context.alias(), reader, scope);
  if (context.FROM()) fail('NOT_IMPLEMENTED', 'UPDATE ... FROM is not supported: use a subquery');
  const fields = fieldsOf(rows);
  const where = context.expr();
  const condition = where
    ? isTruth(binder, bindPredicate(readExpr(where, reader), scopeOver(scope, fields, 'WHERE')), true)
    : TRUE;
  const marked = projectOutputs(binder, rows, [
    ...fields.map(outputOf),
    { expr: condition, name: 'updated', qualifier: [] },
  ]);
  const outputs: Output[] = fieldsOf(marked).map(outputOf);
  const when = outputs[fields.length].expr;

  const assignments = context.assignment();
  const targets = assignments.map((assignment) =>
    columnNode(assignment.objectName().name().map(firstToken), reader.context.settings),
  );
  targetPositions(fields, targets).forEach((position, index) => {
    const { type } = fields[position];
    const node = readExpr(assignments[index].expr(), reader);
    const value = isDefault(node)
      ? (table.defaults?.[position] ?? literal(null, type))
      : bindExpr(node, scopeOver(scope, fields, 'SET'));
    const result = within(node.at, () => coerce(binder, value, type));
    const expr: Expr = { kind: 'case', type, branches: [{ when, result }], otherwise: outputs[position].expr };
    outputs[position] = { ...outputs[position], expr };
  });
  return { kind: 'update', name, table, plan: projectOutputs(binder, marked, outputs) };
}

export function bindDelete(context: DeleteRowsContext, reader: Reader, scope: Scope): Action {
  const { name, table, rows } = scanTarget(context.objectName(), context.alias(), reader, scope);
  if (context._limit) fail('NOT_IMPLEMENTED', 'DELETE ... LIMIT is not supported');
  const condition = context._where
    ? bindPredicate(readExpr(context._where, reader), scopeOver(scope, fieldsOf(rows), 'WHERE'))
    : TRUE;
  return {
    kind: 'delete',
    name,
    table,
    plan: { kind: 'filter', input: rows, predicate: isTruth(scope.binder, condition, true, true) },
  };
}
