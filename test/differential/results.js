import { isTime, textOf } from './column-types.js';
import { floorTo } from './random-values.js';

const isoDay = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 10);

/** One spelling for a value, whichever engine gave it. The two zeros are one value, as are 1.5 and 1.50. */
function spell(value, kind, tick) {
  if (value === null) return 'NULL';
  if (kind === 'text') return JSON.stringify(value);
  if (kind === 'date') return isoDay(value instanceof Date ? value.getTime() : value.days * 86_400_000);
  if (isTime(kind)) return `${floorTo(value instanceof Date ? BigInt(value.getTime()) * 1_000_000n : value, tick)} ns`;
  if (kind === 'list') return `[${(value.items ?? value).map((item) => spell(item, 'int')).join(', ')}]`;
  if (kind === 'struct') {
    const { a, b } = value.entries ?? value;
    return `{${spell(a, 'int')}, ${spell(b, 'text')}}`;
  }
  const text =
    value.unscaled === undefined ? String(value) : textOf(value.unscaled, { scale: value.scale || undefined });
  return text.includes('.') && !text.includes('e') ? text.replace(/\.?0*$/, '') : text;
}

/**
 * Results, whose rows are arrays or objects of cells, as lines that are equal just for equal results. Timestamps are
 * cut to milliseconds if either result has them as `Date`s.
 */
function toLines(results, { kinds, isOrdered }) {
  const tables = results.map((rows) => rows.map((row) => (Array.isArray(row) ? row : Object.values(row))));
  const hasDates = (index) => tables.some((rows) => rows.some((row) => row[index] instanceof Date));
  const ticks = kinds.map((kind, index) => (isTime(kind) && hasDates(index) ? 1_000_000n : 1n));
  return tables.map((rows) => {
    const lines = rows.map((row) => row.map((value, index) => spell(value, kinds[index], ticks[index])).join(' | '));
    return isOrdered ? lines : lines.sort();
  });
}

/** Says how two results differ, or nothing if they do not. */
export function differenceOf(usual, other, shape) {
  const [actual, expected] = toLines([usual, other], shape);
  if (actual.length === expected.length && actual.every((line, index) => line === expected[index])) return undefined;
  const without = (lines, others) => {
    const counts = new Map();
    for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
    return lines.filter((line) => counts.set(line, (counts.get(line) ?? 0) - 1).get(line) < 0);
  };
  const show = (lines) => lines.slice(0, 5).join('; ') || 'none';
  const [extra, missing] = [without(actual, expected), without(expected, actual)];
  if (extra.length + missing.length === 0) {
    const row = actual.findIndex((line, index) => line !== expected[index]);
    return `the same rows in another order: row ${row} is ${actual[row]} here, and ${expected[row]} there`;
  }
  return `${actual.length} rows against ${expected.length}; only here: ${show(extra)}; only there: ${show(missing)}`;
}

/** Awkward values overflow, and whether a query meets such a value depends on its plan. No other error is expected. */
export const isOverflow = (error) =>
  error.code === 'EXECUTION' && /overflow|too large|out of range/i.test(error.message);
