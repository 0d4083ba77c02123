import { fail } from '../../runtime/errors.js';
import type { Interval, Value } from '../../runtime/value.js';
import {
  decimalType,
  durationType,
  INT64,
  INTERVAL,
  isNumeric,
  type SqlType,
  UINT64,
  withoutDictionary,
} from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Expr, FrameBound, Literal, SortKey, WindowFrame } from '../expr.js';
import { literal } from '../expr-tree.js';
import { bindExpr } from './bind-expr.js';
import { call } from './calls.js';
import { castTo, coerce, constantOf } from './casts.js';
import type { FrameBoundNode, FrameNode } from './expr-node.js';
import { copyExpr } from './renumber.js';
import type { Scope } from './scope.js';

const ORDER = { preceding: 1, current: 2, following: 3 };
const MOST_ROWS = Number.MAX_SAFE_INTEGER;

function isNegative(value: Value): boolean {
  if (typeof value !== 'object') return Number(value) < 0;
  const { months, days, nanos } = value as Interval;
  return (months * 30 + days) * 86_400e9 + Number(nanos) < 0;
}

function offsetOf(expr: Expr, type: SqlType, scope: Scope): Expr {
  const offset = coerce(scope.binder, expr, type);
  if (expr.kind === 'parameter') return offset;
  const constant = constantOf(scope.binder, offset, 'A computed frame offset');
  if (constant.value === null || isNegative(constant.value)) fail('PLAN', 'A frame offset cannot be NULL or negative');
  return constant;
}

function rowCount(expr: Expr, scope: Scope): Expr {
  if (expr.kind === 'parameter') return coerce(scope.binder, expr, INT64);
  if (expr.type.kind !== 'int') fail('TYPE', `A ROWS or GROUPS offset must be an integer, not ${typeName(expr.type)}`);
  const { value } = offsetOf(expr, expr.type.signed ? INT64 : UINT64, scope) as Literal;
  return literal(Math.min(Number(value), MOST_ROWS), INT64);
}

/** The value that the sort key has at a bound. Integers are added as decimals, which neither wrap nor round. */
function rangeBound(side: 'preceding' | 'following', offset: Expr, key: SortKey, scope: Scope): Expr {
  const type = withoutDictionary(key.expr.type);
  const operator = (side === 'following') === key.ascending ? '+' : '-';
  const current = copyExpr(scope.binder, key.expr);
  if (type.kind === 'null') return current;
  if (isNumeric(type)) {
    if (
      type.kind === 'int' &&
      offset.type.kind !== 'int' &&
      offset.type.kind !== 'string' &&
      offset.kind !== 'parameter'
    ) {
      fail('TYPE', `A RANGE offset over integers must be an integer, not ${typeName(offset.type)}`);
    }
    const wide = type.kind === 'float' ? type : type.kind === 'int' ? decimalType(20, 0) : decimalType(75, type.scale);
    return call(scope, operator, [castTo(current, wide), offsetOf(offset, wide, scope)]);
  }
  if (!['date', 'time', 'timestamp', 'duration', 'interval'].includes(type.kind)) {
    fail('TYPE', `A RANGE frame with an offset cannot be ordered by ${typeName(type)}`);
  }
  if (isNumeric(offset.type)) fail('TYPE', `A RANGE offset over ${typeName(type)} must be an interval`);
  if (type.kind === 'time') {
    // Times wrap at midnight, and ticks do not.
    const ticks = castTo(castTo(offsetOf(offset, INTERVAL, scope), durationType(type.unit)), INT64);
    return call(scope, operator, [castTo(current, INT64), ticks]);
  }
  return castTo(
    call(scope, operator, [current, offsetOf(offset, type.kind === 'duration' ? type : INTERVAL, scope)]),
    type,
  );
}

export function bindFrame(node: FrameNode | undefined, orderBy: readonly SortKey[], scope: Scope): WindowFrame {
  const start = { kind: 'unbounded' } as const;
  if (!node)
    return orderBy.length > 0
      ? { units: 'range', start, end: { kind: 'current' } }
      : { units: 'rows', start, end: start };
  const { units } = node;
  if (units === 'groups' && orderBy.length === 0) fail('PLAN', 'A GROUPS frame needs an ORDER BY');
  const constants: Scope = { binder: scope.binder, fields: [], clause: 'a window frame' };
  const bind = (bound: FrameBoundNode): FrameBound => {
    if (!('offset' in bound)) return bound;
    const offset = bindExpr(bound.offset, constants);
    if (units !== 'range') return { kind: bound.kind, offset: rowCount(offset, scope) };
    if (orderBy.length !== 1) fail('PLAN', 'A RANGE frame with an offset needs exactly one ORDER BY key');
    return { kind: bound.kind, offset: rangeBound(bound.kind, offset, orderBy[0], scope) };
  };
  const frame = { units, start: bind(node.start), end: bind(node.end) };
  if (startsAfterEnd(node)) fail('PLAN', 'A window frame cannot start after its end');
  return frame;
}

function startsAfterEnd({ start, end }: FrameNode): boolean {
  if (start.kind === 'unbounded' || end.kind === 'unbounded') return false;
  const distance = (bound: FrameBoundNode): number => {
    if (!('offset' in bound)) return 0;
    const known = bound.offset.kind === 'literal' && isNumeric(bound.offset.type);
    return known ? Number((bound.offset as Literal).value) * (bound.kind === 'preceding' ? -1 : 1) : Number.NaN;
  };
  const gap = distance(end) - distance(start);
  return Number.isNaN(gap) ? ORDER[start.kind] > ORDER[end.kind] : gap < 0;
}
