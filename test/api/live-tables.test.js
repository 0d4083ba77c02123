import assert from 'node:assert/strict';
import { tableFromArrays } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';

const all = (ctx) => ctx.query('SELECT * FROM items');

describe('append, upsert and types', () => {
  it('give some columns their types, and infer the others', async () => {
    const ctx = new SessionContext();
    ctx.registerTable('items', [{ id: 1, price: 2 }], { types: { price: 'DOUBLE' } });
    assert.equal(ctx.append('items', [{ price: 2.5, id: 2 }]), 1);
    assert.equal(ctx.append('items', tableFromArrays({ id: Int32Array.of(3) })), 1);
    assert.equal(ctx.append('items', []), 0);
    assert.deepEqual(await all(ctx), [
      { id: 1, price: 2 },
      { id: 2, price: 2.5 },
      { id: 3, price: null },
    ]);
    ctx.registerTable('items', [], { types: { id: 'INT' } });
    ctx.append('items', { id: [4] });
    assert.deepEqual(await all(ctx), [{ id: 4 }]);
    assert.throws(() => ctx.registerTable('t', [{ a: 1 }], { types: { b: 'INT' } }), failure('TYPE', /no column "b"/));
    assert.throws(() => ctx.registerTable('t', [{ a: 1.5 }], { types: { a: 'INT' } }), failure('TYPE', /1\.5/));
    assert.throws(() => ctx.readTable([], { types: {}, schema: {} }), failure('PLAN', /schema or types/));
  });

  it('add all rows or none, and cut no value', async () => {
    const ctx = new SessionContext();
    await ctx.exec('CREATE TABLE items (id INT NOT NULL, price DECIMAL(5, 2), day DATE)');
    const good = { id: 1, price: 19.99 };
    for (const [row, code, words] of [
      [{ id: 1.5 }, 'TYPE', /"id" in row 1.*1\.5/],
      [{ id: 2 ** 31 }, 'TYPE', /"id" in row 1/],
      [{ id: 2, price: 1.005 }, 'TYPE', /"price" in row 1/],
      [{ id: 2, day: new Date('2024-01-31T23:00Z') }, 'TYPE', /midnight in UTC/],
      [{ id: 2, prize: 1 }, 'PLAN', /Did you mean 'price'/],
      [{ id: 2, ID: 2 }, 'PLAN', /twice/],
      [{ id: null }, 'EXECUTION', /NOT NULL/],
    ]) {
      assert.throws(() => ctx.append('items', [good, row]), failure(code, words));
    }
    assert.throws(() => ctx.append('items', tableFromArrays({ id: Float64Array.of(0.5) })), failure('TYPE', /0\.5/));
    assert.throws(() => ctx.upsert('items', [good, { id: 1.5 }], { key: 'id' }), failure('TYPE', /1\.5/));
    assert.deepEqual(await all(ctx), []);
  });

  it('leave what a row does not have at its default, or as it was', async () => {
    const ctx = new SessionContext();
    await ctx.exec("CREATE TABLE items (itemId INT PRIMARY KEY, stock INT DEFAULT 7, name TEXT DEFAULT 'new')");
    ctx.append('items', [{ itemId: 1, stock: 1, name: 'nut' }, { itemId: 2 }]);
    const rows = [
      { itemId: 1, name: null },
      { itemId: 2, stock: 5 },
      { itemId: 3, stock: 0 },
      { itemId: 3, stock: 9 },
    ];
    assert.equal(ctx.upsert('items', rows), 3);
    assert.deepEqual(await all(ctx), [
      { itemid: 1, stock: 1, name: null },
      { itemid: 2, stock: 5, name: 'new' },
      { itemid: 3, stock: 9, name: 'new' },
    ]);
  });

  it('need a key that every row has, and a table in memory', async () => {
    const ctx = new SessionContext();
    ctx.registerTable('items', [{ id: 1, n: 1 }]);
    await ctx.exec('CREATE VIEW v AS SELECT * FROM items');
    assert.throws(() => ctx.upsert('items', [{ id: 1 }]), failure('PLAN', /needs the option key/));
    assert.throws(() => ctx.upsert('items', [{ id: 1 }, { n: 1 }], { key: ['id'] }), failure('PLAN', /key 'id'/));
    assert.throws(() => ctx.upsert('items', [{ id: 1 }], { keys: ['id'] }), failure('PLAN', /Did you mean 'key'/));
    assert.throws(() => ctx.append('v', []), failure('PLAN', /is a view/));
    assert.throws(() => ctx.append('missing', []), failure('PLAN', /missing/));
  });
});

describe('RETURNING', () => {
  it('changes nothing if a value cannot become a number', async () => {
    const ctx = new SessionContext();
    await ctx.exec('CREATE TABLE big (id BIGINT) AS VALUES (9007199254740993)');
    for (const text of ['INSERT INTO big SELECT id + 2 FROM big', 'UPDATE big SET id = id + 2', 'DELETE FROM big']) {
      const returning = `${text} RETURNING id`;
      const prepared = await ctx.prepare(returning);
      for (const run of [() => ctx.query(returning), () => prepared.toArray(), async () => prepared.run()])
        await assert.rejects(run, { code: 'EXECUTION', message: /int64: 'bigint'/ });
    }
    assert.deepEqual(await ctx.query('DELETE FROM big RETURNING id', [], { int64: 'bigint' }), [
      { id: 2n ** 53n + 1n },
    ]);
  });

  it('gives the rows from every kind of call', async () => {
    const ctx = new SessionContext();
    await ctx.exec('CREATE TABLE items (id INT PRIMARY KEY, n INT)');
    const text = 'INSERT INTO items VALUES ($1, 1) ON CONFLICT DO UPDATE SET n = n + 1 RETURNING n';
    const prepared = await ctx.prepare(text);
    assert.deepEqual(prepared.schema.names, ['n']);
    assert.deepEqual(prepared.run([1]), [{ n: 1 }]);
    assert.deepEqual([...prepared.runArrow([1]).getChild('n')], [2]);
    assert.deepEqual(await prepared.toArray([1]), [{ n: 3 }]);
    const frame = await ctx.sql(text, [1]);
    (await frame.toArrow()).getChild('n').set(0, 0);
    assert.deepEqual(await frame.toArray(), [{ n: 4 }]);
    assert.deepEqual(await all(ctx), [{ id: 1, n: 4 }]);
    await assert.rejects(ctx.query(text, [1], { allowDml: false }), failure('PLAN', /allowDml/));
  });
});
