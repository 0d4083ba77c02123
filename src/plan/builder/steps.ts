import { fail } from '../../runtime/errors.js';
import { INT64, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Expr } from '../expr.js';
import { columnRef, columnsOf, conjunction } from '../expr-tree.js';
import type { LogicalPlan, Scan, Values } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { TableSource } from '../table-source.js';
import { bindExpr, bindPredicate, bindSortKeys } from './bind-expr.js';
import type { Binder } from './binder.js';
import { coerce, foldLiteralCasts, requireCommonType } from './casts.js';
import { forEachColumn } from './column-choice.js';
import type { ExprNode, SortNode } from './expr-node.js';
import { Extraction } from './extraction.js';
import { bindGroupBy, Grouping } from './grouping.js';
import { reachingFar } from './instants.js';
import { flatOperands } from './naming.js';
import { isNullable } from './nullability.js';
import { failAt, within } from './place.js';
import { keepFields, outputOf, passOn, projectOutputs, relabel, requireFewColumns } from './projection.js';
import { hasSubquery } from './renumber.js';
import { fieldById, type Scope, type ScopeField, scopeOver } from './scope.js';
import { bindItem, bindSelectList } from './select-list.js';

export const oneRow = (): Values => ({ kind: 'values', fields: [], rows: [[]] });

export function scan(binder: Pick<Binder, 'newId'>, source: TableSource, qualifier: readonly string[]): Scan {
  requireFewColumns(source.schema.length);
  const columns = source.schema.map(({ name, type, nullable }, position) => ({
    field: { id: binder.newId(), name, qualifier, type, nullable },
    position,
  }));
  return { kind: 'scan', source, columns };
}

/** With more rows than this, casts of literals are evaluated a column at a time. */
const FEW_ROWS = 16;

/** Rows of bound expressions. A column that is given no type takes the one that its values have in common. */
export function valuesOf(binder: Binder, rows: readonly (readonly Expr[])[], types?: readonly SqlType[]): Values {
  const width = types?.length ?? rows[0]?.length ?? 0;
  if (rows.length === 0 || width === 0) fail('PLAN', 'VALUES needs at least one row and one column');
  requireFewColumns(width);
  const uneven = rows.findIndex((row) => row.length !== width);
  if (uneven >= 0) fail('PLAN', `Row ${uneven + 1} of VALUES has ${rows[uneven].length} values, but needs ${width}`);
  const columns = Array.from({ length: width }, (_, position) => {
    const cells = rows.map((row) => row[position]);
    const type = types?.[position] ?? requireCommonType(cells, `The values in column ${position + 1}`);
    const coerced = cells.map((cell) => coerce(binder, cell, type));
    const cast = types ? coerced : reachingFar(binder, coerced);
    return rows.length > FEW_ROWS ? foldLiteralCasts(binder, cast) : cast;
  });
  const fields = columns.map((cells, position) =>
    binder.newField(
      `column${position + 1}`,
      cells[0].type,
      cells.some((cell) => isNullable(cell, [])),
    ),
  );
  return { kind: 'values', fields, rows: rows.map((_, row) => columns.map((cells) => cells[row])) };
}

export function values(base: Scope, rows: readonly (readonly ExprNode[])[], types?: readonly SqlType[]): Values {
  const scope = scopeOver(base, [], 'VALUES');
  return valuesOf(
    base.binder,
    rows.map((row) => row.map((cell) => bindExpr(cell, scope))),
    types,
  );
}

export function filter(
  base: Scope,
  input: LogicalPlan,
  node: ExprNode,
  clause = 'WHERE',
  aliases?: Scope['aliases'],
): LogicalPlan {
  const scope = { ...scopeOver(base, fieldsOf(input), clause), aliases };
  const parts = node.kind === 'and' ? flatOperands(node) : [];
  const repeated = (part: ExprNode, role?: string): Expr[] =>
    forEachColumn(scope, (inner) => bindPredicate(part, inner, role));
  const tests = parts.length > 1 ? parts.flatMap((part) => repeated(part, 'An operand of AND')) : repeated(node);
  return { kind: 'filter', input, predicate: conjunction(tests) };
}

