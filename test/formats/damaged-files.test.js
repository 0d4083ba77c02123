import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { QueryError, SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

const FLAT = `value AS n, CASE WHEN value % 3 > 0 THEN 'text ' || (value % 4) END AS few, 'row ' || value AS many,
  value % 2 = 0 AS even, CAST(value AS DECIMAL(30, 2)) AS amount`;
const NESTED = `${FLAT}, [value, NULL] AS list, {a: value, b: ['x']} AS record, arrow_cast('k' || (value % 2), 'Dictionary(Int8, Utf8)') AS code`;

const KINDS = [
  ['Parquet', 'a.parquet', { compression: 'uncompressed' }],
  ['Parquet', 'b.parquet', { compression: 'snappy' }],
  ['Parquet', 'c.parquet', { compression: 'uncompressed', writerVersion: '2.0', dictionaryEnabled: false }],
  ['Parquet', 'd.parquet', { compression: 'zstd' }],
  ['Arrow', 'a.arrow', {}],
  ['Arrow', 'b.arrows', {}],
  ['Arrow', 'c.arrows', { compression: 'lz4' }],
  ['Avro', 'a.avro', { compression: 'uncompressed' }],
  ['Avro', 'b.avro', { compression: 'snappy' }],
  ...['gz', 'zst', 'bz2', 'xz'].map((extension) => ['Csv', `a.csv.${extension}`, {}]),
];

const edits = fc.array(
  fc.tuple(
    fc.noBias(fc.nat()),
    fc.oneof(
      fc.noBias(fc.uint8Array({ minLength: 1, maxLength: 4 })),
      fc.constantFrom([0], [255], [255, 255, 255, 127]),
    ),
  ),
  { minLength: 1, maxLength: 3 },
);

describe('a damaged file', () => {
  const path = scratchFolder();

  for (const [format, name, options] of KINDS) {
    describe(`${name} with ${JSON.stringify(options)}`, () => {
      const context = new SessionContext({ threads: 1 });
      const read = async (bytes) => (await context[`read${format}`](bytes)).collect();
      const sample = async () => {
        await (await context.sql(`SELECT ${format === 'Csv' ? FLAT : NESTED} FROM range(60)`)).write(
          path(name),
          options,
        );
        return new Uint8Array(readFileSync(path(name)));
      };

      it('gives rows or an error of the input when bytes are changed', async () => {
        const whole = await sample();
        const property = fc.asyncProperty(edits, async (changes) => {
          const bytes = whole.slice();
          for (const [at, replacement] of changes) bytes.set(replacement, at % (bytes.length - 4));
          await read(bytes).catch((error) =>
            assert.ok(error instanceof QueryError && error.code !== 'INTERNAL', error.cause?.stack ?? error.stack),
          );
        });
        await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true });
      });

      it('is an error that names it when it is cut short', async () => {
        const whole = await sample();
        for (const length of [Math.floor(whole.length * 0.7) | 1, whole.length - 3]) {
          await assert.rejects(read(new File([whole.subarray(0, length)], name)), failure('FORMAT', new RegExp(name)));
        }
      });
    });
  }
});
