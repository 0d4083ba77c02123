import type { ScanFilter, ScanOrder } from '../plan/table-source.js';
import { compareValues, valueKey } from '../runtime/compare.js';
import type { Value } from '../runtime/value.js';

export type ColumnFilter = Exclude<ScanFilter, { kind: 'and' | 'or' }>;

/** What is known of a column within some rows. A bound that is absent is unknown. */
export interface ColumnBounds {
  readonly min?: Value;
  readonly max?: Value;
  readonly mayBeNull: boolean;
  readonly mayHaveValue: boolean;
}

/** Replaces each condition on a column by another, by `false` if no row passes it, or by `true` if any may. */
export function rewriteFilter(
  filter: ScanFilter,
  rewrite: (condition: ColumnFilter) => ScanFilter | boolean,
): ScanFilter | boolean {
  if (!('operands' in filter)) return rewrite(filter);
  const deciding = filter.kind === 'or';
  const operands: ScanFilter[] = [];
  for (const operand of filter.operands) {
    const rewritten = rewriteFilter(operand, rewrite);
    if (rewritten === deciding) return deciding;
    if (typeof rewritten !== 'boolean') operands.push(rewritten);
  }
  return operands.length > 1 ? { kind: filter.kind, operands } : (operands[0] ?? !deciding);
}

export function conjunctsOfFilters(filters: readonly ScanFilter[]): ScanFilter[] {
  return filters.flatMap((filter) => (filter.kind === 'and' ? conjunctsOfFilters(filter.operands) : [filter]));
}

/** The column that a filter reads, if it reads just one. */
export function onlyColumnOf(filter: ScanFilter): number | undefined {
  if (!('operands' in filter)) return filter.column;
  const columns = new Set(filter.operands.map(onlyColumnOf));
  return columns.size === 1 ? [...columns][0] : undefined;
}

const ORDER_TESTS = {
  '=': (order: number) => order === 0,
  '<>': (order: number) => order !== 0,
  '<': (order: number) => order < 0,
  '<=': (order: number) => order <= 0,
  '>': (order: number) => order > 0,
  '>=': (order: number) => order >= 0,
};

type ValueTest = (value: Value) => boolean;
const valueTests = new WeakMap<ScanFilter, ValueTest>();

/** Whether a value passes a filter that reads one column. */
export function valueTest(filter: ScanFilter): ValueTest {
  let test = valueTests.get(filter);
  if (!test) {
    test = createValueTest(filter);
    valueTests.set(filter, test);
  }
  return test;
}

function createValueTest(filter: ScanFilter): ValueTest {
  switch (filter.kind) {
    case 'isNull':
      return (value) => value === null;
    case 'isNotNull':
      return (value) => value !== null;
    case 'inList': {
      const keys = new Set(filter.values.map(valueKey));
      return (value) => value !== null && keys.has(valueKey(value));
    }
    case 'comparison': {
      const [holds, constant] = [ORDER_TESTS[filter.operator], filter.value];
      return (value) => value !== null && constant !== null && holds(compareValues(value, constant));
    }
    default: {
      const tests = filter.operands.map(valueTest);
      return filter.kind === 'and'
        ? (value) => tests.every((test) => test(value))
        : (value) => tests.some((test) => test(value));
    }
  }
}

/** A finite number that is lower for rows that are better read early. */
function rankOf({ min, max }: Pick<ColumnBounds, 'min' | 'max'>, { ascending }: ScanOrder): number {
  const rank = ascending ? Number(min) : -Number(max);
  return Number.isFinite(rank) ? rank : Number.MAX_VALUE;
}

/** The best item by each order, then the second best by each, and so on. */
export function bestFirst<Item>(
  items: readonly Item[],
  orders: readonly ScanOrder[],
  boundsOf: (item: Item, column: number) => Pick<ColumnBounds, 'min' | 'max'>,
): Item[] {
  if (orders.length === 0) return [...items];
  const rankings = orders.map((order) =>
    items.map((item) => ({ item, rank: rankOf(boundsOf(item, order.column), order) })).sort((a, b) => a.rank - b.rank),
  );
  return [...new Set(items.flatMap((_, place) => rankings.map((ranking) => ranking[place].item)))];
}

/** False only if no row within the bounds passes. */
export function mayPassWithin(condition: ColumnFilter, { min, max, mayBeNull, mayHaveValue }: ColumnBounds): boolean {
  if (condition.kind === 'isNull') return mayBeNull;
  if (!mayHaveValue) return false;
  const fromMin = (value: Value): number => (min === undefined ? -1 : compareValues(min, value));
  const fromMax = (value: Value): number => (max === undefined ? 1 : compareValues(max, value));
  const isWithin = (value: Value): boolean => value !== null && fromMin(value) <= 0 && fromMax(value) >= 0;
  if (condition.kind === 'inList') return condition.values.some(isWithin);
  if (condition.kind !== 'comparison') return true;
  const { operator, value } = condition;
  if (value === null) return false;
  if (operator === '=') return isWithin(value);
  return ORDER_TESTS[operator](fromMin(value)) || ORDER_TESTS[operator](fromMax(value));
}
