// PIVOT. A cell is one combination of the keys' values, and gives a column for each aggregate.
//
// With a few listed cells, each is an aggregate with a filter. Otherwise a row costs the same however many cells there are:
//
//     Project: g, cells[1], cells[2], ...
//       Aggregate by g: scatter(position, total) AS cells
//         Left join on k, with Values: (position, k) for each cell
//           Aggregate by g, k: sum(x) AS total

import { raise, scatter } from '../../functions/lowering.js';
import { BUILT_IN } from '../../functions/registry.js';
import { fail } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { comparisonTypeOfAll } from '../../types/coercion.js';
import { valueFormatter } from '../../types/display.js';
import { BOOLEAN, INT32, INT64, listType, UTF8, withoutDictionary } from '../../types/sql-type.js';
import type { AggregateExpr, Expr, Literal } from '../expr.js';
import { columnRef, comparison, conjunction, exprKey, literal, someExpr, TRUE } from '../expr-tree.js';
import { MAX_PIVOT_COLUMNS } from '../limits.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { freeColumnsOf } from '../properties/outer-references.js';
import { bindExpr } from './bind-expr.js';
import { call } from './calls.js';
import { castTo, coerce, constantOf, foldLiteralCasts, requireCommonType } from './casts.js';
import type { ExprNode } from './expr-node.js';
import { Extraction } from './extraction.js';
import { nameOf } from './naming.js';
import { failAt, within } from './place.js';
import { isNull, junction, not } from './predicates.js';
import { nameOutputs, type Output, outputOf } from './projection.js';
import { copyExpr, hasSubquery, replaceLeaves } from './renumber.js';
import { fieldById, type Scope, scopeOver } from './scope.js';
import { select } from './select.js';
import { bindSelectList, type SelectItem } from './select-list.js';
import { limit, valuesOf } from './steps.js';
import { reshaped, unreadFields } from './unpivot.js';

export interface PivotKey {
  /** An expression, or a tuple of them. */
  readonly key: ExprNode;
  /** Constants, or tuples of them. An alias names the column. */
  readonly values: readonly ExprNode[];
  /** The values are all that the key had. If a row has another by the time the query runs, that is an error. */
  readonly found?: boolean;
}

export interface Pivot {
  readonly keys: readonly PivotKey[];
  /** Expressions over aggregates. Without any, rows are counted. */
  readonly results: readonly ExprNode[];
  /** By default, the columns that neither keys nor results read. */
  readonly groupBy?: readonly ExprNode[];
}

interface Cell {
  readonly name: string;
  readonly values: readonly Literal[];
}

/** A cell has one value for each of `exprs`, of its type. */
interface Axis {
  readonly exprs: readonly Expr[];
  readonly cells: readonly Cell[];
  readonly found?: boolean;
}

const FILTERED_CELLS = 8;

const partsOf = (node: ExprNode): readonly ExprNode[] => (node.kind === 'tuple' ? node.items : [node]);

function requireFewCells(count: number): void {
  if (count > MAX_PIVOT_COLUMNS) {
    fail(
      'LIMIT',
      `A PIVOT may make at most ${MAX_PIVOT_COLUMNS} columns. Filter its input, or list the values with IN.`,
    );
  }
}

/** Stops after more values than a pivot may have. */
export function fewValues(scope: Scope, values: LogicalPlan): LogicalPlan {
  return limit(scope, values, undefined, { kind: 'literal', type: INT64, value: MAX_PIVOT_COLUMNS + 1 });
}

/** The query that finds a key's values, in the order of their columns. */
export function valuesOfKey(scope: Scope, input: LogicalPlan, key: ExprNode): LogicalPlan {
  if (key.kind === 'tuple') failAt(key.at, 'PLAN', 'Keys in brackets need IN. Without it, separate them by commas.');
  const plan = select(scope, input, { items: [key], distinct: true, orderBy: { all: true, ascending: true } });
  const [field, other] = fieldsOf(plan);
  if (other) failAt(key.at, 'PLAN', 'A key of PIVOT must be one expression');
  return fewValues(scope, { kind: 'filter', input: plan, predicate: not(isNull(columnRef(field))) });
}

