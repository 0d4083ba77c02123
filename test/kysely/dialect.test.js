import assert from 'node:assert/strict';
import { CamelCasePlugin, Kysely, Migrator, sql } from 'kysely';
import { SessionContext } from 'sinter-sql';
import { SinterDialect } from 'sinter-sql/kysely';
import { failure } from '../support/failure.js';

async function open(options, plugins) {
  const context = new SessionContext();
  const db = new Kysely({ dialect: new SinterDialect({ context, ...options }), plugins });
  await db.schema
    .createTable('person')
    .addColumn('id', 'integer', (column) => column.primaryKey().notNull())
    .addColumn('firstName', 'varchar(50)')
    .addColumn('age', 'integer', (column) => column.defaultTo(0))
    .addColumn('born', 'timestamp')
    .execute();
  const people = [
    { id: 1, firstName: 'Ada', age: 36, born: new Date(0) },
    { id: 2, firstName: "O'Neil" },
    { id: 3, firstName: 'Grace', age: 85 },
  ];
  const inserted = await db.insertInto('person').values(people).executeTakeFirst();
  assert.equal(inserted.numInsertedOrUpdatedRows, 3n);
  return db;
}

describe('the Kysely dialect', () => {
  it('runs joins, groups, common tables and limits', async () => {
    const db = await open();
    const rows = await db
      .with('adult', (query) => query.selectFrom('person').select('id').where('age', '>=', 18))
      .selectFrom('person')
      .innerJoin('adult', 'adult.id', 'person.id')
      .select(({ fn }) => ['firstName', fn.countAll().as('rowCount')])
      .where('person.id', 'in', [1, 2, 3])
      .where('firstName', 'like', '%a%')
      .groupBy('firstName')
      .orderBy('firstName', 'desc')
      .limit(1)
      .offset(1)
      .execute();
    assert.deepEqual(rows, [{ firstName: 'Ada', rowCount: 1 }]);
    assert.deepEqual(
      await db.selectFrom('person').select(['age', 'born']).where('id', '<', 3).orderBy('id').execute(),
      [
        { age: 36, born: new Date(0) },
        { age: 0, born: null },
      ],
    );
  });

  it('counts the rows of changes', async () => {
    const db = await open({ int64: 'bigint' });
    assert.equal(
      (await db.updateTable('person').set({ age: 1 }).where('age', '>', 30).executeTakeFirst()).numUpdatedRows,
      2n,
    );
    assert.equal((await db.deleteFrom('person').where('id', '=', 9).executeTakeFirst()).numDeletedRows, 0n);
    assert.deepEqual(await sql`delete from person where id = ${1}`.execute(db), { rows: [], numAffectedRows: 1n });
    assert.deepEqual((await sql`select count(*) as count from person`.execute(db)).rows, [{ count: 2n }]);
  });

  it('returns changed rows, and resolves conflicts', async () => {
    const db = await open();
    const upsert = db
      .insertInto('person')
      .values([
        { id: 1, age: 37 },
        { id: 4, age: 1 },
      ])
      .onConflict((conflict) => conflict.column('id').doUpdateSet(({ ref }) => ({ age: ref('excluded.age') })));
    const rows = await upsert.returning(['id', 'age']).execute();
    assert.deepEqual(
      rows.sort((a, b) => a.id - b.id),
      [
        { id: 1, age: 37 },
        { id: 4, age: 1 },
      ],
    );
    assert.deepEqual(await db.deleteFrom('person').where('id', '=', 3).returning('age as count').execute(), [
      { count: 85 },
    ]);
  });

  it('streams a result that never ends', async () => {
    const db = await open();
    const seen = [];
    for await (const { value } of db.selectFrom(sql`generate_series(1, 100000000000)`.as('s')).selectAll().stream(2)) {
      if (seen.push(value) === 5) break;
    }
    assert.deepEqual(seen, [1, 2, 3, 4, 5]);
    const ids = [];
    for await (const { id } of db.selectFrom('person').select('id').orderBy('id').stream(2)) ids.push(id);
    assert.deepEqual(ids, [1, 2, 3]);
  });

  it('describes schemas, tables and views, whatever the plugins', async () => {
    const db = await open({}, [new CamelCasePlugin()]);
    await db.schema.createSchema('other').execute();
    await db.schema.withSchema('other').createView('names').as(sql`select first_name from person`).execute();
    assert.deepEqual(await db.introspection.getSchemas(), [{ name: 'other' }, { name: 'public' }]);
    const [view, table] = await db.introspection.getTables();
    assert.deepEqual(
      [view.name, view.schema, view.isView, view.columns[0].name],
      ['names', 'other', true, 'first_name'],
    );
    const column = { dataType: 'Int32', isAutoIncrementing: false };
    assert.deepEqual(table.columns[0], { ...column, name: 'id', isNullable: false, hasDefaultValue: false });
    assert.deepEqual(table.columns[2], { ...column, name: 'age', isNullable: true, hasDefaultValue: true });
  });

  it('runs each migration once', async () => {
    const db = await open();
    const up = (target) => target.schema.createTable('pet').addColumn('name', 'text').execute();
    const migrator = new Migrator({ db, provider: { getMigrations: async () => ({ first: { up } }) } });
    const outcomes = await Promise.all([migrator.migrateToLatest(), migrator.migrateToLatest()]);
    assert.deepEqual(
      outcomes.map(({ error }) => error),
      [undefined, undefined],
    );
    assert.deepEqual(outcomes.map(({ results }) => results.length).sort(), [0, 1]);
    assert.deepEqual(
      (await db.introspection.getTables()).map(({ name }) => name),
      ['person', 'pet'],
    );
  });

  it("keeps the engine's errors, and refuses what it cannot promise", async () => {
    const db = await open();
    await assert.rejects(db.selectFrom('persons').selectAll().execute(), failure('PLAN', /person/));
    await assert.rejects(db.transaction().execute(assert.fail), failure('NOT_IMPLEMENTED', /no transactions/));
    assert.throws(() => new SinterDialect({}), failure('TYPE', /context/));
    assert.throws(() => new SinterDialect({ context: new SessionContext(), pool: 1 }), failure('PLAN', /pool/));
  });
});
