// An aggregate in two steps: partial results over parts of a group, and a merge of those. Both are ordinary aggregates.

import type { AggregateFunction } from '../functions/definition.js';
import { BUILT_IN } from '../functions/registry.js';
import type { AggregateExpr, Expr } from '../plan/expr.js';
import { comparison, exprKey, literal } from '../plan/expr-tree.js';
import type { Named } from '../plan/plan.js';
import { fail } from '../runtime/errors.js';
import { decimalType, FLOAT64, INT64, type SqlType } from '../types/sql-type.js';
import { named, refTo } from './nodes.js';
import type { RuleContext } from './rule.js';

/** The digits that a sum of decimals gains. With all of them, no part of a sum can overflow. */
const SUM_DIGITS = 10;
const MOST_DIGITS = 38;
const MEAN_PLACES = 4;

export interface Decomposition {
  readonly partials: readonly Named<AggregateExpr>[];
  /** The original aggregates' fields, from columns that hold the partials, merged or not, in their order. */
  finish(states: readonly Expr[]): Named<Expr>[];
}

const builtIn = (name: string): AggregateFunction =>
  BUILT_IN.find('aggregate', name) ?? fail('INTERNAL', `${name} is not registered`);
const cast = (operand: Expr, type: SqlType): Expr => ({ kind: 'cast', type, operand, lenient: false });

function hasHeadroom(type: SqlType, digits: number): boolean {
  if (type.kind !== 'decimal') return type.kind === 'int' || type.kind === 'float';
  return type.bits === 128 && type.scale >= 0 && type.precision + digits <= MOST_DIGITS;
}

/** Nothing, unless each aggregate gives just the same result in two steps. A merge must have rows to merge. */
export function decompose(
  aggregates: readonly Named<AggregateExpr>[],
  context: RuleContext,
): Decomposition | undefined {
  const partials: Named<AggregateExpr>[] = [];
  const positions = new Map<string, number>();
  const add = (expr: AggregateExpr): number => {
    const key = `${expr.fn.name} ${expr.args.map(exprKey)} ${expr.filter ? exprKey(expr.filter) : ''}`;
    if (!positions.has(key)) positions.set(key, partials.push(named(context.newId(), expr.fn.name, expr)) - 1);
    return positions.get(key) as number;
  };
  const results: ((states: readonly Expr[]) => Named<Expr>)[] = [];
  for (const { field, expr } of aggregates) {
    const { name } = expr.fn;
    if (expr.distinct || BUILT_IN.find('aggregate', name) !== expr.fn) return undefined;
    const type = expr.args[0]?.type;
    if (name === 'count' || name === 'min' || name === 'max' || (name === 'sum' && hasHeadroom(type, SUM_DIGITS))) {
      const position = add(expr);
      results.push((states) => ({ field, expr: states[position] }));
    } else if (name === 'avg' && hasHeadroom(type, SUM_DIGITS + MEAN_PLACES)) {
      const [total, count] = [add(totalOf(expr)), add({ ...expr, fn: builtIn('count'), type: INT64 })];
      results.push((states) => ({ field, expr: meanOf(states[total], states[count], expr.type) }));
    } else return undefined;
  }
  return { partials, finish: (states) => results.map((result) => result(states)) };
}

/** The total behind a mean does not wrap, so integers are added as decimals. */
function totalOf(mean: AggregateExpr): AggregateExpr {
  const [given] = mean.args;
  const value = given.type.kind === 'int' ? cast(given, decimalType(20, 0, 128)) : given;
  const { type } = value;
  const total = type.kind === 'decimal' ? decimalType(type.precision + SUM_DIGITS, type.scale, 128) : type;
  return { ...mean, fn: builtIn('sum'), args: [value], type: total };
}

function meanOf(total: Expr, count: Expr, type: SqlType): Expr {
  const fn = BUILT_IN.find('scalar', '/') ?? fail('INTERNAL', 'Division is not registered');
  const quotient = (left: Expr, right: Expr, of: SqlType): Expr => ({
    kind: 'call',
    type: of,
    fn,
    args: [left, right],
  });
  if (type.kind !== 'decimal' || total.type.kind !== 'decimal') {
    return quotient(total.type.kind === 'float' ? total : cast(total, FLOAT64), cast(count, FLOAT64), FLOAT64);
  }
  // A quotient of decimals is truncated after as many places as their mean is.
  const wide = decimalType(total.type.precision + MEAN_PLACES, type.scale, 128);
  const result = cast(quotient(total, cast(count, decimalType(20, 0, 128)), wide), type);
  const when = comparison('>', count, literal(0, INT64));
  return { kind: 'case', type, branches: [{ when, result }], otherwise: literal(null, type) };
}

/** The aggregate that merges a column of partial results. It is a partial result itself, of the same type. */
export function mergeOf(partial: Named<AggregateExpr>, context: RuleContext): Named<AggregateExpr> {
  const { fn, type } = partial.expr;
  const merge = fn.name === 'count' ? builtIn('sum') : fn;
  const expr = { fn: merge, type, args: [refTo(partial)], distinct: false, ignoreNulls: false, orderBy: [] };
  return named(context.newId(), partial.field.name, expr);
}
