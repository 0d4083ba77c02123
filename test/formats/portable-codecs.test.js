import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';
import { loadBrowserBuild } from './browser-build.js';

describe('the build for browsers', () => {
  const path = scratchFolder();

  it("unpacks files without Node's codecs", async () => {
    const portable = new (await loadBrowserBuild(path('sinter.mjs'))).SessionContext();
    const frame = await new SessionContext().sql("SELECT value AS n, md5('a' || value) AS noise FROM range(9000)");
    const expected = await frame.toArray();
    const compressions = {
      Parquet: ['gzip', 'zstd'],
      Arrow: ['zstd'],
      Avro: ['deflate', 'snappy', 'zstd'],
      Csv: ['gzip', 'zstd'],
    };
    for (const [format, names] of Object.entries(compressions)) {
      for (const compression of names) {
        await frame[`write${format}`](path('data.bin'), { compression });
        const read = await portable[`read${format}`](new Blob([readFileSync(path('data.bin'))]));
        assert.deepEqual(await read.toArray(), expected, `${format} with ${compression}`);
      }
    }
    await assert.rejects(portable.readParquet('data.parquet'), { code: 'IO', message: /no file system/ });
  });
});
