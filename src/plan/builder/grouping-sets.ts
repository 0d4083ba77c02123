import { fail } from '../../runtime/errors.js';
import { BOOLEAN, INT32 } from '../../types/sql-type.js';
import type { AggregateExpr, Expr } from '../expr.js';
import { columnRef, comparison, literal, TRUE } from '../expr-tree.js';
import { MAX_GROUPING_SETS } from '../limits.js';
import type { LogicalPlan, Named, Values } from '../plan.js';
import type { Binder } from './binder.js';
import type { ExprNode, GroupingSetsNode } from './expr-node.js';
import { passOn } from './projection.js';

function requireFewSets(count: number): void {
  if (count > MAX_GROUPING_SETS) fail('LIMIT', `A query may have at most ${MAX_GROUPING_SETS} grouping sets`);
}

function setsOf({ form, sets }: GroupingSetsNode): ExprNode[][] {
  if (form === 'sets') return sets.flatMap(expandGroupingSets);
  const count = form === 'rollup' ? sets.length + 1 : 2 ** sets.length;
  requireFewSets(count);
  return Array.from({ length: count }, (_, index) =>
    (form === 'rollup' ? sets.slice(0, sets.length - index) : sets.filter((_, bit) => !(index & (1 << bit)))).flat(),
  );
}

/** The sets of keys that a GROUP BY list stands for: the product of its elements' sets. */
export function expandGroupingSets(elements: readonly ExprNode[]): ExprNode[][] {
  let sets: ExprNode[][] = [[]];
  for (const element of elements) {
    if (element.kind === 'groupingSets') {
      const factors = setsOf(element);
      requireFewSets(sets.length * factors.length);
      sets = sets.flatMap((set) => factors.map((factor) => [...set, ...factor]));
    } else for (const set of sets) set.push(element);
  }
  return sets;
}

export interface SetGrouping {
  readonly keys: readonly Named<Expr>[];
  /** Each holds positions in `keys`. */
  readonly sets: readonly ReadonlySet<number>[];
  readonly aggregates: readonly Named<AggregateExpr>[];
  /** The calls of `grouping`, with the positions of their arguments in `keys`. */
  readonly groupings: readonly Named<readonly number[]>[];
}

function setNumbers(binder: Binder, numbers: readonly number[]): Values {
  const fields = [binder.newField('grouping set', INT32, false)];
  return { kind: 'values', fields, rows: numbers.map((number) => [literal(number, INT32)]) };
}

const isAmong = (operand: Expr, values: readonly number[]): Expr => ({
  kind: 'inList',
  type: BOOLEAN,
  operand,
  values,
});

/** `grouping(a, b)` has a bit for each argument, set where the row's set lacks it. */
function groupingBits(setNumber: Expr, sets: SetGrouping['sets'], positions: readonly number[]): Expr {
  const bits = sets.map((set) => positions.reduce((mask, position) => mask * 2 + (set.has(position) ? 0 : 1), 0));
  const [otherwise, ...masks] = [...new Set(bits)];
  const branches = masks.map((mask) => ({
    when: isAmong(
      setNumber,
      [...bits.keys()].filter((number) => bits[number] === mask),
    ),
    result: literal(mask, INT32),
  }));
  const rest = literal(otherwise, INT32);
  return branches.length > 0 ? { kind: 'case', type: INT32, branches, otherwise: rest } : rest;
}

/**
 * Repeats each row once for each set, blanks the keys that the set lacks, and groups by the keys and the set's number.
 * A set without keys gives its row even for an empty input: a full join with the numbers of those sets supplies it.
 */
export function planGroupingSets(binder: Binder, input: LogicalPlan, grouping: SetGrouping): LogicalPlan {
  const { keys, sets, aggregates, groupings } = grouping;
  const all = [...sets.keys()];
  const numbers = setNumbers(binder, all);
  let setNumber: Expr = columnRef(numbers.fields[0]);
  const blanked = keys.map(({ field, expr }, position): Named<Expr> => {
    const having = all.filter((number) => sets[number].has(position));
    if (having.length === sets.length) return { field, expr };
    const branches = [{ when: isAmong(setNumber, having), result: expr }];
    return { field, expr: { kind: 'case', type: expr.type, branches, otherwise: literal(null, expr.type) } };
  });
  const inner = aggregates.map(({ field, expr }) => ({ field: { ...field, id: binder.newId() }, expr }));
  let plan: LogicalPlan = {
    kind: 'aggregate',
    input: { kind: 'join', type: 'inner', left: input, right: numbers, condition: TRUE },
    keys: [...blanked, passOn(numbers.fields[0])],
    aggregates: inner,
  };

  const totals = all.filter((number) => sets[number].size === 0);
  if (totals.length > 0) {
    const right = setNumbers(binder, totals);
    const total = columnRef(right.fields[0]);
    plan = { kind: 'join', type: 'full', left: plan, right, condition: comparison('=', setNumber, total) };
    setNumber = { kind: 'coalesce', type: INT32, operands: [setNumber, total] };
  }
  const results = aggregates.map(({ field, expr: { fn, type } }, position): Named<Expr> => {
    const result = columnRef(inner[position].field);
    if (totals.length === 0 || fn.whenEmpty === undefined) return { field, expr: result };
    return { field, expr: { kind: 'coalesce', type, operands: [result, literal(fn.whenEmpty, type)] } };
  });
  const bits = groupings.map(({ field, expr }) => ({ field, expr: groupingBits(setNumber, sets, expr) }));
  return { kind: 'project', input: plan, columns: [...keys.map(({ field }) => passOn(field)), ...results, ...bits] };
}
