import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';
import { CountingBlob, printed } from './tables.js';

describe('Arrow IPC', () => {
  const path = scratchFolder();
  const context = new SessionContext({ threads: 1 });

  for (const form of ['file', 'stream']) {
    it(`reads the ${form} that apache-arrow writes, with a dictionary that grows`, async () => {
      const builder = arrow.makeBuilder({
        type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()),
        nullValues: [null],
      });
      const parts = [
        ['a', 'b'],
        ['c', null, 'a'],
      ].map((words) => words.reduce((each, word) => each.append(word), builder).flush());
      const table = new arrow.Table({ word: new arrow.Vector(parts) });
      const bytes = arrow.tableToIPC(table, form);
      const unaligned = new Uint8Array(bytes.length + 1).subarray(1);
      unaligned.set(bytes);
      await context.registerArrow('t', unaligned);
      assert.deepEqual(await printed(context, 'SELECT word FROM t'), ['a', 'b', 'c', 'NULL', 'a']);
    });

    it(`writes a ${form} that apache-arrow reads`, async () => {
      const frame = await context.sql(
        `SELECT value AS n, arrow_cast('w' || value, 'Dictionary(Int32, Utf8)') AS word FROM range(40000)`,
      );
      await frame.writeArrow(path('t.arrow'), { stream: form === 'stream' });
      const bytes = readFileSync(path('t.arrow'));
      assert.equal(bytes.toString('latin1', 0, 6) === 'ARROW1', form === 'file');
      // Past its magic bytes, a file is a stream too.
      for (const table of [bytes, bytes.subarray(form === 'file' ? 8 : 0)].map((each) => arrow.tableFromIPC(each))) {
        assert.equal(table.numRows, 40000);
        assert.deepEqual(table.get(39999).toJSON(), { n: 39999n, word: 'w39999' });
      }
    });
  }

  it('reads a batch that is larger than its own, and only the columns needed', async () => {
    const n = Int32Array.from({ length: 150000 }, (_, row) => row);
    const odd = arrow.vectorFromArray(
      Array.from(n, (row) => (row % 3 === 0 ? null : row % 2 === 1)),
      new arrow.Bool(),
    );
    const blob = new CountingBlob([
      arrow.tableToIPC(
        new arrow.Table({ unread: arrow.makeVector(new Float64Array(n)), n: arrow.makeVector(n), odd }),
        'file',
      ),
    ]);
    await context.registerArrow('t', blob);
    assert.deepEqual(await printed(context, 'SELECT count(odd), sum(n) FILTER (WHERE odd) FROM t'), [
      '100000 | 3750000000',
    ]);
    assert.ok(blob.bytesRead < blob.size / 2);
  });

  it('compresses the buffers', async () => {
    const frame = await context.sql('SELECT value % 10 AS digit FROM range(50000)');
    for (const compression of ['lz4', 'zstd']) {
      await frame.writeArrow(path('t.arrow'), { compression });
      assert.ok(readFileSync(path('t.arrow')).length < 40000);
      assert.deepEqual(await printed(context, `SELECT sum(digit) FROM '${path('t.arrow')}'`), ['225000']);
    }
  });
});
