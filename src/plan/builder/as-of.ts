import { fail } from '../../runtime/errors.js';
import { INT64 } from '../../types/sql-type.js';
import type { SortKey } from '../expr.js';
import { conjunctsOf, literal, TRUE } from '../expr-tree.js';
import type { Join, Limit, Sort } from '../plan.js';
import { columnIdsOf } from '../plan-tree.js';
import { asBound } from '../properties/bounds.js';
import { asKeyPair, readsAny } from '../properties/equalities.js';

/** Makes a join keep only the nearest match by its one inequality: `LATERAL (... ORDER BY ... LIMIT 1)`. */
export function asOf(join: Join): Join {
  const { left, right, condition } = join;
  const [bound, ...others] = conjunctsOf(condition)
    .filter((test) => readsAny(test, columnIdsOf(left)) && readsAny(test, columnIdsOf(right)))
    .filter((test) => !asKeyPair(test, columnIdsOf(left)))
    .map((test) => asBound(test, columnIdsOf(right)));
  if (!bound || others.length > 0)
    fail('PLAN', 'An ASOF join compares its sides by exactly one of <, <=, > and >=, and otherwise only by equalities');
  return firstMatch(join, [{ expr: bound.own, ascending: !bound.isUpper, nullsFirst: false }]);
}

/** The lateral join that gives each left row its first match in an order. */
export function firstMatch({ type, left, right, condition }: Join, keys: readonly SortKey[]): Join {
  const input: Sort = { kind: 'sort', input: { kind: 'filter', input: right, predicate: condition }, keys };
  const first: Limit = { kind: 'limit', input, fetch: literal(1, INT64) };
  return { kind: 'join', type, left, right: first, condition: TRUE, lateral: true };
}
