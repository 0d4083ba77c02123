// UPDATE, DELETE, MERGE and upserts, each as a plan that gives a row for each row that changes: its number in the
// table, what happens to it, its new values, and what RETURNING asks for.

import { fail } from '../../runtime/errors.js';
import { BOOLEAN, INT32, UINT64 } from '../../types/sql-type.js';
import type { Expr, SortKey } from '../expr.js';
import { columnRef, comparison, conjunction, literal, TRUE } from '../expr-tree.js';
import type { Field, JoinType, LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { TableSource } from '../table-source.js';
import type { Binder } from './binder.js';
import { isNull, junction, not } from './predicates.js';
import { keepFields, type Output, outputOf, projectOutputs } from './projection.js';
import { scan } from './steps.js';
import { numberRows } from './windows.js';

/** A plan gives each as its position here. */
export const EFFECTS = ['INSERT', 'UPDATE', 'DELETE'] as const;

export interface Edit {
  /** Gives the row's number or NULL, the effect, the columns at `given`, and then any that are returned. */
  readonly plan: LogicalPlan;
  readonly given: readonly number[];
  /** Those of `given` that an updated row takes. */
  readonly updated: readonly number[];
}

/** A table that is to be changed, with its rows' numbers. */
export interface Target {
  readonly rows: LogicalPlan;
  readonly fields: readonly Field[];
  readonly number: Field;
}

export function scanTarget(binder: Binder, source: TableSource, qualifier: readonly string[]): Target {
  if (source.kind === 'stream') fail('PLAN', `This statement needs a table in memory, which '${source.name}' is not`);
  const { name } = source;
  const schema = [...source.schema, { name: 'row number', type: INT32, nullable: false }];
  const rows = scan(
    binder,
    source.kind === 'memory'
      ? { kind: 'memory', name, schema, current: () => source.current() }
      : { ...source, schema },
    qualifier,
  );
  const fields = fieldsOf(rows);
  return { rows, fields: fields.slice(0, -1), number: fields[fields.length - 1] };
}

export interface Rule {
  readonly when: Expr;
  /** Absent for DO NOTHING. */
  readonly effect?: (typeof EFFECTS)[number];
  /** By position, of the columns' types. An insert has them all. */
  readonly values?: ReadonlyMap<number, Expr>;
}

/** Binds RETURNING over the table's columns, as they are after the change or were before a deletion. */
export type Returning = (fields: readonly Field[], effect: Expr) => readonly Output[];

const unnamed = (expr: Expr): Output => ({ expr, name: 'change', qualifier: [] });
const int = (value: number | null): Expr => literal(value, INT32);

/** The first rule that holds for a row of `input` decides what happens to it. */
export function planEdit(
  binder: Binder,
  input: LogicalPlan,
  target: Target,
  rules: readonly Rule[],
  returning?: Returning,
): Edit {
  const positionsOf = (some: readonly Rule[]): number[] =>
    [...new Set(some.flatMap(({ values }) => [...(values?.keys() ?? [])]))].sort((a, b) => a - b);
  const [given, updated] = [positionsOf(rules), positionsOf(rules.filter(({ effect }) => effect === 'UPDATE'))];
  let plan: LogicalPlan = { kind: 'filter', input, predicate: rules[0].when };
  let byRule = (choose: (rule: Rule) => Expr): Expr => choose(rules[0]);
  if (rules.length > 1 || !rules[0].effect) {
    const branches = rules.map(({ when, effect }, index) => ({ when, result: int(effect ? index : null) }));
    const choice = unnamed({ kind: 'case', type: INT32, branches, otherwise: int(null) });
    const chosen = projectOutputs(binder, input, [choice, ...fieldsOf(input).map(outputOf)]);
    const rule = columnRef(chosen.columns[0].field);
    plan = { kind: 'filter', input: chosen, predicate: not(isNull(rule)) };
    byRule = (choose) => {
      const [otherwise, ...results] = rules.map(choose);
      const branches = results.map((result, index) => ({ when: comparison('=', rule, int(index + 1)), result }));
      return branches.length > 0 ? { kind: 'case', type: otherwise.type, branches, otherwise } : otherwise;
    };
  }
  const valueAt = (position: number): Output => {
    const field = target.fields[position];
    const keeps = returning !== undefined || updated.includes(position);
    const expr = byRule(
      ({ values }) => values?.get(position) ?? (keeps ? columnRef(field) : literal(null, field.type)),
    );
    return { ...outputOf(field), expr };
  };
  const effect = byRule((rule) => int(EFFECTS.indexOf(rule.effect ?? 'INSERT')));
  const values = (returning ? [...target.fields.keys()] : given).map(valueAt);
  plan = projectOutputs(binder, plan, [outputOf(target.number), unnamed(effect), ...values]);
  if (!returning) return { plan, given, updated };
  const [number, kind, ...row] = fieldsOf(plan);
  const kept = [number, kind, ...given.map((position) => row[position])].map(outputOf);
  return { plan: projectOutputs(binder, plan, [...kept, ...returning(row, columnRef(kind))]), given, updated };
}

export const joinOn = (type: JoinType, left: LogicalPlan, right: LogicalPlan, condition: Expr): LogicalPlan => ({
  kind: 'join',
  type,
  left,
  right,
  condition,
});

/** Adds a last column that is true, and so tells whether an outer join found a row. */
export const marked = (binder: Binder, plan: LogicalPlan): LogicalPlan =>
  projectOutputs(binder, plan, [...fieldsOf(plan).map(outputOf), unnamed(literal(true, BOOLEAN))]);

/** Keeps the first row of each key. NULL is not the same key as NULL. */
export function oneForEachKey(
  binder: Binder,
  rows: LogicalPlan,
  key: readonly Field[],
  order: readonly SortKey[] = [],
): LogicalPlan {
  const parts = key.map(columnRef);
  const numbered = numberRows(binder, rows, parts, order);
  const isFirst = comparison('<=', columnRef(numbered.functions[0].field), literal(1, UINT64));
  const nulls = key.flatMap((field) => (field.nullable ? isNull(columnRef(field)) : []));
  return keepFields(
    { kind: 'filter', input: numbered, predicate: junction('or', [isFirst, ...nulls]) },
    fieldsOf(rows),
  );
}

/** `rows` begins with the table's columns, here and below. */
function sameKey(target: Target, rows: LogicalPlan, key: readonly number[]): Expr {
  return conjunction(key.map((at) => comparison('=', columnRef(fieldsOf(rows)[at]), columnRef(target.fields[at]))));
}

const insertion = (target: Target, rows: LogicalPlan, when: Expr): Rule => ({
  when,
  effect: 'INSERT',
  values: new Map(target.fields.map((_, position) => [position, columnRef(fieldsOf(rows)[position])])),
});

export interface Upsert {
  readonly key: readonly number[];
  readonly values: ReadonlyMap<number, Expr>;
  readonly where?: Expr;
  /** Of rows with one key, the first in this order counts. */
  readonly order?: readonly SortKey[];
}

/** Updates the table's rows that have a new row's key, and inserts the new rows that find none. */
export function planUpsert(
  binder: Binder,
  target: Target,
  rows: LogicalPlan,
  { key, values, where = TRUE, order }: Upsert,
  returning?: Returning,
): Edit {
  const distinct = oneForEachKey(
    binder,
    rows,
    key.map((position) => fieldsOf(rows)[position]),
    order,
  );
  const input = joinOn('left', distinct, target.rows, sameKey(target, rows, key));
  const rules: Rule[] = [
    insertion(target, rows, isNull(columnRef(target.number))),
    { when: where, effect: 'UPDATE', values },
  ];
  return planEdit(binder, input, target, rules, returning);
}

/** Inserts the rows none of whose keys is taken. There is a scan of the table for each key. */
export function planInsertNew(
  binder: Binder,
  keys: readonly (readonly [Target, readonly number[]])[],
  rows: LogicalPlan,
  returning?: Returning,
): Edit {
  let plan = keys.reduce((kept, [target, key]) => joinOn('anti', kept, target.rows, sameKey(target, rows, key)), rows);
  for (const [, key] of keys)
    plan = oneForEachKey(
      binder,
      plan,
      key.map((position) => fieldsOf(rows)[position]),
    );
  const input = projectOutputs(binder, plan, [unnamed(int(null)), ...fieldsOf(plan).map(outputOf)]);
  const target = { ...keys[0][0], number: input.columns[0].field };
  return planEdit(binder, input, target, [insertion(target, rows, TRUE)], returning);
}
