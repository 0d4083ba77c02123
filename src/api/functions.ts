// `sinter-sql/functions`: every built-in function, in camelCase. A string is a literal, except where an aggregate or a
// window function expects a column: `f.upper(col('name'))`, `f.dateTrunc('month', col('day'))`, `f.sum('sales')`.

import { requireText } from './arguments.js';
import { type CallExpr, callOverRows } from './call-expr.js';
import type { ColumnLike, Expr, Operand } from './expr.js';

export * from './generated/functions.js';

/** The number of different values. @example f.countDistinct('city') */
export function countDistinct(column: ColumnLike): CallExpr {
  return callOverRows('count', [column], 1).distinct();
}

/** `count(*)`. @example f.countAll() */
export function countAll(): CallExpr {
  return callOverRows('count', [], 0);
}

/** With grouping sets, a bit for each key that the row's set leaves out. @example f.grouping('country', 'city') */
export function grouping(...keys: ColumnLike[]): Expr {
  return callOverRows('grouping', keys, keys.length);
}

/** In `select`: a row for each element of a list, or a column for each field of a struct. @example f.unnest('tags') */
export function unnest(column: ColumnLike): Expr {
  return callOverRows('unnest', [column], 1);
}

/** Any function by its SQL name, a registered one too. Strings are literals. @example f.call('half', col('price')) */
export function call(name: string, ...args: Operand[]): CallExpr {
  return callOverRows(requireText('The name of a function', name).toLowerCase(), args, 0);
}
