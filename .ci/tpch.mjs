// Checks the 22 TPC-H queries against reference answers: from Parquet files and in memory, on one thread and on two.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';

const [root] = process.argv.slice(2);
const TOLERANCE = 0.00001;

function assertSameCell(actual, expected) {
  if (expected === null || actual === null) return assert.equal(actual, expected);
  if (actual instanceof Date) return assert.equal(actual.toISOString().slice(0, 10), expected);
  if (typeof expected === 'number' && !Number.isInteger(expected)) {
    return assert.ok(Math.abs(Number(actual) - expected) <= TOLERANCE, `${actual} is not ${expected}`);
  }
  const trimmed = (value) => (/^-?\d+\.\d+$/.test(value) ? value.replace(/\.?0+$/, '') : value);
  assert.equal(trimmed(String(actual)), trimmed(String(expected)));
}

async function open(folder, inMemory, threads) {
  const context = new SessionContext({ threads });
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.parquet'))) {
    const [name, source] = [path.basename(file, '.parquet'), path.join(folder, file)];
    if (inMemory) context.registerTable(name, await (await context.readParquet(source)).toArrow());
    else await context.registerParquet(name, source);
  }
  return context;
}

let [passed, failed] = [0, 0];
for (const scale of ['sf0.01', 'sf0.1']) {
  const answers = JSON.parse(readFileSync(path.join(root, scale, 'answers.json'), 'utf8'));
  for (const [inMemory, threads] of [
    [false, 1],
    [false, 2],
    [true, 1],
    [true, 2],
  ]) {
    const context = await open(path.join(root, scale), inMemory, threads);
    for (const [query, expected] of Object.entries(answers)) {
      try {
        const frame = await context.sql(readFileSync(path.join(root, 'queries', `${query}.sql`), 'utf8'));
        const rows = (await frame.toArray({ int64: 'bigint', decimal: 'string' })).map(Object.values);
        assert.equal(rows.length, expected.rows.length);
        for (const [index, row] of rows.entries()) {
          assert.equal(row.length, expected.columns.length);
          for (const [column, cell] of row.entries()) assertSameCell(cell, expected.rows[index][column]);
        }
        passed++;
      } catch (error) {
        failed++;
        console.log(
          `FAIL ${scale} ${query}, ${inMemory ? 'in memory' : 'from files'}, ${threads} thread(s): ${error.message}`,
        );
      }
    }
    await context.close();
  }
}
console.log(`tpch: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
