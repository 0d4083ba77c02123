import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { connectSpark } from 'sinter-sql/spark';
import { explained, isSentWhole, server, Twins } from './cluster.js';

const SHARED = fileURLToPath(new URL('../../../shared', import.meta.url));
const EXACT = { int64: 'bigint', decimal: 'string' };
const AT_ONCE = 3;

/** Floats are added in another order on a cluster, as they are on several threads. Nothing else may differ. */
const spell = (row) =>
  Object.values(row).map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(11)) : cell));

for (const [name, data, queries] of [
  ['TPC-H', 'tpch/sf0.01', 'tpch/queries'],
  ['TPC-DS', 'tpcds/sample', 'tpcds/queries'],
]) {
  describe(`${name} on a cluster`, () => {
    const files = readdirSync(path.join(SHARED, queries)).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const textOf = (file) => readFileSync(path.join(SHARED, queries, file), 'utf8').replace(/;\s*$/, '');
    const results = new Map();
    let cluster;
    let twins;

    before(async () => {
      cluster = await connectSpark((await server()).url);
      twins = new Twins(cluster, { threads: 1 });
      const tables = readdirSync(path.join(SHARED, data)).filter((file) => file.endsWith('.parquet'));
      const register = (file) =>
        twins.each((context) => context.registerParquet(path.parse(file).name, path.join(SHARED, data, file)));
      await Promise.all(tables.map(register));
    });

    after(() => cluster.close());

    it('is sent whole', async () => {
      const kept = [];
      for (const file of files) {
        const explanation = await explained(twins.remote, textOf(file));
        if (!isSentWhole(explanation)) kept.push(`${file}: ${explanation.match(/because .*/g)}`);
      }
      assert.deepEqual(kept, []);
    });

    for (const [index, file] of files.entries()) {
      it(`gives the local answer to ${file}`, async () => {
        // The next queries are planned by the cluster while this one runs.
        for (const next of files.slice(index, index + AT_ONCE).filter((each) => !results.has(each))) {
          results.set(next, twins.remote.query(textOf(next), undefined, EXACT));
          results.get(next).catch(() => {});
        }
        const expected = await twins.local.query(textOf(file), undefined, EXACT);
        assert.deepEqual((await results.get(file)).map(spell), expected.map(spell));
      });
    }
  });
}
