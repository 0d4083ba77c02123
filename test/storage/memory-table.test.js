import assert from 'node:assert/strict';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { batchFromRows, kernelTuning, MemoryTable, toArrowTable, valuesOfColumn } from '../../dist/internals.js';
import { columns } from './arbitraries.js';

const INT64 = { kind: 'int', bits: 64, signed: true };
const UTF8 = { kind: 'string', layout: 'plain' };

const range = (length, value) => Array.from({ length }, (_, row) => value(row));
const schemaOf = (type) => [{ name: 'a', type, nullable: true }];
const batchOf = (type, values) =>
  batchFromRows(
    schemaOf(type),
    values.map((value) => [value]),
  );
const viaArrow = (type, ...runs) =>
  MemoryTable.from(
    't',
    toArrowTable(
      schemaOf(type),
      runs.map((run) => batchOf(type, run)),
    ),
  ).current();
const order = (a, b) =>
  typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : a <= b ? Number(a < b) : 1;

function assertHolds(type, table, expected) {
  const [column, facts] = [table.column(0), table.facts(0)];
  assert.deepEqual(valuesOfColumn(type, column, table.rowCount), expected);
  const present = expected.filter((value) => value !== null);
  assert.equal(facts.hasNulls, present.length < expected.length);
  if (facts.unique) assert.equal(new Set(present).size, expected.length);
  if (facts.sorted)
    assert.ok(!facts.hasNulls && present.every((value, row) => row === 0 || order(present[row - 1], value) <= 0));
  if (facts.dictionarySize !== undefined && present.length > 0)
    assert.deepEqual(column.pool.strings, [...new Set(present)].sort(order));
  const numbers = present
    .filter((value) => !/string|object/.test(typeof value))
    .map(Number)
    .filter((value) => !Number.isNaN(value));
  if (numbers.length === 0) return assert.equal(facts.min, undefined);
  assert.ok(
    facts.min === numbers.reduce((a, b) => Math.min(a, b)) && facts.max === numbers.reduce((a, b) => Math.max(a, b)),
  );
  assert.ok(
    expected.every(
      (value, row) =>
        value !== null ||
        column.wide ||
        (Number(column.values[row]) >= facts.min && Number(column.values[row]) <= facts.max),
    ),
  );
}

