import assert from 'node:assert/strict';
import { difference, digest } from '../../bench/harness/digest.mjs';
import { exactNumber } from '../../bench/harness/values.mjs';

/** The second column is floating point. */
function compare(expected, actual, ordered = false) {
  const [left, right] = [expected, actual].map((rows) => {
    const columns = [0, 1].map((column) => (row) => rows[row][column]);
    return digest({ floats: [false, true], chunks: [{ length: rows.length, columns }] }, { ordered });
  });
  return difference(left, right);
}

describe('comparing benchmark results', () => {
  const [a, b] = [
    ['a', 1.5],
    ['b', 2.5],
  ];

  it('minds the order of rows only where the query does', () => {
    assert.equal(compare([a, b], [b, a]), undefined);
    assert.match(compare([a, b], [b, a], true), /row 1, column 1/);
  });

  it('minds the order of a result too large to keep', () => {
    const rows = Array.from({ length: 60000 }, (_, row) => [row, 0]);
    assert.equal(compare(rows, rows, true), undefined);
    assert.match(compare(rows, rows.toReversed(), true), /checksum/);
  });

  for (const ordered of [true, false]) {
    it(`allows rounding in floats alone, ${ordered ? 'row by row' : 'by checksums'}`, () => {
      assert.equal(compare([[1, 1 / 3]], [[1, 0.333333]], ordered), undefined);
      assert.ok(compare([[1, 1 / 3]], [[1, 0.334]], ordered));
      assert.ok(compare([[1, 0]], [[1.000001, 0]], ordered));
      assert.ok(compare([[1, 0]], [[1, null]], ordered));
      assert.ok(compare([a, b], [a], ordered));
    });
  }

  it('notices floats that land in the wrong group', () => {
    assert.match(compare([a, b], [a.with(1, 2.5), b.with(1, 1.5)]), /column 2/);
  });

  it('equates exact numbers across scales without rounding them', () => {
    assert.equal(exactNumber(1500n, 3), exactNumber(15n, 1));
    assert.equal(exactNumber(10n ** 22n, 2), exactNumber(10n ** 20n));
    assert.notEqual(exactNumber(2n ** 60n), exactNumber(2n ** 60n + 1n));
  });
});
