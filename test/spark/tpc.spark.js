import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { connectSpark } from 'sinter-sql/spark';
import { explained, isSentWhole, server, Twins } from './cluster.js';

const SHARED = fileURLToPath(new URL('../../../shared', import.meta.url));
const EXACT = { int64: 'bigint', decimal: 'string' };
const AT_ONCE = 3;
/** All of TPC-DS takes minutes, so by default only some of it runs. All of it is always planned. */
const SHARE = process.env.SINTER_SPARK_ALL ? 1 : 5;

/** Floats are added in another order on a cluster, as they are on several threads. Nothing else may differ. */
const spell = (row) =>
  Object.values(row).map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(11)) : cell));

/** The positions of the result's columns that its ORDER BY names. Rows that agree in them may come in any order. */
function orderedColumns(frame) {
  let sort = frame.logicalPlan();
  while (['with', 'limit', 'project'].includes(sort.kind)) sort = sort.input;
  const ids = frame.execution.schema.map(({ id }) => id);
  const positions = sort.kind === 'sort' ? sort.keys.map(({ expr }) => ids.indexOf(expr.id)) : [];
  return positions.includes(-1) ? [...ids.keys()] : positions;
}

for (const [name, data, queries, every] of [
  ['TPC-H', 'tpch/sf0.01', 'tpch/queries', 1],
  ['TPC-DS', 'tpcds/sample', 'tpcds/queries', SHARE],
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

    const run = files.filter((_, index) => index % every === 0);
    for (const [index, file] of run.entries()) {
      it(`gives the local answer to ${file}`, async () => {
        // The next queries are planned by the cluster while this one runs.
        for (const next of run.slice(index, index + AT_ONCE).filter((each) => !results.has(each))) {
          results.set(next, twins.remote.query(textOf(next), undefined, EXACT));
          results.get(next).catch(() => {});
        }
        const frame = await twins.local.sql(textOf(file));
        const [expected, actual] = [await frame.toArray(EXACT), await results.get(file)].map((rows) => rows.map(spell));
        const keys = orderedColumns(frame);
        const order = (rows) => rows.map((row) => keys.map((position) => row[position]));
        assert.deepEqual(order(actual), order(expected));
        assert.deepEqual(actual.toSorted(), expected.toSorted());
      });
    }
  });
}
