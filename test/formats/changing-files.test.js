import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

describe('a registered file that is replaced', () => {
  const path = scratchFolder();
  let context;
  let warnings;
  beforeEach(() => {
    warnings = [];
    context = new SessionContext({ onWarning: (warning) => warnings.push(warning) });
  });
  async function replace(extension, before, after, columns = '') {
    const file = path(`t.${extension}`);
    await context.sql(`COPY (SELECT ${before}) TO '${file}'`);
    await context.sql(`CREATE OR REPLACE EXTERNAL TABLE t ${columns} STORED AS ${extension} LOCATION '${file}'`);
    await context.sql(`COPY (SELECT ${after}) TO '${file}'`);
    return printed(context, 'SELECT * FROM t');
  }

  for (const extension of ['parquet', 'arrow', 'avro', 'csv', 'json']) {
    it(`is refused as ${extension} if a fraction would go`, async () => {
      await assert.rejects(replace(extension, '5 AS a', '5.5 AS a'), failure('FORMAT', /5\.5'? ?,? .*not fit Int64/));
      assert.deepEqual(await replace(extension, '5 AS a', '6.0 AS a'), ['6']);
    });

    it(`is refused as ${extension} if it has none of the columns`, () =>
      assert.rejects(
        replace(extension, '1 AS a', '1 AS b'),
        failure('FORMAT', /none of the table's columns \(a\), but b/),
      ));
  }

  it('is refused wherever a value would change', async () => {
    for (const [before, after] of [
      ['[1]', '[1.5]'],
      ["{'x': 1}", "{'x': 1.5}"],
      ['1.5::DECIMAL(9, 1)', '1.25::DECIMAL(9, 2)'],
      ["DATE '2024-01-01'", "TIMESTAMP '2024-01-01 10:00:00'"],
      ['1.5::FLOAT', '0.1::DOUBLE'],
      ['true', '2'],
    ]) {
      await assert.rejects(
        replace('parquet', `${before} AS a`, `${after} AS a`),
        failure('FORMAT', /"a".*does not fit/),
        after,
      );
    }
  });

  it('is cast to declared types, with a warning for what is lost', async () => {
    assert.deepEqual(await replace('parquet', '5 AS a', '5.5 AS a', '(a BIGINT)'), ['5']);
    assert.deepEqual(await replace('parquet', '5 AS a', '5 AS b', '(a BIGINT)'), ['NULL']);
    assert.match(warnings.join('\n'), /5\.5 does not fit Int64.*\n.*rows are all NULL/);
  });

  it('is rounded to a declared type even beyond the range of its own', async () => {
    assert.deepEqual(await replace('parquet', '5 AS a', '9.99::DECIMAL(3, 2) AS a', '(a DECIMAL(9, 1))'), ['10.0']);
    assert.equal(warnings.length, 1);
  });

  describe('and then inserted into', () => {
    async function insert(present, columns = '') {
      writeFileSync(path('t.csv'), 'a,b\n1,2.5\n');
      await context.sql(`CREATE EXTERNAL TABLE t ${columns} STORED AS CSV LOCATION '${path('t.csv')}'`);
      writeFileSync(path('t.csv'), present);
      await context.sql('INSERT INTO t VALUES (10, 20.5)');
      return readFileSync(path('t.csv'), 'utf8').slice(present.length);
    }

    it('follows its present header', async () => assert.equal(await insert('B;note;a\n2,5;x;1\n'), '20,5;;10\n'));

    it('gets a header if it has none', async () => assert.equal(await insert('\n'), 'a,b\n10,20.5\n'));

    it('goes by position for declared columns, as reading does', async () =>
      assert.equal(await insert('b,a\n1,2\n', '(a INT, b DOUBLE)'), '10,20.5\n'));

    it('is left alone if a column has gone', async () => {
      await assert.rejects(insert('a,c\n1,2\n'), failure('FORMAT', /no column b any more/));
      assert.equal(readFileSync(path('t.csv'), 'utf8'), 'a,c\n1,2\n');
    });
  });
});
