// What is kept of a result to compare it: its rows if they are few and ordered, and checksums otherwise.
import { hashText, scramble } from '../data/random.mjs';

/**
 * @typedef {object} Digest
 * @property {number} rowCount
 * @property {boolean[]} floats the columns that are compared within a tolerance
 * @property {import('./values.mjs').Value[][]} [rows]
 * @property {number} checksum of the exact columns, row by row
 * @property {{ sum: number, magnitude: number }[]} totals of each float column, weighted by the row's checksum
 */

const MOST_ROWS_KEPT = 50000;
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function hashValue(value) {
  if (typeof value !== 'number' || !Number.isFinite(value)) return hashText(`${typeof value} ${value}`);
  double[0] = value + 0; // -0 becomes 0
  return scramble(doubleWords[0]) ^ doubleWords[1];
}

/** Some order that both engines' rows share. The exact columns go first, as the others may differ a little. */
function byContent(floats) {
  const columns = [...floats.keys()].sort((a, b) => floats[a] - floats[b]);
  const rank = (value, column) => (floats[column] ? (value ?? -Infinity) : `${typeof value} ${value}`);
  return (left, right) => {
    const column = columns.find((at) => rank(left[at], at) !== rank(right[at], at));
    if (column === undefined) return 0;
    return rank(left[column], column) < rank(right[column], column) ? -1 : 1;
  };
}

/**
 * @param {import('./values.mjs').Result} result
 * @param {{ ordered?: boolean, fewRows?: boolean, floats?: boolean[] }} rules `floats` comes from the reference engine, so that an engine
 *   can't loosen the comparison by answering in floating point.
 * @returns {Digest}
 */
export function digest(result, { ordered, fewRows, floats: expectedFloats = result.floats }) {
  const floats = result.floats.map((_, column) => expectedFloats[column] ?? false);
  const totals = floats.map(() => ({ sum: 0, magnitude: 0 }));
  const values = floats.map(() => null);
  const rows = [];
  let [rowCount, checksum] = [0, 0];
  for (const { length, columns } of result.chunks) {
    for (let row = 0; row < length; row++, rowCount++) {
      let hash = ordered ? rowCount : 0;
      for (let column = 0; column < values.length; column++) {
        const value = columns[column](row);
        values[column] = floats[column] && typeof value === 'string' ? Number(value) : value;
        hash = scramble(hash + 1) ^ (floats[column] && Number.isFinite(values[column]) ? 1 : hashValue(value));
      }
      hash = scramble(hash);
      checksum = (checksum + hash) % 2 ** 52;
      for (let column = 0; column < values.length; column++) {
        if (!floats[column] || !Number.isFinite(values[column])) continue;
        totals[column].sum += values[column] * (1 + hash / 2 ** 32);
        totals[column].magnitude += Math.abs(values[column]);
      }
      if ((ordered || fewRows) && rowCount < MOST_ROWS_KEPT) rows.push([...values]);
    }
  }
  if (!ordered) rows.sort(byContent(floats));
  return { rowCount, floats, checksum, totals, rows: rows.length === rowCount ? rows : undefined };
}

// The absolute part allows for a decimal average, which has six places where a double has more.
const near = (left, right, magnitude) => Math.abs(left - right) <= 1e-5 + 1e-10 * Math.abs(magnitude);

function rowDifference(expected, actual) {
  for (const [row, values] of expected.rows.entries()) {
    for (const [column, value] of values.entries()) {
      const other = actual.rows[row][column];
      if (value === other || Object.is(value, other)) continue;
      if (expected.floats[column] && value !== null && other !== null && near(value, other, value)) continue;
      return `row ${row + 1}, column ${column + 1} is ${other}, expected ${value}`;
    }
  }
  return undefined;
}

/** How two results differ, if they do. @param {Digest} expected @param {Digest} actual @returns {string | undefined} */
export function difference(expected, actual) {
  if (actual.rowCount !== expected.rowCount) return `${actual.rowCount} rows, expected ${expected.rowCount}`;
  if (actual.floats.length !== expected.floats.length) {
    return `${actual.floats.length} columns, expected ${expected.floats.length}`;
  }
  if (expected.rows) return rowDifference(expected, actual);
  if (actual.checksum !== expected.checksum) return 'the checksum of the exact columns differs';
  const column = expected.totals.findIndex(({ sum, magnitude }, at) => !near(sum, actual.totals[at].sum, magnitude));
  return column < 0 ? undefined : `the checksum of column ${column + 1} differs`;
}
