import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

describe('the files of a table', () => {
  const path = scratchFolder();
  const context = new SessionContext();

  /** Each file holds one row: its own name. */
  function create(...names) {
    for (const name of names) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), `name,n\n"${name}",1\n`);
    }
  }
  const found = (location, session = context) => printed(session, `SELECT name FROM '${path(location)}'`);

  it('are those of a folder that have the extension and are not hidden, in natural order', async () => {
    create('part-10.csv', 'part-2.CSV', '.hidden.csv', '_SUCCESS', 'notes.md', 'inner/deep.csv');
    assert.deepEqual(await found(''), ['part-2.CSV', 'part-10.csv']);
  });

  it('are those that a glob matches', async () => {
    create('a1.csv', 'a2.csv', 'b1.csv', 'x/a3.csv', 'x/y/a4.csv', 'odd[1].csv');
    symlinkSync(path(''), path('x/loop'), 'junction');
    assert.deepEqual(await found('a*.csv'), ['a1.csv', 'a2.csv']);
    assert.deepEqual(await found('?1.csv'), ['a1.csv', 'b1.csv']);
    assert.deepEqual(await found('[!a][0-9].csv'), ['b1.csv']);
    assert.deepEqual(await found('{a2,b1}.csv'), ['a2.csv', 'b1.csv']);
    assert.deepEqual(await found('*/*.csv'), ['x/a3.csv']);
    assert.deepEqual(await found('**/a*'), ['a1.csv', 'a2.csv', 'x/a3.csv', 'x/y/a4.csv']);
    assert.deepEqual(await found('odd[1].csv'), ['odd[1].csv']);
    await assert.rejects(found(`${'*a'.repeat(40)}z`), failure('IO', /no files/));
  });

  it('may have the special characters of a glob in their names', async () => {
    create('q [1]/a.csv', 'q {x,y}/b.csv', 'q x/c.csv', 'r].csv', 'r-.csv');
    assert.deepEqual(await found('q [[]1]/*.csv'), ['q [1]/a.csv']);
    assert.deepEqual(await found('q [[]1[]]/a.csv'), ['q [1]/a.csv']);
    assert.deepEqual(await found('q [{]x,y[}]/*.csv'), ['q {x,y}/b.csv']);
    assert.deepEqual(await found('q {,[x,],z}/*.csv'), ['q x/c.csv']);
    assert.deepEqual(await found('r[]].csv'), ['r].csv']);
    assert.deepEqual(await found('r[!]].csv'), ['r-.csv']);
  });

  it('may be paths, URLs, bytes and Blobs in one list', async () => {
    create('a.csv', 'b.csv');
    const bytes = readFileSync(path('a.csv'));
    assert.equal(
      await (await context.readCsv([path('a.csv'), pathToFileURL(path('b.csv')), bytes, new Blob([bytes])])).count(),
      4,
    );
  });

  it('have their format told by their first bytes if not by their names', async () => {
    for (const format of ['parquet', 'arrow', 'avro', 'json', 'csv']) {
      await (await context.sql(`SELECT '${format}' AS name, 1 AS n`)).write(path('data.bin'), { format });
      assert.deepEqual(await found('data.bin'), [format]);
    }
  });

  it('are listed anew at each scan', async () => {
    create('t/a.csv');
    await context.registerCsv('t', path('t'));
    const query = await context.prepare('SELECT name FROM t');
    create('t/b.csv');
    rmSync(path('t/a.csv'));
    assert.deepEqual(
      (await query.collect()).flatMap((batch) => [...batch.getChild('name')]),
      ['t/b.csv'],
    );
  });

  it('are mostly not opened to make the table, without unionByName', async () => {
    for (let shop = 0; shop < 12; shop++) {
      await context.sql(`COPY (SELECT ${shop} AS n) TO '${path(`shop=${shop}/a.parquet`)}'`);
    }
    writeFileSync(path('shop=1/a.parquet'), 'damaged');
    await context.sql(`COPY (SELECT 2.5 AS n) TO '${path('shop=2/a.parquet')}'`);
    const rows = (options, shop) => printed(context, `FROM read_parquet('${path('')}'${options}) WHERE shop = ${shop}`);
    await assert.rejects(rows('', 7), failure('FORMAT', /not a Parquet file/));
    assert.deepEqual(await rows(', union_by_name => false', 7), ['7 | 7']);
    await assert.rejects(rows(', union_by_name => false', 2), failure('FORMAT', /got that type from earlier files/));
  });

  it('are not opened in partitions that the filter rules out', async () => {
    create('t/year=2023/a.csv', 't/year=2024/a.csv');
    await context.sql(
      `CREATE OR REPLACE EXTERNAL TABLE years (name VARCHAR, n INT, year INT) STORED AS CSV PARTITIONED BY (year) LOCATION '${path('t')}'`,
    );
    writeFileSync(path('t/year=2023/a.csv'), 'name,n\nbroken,not a number\n');
    assert.deepEqual(await printed(context, 'SELECT n, year FROM years WHERE year > 2023'), ['1 | 2024']);
    await assert.rejects(printed(context, 'SELECT n FROM years'), failure('FORMAT', /year=2023/));
  });

  it('are closed when a scan stops early or fails', async function () {
    if (!existsSync('/proc/self/fd')) this.skip();
    const session = new SessionContext({ threads: 1 });
    const names = ['t.parquet', 't.arrow', 't.avro', 't.csv.gz'];
    for (const name of names) await session.sql(`COPY (SELECT value AS n FROM range(300000)) TO '${path(name)}'`);
    const before = readdirSync('/proc/self/fd').length;
    for (const name of names) {
      for await (const _ of (await session.sql(`SELECT * FROM '${path(name)}'`)).executeStream()) {
        assert.equal(readdirSync('/proc/self/fd').length, before + 1);
        break;
      }
      await printed(session, `SELECT * FROM '${path(name)}' WHERE n > 5 LIMIT 1`);
      await assert.rejects(printed(session, `SELECT 1 / n FROM '${path(name)}'`), failure('EXECUTION', /zero/));
      assert.equal(readdirSync('/proc/self/fd').length, before);
    }
  });

  describe('under allowFiles', () => {
    const refused = failure('IO', /not allowed/);
    let limited;
    beforeEach(() => {
      create('open/a.csv', 'open-not/secret.csv', 'closed/secret.csv');
      mkdirSync(path('open/links'));
      symlinkSync(path('closed'), path('open/links/out'), 'junction');
      symlinkSync(path('closed/secret.csv'), path('open/links/secret.csv'));
      limited = new SessionContext({ allowFiles: [path('open')] });
    });

    it('can be read and written inside the allowed folders', async () => {
      await limited.sql(`COPY (SELECT * FROM '${path('open')}/*.csv') TO '${path('open/new/b.parquet')}'`);
      assert.deepEqual(await found('open/new/b.parquet', limited), ['open/a.csv']);
    });

    it('cannot be read outside them, whether or not they exist', async () => {
      const ways = [
        'closed/secret.csv',
        'closed/none.csv',
        'open-not/secret.csv',
        'open/../closed/secret.csv',
        'open/links/secret.csv',
      ];
      for (const way of [
        ...ways,
        'open/links',
        'open/links/out/secret.csv',
        'open/**/*.csv',
        '*/secret.csv',
        'open/*/out/*',
      ]) {
        await assert.rejects(limited.sql(`SELECT * FROM '${path('')}/${way}'`), refused, way);
      }
      await assert.rejects(found('open/a.csv', new SessionContext({ allowFiles: false })), refused);
    });

    it('cannot be written outside them', async () => {
      symlinkSync(path('closed'), path('open/links/key=1'), 'junction');
      const ways = [
        "closed/x.csv'",
        "open/../x.csv'",
        "open/links/out/x.csv'",
        "open/links/secret.csv'",
        "open/links' STORED AS CSV PARTITIONED BY (key)",
      ];
      for (const way of ways)
        await assert.rejects(limited.sql(`COPY (SELECT 1 AS key, 2 AS n) TO '${path('')}/${way}`), refused, way);
      assert.deepEqual(readdirSync(path('closed')), ['secret.csv']);
      assert.deepEqual(await found('closed/secret.csv'), ['closed/secret.csv']);
    });

    it('cannot be swapped for a link once the table stands', async () => {
      await limited.registerCsv('t', path('open/a.csv'));
      rmSync(path('open/a.csv'));
      symlinkSync(path('closed/secret.csv'), path('open/a.csv'));
      await assert.rejects(limited.table('t').collect(), refused);
    });
  });
});
