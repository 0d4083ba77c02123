import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { col, DataFrame, lit, SessionContext } from 'sinter-sql';
import { typeName } from '../../dist/internals.js';
import { FAMILIES } from '../../scripts/function-reference.mjs';
import { printedRows } from '../support/printed-rows.js';
import { parseSqlFile } from '../support/sql-file.js';

const SQL_FILES = fileURLToPath(new URL('../sql', import.meta.url));

async function assertRoundTrip(context, frame, { isOrdered = true } = {}) {
  const sql = frame.toSql();
  const outcome = async (subject) => {
    const rows = printedRows(await subject.collect());
    const columns = subject.execution.schema.map(({ name, type }) => `${name}: ${typeName(type)}`);
    return { columns, rows: isOrdered ? rows : rows.toSorted() };
  };
  try {
    assert.deepEqual(await outcome(await context.sql(sql)), await outcome(frame));
  } catch (error) {
    assert.fail(`${sql}\n${error.message}`);
  }
}

const optimized = (context, frame) => new DataFrame(context.state(), frame.intoOptimizedPlan());

describe('toSql', () => {
  let context;
  beforeEach(async () => {
    context = new SessionContext();
    await context.sql("CREATE TABLE t (k INT, v VARCHAR) AS VALUES (2, 'b'), (1, 'a'), (3, NULL), (2, 'c')");
  });

  it('gives a query that people can read', async () => {
    const frame = await context.sql("SELECT v, sum(k) AS total FROM t WHERE v LIKE 'a%' GROUP BY v");
    assert.match(
      frame.toSql(),
      /^SELECT t1."v" AS "v", sum\(t1."k"\) AS "total"\nFROM "t" AS t1\nWHERE .*\nGROUP BY t1."v"$/,
    );
  });

  it('keeps names and literals text', async () => {
    const awkward = [
      'a"b',
      "it's",
      'a\\',
      '`',
      '$1',
      '?',
      '-- x',
      '/* x',
      'line\nbreak',
      't1',
      'T1',
      'a.b',
      '😀',
      '__proto__',
    ];
    for (const text of awkward) {
      context.registerTable(text, { [text]: [text, 'other'] });
      const frame = context.table(text);
      const sql = `SELECT *, $1 AS "${text.replaceAll('"', '""')} " FROM (${frame.toSql()})`;
      await assertRoundTrip(context, await context.sql(sql, [text]));
    }
  });

  it('writes out rows that have no name, and those of a table that was replaced', async () => {
    await assertRoundTrip(
      context,
      context.readTable({ x: [1.5, Number.NaN, -0, null], y: [[1], [], null, [2, null]] }),
    );
    const before = context.table('t');
    context.registerTable('t', [{ other: 1 }]);
    await assertRoundTrip(context, before);
  });

  it('keeps parameters that have no value', async () => {
    const sql = (await context.sql('SELECT v FROM t WHERE k = $key ORDER BY v LIMIT $most')).toSql();
    assert.deepEqual(await (await context.sql(sql, { key: 2, most: 1 })).toArray(), [{ v: 'b' }]);
  });

  it('relies on nothing that the rows of a table have in common', async () => {
    await context.sql('CREATE TABLE u (k INT) AS VALUES (1), (2)');
    const sql = optimized(context, await context.sql('SELECT t.k FROM t LEFT JOIN u ON t.k = u.k')).toSql();
    await context.sql('INSERT INTO u VALUES (1)');
    assert.equal(await (await context.sql(sql)).count(), 5);
  });

  it('writes chains that are longer than SQL may nest', async () => {
    let frame = context.table('t').sort('v');
    for (let step = 0; step < 70; step++) frame = frame.withColumn('k', col('k').add(lit(1))).filter(col('k').gt(0));
    await assertRoundTrip(context, frame);
    await assertRoundTrip(context, await context.sql(`SELECT k${' + k - 1'.repeat(200)} AS total FROM t`));
  });

  it('writes the steps that only DataFrames have', async () => {
    const lists = await context.sql(
      'SELECT * FROM (VALUES (1, [1, 2], [3]), (2, NULL, NULL), (3, [], NULL)) AS l(k, a, b)',
    );
    await assertRoundTrip(context, lists.unnestColumns(['a', 'b']));
    for (const kind of ['leftMark', 'rightSemi', 'leftAnti', 'full'])
      await assertRoundTrip(context, context.table('t').join(lists.alias('l'), kind, ['k'], ['k']), {
        isOrdered: false,
      });
  });

  it('refuses what SQL cannot name, and dialects that it does not know', () => {
    context.registerTableProvider('own', { schema: { x: 'INT' }, scan: async () => [] });
    const frame = context.table('own');
    context.deregisterTable('own');
    assert.throws(() => frame.toSql(), { code: 'PLAN', message: /no name for the table 'own'/ });
    assert.throws(() => context.table('t').toSql({ dialect: 'oracle' }), { message: /'sinter' or 'spark'/ });
    assert.throws(() => context.table('t').toSql({ dialekt: 'spark' }), { message: /Did you mean 'dialect'/ });
  });

  it('reads files that have no name in the way that they were opened', async () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'sinter-unparse-'));
    await context.table('t').writeCsv(`${folder}/by/`, { partitionBy: 'k', delimiter: '|', hasHeader: false });
    const options = { delimiter: '|', hasHeader: false };
    await assertRoundTrip(context, await context.readCsv(`${folder}/by`, options));
    await assertRoundTrip(context, await context.readCsv(`${folder}/by`, { ...options, inferPartitionTypes: true }));
    rmSync(folder, { recursive: true });
  });

  it('refuses a function whose name now means another', async () => {
    const frame = await context.sql('SELECT abs(k) FROM t');
    context.registerUdf({ name: 'abs', args: ['INT'], returns: 'INT', fn: () => 0 });
    assert.throws(() => frame.toSql(), { code: 'PLAN', message: /function abs: it has been removed or replaced/ });
  });

  it("makes the round trip with every function's example", async () => {
    const failures = [];
    for (const { example, volatility } of FAMILIES.flatMap(({ functions }) => functions)) {
      if (!example || volatility === 'volatile') continue;
      const frame = await context.sql(/^select\b/i.test(example.sql) ? example.sql : `SELECT ${example.sql}`);
      await assertRoundTrip(context, frame).catch(({ message }) => failures.push(message));
    }
    assert.ok(failures.length === 0, failures.join('\n\n'));
  });

  it('makes the round trip with every query of the SQL files, as built and as optimized', async () => {
    const failures = [];
    let count = 0;
    for (const file of readdirSync(SQL_FILES, { recursive: true }).filter((name) => name.endsWith('.sql'))) {
      const scratch = mkdtempSync(path.join(tmpdir(), 'sinter-unparse-'));
      const own = new SessionContext();
      const text = readFileSync(path.join(SQL_FILES, file), 'utf8').replaceAll('$SCRATCH', scratch);
      for (const { sql, line } of parseSqlFile(text).filter(({ error }) => !error)) {
        const frame = await own.sql(sql);
        if (!/^[\s(]*(select|with|values|from|pivot|unpivot)\b/i.test(sql) || /\binto\b/i.test(sql)) continue;
        count++;
        const options = { isOrdered: /\border\s+by\b[^)]*$/i.test(sql) };
        await assertRoundTrip(own, frame, options)
          .then(
            () => /input_file_name|file_row_index/.test(sql) || assertRoundTrip(own, optimized(own, frame), options),
          )
          .catch(({ message }) => failures.push(`${file}:${line}\n${sql}\n${message}`));
      }
      await own.close();
      rmSync(scratch, { recursive: true, force: true });
    }
    assert.ok(count > 300, `${count} queries`);
    assert.ok(failures.length === 0, failures.join('\n\n'));
  });
});
