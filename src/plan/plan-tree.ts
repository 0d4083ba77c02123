import type { Expr, FrameBound, SortKey } from './expr.js';
import { mapChanged } from './expr-tree.js';
import type { Branch, Field, LogicalPlan, Named } from './plan.js';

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
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'reference':
      return plan;
    case 'join': {
      const left = change(plan.left);
      const right = change(plan.right);
      return left === plan.left && right === plan.right ? plan : { ...plan, left, right };
    }
    case 'union': {
      const branches = plan.branches.map((branch) => withPlan(branch, change(branch.plan)));
      return branches.every((branch, index) => branch === plan.branches[index]) ? plan : { ...plan, branches };
    }
    case 'with': {
      const definition = change(plan.definition);
      const input = change(plan.input);
      return definition === plan.definition && input === plan.input ? plan : { ...plan, definition, input };
    }
    case 'recursive': {
      const seed = withPlan(plan.seed, change(plan.seed.plan));
      const step = withPlan(plan.step, change(plan.step.plan));
      return seed === plan.seed && step === plan.step ? plan : { ...plan, seed, step };
    }
    default: {
      const input = change(plan.input);
      return input === plan.input ? plan : { ...plan, input };
    }
  }
}

const withPlan = (branch: Branch, plan: LogicalPlan): Branch => (plan === branch.plan ? branch : { ...branch, plan });

/** Replaces each of the node's own expressions. Gives the same object if none changes. */
export function mapExpressions(plan: LogicalPlan, change: (expr: Expr) => Expr): LogicalPlan {
  const before = expressionsOf(plan);
  const after = mapChanged(before, change);
  let next = 0;
  return after === before ? plan : rebuild(plan, () => after[next++]);
}

/** In the order in which `rebuild` takes them. */
export function expressionsOf(plan: LogicalPlan): readonly Expr[] {
  switch (plan.kind) {
    case 'scan':
      return plan.filters ?? NO_EXPRESSIONS;
    case 'filter':
      return [plan.predicate];
    case 'project':
      return plan.columns.map(expressionIn);
    case 'join':
      return plan.order ? [plan.condition, ...plan.order.map(expressionIn)] : [plan.condition];
    case 'union':
    case 'with':
    case 'recursive':
    case 'reference':
      return NO_EXPRESSIONS;
    default:
      return gatheredExpressions(plan);
  }
}

const NO_EXPRESSIONS: readonly Expr[] = [];
const expressionIn = ({ expr }: { readonly expr: Expr }): Expr => expr;

const gatheredExpressions = perNode((plan): readonly Expr[] => {
  const found: Expr[] = [];
  rebuild(plan, (expr) => {
    found.push(expr);
    return expr;
  });
  return found;
});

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
    let value = known.get(plan);
    if (value === undefined && !known.has(plan)) {
      value = derive(plan);
      known.set(plan, value);
    }
    return value as T;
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
      return fieldsOf(plan.input).concat(fieldsIn(plan.functions));
    case 'unnest':
      return [...fieldsOf(plan.input), ...fieldsIn(plan.lists)];
    case 'join': {
      const left = fieldsOf(plan.left);
      const right = fieldsOf(plan.right);
      if (plan.type === 'semi' || plan.type === 'anti') return left;
      if (plan.type === 'mark') return [...left, plan.marker as Field];
      return (plan.type === 'full' ? padded(left) : left).concat(plan.type === 'inner' ? right : padded(right));
    }
    default:
      return fieldsOf(plan.input);
  }
});

export const columnIdsOf: (plan: LogicalPlan) => ReadonlySet<number> = perNode((plan) =>
  plan.kind === 'filter' || plan.kind === 'sort' || plan.kind === 'limit' || plan.kind === 'with'
    ? columnIdsOf(plan.input)
    : new Set(fieldsOf(plan).map(({ id }) => id)),
);