/** The rows that such a query gave, as the values of a key. */
export const valueNodes = (plan: LogicalPlan, values: readonly Value[]): ExprNode[] =>
  values.map((value) => ({ kind: 'literal', type: withoutDictionary(fieldsOf(plan)[0].type), value }));

function bindValue(node: ExprNode, { binder }: Scope): Literal {
  const expr = bindExpr(node, { binder, fields: [], clause: 'the values of PIVOT' });
  if (someExpr(expr, ({ kind }) => kind === 'parameter' || kind === 'subquery'))
    failAt(node.at, 'PLAN', 'The values of PIVOT name its columns, so they must be constants');
  return within(node.at, () => constantOf(binder, expr));
}

function bindAxis({ key, values, found }: PivotKey, scope: Scope): Axis {
  const { binder } = scope;
  requireFewCells(values.length);
  const given = partsOf(key).map((part) => bindExpr(part, scope));
  const seen = new Set<string>();
  const rows = values.map((node) => {
    const parts = partsOf(node.kind === 'alias' ? node.operand : node).map((part) => bindValue(part, scope));
    if (parts.length !== given.length)
      failAt(node.at, 'PLAN', `The key of PIVOT has ${given.length} parts, but this value has ${parts.length}`);
    const text = parts.map(({ type, value }) => valueFormatter(type)(value)).join('_');
    const identity = parts.map(exprKey).join();
    if (seen.has(identity)) failAt(node.at, 'PLAN', `PIVOT has the value ${text} twice`);
    seen.add(identity);
    return { name: node.kind === 'alias' ? node.name : text, parts };
  });
  const columns = given.map((expr, position) => {
    const listed = rows.map(({ parts }) => parts[position]);
    const type = withoutDictionary(
      requireCommonType([expr, ...listed], 'The key of PIVOT and its values', comparisonTypeOfAll),
    );
    const cast = listed.map((value) => castTo(value, type));
    return { expr: coerce(binder, expr, type), values: foldLiteralCasts(binder, cast) as readonly Literal[] };
  });
  const cells = rows.map(({ name }, row) => ({ name, values: columns.map((column) => column.values[row]) }));
  return { exprs: columns.map(({ expr }) => expr), cells, found };
}

function combine(axes: readonly Axis[]): readonly Cell[] {
  return axes
    .slice(1)
    .reduce(
      (cells: readonly Cell[], axis) =>
        cells.flatMap((a) =>
          axis.cells.map((b) => ({ name: `${a.name}_${b.name}`, values: [...a.values, ...b.values] })),
        ),
      axes[0].cells,
    );
}

/** Whether each of `keys`, which stand for the axis's expressions, has a value that some cell has there. */
function isListed({ cells, found }: Axis, keys: readonly Expr[]): Expr {
  const tests = keys.map((operand, position) => {
    const all = cells.map(({ values }) => values[position].value);
    const values = all.filter((value) => value !== null);
    const among: Expr[] = values.length > 0 ? [{ kind: 'inList', type: BOOLEAN, operand, values }] : [];
    return junction('or', found || values.length < all.length ? [isNull(operand), ...among] : among);
  });
  return conjunction(tests);
}

const restricted = (expr: AggregateExpr, tests: readonly Expr[]): AggregateExpr =>
  tests.length === 0 ? expr : { ...expr, filter: conjunction([...tests, ...(expr.filter ? [expr.filter] : [])]) };

interface Layout {
  readonly input: LogicalPlan;
  readonly groups: readonly Named<Expr>[];
  readonly axes: readonly Axis[];
  readonly cells: readonly Cell[];
  readonly aggregates: readonly Named<AggregateExpr>[];
}

