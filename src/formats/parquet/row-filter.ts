import type { KeyBits, ScanFilter, ScanRequest } from '../../plan/table-source.js';
import type { Column, NumberArray } from '../../runtime/column.js';
import { type StringPool, stringAt } from '../../runtime/string-pool.js';
import type { SqlType } from '../../types/sql-type.js';
import { conjunctsOfFilters, onlyColumnOf, valueTest } from '../filters.js';
import { BATCH_ROWS, type Space } from './arena.js';
import { selectByVerdict, selectDoubles, selectIntegers, selectKeys, selectLongs } from './selection.js';

/** Puts the positions of the rows that may pass into `kept` and gives their number, or -1 if it cannot tell cheaply. */
type Selector = (column: Column, length: number, kept: Int32Array) => number;

/** A filter that keeps more than this share of the rows costs more than it saves. */
const MOST_KEPT = 0.12;
/** The batches for which such a filter rests before it is tried again, since files are often in some order. */
const REST = 15;

/** The conditions on one column, tested before other columns are decoded. It may let rows through that fail them. */
export class RowFilter {
  readonly column: number;
  readonly #select: Selector;
  readonly #kept: Int32Array;
  #rest = 0;
  /** The share of rows that it last kept. */
  share = 0;

  constructor(column: number, select: Selector, space: Space) {
    this.#kept = space.allocate(Int32Array, BATCH_ROWS + 1);
    this.column = column;
    this.#select = select;
  }

  /** The positions of the rows to keep, valid until the next call, or undefined to keep all. */
  apply(column: Column, length: number): Int32Array | undefined {
    if (this.#rest-- > 0) return undefined;
    const count = this.#select(column, length, this.#kept);
    this.share = count < 0 ? 1 : count / length;
    if (this.share <= MOST_KEPT) return this.#kept.subarray(0, count);
    this.#rest = REST;
    return undefined;
  }
}

export function createRowFilters(
  { filters, keys = [] }: ScanRequest,
  typeOf: (column: number) => SqlType,
  space: Space,
): RowFilter[] {
  const byColumn = new Map<number, ScanFilter[]>();
  for (const filter of conjunctsOfFilters(filters)) {
    const column = onlyColumnOf(filter);
    if (column !== undefined && !byColumn.get(column)?.push(filter)) byColumn.set(column, [filter]);
  }
  const selectors = [
    ...keys.map((each) => [each.column, keySelector(each, space)] as const),
    ...[...byColumn].map(([column, operands]) => {
      const type = typeOf(column);
      return [column, type.kind === 'string' ? stringSelector(operands) : rangeSelector(operands, type)] as const;
    }),
  ];
  return selectors.flatMap(([column, select]) => (select ? [new RowFilter(column, select, space)] : []));
}

/** Tests each entry of a dictionary once. A NULL row goes with its stand-in, unless NULL passes. */
function stringSelector(operands: readonly ScanFilter[]): Selector | undefined {
  const passes = valueTest({ kind: 'and', operands });
  if (passes(null)) return undefined;
  let tested: StringPool | undefined;
  let verdicts = new Uint8Array(0);
  return ({ values, pool, hasIdentityCodes }, length, kept) => {
    if (!pool || hasIdentityCodes || (pool !== tested && pool.size > length / 2)) return -1;
    if (pool !== tested)
      verdicts = Uint8Array.from({ length: pool.size }, (_, code) => Number(passes(stringAt(pool, code))));
    tested = pool;
    return selectByVerdict(values as Int32Array, length, verdicts, kept);
  };
}

/** A closed range that holds every number that passes. It is open where NULL passes. */
function rangeOf(filter: ScanFilter, step: number): [number, number] {
  const isPlain = (value: unknown): boolean =>
    typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value));
  const span = (ranges: [number, number][], widest: boolean): [number, number] =>
    ranges.reduce(
      ([low, high], [from, to]) =>
        widest ? [Math.min(low, from), Math.max(high, to)] : [Math.max(low, from), Math.min(high, to)],
      widest ? [Infinity, -Infinity] : [-Infinity, Infinity],
    );
  if ('operands' in filter)
    return span(
      filter.operands.map((operand) => rangeOf(operand, step)),
      filter.kind === 'or',
    );
  if (filter.kind === 'inList' && filter.values.every(isPlain))
    return span(
      filter.values.map((value) => [Number(value), Number(value)]),
      true,
    );
  if (filter.kind !== 'comparison' || filter.operator === '<>' || !isPlain(filter.value)) return [-Infinity, Infinity];
  const { operator } = filter;
  const value = Number(filter.value);
  // Beyond 2^53, values are compared as the nearest doubles, of which one stands for many.
  if (!Number.isSafeInteger(value)) step = 0;
  return [
    operator[0] === '<' ? -Infinity : operator === '>' ? value + step : value,
    operator[0] === '>' ? Infinity : operator === '<' ? value - step : value,
  ];
}

function rangeSelector(operands: readonly ScanFilter[], type: SqlType): Selector | undefined {
  const [low, high] = rangeOf({ kind: 'and', operands }, type.kind === 'float' ? 0 : 1);
  if (low === -Infinity && high === Infinity) return undefined;
  return (column, length, kept) => {
    const { wide } = column;
    if (wide) return wide.count === 2 && !wide.unsigned ? selectLongs(wide.words, length, low, high, kept) : -1;
    const { values } = column;
    if (Array.isArray(values)) return -1;
    if (!(values instanceof Int32Array)) return selectDoubles(values as NumberArray, length, low, high, kept);
    const [least, most] = [Math.max(low, -(2 ** 31)), Math.min(high, 2 ** 31 - 1)];
    return least > most ? 0 : selectIntegers(values, 1, length, least | 0, (most - least) | 0, kept);
  };
}

/** More bits are not copied for the kernel. */
const MOST_KEY_WORDS = 2 ** 18;

function keySelector({ bits, base }: KeyBits, space: Space): Selector | undefined {
  if (bits.length > MOST_KEY_WORDS || (base | 0) !== base) return undefined;
  let copy: Int32Array | undefined;
  return (column, length, kept) => {
    if (column.wide || !(column.values instanceof Int32Array)) return -1;
    if (!copy) {
      copy = space.allocate(Int32Array, bits.length + 1);
      copy.set(bits);
      copy[bits.length] = 0;
    }
    return selectKeys(column.values, length, copy, base, kept);
  };
}
