import { mode } from '../../functions/aggregate/picking.js';
import type { AggregateFunction, FunctionDefinition } from '../../functions/definition.js';
import { fail } from '../../runtime/errors.js';
import type { SqlType } from '../../types/sql-type.js';
import type { AggregateExpr, ColumnRef, Expr, Lambda } from '../expr.js';
import { columnRef, columnsOf, exprKey } from '../expr-tree.js';
import { bindExpr, bindPredicate, bindSortKeys } from './bind-expr.js';
import { bindFrame } from './bind-frame.js';
import { type CallArgument, callScalar, detailOf, failUnknownFunction, resolveCall } from './calls.js';
import { chooseColumns } from './column-choice.js';
import type { CallNode, ExprNode, WindowNode } from './expr-node.js';
import { requireExtraction } from './extraction.js';
import { nameOf } from './naming.js';
import { fieldById, type Scope } from './scope.js';
import { suggestion } from './suggestion.js';
import { bindUnnest } from './unnest.js';

export function bindCall(node: CallNode, scope: Scope): Expr {
  const { functions } = scope.binder.context;
  const name = node.name;
  if (node.over) return bindWindow(node, node.over, scope);
  const scalar = functions.find('scalar', name);
  const last = node.args.at(-1);
  if (scalar && node.ignoreNulls !== undefined && last?.kind === 'call') {
    // In `f(g(x) IGNORE NULLS)` the words belong to whichever of the two is not a scalar function.
    const args = node.args.with(-1, { ...last, ignoreNulls: node.ignoreNulls });
    return bindCall({ ...node, args, ignoreNulls: undefined }, scope);
  }
  if (scalar || name === 'unnest') {
    refuseClauses(node, 'distinct', 'filter', 'orderBy', 'withinGroup', 'ignoreNulls');
    if (!scalar) return bindUnnest(node, scope);
    return callScalar(scope, scalar, bindArguments(node, scalar, scope));
  }
  if (name === 'grouping') return bindGrouping(node, scope);
  const aggregate = functions.find('aggregate', name);
  if (aggregate) return computedEarlier(node, scope, 'aggregate') ?? bindAggregate(node, aggregate, scope);
  if (functions.find('window', name)) fail('PLAN', `The window function ${name} needs an OVER clause`);
  return failUnknownFunction(scope, name);
}

const CLAUSES = {
  distinct: 'DISTINCT',
  filter: 'FILTER',
  orderBy: 'ORDER BY',
  withinGroup: 'WITHIN GROUP',
  ignoreNulls: 'IGNORE NULLS',
};

function refuseClauses(node: CallNode, ...clauses: (keyof typeof CLAUSES)[]): void {
  for (const clause of clauses) {
    const given = node[clause];
    if (Array.isArray(given) ? given.length > 0 : given) fail('PLAN', `${node.name} does not take ${CLAUSES[clause]}`);
  }
}

