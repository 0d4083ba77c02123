// Calls that stand for other expressions.

import type { Expansion } from '../../functions/definition.js';
import { BUILT_IN } from '../../functions/registry.js';
import { tryFunction } from '../../functions/scalar/everyday.js';
import { isNested } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { literal, someExpr } from '../expr-tree.js';
import { canFail } from '../properties/fallibility.js';
import { callScalar, failUnknownFunction } from './calls.js';
import { castTo } from './casts.js';
import type { Scope } from './scope.js';

export function expand(scope: Scope, expansion: Expansion, args: readonly Expr[]): Expr {
  if (typeof expansion === 'number') return args[expansion];
  if ('value' in expansion) return literal(expansion.value, expansion.type);
  if ('cast' in expansion) return castTo(expand(scope, expansion.cast, args), expansion.type);
  // A user's function of the same name is not what was meant.
  const { call } = expansion;
  const fn = typeof call === 'string' ? (BUILT_IN.find('scalar', call) ?? failUnknownFunction(scope, call)) : call;
  return callScalar(
    scope,
    fn,
    expansion.args.map((arg) => expand(scope, arg, args)),
  );
}

/** `canFail` overlooks a call that fails on every row, as one with a bad literal pattern does. */
const mayFail = (expr: Expr): boolean =>
  canFail(expr) || someExpr(expr, (part) => part.kind === 'call' && !part.fn.infallible);

/** TRY. Throwing costs microseconds, so an expression that has a form which gives NULL takes that. */
export function tolerant(expr: Expr): Expr {
  if (!mayFail(expr)) return expr;
  const { type } = expr;
  // A lenient cast of a nested value would keep the parts that fit.
  if (expr.kind === 'cast' && !isNested(type)) return { ...expr, operand: tolerant(expr.operand), lenient: true };
  const lenient = expr.kind === 'call' && expr.fn.lenient;
  if (lenient && !expr.args.some(mayFail)) return { ...expr, fn: lenient };
  return { kind: 'call', type, fn: tryFunction, args: [{ kind: 'lambda', type, parameters: [], body: expr }] };
}
