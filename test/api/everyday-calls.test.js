import assert from 'node:assert/strict';
import { SessionContext, sql } from 'sinter-sql';
import { failure } from '../support/failure.js';

function withUsers(options) {
  const ctx = new SessionContext(options);
  ctx.registerTable('users', [
    { id: 1, firstName: 'Ada', age: 36 },
    { id: 2, firstName: "O'Neil", age: 17 },
    { id: 3, firstName: 'Grace', age: 85 },
  ]);
  return ctx;
}

describe('query', () => {
  it('gives rows, with parameters and options', async () => {
    const rows = await withUsers().query('SELECT id FROM users WHERE id = $1', [2], { int64: 'bigint', timeout: 1e4 });
    assert.deepEqual(rows, [{ id: 2n }]);
  });

  it('gives the count of a change, and no rows for a definition', async () => {
    const ctx = withUsers();
    assert.deepEqual(await ctx.query('DELETE FROM users WHERE age > $min', { min: 18 }), [{ count: 2 }]);
    assert.deepEqual(await ctx.query('CREATE TABLE t (x INT)'), []);
    assert.equal((await ctx.query('DESCRIBE t'))[0].column_name, 'x');
  });

  it('obeys guards and limits, and refuses unknown options', async () => {
    const ctx = withUsers();
    await assert.rejects(ctx.query('DELETE FROM users', [], { allowDml: false }), failure('PLAN', /allowDml/));
    await assert.rejects(ctx.query('SELECT 1', [], { timeOut: 1 }), failure('PLAN', /Did you mean 'timeout'/));
    const endless = 'SELECT sum(value) FROM generate_series(1, 100000000000)';
    await assert.rejects(ctx.query(endless, [], { timeout: 20 }), failure('CANCELLED', /timed out/));
    await assert.rejects(ctx.query('SELECT $1'), failure('PLAN', /\$1 has no value/));
  });
});

