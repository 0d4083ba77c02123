import assert from 'node:assert/strict';
import fc from 'fast-check';
import { QueryError, SessionContext } from 'sinter-sql';
import { read, scratchFiles } from './text-files.js';

const numRuns = Number(process.env.SINTER_RUNS ?? 100);
const exact = { int64: 'bigint', decimal: 'string' };

const pieces = (...choices) =>
  fc.array(fc.constantFrom(...choices), { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...',;\t|"\\\r\n #a1=é\ufeff') }),
);
const decimal = (digits, scale) =>
  fc.bigInt(1n - 10n ** digits, 10n ** digits - 1n).map((value) => {
    const size = String(value < 0n ? -value : value).padStart(scale + 1, '0');
    return `${value < 0n ? '-' : ''}${size.slice(0, -scale)}.${size.slice(-scale)}`;
  });
const moment = fc.date({ min: new Date('1700-01-01'), max: new Date('2250-01-01'), noInvalidDate: true });

const VALUES = {
  VARCHAR: text,
  BIGINT: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-999n, 999n)),
  SMALLINT: fc.integer({ min: -32768, max: 32767 }),
  DOUBLE: fc.oneof(
    fc.double(),
    fc.integer().map((value) => value / 1000),
  ),
  REAL: fc.float(),
  'DECIMAL(12, 3)': decimal(12n, 3),
  'DECIMAL(38, 10)': decimal(38n, 10),
  BOOLEAN: fc.boolean(),
  DATE: moment.map((date) => new Date(date.toISOString().slice(0, 10))),
  TIMESTAMP: moment,
  'Timestamp(Millisecond, None)': moment,
  BYTEA: fc.uint8Array({ minLength: 1 }),
  'VARCHAR[]': fc.array(fc.option(text)),
  'STRUCT<n INT, d DOUBLE[]>': fc.record({ n: fc.integer(), d: fc.array(fc.double()) }, { noNullPrototype: true }),
};

/** The first column numbers the rows, and `wanted` says which others a scan asks for. */
const tables = fc.array(fc.constantFrom(...Object.keys(VALUES)), { minLength: 1, maxLength: 6 }).chain((types) =>
  fc.record({
    schema: fc.constant(Object.fromEntries([['id', 'INT'], ...types.map((type, index) => [`c${index}`, type])])),
    rows: fc.array(fc.tuple(...types.map((type) => fc.option(VALUES[type])))),
    wanted: fc.subarray(types.map((_, index) => `c${index}`)),
  }),
);

describe('what is written is read back', () => {
  const file = scratchFiles();
  const styles = {
    csv: [
      {},
      { delimiter: '\t' },
      { delimiter: ';', decimalSeparator: ',' },
      { doubleQuote: false, escape: '\\' },
      { nullValue: 'a' },
      { terminator: '\r\n', quoteStyle: 'nonnumeric' },
      { hasHeader: false, delimiter: '|', comment: '#', trim: true },
    ],
    json: [{}, { newlineDelimited: false }],
  };
  for (const [format, choices] of Object.entries(styles)) {
    it(`as ${format}`, () =>
      fc.assert(
        fc.asyncProperty(tables, fc.constantFrom(...choices), async ({ schema, rows, wanted }, options) => {
          const context = new SessionContext();
          const objects = rows.map((row, id) =>
            Object.fromEntries([['id', id], ...row.map((value, index) => [`c${index}`, value])]),
          );
          context.registerTable('t', objects, { schema });
          const original = await context.table('t');
          await original.write(file(`t.${format}`), options);
          const copy = await context.read(file(`t.${format}`), { ...options, schema });
          assert.deepEqual(await copy.toArray(exact), await original.toArray(exact));
          assert.deepEqual(
            await copy.select('id', ...wanted).toArray(exact),
            await original.select('id', ...wanted).toArray(exact),
          );
        }),
        { numRuns },
      ));
  }
});

describe('any input gives rows or an error that is its own fault', () => {
  const inputs = {
    csv: pieces(
      ',',
      ',',
      ';',
      '\t',
      '"',
      '""',
      '\n',
      '\n',
      '\r',
      ' ',
      '\\',
      '0',
      '1',
      '-',
      '.',
      'e',
      'a',
      'é',
      '\0',
      'NA',
      'true',
      '2024-01-02',
      ' 03:04:05',
      '1/2/2024',
      'sep=',
      '9'.repeat(19),
    ),
    json: pieces(
      '{',
      '}',
      '[',
      ']',
      ',',
      ':',
      '"a":',
      '"b"',
      '"',
      '\\',
      '\\u',
      '1',
      '-',
      '.5',
      'e',
      '\n',
      'null',
      'true',
      'NaN',
      '{"a":1}',
      '{"a":[',
      'é',
    ),
  };
  for (const [format, input] of Object.entries(inputs)) {
    it(`as ${format}`, () =>
      fc.assert(
        fc.asyncProperty(
          fc.oneof({ arbitrary: input, weight: 4 }, fc.uint8Array({ maxLength: 200 })),
          async (content) => {
            try {
              const { names, rows } = await read(format, content);
              assert.equal(new Set(names).size, names.length);
              // Fields that are passed over are cut by other code than those that are read.
              assert.equal(
                await (await new SessionContext().read(Buffer.from(content), { format })).count(),
                rows.length,
              );
            } catch (error) {
              if (!(error instanceof QueryError) || !['FORMAT', 'LIMIT'].includes(error.code)) throw error;
              assert.doesNotMatch(error.message, /the type that was inferred|not among those/);
            }
          },
        ),
        { numRuns: 4 * numRuns },
      ));
  }

  it('and JSON of any shape is read whole', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.jsonValue(), { minLength: 1 }), async (values) => {
        const { rows } = await read('json', JSON.stringify(values.map((value, id) => ({ id, value }))));
        assert.deepEqual(
          rows.map(([id, value]) => [id, value === null]),
          values.map((value, id) => [id, value === null]),
        );
      }),
      { numRuns },
    ));
});

describe('floats with many digits', () => {
  const digits = (minLength, maxLength) => fc.stringMatching(new RegExp(`^[0-9]{${minLength},${maxLength}}$`));
  const numbers = fc.oneof(
    fc.tuple(fc.bigInt(-(10n ** 17n), 10n ** 17n), digits(1, 8)).map((parts) => parts.join('.')),
    fc.tuple(fc.integer({ min: -99, max: 99 }), digits(13, 24)).map((parts) => parts.join('.')),
    // These lie in the middle of two doubles, or just beside it.
    fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.constantFrom('5', '500001', '499999')).map((parts) => parts.join('.')),
  );

  it('are rounded as Number rounds them', async () => {
    const cells = fc.sample(numbers, 100 * numRuns);
    const expected = cells.map((cell) => [Number(cell)]);
    assert.deepEqual((await read('csv', `x\n${cells.join('\n')}`)).rows, expected);
    assert.deepEqual((await read('json', `[${cells}]`)).rows, expected);
  });
});