/** A plan with a row for each group, and for each cell the expressions of its aggregates over that row. */
type Lowered = [plan: LogicalPlan, cells: Expr[][]];

function byFilters({ binder }: Scope, { input, groups, axes, cells, aggregates }: Layout): Lowered {
  const keys = axes.flatMap(({ exprs }) => exprs);
  const filtered = cells.map(({ values }) => {
    const tests = keys.map((key, at) => (values[at].value === null ? isNull(key) : comparison('=', key, values[at])));
    return aggregates.map(({ field, expr }) => ({
      field: { ...field, id: binder.newId() },
      expr: restricted(expr, tests),
    }));
  });
  return [
    { kind: 'aggregate', input, keys: groups, aggregates: filtered.flat() },
    filtered.map((cell) => cell.map(({ field }) => columnRef(field))),
  ];
}

const STRAY_VALUE =
  'The input of PIVOT has a value that it lacked when the columns were settled. Plan the query again, or list the values with IN.';

function byScattering(scope: Scope, { input, groups, axes, cells, aggregates }: Layout): Lowered {
  const { binder } = scope;
  const keysByAxis = axes.map(({ exprs }) =>
    exprs.map((expr) => ({ field: binder.newField('key', expr.type, true), expr })),
  );
  const refs = (columns: readonly { readonly field: Field }[]): Expr[] => columns.map(({ field }) => columnRef(field));
  const wanted = axes.flatMap((axis) => (axis.found ? [] : isListed(axis, axis.exprs)));
  let plan: LogicalPlan = {
    kind: 'aggregate',
    input,
    keys: [...groups, ...keysByAxis.flat()],
    aggregates: aggregates.map(({ field, expr }) => ({ field, expr: restricted(expr, wanted) })),
  };
  const checks = axes.flatMap((axis, index) => (axis.found ? isListed(axis, refs(keysByAxis[index])) : []));
  if (checks.length > 0) {
    const otherwise: Expr = { kind: 'call', type: BOOLEAN, fn: raise, args: [literal(STRAY_VALUE, UTF8)] };
    const branches = [{ when: conjunction(checks), result: TRUE }];
    plan = { kind: 'filter', input: plan, predicate: { kind: 'case', type: BOOLEAN, branches, otherwise } };
  }
  const keys = groups.map(({ field }) => ({ field, expr: columnRef(field) }));
  if (cells.length === 0) return [{ kind: 'aggregate', input: plan, keys, aggregates: [] }, []];

  const right = valuesOf(
    binder,
    cells.map(({ values }, index) => [literal(index, INT32), ...values]),
  );
  const [position, ...listed] = right.fields.map(columnRef);
  const condition = conjunction(refs(keysByAxis.flat()).map((key, index) => comparison('same', key, listed[index])));
  const lists = aggregates.map(({ field }): Named<AggregateExpr> => {
    const type = listType(field.type);
    const args = [position, columnRef(field)];
    const expr = { type, fn: scatter, args, detail: cells.length, distinct: false, ignoreNulls: false, orderBy: [] };
    return { field: binder.newField('cells', type, true), expr };
  });
  const element = (cell: number, index: number): Expr => {
    const { type, fn } = aggregates[index].expr;
    const value = castTo(call(scope, 'array_element', [columnRef(lists[index].field), literal(cell + 1, INT64)]), type);
    return fn.whenEmpty === undefined
      ? value
      : { kind: 'coalesce', type, operands: [value, literal(fn.whenEmpty, type)] };
  };
  return [
    { kind: 'aggregate', input: { kind: 'join', type: 'left', left: plan, right, condition }, keys, aggregates: lists },
    cells.map((_, cell) => aggregates.map((_, index) => element(cell, index))),
  ];
}

