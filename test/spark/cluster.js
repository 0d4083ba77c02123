// What the tests that need a real cluster share. They end in `.spark.js`, so `npm test` leaves them out.

import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { typeName } from '../../dist/internals.js';
import { startCluster } from '../../scripts/spark-cluster.mjs';
import { printedRows } from '../support/printed-rows.js';

let started;

/** The cluster at SINTER_SPARK_URL, or else one that is started on first use and stops with this process. */
export function server() {
  const { SINTER_SPARK_URL: url } = process.env;
  started ??= url ? Promise.resolve({ url }) : startCluster();
  return started;
}

export const stopServer = async () => (await started)?.stop?.();

/** Runs a statement of Spark's own. */
export async function sparkStatement(cluster, query) {
  await cluster.planner.session.run({ relation: { sql: { query } } });
}

/** EXPLAIN's row about the cluster. */
export async function explained(context, sql, parameters) {
  const rows = await context.query(`EXPLAIN ${sql}`, parameters);
  return rows.find((row) => row.plan_type === 'cluster').plan;
}

export const isSentWhole = (explanation) => explanation.startsWith('-- Sent whole');

/** Two sessions with the same tables, one of which has the cluster. */
export class Twins {
  warnings = [];

  constructor(cluster, options) {
    this.local = new SessionContext(options);
    this.remote = new SessionContext({ ...options, cluster, onWarning: (message) => this.warnings.push(message) });
  }

  async each(action) {
    await action(this.local);
    await action(this.remote);
  }

  /** Checks names, types and values, and gives EXPLAIN's row. `whole` says whether all of the query must be sent. */
  async same(sql, { whole = true, parameters } = {}) {
    const explanation = await explained(this.remote, sql, parameters);
    assert.equal(isSentWhole(explanation), whole, explanation);
    const [expected, actual] = [
      await outcome(this.local, sql, parameters),
      await outcome(this.remote, sql, parameters),
    ];
    assert.deepEqual(actual, expected);
    return explanation;
  }
}

async function outcome(context, sql, parameters) {
  const frame = await context.sql(sql, parameters);
  const rows = printedRows(await frame.collect());
  return {
    columns: frame.execution.schema.map(({ name, type }) => `${name}: ${typeName(type)}`),
    rows: /\border by\b[^)]*$/i.test(sql) ? rows : rows.toSorted(),
  };
}
