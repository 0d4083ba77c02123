import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';
import { anyTable, frameOf, valuesOf } from './tables.js';

const OPTIONS = {
  parquet: {
    compression: fc.constantFrom('uncompressed', 'snappy', 'gzip', 'brotli', 'zstd(3)', 'lz4_raw'),
    maxRowGroupSize: fc.integer({ min: 1, max: 40 }),
    writeBatchSize: fc.integer({ min: 1, max: 8 }),
    dataPagesizeLimit: fc.integer({ min: 1, max: 200 }),
    dictionaryPageSizeLimit: fc.integer({ min: 1, max: 200 }),
    dictionaryEnabled: fc.boolean(),
    writerVersion: fc.constantFrom('1.0', '2.0'),
    encoding: fc.constantFrom(
      'plain',
      'rle',
      'delta_binary_packed',
      'delta_length_byte_array',
      'delta_byte_array',
      'byte_stream_split',
    ),
  },
  arrow: { compression: fc.constantFrom('lz4', 'zstd') },
  arrows: { compression: fc.constantFrom('lz4', 'zstd') },
  avro: { compression: fc.constantFrom('uncompressed', 'deflate', 'snappy', 'zstd', 'bzip2', 'xz') },
};

describe('a table that is written and read again', () => {
  const path = scratchFolder();

  for (const [extension, options] of Object.entries(OPTIONS)) {
    it(`has the same names and values in .${extension}`, () => {
      const property = fc.asyncProperty(
        anyTable,
        fc.record(options, { requiredKeys: [] }),
        async ({ schema, rows }, chosen) => {
          const context = new SessionContext({ batchSize: 7 });
          const file = path(`table.${extension}`);
          assert.equal(await frameOf(schema, rows, context).write(file, chosen), rows.length);
          const frame = await context.sql(`SELECT * FROM '${file}'`);
          assert.deepEqual(
            (await frame.toArrow()).schema.names,
            schema.map(({ name }) => name),
          );
          assert.deepEqual(await valuesOf(frame), structuredClone(rows));
        },
      );
      return fc.assert(property, { numRuns: Number(process.env.RUNS ?? 40) });
    });
  }
});