/** Gives the keys, then the results, which may be expressions over aggregates. */
export function aggregate(
  base: Scope,
  input: LogicalPlan,
  keys: readonly ExprNode[],
  results: readonly ExprNode[],
): LogicalPlan {
  const { binder } = base;
  const keyScope = scopeOver(base, fieldsOf(input), 'the keys of an aggregation');
  const extraction = new Extraction(binder);
  const expanded = keys.flatMap((key) =>
    key.kind === 'wildcard' ? fieldsOf(input).map(({ id }): ExprNode => ({ kind: 'field', id })) : [key],
  );
  const grouping = new Grouping(
    binder,
    input,
    bindGroupBy(expanded, (node) => bindItem(node, keyScope)),
  );
  const items = bindSelectList(results, { ...keyScope, clause: 'an aggregation', extraction, allows: ['aggregate'] });
  const outputs = [
    ...grouping.keys.map(({ field }) => outputOf(field)),
    ...items.map((item) => ({ ...item, expr: within(item.at, () => grouping.lift(item.expr)) })),
  ];
  if (outputs.length === 0) fail('PLAN', 'An aggregation needs a key or an aggregate function');
  const plan = grouping.plan(extraction);
  const fields = fieldsOf(plan);
  const isPlain = outputs.every(
    ({ expr, name }, at) => expr.kind === 'column' && expr.id === fields[at]?.id && name === fields[at].name,
  );
  return isPlain && outputs.length === fields.length ? plan : projectOutputs(binder, plan, outputs);
}

/** A key may also name a column that the last projection dropped. */
export function sort(base: Scope, input: LogicalPlan, nodes: readonly SortNode[]): LogicalPlan {
  const fields = fieldsOf(input);
  const below = input.kind === 'project' ? fieldsOf(input.input) : [];
  const keys = bindSortKeys(nodes, {
    ...scopeOver(base, fields, 'ORDER BY'),
    outer: scopeOver(base, below, 'ORDER BY'),
  });
  if (keys.length === 0) return input;
  const used = new Set(keys.flatMap(({ expr }) => [...columnsOf(expr)]));
  const dropped = below.filter(({ id }) => used.has(id) && !fieldById(fields, id));
  if (input.kind !== 'project' || dropped.length === 0) return { kind: 'sort', input, keys };
  return keepFields(
    { kind: 'sort', input: { ...input, columns: [...input.columns, ...dropped.map(passOn)] }, keys },
    fields,
  );
}

export function limit({ binder }: Scope, input: LogicalPlan, skip?: ExprNode, fetch?: ExprNode): LogicalPlan {
  const count = (node: ExprNode, clause: string): Expr => {
    const expr = bindExpr(node, { binder, fields: [], clause });
    if (expr.type.kind !== 'int' && expr.type.kind !== 'null') {
      failAt(node.at, 'TYPE', `${clause} must be an integer, not ${typeName(expr.type)}`);
    }
    if (hasSubquery(expr)) failAt(node.at, 'PLAN', `${clause} cannot hold a subquery`);
    if (expr.kind === 'literal' && Number(expr.value) < 0) failAt(node.at, 'PLAN', `${clause} must not be negative`);
    return coerce(binder, expr, INT64);
  };
  if (!skip && !fetch) return input;
  return {
    kind: 'limit',
    input,
    ...(skip && { skip: count(skip, 'OFFSET') }),
    ...(fetch && { fetch: count(fetch, 'LIMIT') }),
  };
}

export function distinct(input: LogicalPlan): LogicalPlan {
  const keys = fieldsOf(input).map((field) => ({ field, expr: columnRef(field) }));
  // Without keys an aggregation would give a row even for an empty input.
  if (keys.length === 0) return { kind: 'limit', input, fetch: { kind: 'literal', type: INT64, value: 1 } };
  return { kind: 'aggregate', input, keys, aggregates: [] };
}

/** Puts all columns under one table name. A repeated name becomes `a:1`, so that each can still be reached. */
export function alias(input: LogicalPlan, qualifier: readonly string[], names?: readonly string[]): LogicalPlan {
  const all: readonly ScopeField[] = fieldsOf(input);
  const fields = all.filter((field) => !field.merged);
  if (names && names.length !== fields.length) {
    fail('PLAN', `'${qualifier.join('.')}' has ${fields.length} columns, but ${names.length} names are given`);
  }
  const repeats = new Map<string, number>();
  return relabel(fields.length < all.length ? keepFields(input, fields) : input, (field, position) => {
    const wanted = names?.[position] ?? field.name;
    let name = wanted;
    for (let count = repeats.get(wanted) ?? 0; repeats.has(name); repeats.set(wanted, count))
      name = `${wanted}:${++count}`;
    repeats.set(name, 0);
    return { ...field, name, qualifier };
  });
}
