import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { col, param, SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { load, SALES, SALES_ANSWER, SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

describe('bundle', () => {
  const scratch = scratchFolder();
  let schema, code, top;
  const run = (sales, parameters = { least: 2 }) => top.run(parameters, { tables: { sales } });
  const columns = Object.fromEntries(Object.keys(SALES[0]).map((name) => [name, SALES.map((row) => row[name])]));

  before(async () => {
    schema = scratch.write('schema.sql', SALES_SCHEMA);
    ({ code } = await bundle({ top: SALES_QUERY }, { schema }));
    ({ top } = await load(code));
  });

  it('makes a filter, group-by and sort of at most 5.5 KB that stands alone', () => {
    assert.ok(gzipSync(code).length <= 5500, `${gzipSync(code).length} bytes`);
    assert.doesNotMatch(code, /\b(import|require|eval|Function)\b/);
  });

  it('runs on rows, columns and Arrow data', () => {
    const table = arrow.tableFromJSON(SALES);
    const typed = new arrow.Table({
      region: arrow.vectorFromArray(columns.region, new arrow.Utf8()),
      quantity: arrow.vectorFromArray(columns.quantity, new arrow.Int32()),
      price: arrow.makeVector(Float32Array.from(columns.price)),
    });
    const pieces = [...typed.slice(0, 2).batches, ...typed.slice(2).batches];
    const mixed = {
      region: table.getChild('region'),
      quantity: columns.quantity,
      price: Float64Array.from(columns.price),
    };
    for (const sales of [SALES, columns, mixed, table, typed, typed.batches[0], pieces])
      assert.deepEqual(run(sales), SALES_ANSWER);
    assert.deepEqual(run([]), []);
  });

  it('names what does not fit, and runs on afterwards', () => {
    for (const [sales, message] of [
      [undefined, /"sales" must be passed/],
      [[{ region: 'a', quantity: 1.5, price: 1 }], /"quantity".* must be an integer that fits Int32, not 1\.5/],
      [[...SALES, { quantity: 9 }], /"region".* must be a value/],
      [[...SALES, null], /row 5 must be an object/],
      [[{ region: 'a', Quantity: 3, price: 1 }], /no column "quantity"/],
      [{ ...columns, price: [1] }, /"price" must be an array of 5 values/],
      [{ ...columns, region: columns.region.with(0, null) }, /"region" must be a value/],
      [{ ...columns, price: columns.region }, /"price" must be a number, not "north"/],
      [arrow.tableFromArrays({ ...columns, region: Int8Array.of(1, 2, 3, 4, 5) }), /"region" has the Arrow type Int8/],
    ]) {
      assert.throws(() => run(sales), { name: 'QueryError', code: 'TYPE', message });
      assert.deepEqual(run(SALES), SALES_ANSWER);
    }
    assert.throws(() => run(SALES, {}), /\$least has no value/);
    assert.throws(() => run(SALES, { least: 'two' }), /\$least must be an integer/);
    assert.throws(() => run(SALES, { least: 2, most: 3 }), /no parameter \$most/);
  });

  it('reads every type from Arrow data, and from the rows that it gives', async () => {
    const types = {
      flag: 'BOOLEAN',
      tiny: 'TINYINT',
      big: 'BIGINT UNSIGNED',
      real: 'REAL',
      money: 'DECIMAL(38, 2)',
      text: 'VARCHAR',
      bytes: 'BYTEA',
      day: 'DATE',
      time: 'TIME',
      instant: 'TIMESTAMP',
      span: 'INTERVAL',
      list: 'INT[]',
      pair: 'STRUCT(a INT, b VARCHAR)',
    };
    const row = {
      flag: false,
      tiny: -128,
      big: 2n ** 64n - 1n,
      real: 0.5,
      money: '-123456789012345678901234567890.12',
      text: 'more than twelve bytes: é',
      bytes: Uint8Array.of(0, 255),
      day: new Date('1969-07-20'),
      time: '23:59:59.000000001',
      instant: new Date('2024-02-29T01:02:03.004Z'),
      span: { months: 1, days: -2, nanoseconds: 3n },
      list: [1, null],
      pair: { a: null, b: '' },
    };
    const rows = [Object.fromEntries(Object.keys(row).map((name) => [name, null])), row];
    const context = new SessionContext();
    context.registerTable('t', rows, { schema: types });
    const table = await context.table('t').toArrow();
    const queries = [
      (await load((await bundle({ all: context.table('t') })).code)).all,
      await context.table('t').compile(),
    ];
    for (const query of queries) {
      const read = (t) => query.run([], { tables: { t }, int64: 'bigint', decimal: 'string' });
      assert.deepEqual(read(rows), rows);
      assert.deepEqual(read(Object.fromEntries(Object.keys(row).map((name) => [name, [null, row[name]]]))), rows);
      assert.deepEqual(read(table.slice(1).concat(table)), [row, ...rows]);
    }
  });

  it("takes only the schema of a DataFrame's table", async () => {
    const context = new SessionContext();
    context.registerTable('users', [{ id: 1, name: 'a secret' }]);
    const outfile = scratch.path('out/users.mjs');
    await bundle(
      {
        named: context
          .table('users')
          .filter(col('id').gt(param('min')))
          .select('name'),
      },
      { outfile },
    );
    const module = await import(pathToFileURL(outfile));
    const users = [
      { id: 2 ** 40, name: null },
      { id: 0, name: 'b' },
    ];
    assert.deepEqual(module.default.run({ min: 0 }, { tables: { users } }), [{ name: null }]);
    assert.equal(module.named, module.default);
    assert.doesNotMatch(readFileSync(outfile, 'utf8'), /secret/);
    assert.ok(existsSync(scratch.path('out/users.d.mts')));
  });

  it("is passed users' functions by name", async () => {
    const longest = {
      start: () => '',
      update: (best, text) => (text.length > best.length ? text : best),
      merge: (best) => best,
    };
    const { code } = await bundle(
      { query: 'SELECT longest(shout(region)) AS it FROM sales' },
      {
        schema,
        functions: [{ name: 'shout', args: ['VARCHAR'], returns: 'VARCHAR' }],
        setup: (context) =>
          context.registerUdaf({ name: 'longest', args: ['VARCHAR'], returns: 'VARCHAR', ...longest }),
      },
    );
    const { query } = await load(code);
    const runWith = (shout) => query.run([], { tables: { sales: SALES }, functions: { shout, longest } });
    assert.deepEqual(
      runWith((text) => text.toUpperCase()),
      [{ it: 'NORTH' }],
    );
    assert.deepEqual(
      runWith((text) => `${text}!`),
      [{ it: 'north!' }],
    );
    assert.throws(() => runWith(undefined), /"shout" in "functions" must be a function/);
  });

  it('refuses what it cannot ship', async () => {
    const context = new SessionContext();
    const file = await context.readCsv(scratch.write('a.csv', 'a\n1\n'));
    await assert.rejects(bundle({ file }), { code: 'PLAN', message: /^file: .*only tables that are passed/ });
    await assert.rejects(bundle({ drop: 'DROP TABLE sales' }, { schema }), /Only a query/);
    const [one, other] = [context.readTable([{ a: 1 }]), context.readTable([{ a: 2 }])];
    await assert.rejects(bundle({ both: one.union(other) }), /Two tables are called/);
    await assert.rejects(
      bundle({ one: 'SELECT 1' }, { outfile: scratch.path('one.cjs') }),
      /must end in \.mjs or \.js/,
    );
  });

  it('keeps names and literals as text', async () => {
    const tricks = [
      '"',
      "'",
      '`',
      '\\',
      '*/',
      '\n',
      '\u2028',
      '\u0001',
      '</script>',
      '$' + '{x}',
      ';throw 1;',
      '//# sourceURL=',
      '😀',
    ];
    const texts = fc.sample(fc.array(fc.constantFrom(...tricks), { minLength: 1, maxLength: 6 }), {
      numRuns: 25,
      seed: 1,
    });
    for (const text of [
      '__proto__',
      'constructor',
      'default',
      tricks.join(''),
      ...texts.map((parts) => parts.join('')),
    ]) {
      const [name, literal] = [`"${text.replaceAll('"', '""')}"`, `'${text.replaceAll("'", "''")}'`];
      const sql = `SELECT ${name} || ${literal} AS ${name} FROM ${name} WHERE ${name} <> ${literal}`;
      const hostile = scratch.write('hostile.sql', `CREATE TABLE ${name} (${name} VARCHAR)`);
      const module = await load((await bundle({ [text]: sql }, { schema: hostile, minify: false })).code);
      for (const table of [[{ [text]: 'a' }, { [text]: text }, {}], { [text]: ['a', text, null] }]) {
        assert.deepEqual(module[text].run([], { tables: { [text]: table } }), [{ [text]: `a${text}` }]);
      }
    }
  });
});
