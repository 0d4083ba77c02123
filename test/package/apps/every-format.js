// What each server and runtime must do: use threads where it can, spill, and write and read every format.

import assert from 'node:assert/strict';

const FORMATS = ['csv', 'csv.gz', 'csv.zst', 'csv.bz2', 'csv.xz', 'json', 'parquet', 'arrow', 'avro'];

export default async function everyFormat({ SessionContext }, folder) {
  const ctx = new SessionContext();
  ctx.registerTable('t', { a: new Int32Array(200000).map((_, row) => row % 4) });
  assert.deepEqual(await ctx.query('SELECT sum(a) AS total FROM t'), [{ total: 300000 }]);

  const rows = [
    { id: 1, name: 'Ada' },
    { id: 2, name: 'A name of more than twelve bytes' },
  ];
  for (const format of FORMATS) {
    await ctx.readTable(rows).write(`${folder}/rows.${format}`);
    assert.deepEqual(await (await ctx.read(`${folder}/rows.${format}`)).toArray(), rows, format);
  }

  const tight = new SessionContext({ memoryLimit: 8e6 });
  const sorted = await tight.sql('SELECT value FROM generate_series(1, 500000) ORDER BY value % 1000, value');
  let count = 0;
  for await (const batch of sorted.executeStream()) count += batch.numRows;
  assert.equal(count, 500000);
}
