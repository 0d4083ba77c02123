// Common values go straight into bytes. The same values in a list, or under an option that changes nothing for them,
// go through the general printer, which says what is right.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { parseArrowType, runtime } from '../../../dist/internals.js';
import { frameOf } from '../tables.js';

const context = new SessionContext();
const textOf = async (frame, format, options) => Buffer.from(await frame.toBytes(format, options)).toString();

const signed = (bits) =>
  fc
    .tuple(fc.noBias(fc.bigInt({ min: 0n, max: 2n ** 256n })), fc.integer({ min: 1, max: bits }))
    .map(([random, width]) => runtime.toExact(BigInt.asIntN(width, random)));
const fraction = fc.noBias(fc.bigInt({ min: -(2n ** 53n), max: 2n ** 53n })).map((bits) => Number(bits) / 2 ** 53);
const spread = fc.tuple(fraction, fc.integer({ min: -7, max: 17 })).map(([value, power]) => value * 10 ** power);
const doubles = fc.oneof(
  spread,
  fc.tuple(spread, fc.integer({ min: 1, max: 16 })).map(([value, digits]) => Number(value.toPrecision(digits))),
  fc
    .tuple(fc.integer({ min: -7, max: 17 }), fc.nat(6))
    .map(([power, step]) => 10 ** power * (1 + (step - 3) * 2 ** -52)),
  fc.integer({ min: -20, max: 60 }).map((power) => 2 ** power),
  fc.double(),
);
const PARTS = [
  'a',
  'T',
  ' ',
  '\t',
  '"',
  "'",
  '\\',
  ',',
  ';',
  '\n',
  '=',
  'sep=',
  '#',
  '-',
  'é',
  '\ufeff',
  '😀',
  '\x01',
  'NA',
];
const texts = fc.string({ unit: fc.constantFrom(...PARTS), maxLength: 5 });

const VALUES = {
  Int32: signed(32),
  Int64: signed(64),
  UInt64: signed(64).map((value) => runtime.toExact(BigInt.asUintN(64, BigInt(value)))),
  'Decimal128(12, 4)': signed(39),
  'Decimal128(38, 20)': signed(126),
  Float64: doubles,
  Float32: doubles.map(Math.fround),
  Date32: signed(23),
  'Time64(Nanosecond)': signed(46).map(Math.abs),
  'Timestamp(Second, None)': signed(39),
  'Timestamp(Millisecond, Some("America/St_Johns"))': signed(43),
  'Timestamp(Microsecond, Some("UTC"))': signed(60),
  'Timestamp(Nanosecond, None)': signed(64),
  Utf8: texts,
};

describe('written text', () => {
  for (const [name, values] of Object.entries(VALUES)) {
    it(`spells a ${name} alone as it does in a list`, async () => {
      const element = parseArrowType(name);
      const schema = [
        { name: 'alone', type: element, nullable: true },
        { name: 'listed', type: { kind: 'list', layout: 'plain', element }, nullable: false },
      ];
      const sample = fc.sample(fc.option(values, { freq: 20 }), name.startsWith('Float') ? 10000 : 1000);
      // A column of safe integers is held in another way than one with larger ones.
      for (const some of [sample, sample.filter((value) => typeof value !== 'bigint')]) {
        const rows = some.map((value) => [value, [value]]);
        const lines = (await textOf(frameOf(schema, rows, context), 'json')).trimEnd().split('\n');
        assert.equal(lines.length, rows.length);
        for (const line of lines) assert.match(line, /^\{"alone":(.+),"listed":\[\1\]\}$/);
      }
    });
  }

  it('quotes text in CSV alike whether or not it has to be decoded', () => {
    const style = fc.record(
      {
        delimiter: fc.constantFrom(';', '\t', 't'),
        quote: fc.constant("'"),
        doubleQuote: fc.boolean(),
        quoteStyle: fc.constantFrom('always', 'never', 'necessary'),
        nullValue: fc.constantFrom('NA', 'é'),
        comment: fc.constant('#'),
        escapeFormulas: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(style, fc.boolean(), async (options, trimsEnd) => {
      const rows = fc.sample(texts, 300).map((text) => ({ text: trimsEnd ? text.trimEnd() : text.trimStart() }));
      const frame = context.readTable(rows);
      const trimming = { ...options, [trimsEnd ? 'ignoreTrailingWhitespace' : 'ignoreLeadingWhitespace']: true };
      assert.equal(await textOf(frame, 'csv', options), await textOf(frame, 'csv', trimming));
    });
    return fc.assert(property, { numRuns: 30, endOnFailure: true });
  });

  it('quotes numbers and times that hold the delimiter or spell NULL', async () => {
    const frame = await context.sql("SELECT -1.5::DOUBLE AS a, 0 AS b, TIMESTAMP '2024-01-02 03:04:05' AS c");
    const lineWith = (options) => textOf(frame, 'csv', { hasHeader: false, ...options });
    assert.equal(await lineWith({ delimiter: ':' }), '-1.5:0:"2024-01-02T03:04:05"\n');
    assert.equal(await lineWith({ delimiter: '.', nullValue: '0' }), '"-1.5"."0".2024-01-02T03:04:05\n');
    assert.equal(await lineWith({ quoteStyle: 'always' }), '"-1.5","0","2024-01-02T03:04:05"\n');
  });
});