/** After an aggregation or a window step, a DataFrame's `sum(x)` means the column that holds it. */
function computedEarlier(node: CallNode, scope: Scope, kind: 'aggregate' | 'window'): Expr | undefined {
  if (node.at !== undefined || (scope.allows?.includes(kind) && !(scope.reusesResults && kind === 'aggregate')))
    return undefined;
  const withoutTables = (text: string): string => text.replace(/(?<![\w"])[A-Za-z_?][\w?]*\./g, '');
  const name = withoutTables(nameOf(node, scope));
  const found = scope.fields.filter((field) => withoutTables(field.name) === name);
  return found.length === 1 ? columnRef(found[0]) : undefined;
}

/** Puts `name => value` arguments in their places. */
function orderedArguments(
  { args, argumentNames, name, withinGroup }: CallNode,
  fn: FunctionDefinition,
): readonly ExprNode[] {
  if (!argumentNames?.some((label) => label !== undefined)) return args;
  // WITHIN GROUP gives the first argument.
  const parameters = fn.parameters.slice(withinGroup ? 1 : 0).map((parameter) => parameter.replace(/\?$|\.\.\.$/, ''));
  const ordered: ExprNode[] = [];
  args.forEach((arg, index) => {
    const label = argumentNames[index];
    if (label === undefined && argumentNames[index - 1] !== undefined) {
      fail('PLAN', 'An argument without a name cannot follow one that has a name');
    }
    const position = label === undefined ? index : parameters.indexOf(label);
    if (position < 0) fail('PLAN', `${name} has no parameter named '${label}'.${suggestion(`${label}`, parameters)}`);
    if (ordered[position]) fail('PLAN', `The argument '${label}' of ${name} is given twice`);
    ordered[position] = arg;
  });
  return Array.from(ordered, (arg, index) => arg ?? fail('PLAN', `${name} needs the argument '${parameters[index]}'`));
}

export function lambdaOf(
  scope: Scope,
  names: readonly string[],
  types: readonly SqlType[],
  bindBody: (scope: Scope, parameters: readonly ColumnRef[]) => Expr,
): Lambda {
  if (names.length > types.length)
    fail('PLAN', `The lambda has ${names.length} parameters, but is given ${types.length}`);
  if (new Set(names).size < names.length) fail('PLAN', 'The parameters of a lambda need different names');
  const enclosing = scope.lambdaParameters ?? [];
  const parameters = types.map((type, index) => columnRef({ id: -1 - enclosing.length - index, type }));
  const lambdaParameters = [...enclosing, ...parameters.map((column, index) => [names[index] ?? '', column] as const)];
  const body = bindBody({ ...scope, lambdaParameters }, parameters);
  return { kind: 'lambda', type: body.type, parameters, body };
}

function bindArguments(node: CallNode, fn: FunctionDefinition, scope: Scope): CallArgument[] {
  const args = orderedArguments(node, fn);
  if (fn.name === 'count' && args.length === 1 && args[0].kind === 'wildcard') return [];
  return args.flatMap((arg): CallArgument | CallArgument[] => {
    if (arg.kind === 'columns' && arg.unpacked) return chooseColumns(arg.choice, scope).map(({ expr }) => expr);
    if (arg.kind !== 'lambda') return bindExpr(arg, scope);
    return (types) => lambdaOf(scope, arg.parameters, types, (inner) => bindExpr(arg.body, inner));
  });
}

function argumentScope(scope: Scope, clause: string, kinds: NonNullable<Scope['allows']>): Scope {
  const allows = kinds.filter((kind) => scope.allows?.includes(kind));
  return { ...scope, clause, allows, inCall: true, lambdaParameters: undefined };
}

/** What aggregates and window calls have in common. */
function bindSummary(node: CallNode, fn: FunctionDefinition, scope: Scope): Omit<AggregateExpr, 'fn' | 'orderBy'> {
  const given = bindArguments(node, fn, scope);
  const within = bindSortKeys(node.withinGroup, scope);
  if (fn.kind !== 'aggregate' || !fn.withinGroup) refuseClauses(node, 'withinGroup');
  if (within.length > 0) refuseClauses(node, 'orderBy');
  if (within.length > 1) fail('PLAN', 'WITHIN GROUP takes one sort key');
  const { args, resolution } = resolveCall(scope, fn, [...within.map(({ expr }) => expr), ...given]);
  const descending = within.length > 0 && !within[0].ascending;
  return {
    type: resolution.returns,
    args,
    ...(descending ? { detail: { ...(resolution.detail as object), descending } } : detailOf(resolution)),
    distinct: node.distinct === true && !(fn.kind === 'aggregate' && fn.ignoresDuplicates),
    ignoreNulls: node.ignoreNulls === true,
    ...(node.filter && { filter: bindPredicate(node.filter, scope, 'The condition of FILTER') }),
  };
}

/** An aggregate over nothing but the columns of an enclosing query belongs to that query. */
function owningScope(scope: Scope, args: readonly Expr[]): Scope {
  if (!scope.outer) return scope;
  const ids = args.flatMap((arg) => [...columnsOf(arg)]);
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    const { fields } = level;
    if (ids.some((id) => fieldById(fields, id))) return level.allows?.includes('aggregate') ? level : scope;
  }
  return scope;
}

function bindAggregate(written: CallNode, fn: AggregateFunction, scope: Scope): Expr {
  // `quantile_cont(0.5 ORDER BY x)` is another way to write WITHIN GROUP.
  const isWithinGroup = fn.withinGroup && written.orderBy?.length && !written.withinGroup && written.args.length < 2;
  let node = isWithinGroup ? { ...written, withinGroup: written.orderBy, orderBy: undefined } : written;
  if (fn === mode && node.args.length === 0 && node.withinGroup?.length === 1) {
    // Of several values that are as frequent, the first in this order wins.
    node = { ...node, args: [node.withinGroup[0].expr], orderBy: node.withinGroup, withinGroup: undefined };
  }
  if (node.ignoreNulls !== undefined && fn.nulls !== 'handled') {
    fail('PLAN', `${node.name} always leaves NULL out, so it takes neither IGNORE NULLS nor RESPECT NULLS`);
  }
  if (!scope.outer) requireExtraction(scope, 'aggregate');
  const inner = argumentScope(scope, 'the arguments of an aggregate function', ['unnest']);
  const summary = bindSummary(node, fn, inner);
  if (node.distinct && summary.args.length === 0) fail('PLAN', `${node.name}(DISTINCT ...) needs an argument`);
  const keys = bindSortKeys(node.orderBy, inner);
  const orderBy = fn.ordered ? keys : [];
  if (summary.distinct) {
    const uncast = (expr: Expr): string => exprKey(expr.kind === 'cast' ? expr.operand : expr);
    const args = summary.args.flatMap((arg) => [exprKey(arg), uncast(arg)]);
    if (orderBy.some(({ expr }) => !args.includes(exprKey(expr)))) {
      fail('PLAN', 'In an aggregate with DISTINCT, the keys of ORDER BY must be among the arguments');
    }
  }
  const extraction = requireExtraction(owningScope(scope, summary.args), 'aggregate');
  return extraction.addAggregate({ ...summary, fn, orderBy }, nameOf(node, scope));
}

function bindGrouping(node: CallNode, scope: Scope): Expr {
  const extraction = requireExtraction(scope, 'aggregate');
  if (node.args.length === 0 || node.args.length > 31) fail('PLAN', 'grouping takes from 1 to 31 arguments');
  const inner = argumentScope(scope, 'the arguments of grouping', []);
  const keys = node.args.map((arg) => bindExpr(arg, inner));
  return extraction.addGrouping(keys, nameOf(node, scope));
}

function bindWindow(node: CallNode, over: WindowNode, scope: Scope): Expr {
  const { functions } = scope.binder.context;
  const fn = functions.find('window', node.name) ?? functions.find('aggregate', node.name);
  if (!fn && functions.find('scalar', node.name)) fail('PLAN', `${node.name} is not an aggregate or a window function`);
  if (!fn) return failUnknownFunction(scope, node.name);
  const earlier = computedEarlier(node, scope, 'window');
  if (earlier) return earlier;
  const extraction = requireExtraction(scope, 'window');
  refuseClauses(node, 'orderBy', 'withinGroup');
  if (fn.kind === 'window') refuseClauses(node, 'filter', 'distinct');
  const inner = argumentScope(scope, 'a window function', ['aggregate', 'unnest']);
  const summary = bindSummary(node, fn, inner);
  const partitionBy = (over.partitionBy ?? []).map((key) => bindExpr(key, inner));
  const orderBy = bindSortKeys(over.orderBy, inner);
  const frame = bindFrame(over.frame, orderBy, inner);
  return extraction.addWindow({ expr: { ...summary, fn, frame }, partitionBy, orderBy }, nameOf(node, scope));
}
