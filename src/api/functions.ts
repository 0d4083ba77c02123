// `sinter-sql/functions`: every built-in function, in camelCase. A string is a literal, except where an aggregate or a
// window function expects a column: `f.upper(col('name'))`, `f.dateTrunc('month', col('day'))`, `f.sum('sales')`.
// biome-ignore-all lint/complexity/noArguments: a rest parameter would show in the declarations.

import { flatten, type ListOf, requireNoSurplus, requireText } from './arguments.js';
import { type CallExpr, callOverRows } from './call-expr.js';
import type { ColumnLike, Expr, Operand } from './expr.js';

export * from './generated/functions.js';

/** The number of different values, or combinations of them. @example f.countDistinct('city') */
export function countDistinct(...columns: ListOf<ColumnLike>): CallExpr<['always', number, never]> {
  return callOverRows('count', flatten(columns), Infinity).distinct();
}

/** `count(*)`. @example f.countAll() */
export function countAll(): CallExpr<['always', number, never]> {
  requireNoSurplus('countAll', arguments, 0);
  return callOverRows('count', [], 0);
}

/** With grouping sets, a bit for each key that the row's set leaves out. @example f.grouping('country', 'city') */
export function grouping(...keys: ColumnLike[]): Expr {
  return callOverRows('grouping', keys, keys.length);
}

/** In `select`: a row for each element of a list, or a column for each field of a struct. @example f.unnest('tags') */
export function unnest(column: ColumnLike): Expr {
  requireNoSurplus('unnest', arguments, 1);
  return callOverRows('unnest', [column], 1);
}

/** Any function by its SQL name, a registered one too. Strings are literals. @example f.call('half', col('price')) */
export function call(name: string, ...args: Operand[]): CallExpr {
  return callOverRows(requireText('The name of a function', name).toLowerCase(), args, 0);
}
