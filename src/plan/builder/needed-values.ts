// Some arguments shape the plan: a zone, a field's name, a type's name. A parameter there is replaced by its value.

import type { Argument, FunctionDefinition, Resolution } from '../../functions/definition.js';
import { QueryError } from '../../runtime/errors.js';
import type { Expr } from '../expr.js';
import { someExpr } from '../expr-tree.js';
import { type Binder, isOuterColumn, ValuesNeeded } from './binder.js';

/** Whether an expression has one value throughout a run. */
export const isFixed = (expr: Expr): boolean =>
  !someExpr(
    expr,
    (part) =>
      part.kind === 'column' ||
      part.kind === 'subquery' ||
      isOuterColumn(part) ||
      (part.kind === 'call' && part.fn.volatility === 'volatile'),
  );

/** Throws if the expressions hold parameters, so that whoever has their values binds again with them. */
export function requireValues(exprs: readonly Expr[], role: string, takesStandIn = true): void {
  const names = new Set<string>();
  const note = (part: Expr): boolean => {
    if (part.kind === 'parameter') names.add(part.name);
    return false;
  };
  for (const expr of exprs) someExpr(expr, note);
  if (names.size === 0) return;
  const message =
    `${role} shapes the plan, so $${[...names].join(', $')} needs its value before the query is compiled: ` +
    'give it to sql() or withParamValues(), or to a run of a query from prepare() or compile()';
  throw new QueryError('PLAN', message, { cause: new ValuesNeeded([...names], takesStandIn) });
}

/** For a call that did not resolve: the positions of the arguments whose values it looked for in vain. */
export function soughtConstants(binder: Binder, fn: FunctionDefinition, args: readonly Argument[]): number[] {
  const sought = new Set<number>();
  const watched = args.map((arg, position): Argument => {
    if (arg.constant !== undefined || !arg.fixed) return arg;
    return Object.defineProperty({ ...arg }, 'constant', { get: () => void sought.add(position) });
  });
  attemptResolve(binder, fn, watched);
  return [...sought];
}

export function attemptResolve(
  binder: Binder,
  fn: FunctionDefinition,
  args: readonly Argument[],
): Resolution | QueryError | undefined {
  try {
    return fn.resolve(args, binder.context.settings);
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
}
