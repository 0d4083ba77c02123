import assert from 'node:assert/strict';
import { MemoryTable, plainWriter, valuesOfColumn } from '../../dist/internals.js';

function read(data, schema) {
  const table = MemoryTable.from('t', data, schema);
  const stored = table.current();
  return table.schema.map(({ name, type }, position) => {
    const values = valuesOfColumn(type, stored.column(position), stored.rowCount);
    return [
      name,
      type.kind,
      values.map((value) => plainWriter(type, name)(value, { int64: 'bigint', decimal: 'string' })),
    ];
  });
}

describe('tables from JavaScript data', () => {
  it('infers types from every row', () => {
    const day = new Date('2024-02-29T12:00:00Z');
    const rows = [
      { a: 1, b: null },
      { a: 2.5, c: [{ x: 1 }] },
      { b: day, c: [{ y: 'p' }], d: 2n ** 64n },
    ];
    assert.deepEqual(read(rows), [
      ['a', 'float', [1, 2.5, null]],
      ['b', 'timestamp', [null, null, day]],
      ['c', 'list', [null, [{ x: 1n, y: null }], [{ x: null, y: 'p' }]]],
      ['d', 'decimal', [null, null, '18446744073709551616']],
    ]);
  });

  it('copies typed arrays', () => {
    const data = { a: Uint8Array.of(200), b: BigUint64Array.of(2n ** 64n - 1n), c: Float32Array.of(0.5) };
    const table = MemoryTable.from('t', data).current();
    for (const array of Object.values(data)) new Uint8Array(array.buffer).fill(0);
    assert.deepEqual(
      [0, 1, 2].map((position) => table.column(position).values[0]),
      [200, 2n ** 64n - 1n, 0.5],
    );
  });

  it('takes names that objects inherit as ordinary names', () => {
    const rows = JSON.parse('[{ "__proto__": "x", "constructor": true }, {}]');
    assert.deepEqual(read(rows), [
      ['__proto__', 'string', ['x', null]],
      ['constructor', 'boolean', [true, null]],
    ]);
  });

  const price = [{ name: 'price', type: { kind: 'decimal', bits: 128, precision: 5, scale: 2 }, nullable: false }];

  it('follows a schema', () => {
    assert.deepEqual(read([{ price: 1.005, other: 1 }, { price: '-7' }], price), [
      ['price', 'decimal', ['1.01', '-7.00']],
    ]);
  });

  const cyclic = [];
  cyclic.push(cyclic);
  const FAULTS = [
    ['mixed kinds', [{ a: 1 }, {}, { a: 'x' }], /column "a" holds a number in row 0 but a string in row 2/],
    ['a function', [{ a: { b() {} } }], /column "a": field "b" holds a Function in row 0/],
    ['a row that is no object', [{ a: 1 }, null], /row 1 must be an object, not null/],
    ['an invalid Date', [{ a: new Date(0) }, { a: new Date(Number.NaN) }], /column "a" in row 1 must be a Date/],
    ['a bigint among floats', { a: [0.5, 2n ** 60n + 1n] }, /in row 1 a bigint/],
    ['columns of two lengths', { a: [1], b: [1, 2] }, /column "b" has 2 values, but column "a" has 1/],
    ['a column that is no array', { a: 'text' }, /column "a" must be an array/],
    ['a value that contains itself', { a: cyclic }, /contains itself/],
    ['a promise', Promise.resolve([]), /must be an Arrow Table.*Promise/],
    [
      'a value beyond its type',
      [{ price: 1 }, { price: 1000 }],
      /column "price" in row 1 must be a number that fits/,
      price,
    ],
    ['a NULL that the schema forbids', { price: [1, null] }, /column "price" in row 1 must be a value/, price],
    ['a missing column', [{ Price: 1 }], /no column "price"; it has "Price"/, price],
  ];
  for (const [name, data, message, schema] of FAULTS) {
    it(`refuses ${name}`, () =>
      assert.throws(() => MemoryTable.from('t', data, schema), { name: 'QueryError', message }));
  }
});