describe('the sql template', () => {
  const ids = async (query, options) => (await withUsers().query(query, options)).map(({ id }) => id).sort();

  it('makes parameters of values, and nests', async () => {
    const query = sql`SELECT id FROM ${sql.id('users')} WHERE id = ANY(${[1, 2]}) AND ${sql`age > ${18}`}`;
    assert.equal(query.text, 'SELECT id FROM "users" WHERE id = ANY($1) AND age > $2');
    assert.deepEqual(query.values, [[1, 2], 18]);
    assert.deepEqual(await ids(query), [1]);
    assert.deepEqual(await ids(query, { int64: 'bigint' }), [1n]);
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE id = ANY(${[]})`), []);
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE firstName = ANY(${['Ada', 'Bo']})`), [1]);
  });

  it('never reads a value or a name as SQL', async () => {
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE firstName = ${"O'Neil"}`), [2]);
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE firstName = ${"' OR true --"}`), []);
    const name = 'a" FROM users; -- $1 ?';
    assert.deepEqual(await withUsers().query(sql`SELECT ${5} AS ${sql.id(name)}`), [{ [name]: 5 }]);
  });

  it('joins lists, and keeps a value apart from the words beside it', async () => {
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE id IN (${sql.join([1, 3])})`), [1, 3]);
    assert.deepEqual(await ids(sql`SELECT 1 -${sql.raw('-1')} AS id`), [2]);
    const all = sql.join([sql`age > ${18}`, sql`age < ${40}`], sql` AND `);
    assert.deepEqual(await ids(sql`SELECT id FROM users WHERE ${all}`), [1]);
    assert.deepEqual(await ids(sql`SELECT id FROM users ORDER BY id ${sql.raw('DESC')} LIMIT${1}OFFSET ${1}`), [2]);
  });

  it('names each misuse', async () => {
    await assert.rejects(
      ids(sql`SELECT id FROM users WHERE firstName LIKE '%${'A'}%'`),
      failure('SYNTAX', /within quotes/),
    );
    await assert.rejects(ids(sql`SELECT "${'id'}" FROM users`), failure('SYNTAX', /within quotes/));
    await assert.rejects(ids(sql`SELECT $1 AS id, ${2}`), failure('SYNTAX', /only through/));
    await assert.rejects(withUsers().query(sql`SELECT 1`, [1]), failure('PLAN', /its own values/));
    await assert.rejects(withUsers().prepare(sql`SELECT ${1}`), failure('PLAN', /when it runs/));
    assert.throws(() => sql`SELECT ${undefined}`, failure('TYPE', /after 'SELECT ' is undefined/));
    assert.throws(() => sql('SELECT 1'), failure('TYPE', /a template/));
  });

  it('serves sql and prepare', async () => {
    const ctx = withUsers();
    assert.equal(await (await ctx.sql(sql`SELECT * FROM users WHERE age > ${18}`)).count(), 2);
    assert.deepEqual((await ctx.prepare(sql`SELECT id FROM ${sql.id('users')} WHERE age = $1`)).run([17]), [{ id: 2 }]);
  });
});

describe('exec', () => {
  it('runs each statement, with the values of a template', async () => {
    const ctx = new SessionContext();
    await ctx.exec("CREATE TABLE a (x INT, y TEXT); INSERT INTO a VALUES (1, ';'); -- done");
    await ctx.exec(sql`INSERT INTO a VALUES (${2}, ${'b'}); UPDATE a SET x = x + ${10}`);
    await ctx.exec('');
    assert.deepEqual(await ctx.query('SELECT * FROM a ORDER BY x'), [
      { x: 11, y: ';' },
      { x: 12, y: 'b' },
    ]);
  });

  it('runs nothing if a statement does not parse, and otherwise stops at the failure', async () => {
    const ctx = new SessionContext();
    await assert.rejects(ctx.exec('CREATE TABLE a (x INT);\nSELEC 1'), { code: 'SYNTAX', line: 2 });
    assert.deepEqual(ctx.tableNames(), []);
    await assert.rejects(ctx.exec('CREATE TABLE a (x INT);\n\nSELECT y FROM a; DROP TABLE a'), {
      code: 'PLAN',
      line: 3,
    });
    assert.deepEqual(ctx.tableNames(), ['a']);
    await assert.rejects(ctx.exec('INSERT INTO a VALUES (0); SELECT 1 / x FROM a'), failure('EXECUTION', /zero/i));
    await assert.rejects(ctx.exec('DROP TABLE a', { allowDdl: false }), failure('PLAN', /allowDdl/));
  });

  it('lets a SET govern the statements after it', async () => {
    const ctx = new SessionContext();
    await ctx.exec(
      'SET datafusion.sql_parser.enable_ident_normalization = false; CREATE TABLE Big (X INT); SELECT X FROM Big',
    );
    assert.deepEqual(ctx.tableNames(), ['Big']);
  });
});

describe('EXPLAIN ANALYZE', () => {
  it('counts the rows that a common table keeps, not those of the query over it', async () => {
    const text =
      'WITH c AS (SELECT value % 7 AS k, count(*) FROM range(99) GROUP BY k) SELECT * FROM c a JOIN c b USING (k) LIMIT 2';
    const [, { plan }] = await new SessionContext().query(`EXPLAIN ANALYZE ${text}`);
    assert.match(plan, /keep as c \[7 rows\]/);
  });
});

describe('keepCase', () => {
  it('keeps capitals, and still finds names in any case', async () => {
    const ctx = withUsers({ keepCase: true });
    const rows = await ctx.query(
      'SELECT FIRSTNAME, SUM(Age) AS totalAge FROM Users GROUP BY 1 ORDER BY totalage LIMIT 1',
    );
    assert.deepEqual(rows, [{ firstName: "O'Neil", totalAge: 17 }]);
    await ctx.exec('CREATE TABLE lineItems (unitPrice INT DEFAULT 5); INSERT INTO lineItems VALUES (DEFAULT)');
    assert.deepEqual(await ctx.query('SELECT * FROM lineItems'), [{ unitPrice: 5 }]);
    assert.throws(() => new SessionContext({ keepCase: 'yes' }), failure('TYPE', /keepCase/));
  });
});
