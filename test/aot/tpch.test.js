import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { Table } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { toBatches } from '../../bench/data/columns.mjs';
import { generateTpch } from '../../bench/tpch/generate.mjs';
import { tpchQueries } from '../../bench/tpch/workload.mjs';
import { load, runWithoutEval } from './bundles.js';

describe('the 22 TPC-H queries in one bundle', () => {
  const options = { decimal: 'string' };
  const [arrowTables, rowTables, expected] = [{}, {}, {}];
  let code;

  before(async () => {
    const context = new SessionContext();
    for (const [name, table] of Object.entries(generateTpch({ scale: 0.01 }))) {
      arrowTables[name] = new Table([...toBatches(table)]);
      context.registerTable(name, arrowTables[name]);
      rowTables[name] = await context.table(name).toArray();
    }
    const frames = {};
    for (const { name, sql } of tpchQueries) {
      frames[name] = await context.sql(sql);
      expected[name] = await frames[name].toArray(options);
    }
    ({ code } = await bundle(frames));
  });

  it('take at most 60 KB', () => assert.ok(gzipSync(code).length <= 60000, `${gzipSync(code).length} bytes`));

  it("give the loaded engine's answers from rows, where code generation is forbidden", () => {
    assert.deepEqual(runWithoutEval(code, { ...options, tables: rowTables }), expected);
  });

  it('give them from Arrow tables', async () => {
    const queries = await load(code);
    for (const { name } of tpchQueries)
      assert.deepEqual(queries[name].run([], { ...options, tables: arrowTables }), expected[name], name);
  });
});
