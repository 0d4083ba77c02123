import { RANKS } from '../../src/functions/aggregate/window-functions.js';
import type { Expr } from '../../src/plan/expr.js';
import { conjunctsOf } from '../../src/plan/expr-tree.js';
import type { Window } from '../../src/plan/plan.js';
import type { RankLimit } from './plan.js';

const LARGEST_LIMIT = 128;

const isWhole = ({ type }: Expr): boolean => type.kind === 'int' || (type.kind === 'decimal' && type.scale === 0);

/** The bound that a predicate puts on one of the window's ranks, if the window computes nothing but ranks. */
export function rankLimitOf({ functions, orderBy }: Window, predicate: Expr): RankLimit | undefined {
  if (orderBy.length === 0 || !functions.every(({ expr }) => RANKS.has(expr.fn))) return undefined;
  for (const test of conjunctsOf(predicate)) {
    if (test.kind !== 'comparison') continue;
    const isFlipped = test.left.kind === 'literal';
    const [side, bound] = isFlipped ? [test.right, test.left] : [test.left, test.right];
    const column = side.kind === 'cast' ? side.operand : side;
    const rank = column.kind === 'column' && functions.find(({ field }) => field.id === column.id);
    if (!rank || bound.kind !== 'literal' || typeof bound.value !== 'number' || !isWhole(bound)) continue;
    const isStrict = test.operator === (isFlipped ? '>' : '<');
    if (!isStrict && test.operator !== '=' && test.operator !== (isFlipped ? '>=' : '<=')) continue;
    const count = Math.max(bound.value - (isStrict ? 1 : 0), 1);
    if (count <= LARGEST_LIMIT) return { count, isDense: RANKS.get(rank.expr.fn) === 'dense' };
  }
  return undefined;
}
