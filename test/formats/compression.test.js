import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

const ROWS = `SELECT value AS n, md5(CAST(value % 5000 AS VARCHAR)) AS noise, repeat('z', CAST(value % 300 AS INT)) || 'é' AS run FROM range(12000)`;
const SUMMARY = 'SELECT count(*), sum(n), count(DISTINCT noise), sum(length(run))';

describe('compressed text', () => {
  const path = scratchFolder();
  const context = new SessionContext();
  const run = (tool, flag, input) => execFileSync(tool, [flag], { input, maxBuffer: 2 ** 28 });

  for (const [tool, extension] of Object.entries({ gzip: 'gz', zstd: 'zst', bzip2: 'bz2', xz: 'xz' })) {
    it(`is written and read by the extension .${extension}`, async () => {
      await context.sql(`COPY (${ROWS}) TO '${path(`t.csv.${extension}`)}'`);
      assert.ok(readFileSync(path(`t.csv.${extension}`)).length < 500000);
      assert.deepEqual(await printed(context, `${SUMMARY} FROM '${path(`t.csv.${extension}`)}'`), [
        '12000 | 71994000 | 5000 | 1806000',
      ]);
    });

    it(`agrees with the ${tool} command, also on streams that follow each other`, async function () {
      if (spawnSync(tool, ['--help']).error) this.skip();
      for (const name of ['t.csv', `t.csv.${extension}`]) await context.sql(`COPY (${ROWS}) TO '${path(name)}'`);
      const plain = readFileSync(path('t.csv'));
      assert.ok(run(tool, '-dc', readFileSync(path(`t.csv.${extension}`))).equals(plain));
      writeFileSync(
        path('theirs'),
        Buffer.concat([plain.subarray(0, 1001), plain.subarray(1001)].map((part) => run(tool, '-c', part))),
      );
      assert.deepEqual(await printed(context, `${SUMMARY} FROM '${path('theirs')}'`), [
        '12000 | 71994000 | 5000 | 1806000',
      ]);
    });
  }

  it('may unpack to no more than the limit', async () => {
    const bytes = gzipSync(`n\n${'1\n'.repeat(2000000)}`);
    const count = async (options) => (await context.readCsv(bytes, options)).count();
    assert.equal(await count({}), 2000000);
    await assert.rejects(
      count({ maxDecompressedBytes: 3000000 }),
      failure('LIMIT', /3000000 bytes.*maxDecompressedBytes/),
    );
  });
});
