import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import {
  batchFromRows,
  fromArrowType,
  fromRecordBatch,
  MemoryTable,
  toArrowTable,
  toArrowType,
  valuesOfColumn,
} from '../../dist/internals.js';
import { columns, types } from './arbitraries.js';

const INT64 = { kind: 'int', bits: 64, signed: true };
const UTF8 = { kind: 'string', layout: 'plain' };

function tableOf(type, runs) {
  const schema = [{ name: 'a', type, nullable: true }];
  return toArrowTable(
    schema,
    runs.map((run) =>
      batchFromRows(
        schema,
        run.map((value) => [value]),
      ),
    ),
  );
}

function stored(data, schema) {
  const table = MemoryTable.from('t', data, schema);
  return valuesOfColumn(table.schema[0].type, table.current().column(0), table.current().rowCount);
}

describe('Arrow in and out', () => {
  it('maps every type both ways', () => {
    fc.assert(
      fc.property(types, (type) => assert.deepEqual(fromArrowType(toArrowType(type)), type)),
      { numRuns: 300 },
    );
  });

  it('keeps every value through batches and slices', () => {
    const property = fc.property(columns, fc.nat(9), ([type, runs], skip) => {
      const table = tableOf(type, runs);
      const all = runs.flat();
      assert.deepEqual(stored(table), all);
      assert.deepEqual(
        table.batches.map((batch) => valuesOfColumn(type, fromRecordBatch(batch).columns[0], batch.numRows)),
        runs,
      );
      if (skip < all.length) assert.deepEqual(stored(table.slice(skip)), all.slice(skip));
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it("writes buffers that Arrow's own writer and reader accept", () => {
    const property = fc.property(columns, ([type, runs]) => {
      assert.deepEqual(stored(arrow.tableFromIPC(arrow.tableToIPC(tableOf(type, runs), 'file'))), runs.flat());
    });
    fc.assert(property, { numRuns: 300 });
  });

  it("gives values that Arrow's getters read", () => {
    const read = (type, values) => [...tableOf(type, [values]).getChildAt(0)];
    assert.deepEqual(read(INT64, [-1, null, 2 ** 40, -(2n ** 63n)]), [-1n, null, 2n ** 40n, -(2n ** 63n)]);
    assert.deepEqual(read({ kind: 'float', bits: 16 }, [1.5, -65504, 2 ** -24]), [1.5, -65504, 2 ** -24]);
    assert.deepEqual(read({ kind: 'decimal', bits: 128, precision: 38, scale: 0 }, [-5, 10n ** 30n]).map(String), [
      '-5',
      `${10n ** 30n}`,
    ]);
    const texts = ['', 'é😀', null, 'more than twelve bytes'];
    for (const layout of ['plain', 'large', 'view']) assert.deepEqual(read({ kind: 'string', layout }, texts), texts);
    const views = tableOf({ kind: 'string', layout: 'view' }, [['abcde', 'the next string']]).getChildAt(0).data[0]
      .values;
    assert.deepEqual([...views.subarray(0, 16)], [5, 0, 0, 0, 97, 98, 99, 100, 101, 0, 0, 0, 0, 0, 0, 0]);
    assert.deepEqual(read(UTF8, ['\ud800']), ['\ufffd']);
  });

  it('reads a dictionary with repeats, NULLs and several chunks', () => {
    const dictionary = arrow
      .vectorFromArray(['b', null], new arrow.Utf8())
      .concat(arrow.vectorFromArray(['a', 'b', 'unused'], new arrow.Utf8()));
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
    const data = arrow.makeData({
      type,
      data: Int8Array.of(3, 1, 2, 0, 99),
      nullBitmap: Uint8Array.of(0b01111),
      dictionary,
    });
    const table = new arrow.Table({ a: new arrow.Vector([data]) });
    assert.deepEqual(stored(table), ['b', null, 'a', 'b', null]);
    assert.deepEqual(MemoryTable.from('t', table).current().column(0).pool.strings, ['a', 'b']);
  });

  it('reads a dense union', () => {
    const children = [arrow.vectorFromArray([7, 8], new arrow.Int32()), arrow.vectorFromArray(['x'], new arrow.Utf8())];
    const type = new arrow.DenseUnion(
      [5, 2],
      children.map((child, index) => new arrow.Field(`f${index}`, child.type)),
    );
    const data = arrow.makeData({
      type,
      typeIds: Int8Array.of(5, 2, 5),
      valueOffsets: Int32Array.of(0, 0, 1),
      children: children.map((child) => child.data[0]),
    });
    assert.deepEqual(stored({ a: new arrow.Vector([data]).slice(1) }), [
      [1, 'x'],
      [0, 8],
    ]);
  });

  it('ignores what the slots of NULL rows hold, and a field that denies having any', () => {
    const data = arrow.makeData({
      type: new arrow.Int64(),
      data: BigInt64Array.of(2n ** 62n, 5n, 6n),
      nullBitmap: Uint8Array.of(0b110),
    });
    const table = MemoryTable.from(
      't',
      new arrow.Table(new arrow.Schema([new arrow.Field('a', data.type, false)]), { a: data }),
    );
    assert.equal(table.schema[0].nullable, true);
    assert.deepEqual(table.current().column(0).values, Int8Array.of(5, 5, 6));
  });

  it('reads a column that Arrow padded to the length of its batch', () => {
    const [a, b] = [['x'], ['p', 'q', 'r']].map((values) => arrow.vectorFromArray(values, new arrow.Utf8()).data[0]);
    assert.deepEqual(stored(new arrow.RecordBatch({ a, b })), ['x', null, null]);
  });

  it('takes tables from another copy of apache-arrow', () => {
    const other = createRequire(import.meta.url)('apache-arrow');
    assert.notEqual(other.Table, arrow.Table);
    assert.deepEqual(stored(other.tableFromJSON([{ a: 'x' }, { a: 'y' }])), ['x', 'y']);
  });

  it('converts to a declared type only where every value fits', () => {
    const schema = [{ name: 'a', type: INT64, nullable: true }];
    assert.deepEqual(stored(arrow.tableFromArrays({ a: Float64Array.of(1, 2) }), schema), [1, 2]);
    assert.throws(() => stored(arrow.tableFromArrays({ a: Float64Array.of(1.5) }), schema), {
      code: 'TYPE',
      message: /"a".*1\.5/,
    });
    assert.throws(() => stored(arrow.tableFromArrays({ a: ['x'] }), schema), {
      code: 'TYPE',
      message: /"a" has the Arrow type Utf8/,
    });
  });

  it('changes a scale, a unit or a size only where nothing is lost', () => {
    const decimal = (precision, scale) => ({ kind: 'decimal', bits: 128, precision, scale });
    const timestamp = (unit) => ({ kind: 'timestamp', unit, zone: null });
    const list = { kind: 'list', layout: 'plain', element: INT64 };
    const convert = (from, value, type) => stored(tableOf(from, [[value]]), [{ name: 'a', type, nullable: true }])[0];
    assert.equal(convert(decimal(10, 4), -12500, decimal(5, 2)), -125);
    assert.equal(convert(timestamp('second'), 1e9, timestamp('nanosecond')), 10n ** 18n);
    assert.equal(convert(timestamp('millisecond'), -1, { kind: 'date', bits: 32 }), -1);
    for (const [from, value, type] of [
      [decimal(10, 4), 12501, decimal(5, 2)],
      [decimal(10, 2), 100000, decimal(5, 2)],
      [timestamp('second'), 1e10, timestamp('nanosecond')],
      [list, [1], { ...list, layout: 'fixed', size: 2 }],
      [{ kind: 'date', bits: 32 }, 1, INT64],
    ]) {
      assert.throws(() => convert(from, value, type), { code: 'TYPE', message: /does not fit/ });
    }
  });

  it('keeps the types of fields that share a name', () => {
    const schema = [INT64, UTF8].map((type) => ({ name: 'a', type, nullable: true }));
    const table = toArrowTable(schema, [batchFromRows(schema, [[1, 'x']])]);
    assert.deepEqual(
      table.batches[0].schema.fields.map((field) => String(field.type)),
      ['Int64', 'Utf8'],
    );
    assert.deepEqual([table.getChildAt(0).get(0), table.getChildAt(1).get(0)], [1n, 'x']);
    assert.deepEqual(MemoryTable.from('t', table).schema, schema);
  });

  it("carries a field's metadata", () => {
    const type = { ...UTF8, metadata: [['unit', 'm']] };
    const table = tableOf(type, [['x']]);
    assert.equal(table.schema.fields[0].metadata.get('unit'), 'm');
    assert.deepEqual(MemoryTable.from('t', table).schema[0].type, type);
  });

  it('gives an empty result one empty batch', () => {
    assert.deepEqual(
      tableOf(UTF8, []).batches.map((batch) => [batch.numRows, batch.numCols]),
      [[0, 1]],
    );
  });
});