describe('a table in memory', () => {
  const { leastRows } = kernelTuning;
  afterEach(() => Object.assign(kernelTuning, { leastRows }));

  for (const usesKernels of [false, true])
    it(`has true values and exact facts ${usesKernels ? 'with' : 'without'} kernels`, () => {
      kernelTuning.leastRows = usesKernels ? 1 : Infinity;
      const property = fc.property(columns, ([type, runs]) => {
        const table = new MemoryTable('t', schemaOf(type));
        for (const run of runs) table.append([batchOf(type, run)]);
        assertHolds(type, table.current(), runs.flat());
        table.replace([]);
        assertHolds(type, table.current(), []);
        assertHolds(type, viaArrow(type, ...runs), runs.flat());
      });
      const roundsTwice = [
        { kind: 'decimal', bits: 128, precision: 38, scale: 2 },
        [[-256311756553111743540415496909225985n], []],
      ];
      fc.assert(property, { numRuns: 1000, examples: [[roundsTwice]] });
    });

  it('narrows integers of which any one word may be out of line', () => {
    kernelTuning.leastRows = 1;
    const small = fc.integer({ min: -70000, max: 70000 }).map(BigInt);
    const stray = fc.tuple(fc.nat(), fc.integer({ min: 0, max: 125 }));
    const property = fc.property(fc.array(small, { minLength: 1, maxLength: 40 }), stray, (values, [row, bit]) => {
      const type = bit < 63 && row % 2 ? INT64 : { kind: 'decimal', bits: 128, precision: 38, scale: 0 };
      values[row % values.length] ^= 1n << BigInt(bit);
      const exact = values.map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value));
      assertHolds(type, viaArrow(type, exact), exact);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  for (const [last, kind] of [
    [-128, Int8Array],
    [128, Int16Array],
    [-32769, Int32Array],
    [2 ** 31, Float64Array],
    [-(2 ** 53) + 1, Float64Array],
    [2n ** 53n, Array],
  ]) {
    it(`widens to ${kind.name} for a late ${last}`, () => {
      for (const type of [INT64, { kind: 'decimal', bits: 128, precision: 38, scale: 2 }]) {
        const values = [...range(5000, (row) => row % 100), last];
        const table = viaArrow(type, values.slice(0, 77), values.slice(77));
        assert.ok(table.column(0).values instanceof kind);
        assertHolds(type, table, values);
      }
    });
  }

  it("keeps Arrow's buffers where they are as narrow as can be", () => {
    const table = new arrow.Table({
      a: arrow.makeVector(Int32Array.from(range(5000, (row) => row * 100))),
      b: arrow.vectorFromArray(range(5000, String), new arrow.Utf8()),
    });
    const stored = MemoryTable.from('t', table).current();
    assert.equal(stored.column(0).values, table.getChild('a').data[0].values);
    assert.equal(stored.column(1).pool.bytes, table.getChild('b').data[0].values);
    const rejoined = MemoryTable.from('t', table.slice(10, 900).concat(table.slice(900)))
      .current()
      .column(1);
    assert.equal(rejoined.pool.bytes, stored.column(1).pool.bytes);
    assert.deepEqual(valuesOfColumn(UTF8, rejoined, 4990), range(5000, String).slice(10));
  });

  const STRINGS = {
    'single letters': [
      (row) => (row === 70001 ? 'ab' : row === 70002 ? '' : 'RAN'[row % (row < 9000 ? 2 : 3)]),
      Uint8Array,
    ],
    'long strings that differ in the middle': [
      (row) => (row % 9 ? `a long string ${row % 700} with the same ending` : null),
      Uint16Array,
    ],
    'strings of each length that differ in one byte': [
      (row) => [...'\0'.repeat(row % 22)].map((zero, at) => (at === (row >> 5) % 23 ? 'x' : zero)).join(''),
      Uint8Array,
    ],
    'strings of each length that differ in one letter': [
      (row) => [...'a'.repeat(row % 31)].map((letter, at) => (at === (row >> 5) % 32 ? 'b' : letter)).join(''),
      Uint16Array,
    ],
    'strings of over 32 bytes that differ in one letter': [
      (row) => `${'a'.repeat(row % 100)}b`.padEnd(97 + (row % 7), 'a'),
      Uint16Array,
    ],
    'more strings than the kernel remembers': [(row) => (row % 17 ? `k${row % 3000}` : null), Uint16Array],
    'over 65,536 strings': [(row) => `k${(row * 7) % 66000}`, Int32Array],
  };
  for (const [name, [value, kind]] of Object.entries(STRINGS)) {
    it(`makes a dictionary of ${name}`, () => {
      const values = range(kind === Int32Array ? 1300000 : 80000, value);
      const table = viaArrow(UTF8, values.slice(0, 5001), values.slice(5001));
      assert.ok(table.column(0).values instanceof kind && table.column(0).values.buffer instanceof SharedArrayBuffer);
      assert.equal(table.facts(0).dictionarySize, new Set(values.filter((text) => text !== null)).size);
      assert.deepEqual(valuesOfColumn(UTF8, table.column(0), values.length), values);
      const written = toArrowTable(schemaOf(UTF8), [{ length: 5000, columns: [table.column(0)] }]);
      assert.deepEqual([...written.getChildAt(0)], values.slice(0, 5000));
    });
  }

  it('keeps strings that rarely repeat as bytes', () => {
    const values = range(9000, (row) => (row % 50 ? `é${row}` : null));
    for (const table of [
      viaArrow(UTF8, values.slice(0, 10), values.slice(10)),
      MemoryTable.from('t', { a: values }).current(),
    ]) {
      assert.equal(table.facts(0).plainBytes, true);
      assertHolds(UTF8, table, values);
    }
  });

  it('finds unique keys in any order, dense or sparse, and no others', () => {
    for (const step of [1, 3, 1000003]) {
      const keys = range(20000, (row) => ((row * 7919) % 20000) * step - 50);
      assert.equal(viaArrow(INT64, keys).facts(0).unique, true);
      assert.equal(viaArrow(INT64, keys.with(19999, keys[1])).facts(0).unique, false);
    }
  });

  it('estimates distinct counts of clustered, scattered and sparse values', () => {
    for (const [distinct, key] of [
      [50000, (row) => 1e6 - (row >> 2)],
      [50000, (row) => (row * 7919) % 50000],
      [300, (row) => row % 300],
    ]) {
      const { distinctCount } = MemoryTable.from('t', { a: range(200000, (row) => key(row) * 1000003) })
        .current()
        .facts(0);
      assert.ok(distinctCount > 0.75 * distinct && distinctCount < 1.3 * distinct, `${distinctCount} for ${distinct}`);
    }
  });
});
