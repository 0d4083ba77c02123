import assert from 'node:assert/strict';
import { parseArrowType, typeName } from '../../dist/internals.js';

describe('Arrow type names', () => {
  it('are read as they are written', () => {
    for (const name of [
      'UInt16',
      'Decimal64(12, -2)',
      'FixedSizeBinary(16)',
      'Time64(µs)',
      'Timestamp(ms, "Europe/Oslo")',
      'Interval(DayTime)',
      'Dictionary(Int8, LargeUtf8)',
      'FixedSizeList(2 x LargeList(Float16))',
      'Struct("a \\"b\\"": Date32, "c": Struct())',
      'Map("entries": non-null Struct("key": non-null Utf8, "value": Duration(s)), unsorted)',
    ]) {
      assert.equal(typeName(parseArrowType(name)), name);
    }
  });

  it('are also read in their other spellings', () => {
    for (const [given, name] of [
      ['Timestamp(Second, None)', 'Timestamp(s)'],
      ['Timestamp( Nanosecond, Some("+01:00") )', 'Timestamp(ns, "+01:00")'],
      ['FixedSizeList(3, Int8)', 'FixedSizeList(3 x Int8)'],
      ["List(non-null Utf8, field: 'element')", 'List(Utf8)'],
      ['RunEndEncoded("run_ends": non-null Int32, "values": Utf8)', 'Utf8'],
    ]) {
      assert.equal(typeName(parseArrowType(given)), name);
    }
  });

  it('are refused with the reason', () => {
    for (const [given, message] of [
      ['int8', /unknown type 'int8'/],
      ['Int8)', /expected the end/],
      ['Decimal128(39, 0)', /from 1 to 38/],
      ['Time32(ns)', /cannot count nanoseconds/],
      ['Timestamp(s, "Mars")', /unknown time zone/],
      ['Dictionary(Utf8, Utf8)', /must be integers/],
    ]) {
      assert.throws(() => parseArrowType(given), { code: 'PLAN', message });
    }
    assert.throws(() => parseArrowType('List('.repeat(10_000)), { code: 'LIMIT' });
  });
});
