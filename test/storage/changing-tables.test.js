import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';

describe('a table that changes under compiled queries', () => {
  const ROWS = 100_000;

  function withItems() {
    const ctx = new SessionContext({ threads: 2 });
    const id = Int32Array.from({ length: ROWS }, (_, row) => row);
    ctx.registerTable('items', { id, n: id.map((row) => row % 10), kind: Array.from(id, (row) => 'ab'[row % 2]) });
    let compilations = 0;
    const rewrite = (node) => {
      if (node.kind === 'aggregate') compilations++;
      return node;
    };
    ctx.addOptimizerRule({ name: 'count', rewrite });
    return { ctx, compilations: () => compilations };
  }

  it('compiles a prepared query again only when a fact of its columns breaks', async () => {
    const { ctx, compilations } = withItems();
    const totals = await ctx.prepare("SELECT count(*) AS items, sum(n) AS total FROM items WHERE kind = 'a'");
    ctx.append('items', [{ id: ROWS, n: 0, kind: 'a' }]);
    totals.run();
    const before = compilations();
    for (const [change, items, total] of [
      ["INSERT INTO items VALUES (-5000000, 9, 'a')", 50_002, 200_009],
      ['UPDATE items SET n = 3, id = NULL WHERE id = 0', 50_002, 200_012],
      ["UPDATE items SET kind = 'b' WHERE id = 2", 50_001, 200_010],
      ['DELETE FROM items WHERE id = 4', 50_000, 200_006],
    ]) {
      await ctx.exec(change);
      assert.deepEqual(totals.run(), [{ items, total }]);
    }
    assert.equal(compilations(), before);
    await ctx.exec('UPDATE items SET n = 2000000000 WHERE id = 6');
    assert.deepEqual(totals.run(), [{ items: 50_000, total: 2_000_200_000 }]);
    assert.equal(compilations(), before + 1);
  });

  it('keeps the code, and earlier results, for text that seldom repeats', async () => {
    const { ctx, compilations } = withItems();
    await ctx.exec("CREATE TABLE notes AS SELECT id, 'note ' || id AS note FROM items");
    const found = await ctx.prepare(
      "SELECT count(DISTINCT note) AS n, max(note) AS last FROM notes WHERE note LIKE '%e 9999%'",
    );
    ctx.append('notes', [{ id: 1, note: 'first' }]);
    found.run();
    const earlier = await (await ctx.sql('SELECT note FROM notes WHERE id = 99999')).cache();
    const before = compilations();
    for (const [change, n, last] of [
      ["INSERT INTO notes VALUES (2, 'note 9999é')", 12, 'note 9999é'],
      ["UPDATE notes SET note = 'note 9999é' WHERE id = 99999", 11, 'note 9999é'],
      ['DELETE FROM notes WHERE id IN (2, 99999)', 10, 'note 99998'],
    ]) {
      await ctx.exec(change);
      assert.deepEqual(found.run(), [{ n, last }]);
    }
    assert.equal(compilations(), before);
    assert.deepEqual(await earlier.toArray(), [{ note: 'note 99999' }]);
  });

  it('notices when a key stops being unique', async () => {
    const { ctx } = withItems();
    const pairs = await ctx.prepare('SELECT count(*) AS n FROM items a JOIN items b ON a.id = b.id');
    for (const [change, n] of [
      ['INSERT INTO items (id) VALUES (100000)', ROWS + 1],
      ['INSERT INTO items (id) VALUES (100001)', ROWS + 2],
      ['UPDATE items SET id = 5 WHERE id = 6', ROWS + 4],
    ]) {
      await ctx.exec(change);
      assert.deepEqual(pairs.run(), [{ n }]);
    }
  });

  it('finds a row by its key wherever changes have moved it', async () => {
    const { ctx } = withItems();
    const find = await ctx.prepare('SELECT count(*) AS n FROM items WHERE id = $1');
    const remove = await ctx.prepare('DELETE FROM items WHERE id = $1');
    for (let id = 0; id < 20; id++) {
      assert.deepEqual(remove.run([id]), [{ count: 1 }]);
      assert.deepEqual(find.run([16_384 + id]), [{ n: 1 }]);
    }
    await ctx.exec('UPDATE items SET id = 7 WHERE id = 90000');
    assert.deepEqual(find.run([7]), [{ n: 1 }]);
  });

  it('shows a stream the rows that were there when it began', async () => {
    const { ctx } = withItems();
    await ctx.exec('DELETE FROM items WHERE id = 0; UPDATE items SET n = 1 WHERE id = 1');
    let [rows, total, turns] = [0, 0, 0];
    for await (const batch of (await ctx.sql('SELECT id, n FROM items')).executeStream()) {
      rows += batch.numRows;
      for (const n of batch.getChild('n')) total += n;
      if (++turns > 3) continue;
      await ctx.query('DELETE FROM items WHERE id = $1', [ROWS - rows]);
      ctx.upsert(
        'items',
        [
          { id: ROWS - 1, n: 0 },
          { id: -rows, n: 1 },
        ],
        { key: 'id' },
      );
      await ctx.query('SELECT sum(id + n) FROM items');
    }
    assert.deepEqual([rows, total], [ROWS - 1, 450_000]);
  });

  it('gives its first rows for a LIMIT, also after changes', async () => {
    const { ctx } = withItems();
    const first = await ctx.prepare('SELECT id, kind FROM items LIMIT 1 OFFSET 1');
    assert.deepEqual(first.run(), [{ id: 1, kind: 'b' }]);
    await ctx.exec("UPDATE items SET kind = 'c' WHERE id = 1");
    assert.deepEqual(first.run(), [{ id: 1, kind: 'c' }]);
    await ctx.exec('DELETE FROM items WHERE id = 0');
    assert.deepEqual(first.run(), [{ id: 2, kind: 'a' }]);
  });
});
