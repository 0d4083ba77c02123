import { fail } from '../../runtime/errors.js';
import type { Exact } from '../../runtime/value.js';
import { INT64, INTERVAL, TICKS_PER_SECOND } from '../../types/sql-type.js';
import type { Expr, SortKey, WindowFrame } from '../expr.js';
import { literal } from '../expr-tree.js';

const uncast = (expr: Expr): Expr => (expr.kind === 'cast' ? uncast(expr.operand) : expr);

/** The distance that a RANGE bound was written with. The plan holds the key's value at the bound instead. */
export function rangeDistance(bound: Expr, { expr: { type } }: SortKey): Expr {
  const moved = uncast(bound);
  if (moved.kind !== 'call')
    return type.kind === 'null'
      ? literal(0, INT64)
      : fail('NOT_IMPLEMENTED', 'This RANGE frame cannot be written as SQL');
  const distance = uncast(moved.args[1]);
  if (distance.kind !== 'literal') return distance;
  if (type.kind === 'int') return literal(distance.value, INT64);
  if (type.kind !== 'time' || distance.type.kind === 'interval') return distance;
  const nanos = BigInt(distance.value as Exact) * BigInt(1e9 / TICKS_PER_SECOND[type.unit]);
  return literal({ months: 0, days: 0, nanos }, INTERVAL);
}

export function frameText({ units, start, end }: WindowFrame, offsetText: (offset: Expr) => string): string {
  const bound = (edge: WindowFrame['start'], side: string): string => {
    if ('offset' in edge) return `${offsetText(edge.offset)} ${edge.kind.toUpperCase()}`;
    return edge.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side}`;
  };
  return `${units.toUpperCase()} BETWEEN ${bound(start, 'PRECEDING')} AND ${bound(end, 'FOLLOWING')}`;
}
