import { fail } from '../../runtime/errors.js';
import { toExact } from '../../runtime/exact.js';
import type { Value } from '../../runtime/value.js';
import { canCast, commonType, unionType } from '../../types/coercion.js';
import { BOOLEAN, listType, type SqlType } from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';
import type { Expr, Literal } from '../expr.js';
import { columnsOf, literal, someExpr } from '../expr-tree.js';
import { type Binder, isOuterColumn } from './binder.js';
import { bypassingNanoseconds, reachingFar } from './instants.js';
import { requireValues } from './needed-values.js';

/** The casts of a literal that plainly keep its value. The compiler evaluates all others. */
function retyped({ value, type: from }: Literal, to: SqlType): Value | undefined {
  if (value === null) return null;
  if (from.kind === 'string' && to.kind === 'string') return value;
  if (from.kind !== 'int' || typeof value !== 'number') return undefined;
  if (to.kind === 'int') {
    const end = 2 ** (to.signed ? to.bits - 1 : to.bits);
    return value < end && value >= (to.signed ? -end : 0) ? value : undefined;
  }
  if (to.kind === 'float')
    return to.bits === 64 || (to.bits === 32 && Math.fround(value) === value) ? value : undefined;
  if (to.kind !== 'decimal' || to.scale < 0) return undefined;
  const fits = String(Math.abs(value)).length + to.scale <= to.precision;
  return fits ? toExact(BigInt(value) * 10n ** BigInt(to.scale)) : undefined;
}

/** A cast that is checked, and left out where it changes nothing. */
export function castTo(expr: Expr, type: SqlType, lenient = false): Expr {
  if (sameType(expr.type, type)) return expr;
  if (!canCast(expr.type, type)) fail('TYPE', `Cannot cast ${typeName(expr.type)} to ${typeName(type)}`);
  const value = expr.kind === 'literal' ? retyped(expr, type) : undefined;
  return value === undefined ? { kind: 'cast', type, operand: expr, lenient } : literal(value, type);
}

export const isOpenParameter = (expr: Expr): boolean => expr.kind === 'parameter' && expr.type.kind === 'null';

/** Casts an expression. A parameter that has no type yet takes this one. */
export function coerce(binder: Binder, expr: Expr, type: SqlType, lenient = false): Expr {
  const settles = expr.kind === 'parameter' && isOpenParameter(expr) && type.kind !== 'null';
  const gainsZone = expr.type.kind === 'timestamp' && expr.type.zone === null && type.kind === 'timestamp' && type.zone;
  if (expr.kind === 'parameter' && gainsZone) binder.guesses.instants.add(expr.name);
  return castTo(settles ? binder.settle(expr.name, type) : bypassingNanoseconds(expr, type), type, lenient);
}

export function toBoolean(binder: Binder, expr: Expr, role: string): Expr {
  const { type } = expr;
  if (type.kind !== 'boolean' && type.kind !== 'null') fail('TYPE', `${role} must be Boolean, not ${typeName(type)}`);
  return coerce(binder, expr, BOOLEAN);
}

function distinctTypes(typed: readonly { readonly type: SqlType }[]): SqlType[] {
  const types: SqlType[] = [];
  for (const { type } of typed) if (!types.some((known) => sameType(known, type))) types.push(type);
  return types;
}

/** The one type that the results of a CASE, or the like, can all take. */
export function requireCommonType(
  typed: readonly { readonly type: SqlType }[],
  role: string,
  rule = commonType,
): SqlType {
  const types = distinctTypes(typed);
  if (types.length === 1) return types[0];
  return rule(types) ?? fail('TYPE', `${role} have no type in common: ${types.map(typeName).join(', ')}`);
}

export function unify(binder: Binder, exprs: readonly Expr[], role: string): readonly Expr[] {
  const type = requireCommonType(exprs, role, unionType);
  return reachingFar(
    binder,
    exprs.map((expr) => coerce(binder, expr, type)),
  );
}

/**
 * Turns casts of literals into literals. Those of one kind are cast together, as one list,
 * so a hundred thousand of them compile as quickly as one.
 */
export function foldLiteralCasts(binder: Binder, exprs: readonly Expr[]): readonly Expr[] {
  const kinds = new Map<string, { from: SqlType; to: SqlType; positions: number[]; values: Value[] }>();
  exprs.forEach((expr, position) => {
    if (expr.kind !== 'cast' || expr.lenient || expr.operand.kind !== 'literal') return;
    const key = `${typeName(expr.operand.type)} ${typeName(expr.type)}`;
    const kind = kinds.get(key) ?? { from: expr.operand.type, to: expr.type, positions: [], values: [] };
    kinds.set(key, kind);
    kind.positions.push(position);
    kind.values.push(expr.operand.value);
  });
  if (kinds.size === 0) return exprs;
  const groups = [...kinds.values()];
  const lists = groups.map(({ from, to, values }) => castTo(literal(values, listType(from)), listType(to)));
  const folded = [...exprs];
  binder.context.evaluate(lists).forEach((values, group) => {
    if (values instanceof Error) throw values;
    const { positions, to } = groups[group];
    for (const [index, position] of positions.entries()) folded[position] = literal((values as Value[])[index], to);
  });
  return folded;
}

/** Whether an expression reads the clock, or may otherwise differ from one run to the next. */
export const isMomentary = (expr: Expr): boolean =>
  someExpr(expr, (part) => part.kind === 'call' && (part.fn.volatility ?? 'immutable') !== 'immutable');

/** The value of an expression that must be known while the plan is built. */
export function constantOf(binder: Binder, expr: Expr, role = 'This value'): Literal {
  if (expr.kind === 'literal') return expr;
  if (someExpr(expr, (part) => part.kind === 'subquery' || isOuterColumn(part)) || columnsOf(expr).size > 0)
    fail('PLAN', `${role} must be a constant`);
  requireValues([expr], role);
  binder.isMomentary ||= isMomentary(expr);
  const [value] = binder.context.evaluate([expr]);
  if (value instanceof Error) throw value;
  return literal(value, expr.type);
}
