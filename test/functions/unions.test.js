import assert from 'node:assert/strict';
import { DenseUnion, Field, Int32, makeData, Table, Utf8, Vector, vectorFromArray } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';

describe('union functions', () => {
  const members = [vectorFromArray([7, null], new Int32()), vectorFromArray(['x'], new Utf8())];
  const data = makeData({
    type: new DenseUnion([0, 1], [new Field('n', new Int32(), true), new Field('s', new Utf8(), true)]),
    length: 3,
    typeIds: Int8Array.of(0, 1, 0),
    valueOffsets: Int32Array.of(0, 0, 1),
    children: members.map((member) => member.data[0]),
  });
  const context = new SessionContext();
  context.registerTable('t', new Table({ u: new Vector([data]) }));

  it('tell the member and extract its value', async () => {
    const frame = await context.sql(
      "SELECT union_tag(u) AS tag, union_extract(u, 'n') AS n, union_extract(u, 's') AS s FROM t",
    );
    assert.deepEqual(await frame.toArray(), [
      { tag: 'n', n: 7, s: null },
      { tag: 's', n: null, s: 'x' },
      { tag: null, n: null, s: null },
    ]);
  });

  it('list the members when one is unknown', async () => {
    await assert.rejects(context.sql("SELECT union_extract(u, 'z') FROM t"), { code: 'PLAN', message: /n, s/ });
  });
});
