import assert from 'node:assert/strict';
import vm from 'node:vm';
import { lit, SessionContext } from 'sinter-sql';

const VALUES =
  '({ at: new Date(864e5), bytes: Uint8Array.of(1), map: new Map([["a", 1]]), set: new Set([2]), list: [{ x: 3 }] })';
const ROW = { at: new Date(864e5), bytes: Uint8Array.of(1), map: { a: 1 }, set: [2], list: [{ x: 3 }] };

describe('values of another realm', () => {
  const foreign = vm.runInNewContext(VALUES);

  it('are cells', async () => {
    assert.deepEqual(await new SessionContext().readTable([foreign]).toArray(), [ROW]);
  });

  it('are parameters and literals', async () => {
    const ctx = new SessionContext();
    const names = Object.keys(ROW);
    assert.deepEqual(await ctx.query(`SELECT ${names.map((name) => `$${name} AS "${name}"`)}`, foreign), [ROW]);
    assert.deepEqual(
      await ctx
        .readEmpty()
        .select(names.map((name) => lit(foreign[name]).alias(name)))
        .toArray(),
      [ROW],
    );
    assert.deepEqual(await ctx.query('SELECT $1::DATE AS day', [foreign.at]), [{ day: ROW.at }]);
  });

  it('are the bytes of a file, and columns', async () => {
    const ctx = new SessionContext();
    const file = vm.runInNewContext('Uint8Array.of(97, 10, 49).buffer');
    assert.deepEqual(await (await ctx.readCsv(file)).toArray(), [{ a: 1 }]);
    ctx.registerTable(
      't',
      vm.runInNewContext('({ f: Float64Array.of(0.5, 1), i: Int32Array.of(1, 2), b: BigInt64Array.of(3n, 4n) })'),
    );
    assert.deepEqual(await ctx.query('SELECT sum(f) AS f, sum(i) AS i, sum(b) AS b FROM t'), [{ f: 1.5, i: 3, b: 7 }]);
  });
});
