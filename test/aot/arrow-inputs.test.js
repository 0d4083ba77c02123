import assert from 'node:assert/strict';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { load, scratchFolder } from './bundles.js';

const SCHEMA = `CREATE TABLE t (word VARCHAR, small INT, long BIGINT, real DOUBLE);
  CREATE TABLE u (word VARCHAR); CREATE TABLE required (word VARCHAR NOT NULL);`;
const QUERIES = {
  all: 'SELECT * FROM t',
  groups: 'SELECT word, count(*) AS n, count(DISTINCT upper(word)) AS capitals FROM t GROUP BY word ORDER BY word',
  joined: 'SELECT t.word, count(*) AS n FROM t JOIN u ON t.word = u.word GROUP BY t.word ORDER BY t.word',
  required: 'SELECT word FROM required',
};

// Words of one size with the same first, middle and last bytes compete for one slot.
const word = fc.oneof(
  fc.constantFrom('', 'é', 'Ã©', 'thirteen byte', 'thirteen-byte', '\u{1f600}', '\0', '\0\0'),
  fc.stringMatching(/^(a[ab]?a|head[ab]{0,3}m[ab]{0,7}tail)$/),
  fc.string({ unit: 'grapheme', maxLength: 15 }),
);
const small = fc.oneof(fc.constantFrom(0, -1, 2 ** 31 - 1, -(2 ** 31)), fc.integer());
const edges = [2n ** 31n, 2n ** 32n, 2n ** 53n - 1n, 2n ** 53n + 1n, 2n ** 63n - 1n].flatMap((edge) => [edge, -edge]);
const long = fc.oneof(small.map(BigInt), fc.constantFrom(...edges), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
const rowsOf = (maybe, wide) =>
  fc.array(fc.record({ word: maybe(word), small: maybe(small), long: maybe(wide), real: maybe(small) }), {
    maxLength: 30,
  });
const always = (values) => values;

describe('Arrow data that is passed to a bundle', () => {
  const scratch = scratchFolder();
  let queries;
  before(async () => {
    queries = await load((await bundle(QUERIES, { schema: scratch.write('schema.sql', SCHEMA) })).code);
  });

  it('gives what the same rows give as objects, in every layout', async () => {
    const layouts = fc.record({
      text: fc.constantFrom('Utf8', 'LargeUtf8', 'Utf8View', 'Dictionary(Int8, Utf8)', 'Dictionary(Int64, Utf8View)'),
      small: fc.constantFrom('Int32', 'Int64', 'Float64', 'Dictionary(Int32, Int32)'),
      real: fc.constantFrom('Float64', 'Int32', 'Int64'),
      batchSize: fc.constantFrom(3, 11, 100),
      skipped: fc.nat(9),
    });
    const rows = fc.oneof(rowsOf(fc.option, long), rowsOf(always, long), rowsOf(always, small.map(BigInt)));
    const agrees = async (all, { text, small, real, batchSize, skipped }) => {
      const ctx = new SessionContext({ batchSize });
      ctx.registerTable('t', all, { schema: { word: 'VARCHAR', small: 'INT', long: 'BIGINT', real: 'DOUBLE' } });
      const cast = await ctx.sql(
        `SELECT arrow_cast(word, '${text}') AS word, arrow_cast(small, '${small}') AS small, long, arrow_cast(real, '${real}') AS real FROM t`,
      );
      const [table, objects] = [(await cast.toArrow()).slice(skipped), all.slice(skipped)];
      for (const name of ['all', 'groups', 'joined']) {
        const run = (t, u) => queries[name].run([], { tables: { t, u }, int64: 'bigint' });
        assert.deepEqual(run(table, objects), run(objects, objects));
        assert.deepEqual(run(table, table), run(objects, objects));
      }
    };
    await fc.assert(fc.asyncProperty(rows, layouts, agrees), { numRuns: 150 });
  });

  it('is refused where it does not fit', () => {
    const required = (word) => queries.required.run([], { tables: { required: new arrow.Table({ word }) } });
    assert.throws(() => required(arrow.vectorFromArray(['a', null], new arrow.Utf8())), /"word" must be a value/);
    assert.throws(() => required(arrow.makeVector(Int32Array.of(1))), /Arrow type Int32/);
    const all = (columns) =>
      queries.all.run([], { tables: { t: { word: ['a'], small: [1], long: [1], real: [1], ...columns } } });
    assert.throws(() => all({ small: arrow.makeVector(BigInt64Array.of(2n ** 31n)) }), /fits Int32/);
    assert.throws(() => all({ long: arrow.makeVector(BigUint64Array.of(2n ** 64n - 1n)) }), /64-bit/);
    assert.throws(() => all({ small: arrow.vectorFromArray([new Date(0)], new arrow.DateDay()) }), /Arrow type Date/);
  });
});
