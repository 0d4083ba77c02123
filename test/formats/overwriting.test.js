import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

describe('writing over a folder', () => {
  const scratch = scratchFolder();
  const ctx = new SessionContext();
  const rowsOf = (...rows) => ctx.readTable(rows.map(([day, n]) => ({ day, n })));
  const write = (frame, overwrite) =>
    frame.write(scratch('out'), { format: 'parquet', partition_by: ['day'], overwrite });
  const stored = async () => (await ctx.query(`SELECT n FROM '${scratch('out')}' ORDER BY n`)).map(({ n }) => n);
  beforeEach(() => write(rowsOf([1, 10], [2, 20], [null, 30])));

  it('replaces all of its data, and nothing else', async () => {
    writeFileSync(scratch('out/README.md'), 'mine');
    writeFileSync(scratch('out/day=1/notes.txt'), 'mine');
    mkdirSync(scratch('out/backup'));
    await rowsOf([0, 0]).write(scratch('out/backup/old.parquet'));
    await write(rowsOf([3, 40]), true);
    assert.deepEqual(await stored(), [40]);
    assert.deepEqual(readdirSync(scratch('out')).sort(), ['README.md', 'backup', 'day=1', 'day=3']);
    assert.deepEqual(
      [readdirSync(scratch('out/day=1')), readdirSync(scratch('out/backup'))],
      [['notes.txt'], ['old.parquet']],
    );
  });

  it('replaces only the partitions that get rows, however their values are spelled', async () => {
    await rowsOf([9, 90]).select('n').write(scratch('out/day=09/theirs.parquet'));
    await write(rowsOf([2, 21], [9, 91], [null, 31], [11, 110]), 'partitions');
    assert.deepEqual(await stored(), [10, 21, 31, 91, 110]);
    await ctx.exec(`COPY (SELECT 1 AS day, 11 AS n) TO '${scratch('out')}' STORED AS PARQUET PARTITIONED BY (day)
      OPTIONS (overwrite 'partitions')`);
    assert.deepEqual(await stored(), [11, 21, 31, 91, 110]);
  });

  it("takes DuckDB's form of COPY", async () => {
    const copy = (n, more) =>
      ctx.exec(
        `COPY (SELECT 1 AS day, ${n} AS n) TO '${scratch('out')}' (FORMAT parquet, PARTITION_BY (Day), ${more})`,
      );
    await copy(11, 'APPEND, COMPRESSION zstd, ROW_GROUP_SIZE 100');
    assert.deepEqual(await stored(), [10, 11, 20, 30]);
    await copy(12, 'OVERWRITE');
    assert.deepEqual(await stored(), [12]);
    await assert.rejects(copy(13, 'COLOUR red'), failure('PLAN', /Unknown option 'colour'/));
    await ctx.exec(`COPY (SELECT 1 AS a, 2 AS b) TO '${scratch('a.txt')}' WITH (FORMAT 'CSV', HEADER, DELIMITER '|')`);
    assert.equal(readFileSync(scratch('a.txt'), 'utf8'), 'a|b\n1|2\n');
  });

  it('can take its rows from the folder itself', async () => {
    await write(await ctx.sql(`SELECT day, n + 1 AS n FROM '${scratch('out')}'`), true);
    assert.deepEqual(await stored(), [11, 21, 31]);
  });

  it('leaves it as it was if the query fails', async () => {
    const before = readdirSync(scratch('out'), { recursive: true });
    const failing = await ctx.sql('SELECT value % 5 AS day, 1 / (value - 90000) AS n FROM generate_series(1, 100000)');
    for (const overwrite of [true, 'partitions']) await assert.rejects(write(failing, overwrite), /zero/i);
    assert.deepEqual(readdirSync(scratch('out'), { recursive: true }), before);
  });

  it('leaves one result of several at once', async () => {
    await Promise.all([1, 2, 3].map((n) => write(rowsOf([n, n]), true)));
    assert.equal((await stored()).length, 1);
  });

  it('takes no name for a glob, and refuses what it cannot do', async () => {
    await rowsOf([1, 1]).write(scratch('o*'), { format: 'parquet', overwrite: true });
    assert.deepEqual(await stored(), [10, 20, 30]);
    await assert.rejects(write(rowsOf([1, 1]), 'all'), failure('PLAN', /true, false, partitions/));
    const unpartitioned = { format: 'parquet', overwrite: 'partitions' };
    await assert.rejects(rowsOf([1, 1]).write(scratch('out'), unpartitioned), failure('PLAN', /partition by/));
    writeFileSync(scratch('a.csv'), 'mine');
    await assert.rejects(rowsOf([1, 1]).write(scratch('a.csv'), { overwrite: false }), failure('IO', /it exists/));
    assert.equal(readFileSync(scratch('a.csv'), 'utf8'), 'mine');
  });
});
