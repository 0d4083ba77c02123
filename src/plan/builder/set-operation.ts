import { fail } from '../../runtime/errors.js';
import { unionType } from '../../types/coercion.js';
import { INT32, NULL, type SqlType } from '../../types/sql-type.js';
import { sameType } from '../../types/type-name.js';
import type { Expr } from '../expr.js';
import { columnRef, comparison, conjunction, literal } from '../expr-tree.js';
import type { Branch, Field, LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { Binder } from './binder.js';
import { castTo, isMomentary, requireCommonType } from './casts.js';
import { reachingFar } from './instants.js';
import { keepFields, projectOutputs } from './projection.js';
import { distinct } from './steps.js';
import { numberRows } from './windows.js';

export type SetOperator = 'union' | 'intersect' | 'except';

export interface SetOptions {
  readonly all: boolean;
  /** Columns are matched by name. One that an input lacks is NULL there. */
  readonly byName?: boolean;
}

/** For each input, the column that feeds each of the result's. */
type Sources = readonly (readonly (Field | undefined)[])[];

function sourcesByName(plans: readonly LogicalPlan[]): Sources {
  const inputs = plans.map((plan) => {
    const fields = new Map(fieldsOf(plan).map((field) => [field.name, field]));
    if (fields.size < fieldsOf(plan).length)
      fail('PLAN', 'An input of a set operation BY NAME has two columns of one name');
    return fields;
  });
  const names = [...new Set(inputs.flatMap((fields) => [...fields.keys()]))];
  return inputs.map((fields) => names.map((name) => fields.get(name)));
}

/** Gives these columns of a plan, cast to these types. */
export function conform(
  binder: Binder,
  plan: LogicalPlan,
  sources: Sources[0],
  types: readonly SqlType[],
): LogicalPlan {
  const fields = fieldsOf(plan);
  const fits = (field: Field, position: number): boolean =>
    field === sources[position] && sameType(field.type, types[position]);
  if (fields.length === sources.length && fields.every(fits)) return plan;
  const outputs = sources.map((field, position) => ({
    expr: castTo(field ? columnRef(field) : literal(null, NULL), types[position]),
    name: field?.name ?? 'NULL',
    qualifier: field?.qualifier ?? [],
  }));
  return projectOutputs(binder, plan, outputs);
}

export const branchOf = (plan: LogicalPlan): Branch => ({ plan, columns: fieldsOf(plan).map(({ id }) => id) });

/** With ALL, the n-th copy of a row on the left is matched with the n-th copy on the right. */
function match(
  binder: Binder,
  type: 'semi' | 'anti',
  all: boolean,
  first: LogicalPlan,
  others: readonly LogicalPlan[],
): LogicalPlan {
  const numbered = (plan: LogicalPlan): LogicalPlan =>
    all ? numberRows(binder, plan, fieldsOf(plan).map(columnRef), []) : plan;
  return others.reduce(
    (kept, other) => {
      const [left, right] = [numbered(kept), numbered(other)];
      const partners = fieldsOf(right);
      const tests = fieldsOf(left).map((field, at) => comparison('same', columnRef(field), columnRef(partners[at])));
      const plan: LogicalPlan = { kind: 'join', type, left, right, condition: conjunction(tests) };
      return all ? keepFields(plan, fieldsOf(kept)) : plan;
    },
    all ? first : distinct(first),
  );
}

/** The expression behind a column such as `now()`, which is known to have no digits below the millisecond. */
function clockIn(plans: readonly LogicalPlan[], field: Field): Expr | undefined {
  if (field.type.kind !== 'timestamp') return undefined;
  const columns = plans.flatMap((plan) => (plan.kind === 'project' ? plan.columns : []));
  return columns.find((column) => column.field.id === field.id && isMomentary(column.expr))?.expr;
}

/** Applies one operator to its inputs from left to right. They must have no id in common. */
export function setOperation(
  binder: Binder,
  operator: SetOperator,
  plans: readonly LogicalPlan[],
  { all, byName }: SetOptions,
): LogicalPlan {
  const keyword = operator.toUpperCase();
  const sources = byName ? sourcesByName(plans) : plans.map(fieldsOf);
  const uneven = sources.find(({ length }) => length !== sources[0].length);
  if (uneven)
    fail(
      'PLAN',
      `The inputs of ${keyword} must have as many columns, but have ${sources[0].length} and ${uneven.length}`,
    );
  const columns = sources[0].map((_, position) => sources.flatMap((fields) => fields[position] ?? []));
  const types = columns.map((fields) => {
    const common = requireCommonType(fields, `The inputs of ${keyword} for the column '${fields[0].name}'`, unionType);
    // Keys that suffice for each input's values need not suffice for them all.
    const isNarrow = operator === 'union' && common.dictionary !== undefined && common.dictionary.bits < 32;
    const type = isNarrow ? { ...common, dictionary: INT32 } : common;
    return reachingFar(
      binder,
      fields.map((field) => castTo(clockIn(plans, field) ?? columnRef(field), type)),
    )[0].type;
  });
  const inputs = plans.map((plan, index) => conform(binder, plan, sources[index], types));
  if (operator !== 'union')
    return match(binder, operator === 'intersect' ? 'semi' : 'anti', all, inputs[0], inputs.slice(1));

  const fields = columns.map((given, position) => {
    const nullable = given.length < plans.length || given.some((field) => field.nullable);
    return { ...binder.newField(given[0].name, types[position], nullable), qualifier: given[0].qualifier };
  });
  const branches = inputs.flatMap((input) => {
    // Under a UNION that drops duplicates itself, an input's own DISTINCT over a union is needless.
    const inner = !all && isDistinctUnion(input) ? input.input : input;
    return inner.kind === 'union' ? inner.branches : [branchOf(inner)];
  });
  const union: LogicalPlan = { kind: 'union', fields, branches };
  return all ? union : distinct(union);
}

function isDistinctUnion(plan: LogicalPlan): plan is Extract<LogicalPlan, { kind: 'aggregate' }> {
  if (plan.kind !== 'aggregate' || plan.input.kind !== 'union' || plan.aggregates.length > 0) return false;
  const { fields } = plan.input;
  return (
    plan.keys.length === fields.length && plan.keys.every(({ field }, position) => field.id === fields[position].id)
  );
}
