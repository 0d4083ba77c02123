import type { Expr, FrameBound, SortKey } from './expr.js';
import type { Field, LogicalPlan, Named } from './plan.js';

/** The plans directly below one. Those of its subqueries are not among them. */
export function inputsOf(plan: LogicalPlan): readonly LogicalPlan[] {
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'reference':
      return [];
    case 'join':
      return [plan.left, plan.right];
    case 'union':
      return plan.branches.map((branch) => branch.plan);
    case 'with':
      return [plan.definition, plan.input];
    case 'recursive':
      return [plan.seed.plan, plan.step.plan];
    default:
      return [plan.input];
  }
}

/** Replaces each input. Gives the same object if none changes. */
export function mapInputs(plan: LogicalPlan, change: (input: LogicalPlan) => LogicalPlan): LogicalPlan {
  const before = inputsOf(plan);
  const after = before.map((input) => change(input));
  if (after.every((input, index) => input === before[index])) return plan;
  switch (plan.kind) {
    case 'join':
      return { ...plan, left: after[0], right: after[1] };
    case 'union':
      return { ...plan, branches: plan.branches.map((branch, index) => ({ ...branch, plan: after[index] })) };
    case 'with':
      return { ...plan, definition: after[0], input: after[1] };
    case 'recursive':
      return { ...plan, seed: { ...plan.seed, plan: after[0] }, step: { ...plan.step, plan: after[1] } };
    default:
      return { ...plan, input: after[0] } as LogicalPlan;
  }
}

/** Replaces each of the node's own expressions. Gives the same object if none changes. */
export function mapExpressions(plan: LogicalPlan, change: (expr: Expr) => Expr): LogicalPlan {
  let changed = false;
  const rebuilt = rebuild(plan, (expr) => {
    const result = change(expr);
    changed ||= result !== expr;
    return result;
  });
  return changed ? rebuilt : plan;
}

export function expressionsOf(plan: LogicalPlan): readonly Expr[] {
  const found: Expr[] = [];
  rebuild(plan, (expr) => {
    found.push(expr);
    return expr;
  });
  return found;
}

function rebuild(plan: LogicalPlan, change: (expr: Expr) => Expr): LogicalPlan {
  const all = (exprs: readonly Expr[]): Expr[] => exprs.map((expr) => change(expr));
  const named = (columns: readonly Named<Expr>[]): Named<Expr>[] =>
    columns.map(({ field, expr }) => ({ field, expr: change(expr) }));
  const sortKeys = (keys: readonly SortKey[]): SortKey[] => keys.map((key) => ({ ...key, expr: change(key.expr) }));
  const bound = (edge: FrameBound): FrameBound => ('offset' in edge ? { ...edge, offset: change(edge.offset) } : edge);
  const call = <C extends { args: readonly Expr[]; filter?: Expr }>(expr: C): C => ({
    ...expr,
    args: all(expr.args),
    ...(expr.filter && { filter: change(expr.filter) }),
  });

  switch (plan.kind) {
    case 'scan':
      return plan.filters ? { ...plan, filters: all(plan.filters) } : plan;
    case 'values':
      return { ...plan, rows: plan.rows.map(all) };
    case 'filter':
      return { ...plan, predicate: change(plan.predicate) };
    case 'project':
      return { ...plan, columns: named(plan.columns) };
    case 'join':
      return { ...plan, condition: change(plan.condition), ...(plan.order && { order: sortKeys(plan.order) }) };
    case 'aggregate':
      return {
        ...plan,
        keys: named(plan.keys),
        aggregates: plan.aggregates.map(({ field, expr }) => ({
          field,
          expr: { ...call(expr), orderBy: sortKeys(expr.orderBy) },
        })),
      };
    case 'window':
      return {
        ...plan,
        partitionBy: all(plan.partitionBy),
        orderBy: sortKeys(plan.orderBy),
        functions: plan.functions.map(({ field, expr }) => ({
          field,
          expr: { ...call(expr), frame: { ...expr.frame, start: bound(expr.frame.start), end: bound(expr.frame.end) } },
        })),
      };
    case 'sort':
      return { ...plan, keys: sortKeys(plan.keys), ...(plan.fetch && { fetch: change(plan.fetch) }) };
    case 'limit':
      return {
        ...plan,
        ...(plan.skip && { skip: change(plan.skip) }),
        ...(plan.fetch && { fetch: change(plan.fetch) }),
      };
    case 'unnest':
      return { ...plan, lists: named(plan.lists) };
    default:
      return plan;
  }
}

/** Wraps a function of a node so that it is computed once for each node, and kept beside it. */
export function perNode<T>(derive: (plan: LogicalPlan) => T): (plan: LogicalPlan) => T {
  const known = new WeakMap<LogicalPlan, T>();
  return (plan) => {
    if (!known.has(plan)) known.set(plan, derive(plan));
    return known.get(plan) as T;
  };
}

const fieldsIn = (columns: readonly { readonly field: Field }[]): Field[] => columns.map(({ field }) => field);
const padded = (fields: readonly Field[]): Field[] => fields.map((field) => ({ ...field, nullable: true }));

/** The columns that a plan gives, in order. */
export const fieldsOf: (plan: LogicalPlan) => readonly Field[] = perNode((plan) => {
  switch (plan.kind) {
    case 'scan':
    case 'project':
    case 'reference':
      return fieldsIn(plan.columns);
    case 'values':
    case 'union':
    case 'recursive':
      return plan.fields;
    case 'aggregate':
      return fieldsIn([...plan.keys, ...plan.aggregates]);
    case 'window':
      return [...fieldsOf(plan.input), ...fieldsIn(plan.functions)];
    case 'unnest':
      return [...fieldsOf(plan.input), ...fieldsIn(plan.lists)];
    case 'join': {
      const [left, right] = [fieldsOf(plan.left), fieldsOf(plan.right)];
      if (plan.type === 'semi' || plan.type === 'anti') return left;
      if (plan.type === 'mark') return [...left, plan.marker as Field];
      return [...(plan.type === 'full' ? padded(left) : left), ...(plan.type === 'inner' ? right : padded(right))];
    }
    default:
      return fieldsOf(plan.input);
  }
});

export const columnIdsOf: (plan: LogicalPlan) => ReadonlySet<number> = perNode(
  (plan) => new Set(fieldsOf(plan).map(({ id }) => id)),
);
