import assert from 'node:assert/strict';
import { parametersReader, plainReader, plainWriter } from '../../../dist/internals.js';

const int = (bits, signed = true) => ({ kind: 'int', bits, signed });
const decimal = (precision, scale) => ({ kind: 'decimal', bits: 128, precision, scale });
const timestamp = (unit, zone = null) => ({ kind: 'timestamp', unit, zone });
const TEXT = { kind: 'string', layout: 'plain' };
const DATE = { kind: 'date', bits: 32 };

describe('JavaScript values', () => {
  it('are read as their types', () => {
    for (const [type, given, expected] of [
      [int(8), -0, 0],
      [int(64), 5n, 5],
      [int(64, false), 2n ** 64n - 1n, 2n ** 64n - 1n],
      [{ kind: 'float', bits: 16 }, 2049, 2048],
      [decimal(10, 2), 0.1 + 0.2, 30],
      [decimal(10, 2), -2.675, -268],
      [decimal(38, 10), '12345678901234567890.5', 123456789012345678905000000000n],
      [decimal(38, 8), 1e-7, 10],
      [DATE, new Date('1969-12-31T23:00:00Z'), -1],
      [DATE, '2000-03-01', 11017],
      [timestamp('nanosecond'), '2024-01-01 00:00:00.123456789', 1704067200123456789n],
      [timestamp('second', 'Asia/Tokyo'), '1970-01-01T09:00+09:00', 0],
      [timestamp('microsecond'), new Date(-1), -1000],
      [{ kind: 'time', unit: 'millisecond' }, '01:00:02.5', 3602500],
      [
        { kind: 'map', key: TEXT, value: int(32) },
        { a: 1, b: undefined },
        [
          ['a', 1],
          ['b', null],
        ],
      ],
      [TEXT, undefined, null],
    ]) {
      assert.deepEqual(plainReader(type, 'It')(given), expected);
    }
  });

  it('are refused where they do not fit', () => {
    for (const [type, given] of [
      [int(8), 128],
      [int(32), 1.5],
      [int(32), '1'],
      [int(64), 2 ** 53],
      [int(64), 2n ** 63n],
      [int(8, false), -1],
      [decimal(4, 2), 99.999],
      [decimal(4, 2), Number.NaN],
      [decimal(4, 2), ''],
      [decimal(4, 2), [1]],
      [DATE, '2023-02-30'],
      [DATE, 42],
      [{ kind: 'interval', unit: 'yearMonth' }, { days: 1 }],
      [{ kind: 'interval', unit: 'dayTime' }, { nanoseconds: 1 }],
      [timestamp('nanosecond'), new Date('2300-01-01')],
      [timestamp('second', 'Asia/Tokyo'), '2024-01-01 10:00'],
      [TEXT, 1],
      [TEXT, Symbol('x')],
      [TEXT, Object.create(null)],
      [{ kind: 'list', layout: 'plain', element: TEXT }, 'abc'],
    ]) {
      assert.throws(() => plainReader(type, 'It')(given), { code: 'TYPE', message: /^It must be / });
    }
  });

  it('are written as row objects hold them', () => {
    const fields = ['a', 'a', '__proto__'].map((name) => ({ name, type: int(32) }));
    for (const [type, value, expected, options] of [
      [int(64), 5, 5n, { int64: 'bigint' }],
      [decimal(38, 30), 10n ** 29n * 3n, 0.3],
      [decimal(10, 3), -5, '-0.005', { decimal: 'string' }],
      [decimal(10, -2), 5, '500', { decimal: 'string' }],
      [timestamp('nanosecond'), -(10n ** 18n) - 1n, new Date(-1e12 - 1)],
      [timestamp('microsecond'), -1, new Date(-1)],
      [{ kind: 'time', unit: 'nanosecond' }, 3602500000000, '01:00:02.500'],
      [{ kind: 'time', unit: 'second' }, 60, '00:01:00'],
      [{ kind: 'duration', unit: 'microsecond' }, 1500, 1.5],
      [{ kind: 'struct', fields }, [1, null, 3], JSON.parse('{ "a": 1, "a:1": null, "__proto__": 3 }')],
    ]) {
      assert.deepEqual(plainWriter(type, 'c')(value, options), expected);
    }
    assert.throws(() => plainWriter(int(64), 'c')(2n ** 60n), /Column "c".*\{ int64: 'bigint' \}/);
  });

  it('bind as parameters, none missing, extra or rounded', () => {
    const byPosition = parametersReader([{ name: '1', type: decimal(10, 2) }]);
    assert.deepEqual({ ...byPosition([0.06 - 0.01]) }, { 1: 5 });
    assert.throws(() => byPosition([0.055]), /Parameter \$1 must be a number that fits DECIMAL\(10, 2\)/);
    assert.throws(() => byPosition([1, 2]), /no parameter \$2/);
    assert.throws(() => parametersReader([{ name: 'toString', type: TEXT }])({}), /Parameter \$toString has no value/);
  });
});