function bindResults(nodes: readonly ExprNode[], scope: Scope, extraction: Extraction): SelectItem[] {
  const unqualified = { ...scope, fields: scope.fields.map((field) => ({ ...field, qualifier: [] })) };
  const items = nodes.flatMap((node) => {
    const bound = bindSelectList([node], { ...scope, extraction, allows: ['aggregate'] });
    const isPlain = bound.length === 1 && !bound[0].aliased && nodes.length > 1;
    return isPlain ? { ...bound[0], name: nameOf(node, unqualified) } : bound;
  });
  for (const { expr, at } of items) {
    const ids = [...freeColumnsOf(expr).keys()];
    if (!ids.some((id) => extraction.kinds.has(id)) || ids.some((id) => fieldById(scope.fields, id)))
      failAt(at, 'PLAN', 'A result of PIVOT needs an aggregate function, and may read columns only within one');
  }
  if (extraction.groupings.length > 0) fail('PLAN', 'grouping is not allowed in PIVOT');
  return items;
}

/** Turns rows into columns: the groups, then for each cell its results. */
export function pivot(base: Scope, input: LogicalPlan, { keys, results, groupBy }: Pivot): LogicalPlan {
  const { binder } = base;
  const scope = scopeOver(base, fieldsOf(input), 'PIVOT');
  const axes = keys.map((key) => within(key.key.at, () => bindAxis(key, scope)));
  const extraction = new Extraction(binder);
  const items = bindResults(
    results.length > 0 ? results : [{ kind: 'call', name: 'count', args: [] }],
    scope,
    extraction,
  );
  const { aggregates } = extraction;
  requireFewCells(axes.reduce((count, axis) => count * axis.cells.length, items.length));

  const read = aggregates.flatMap(({ expr }) => [
    ...expr.args,
    expr.filter ?? TRUE,
    ...expr.orderBy.map((key) => key.expr),
  ]);
  const grouped: readonly Output[] = groupBy
    ? bindSelectList(groupBy, scope)
    : keys.length > 0
      ? unreadFields(input, [...axes.flatMap(({ exprs }) => exprs), ...read]).map(outputOf)
      : [];
  if (grouped.some(({ expr }) => expr.kind === 'literal'))
    fail('PLAN', 'GROUP BY in PIVOT takes columns, not positions');
  const groups = nameOutputs(binder, scope.fields, grouped);
  const cells = axes.length > 0 ? combine(axes) : [{ name: '', values: [] }];
  if (cells.length + groups.length === 0)
    fail('PLAN', 'This PIVOT has no column: its key has no value, and there is no group');
  // A subquery may stand in a plan only once, and a volatile key must be evaluated only once.
  const isPlain = ({ exprs, found }: Axis): boolean => !found && exprs.every(({ kind }) => kind === 'column');
  // A user's aggregate may give anything for no rows, but an empty cell is NULL.
  const areBuiltIn = aggregates.every(({ expr: { fn } }) => BUILT_IN.find('aggregate', fn.name) === fn);
  const repeats = cells.length <= FILTERED_CELLS && axes.every(isPlain) && areBuiltIn && !read.some(hasSubquery);
  const [plan, figures] = (repeats || axes.length === 0 ? byFilters : byScattering)(scope, {
    input,
    groups,
    axes,
    cells,
    aggregates,
  });

  const positions = new Map(aggregates.map(({ field }, position) => [field.id, position]));
  const outputs = cells.flatMap((cell, index) =>
    items.map(({ expr, name, aliased }) => {
      const fill = (leaf: Expr): Expr =>
        (leaf.kind === 'column' && figures[index][positions.get(leaf.id) ?? -1]) || leaf;
      const parts = axes.length === 0 ? [name] : aliased || items.length > 1 ? [cell.name, name] : [cell.name];
      return { expr: replaceLeaves(copyExpr(binder, expr), fill), name: parts.join('_') };
    }),
  );
  return reshaped(scope, plan, [...groups.map(({ field }) => outputOf(field)), ...outputs]);
}
