import { SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { compile, evaluateConstants, optimize } from '../../dist/internals.js';
import { toArrowTable, toSql } from './datasets.js';

export const EXACT = { int64: 'bigint', decimal: 'string', timeout: 10_000 };

/** One dataset, loaded into both engines. */
export class Subject {
  context = new SessionContext({ threads: 1 });
  /** Queries that were compiled ahead of time together, by their text. */
  bundled = new Map();

  static async load(tables, duckdb) {
    await duckdb.run(tables.map(toSql).join('\n'));
    return new Subject(tables, duckdb);
  }

  constructor(tables, duckdb) {
    this.tables = tables;
    this.duckdb = duckdb;
    this.arrow = Object.fromEntries(tables.map((table) => [table.name, toArrowTable(table)]));
    for (const [name, data] of Object.entries(this.arrow)) this.context.registerTable(name, data);
  }

  compile(frame, { requiredOnly = false, generic = false, threads = 1 } = {}) {
    const plan = optimize(frame.logicalPlan(), { evaluate: evaluateConstants, trustFacts: !generic, requiredOnly });
    return compile(plan, { generic, threads });
  }

  async bundle(frames) {
    const { code } = await bundle(Object.fromEntries(frames.map((frame, index) => [`q${index}`, frame])));
    const module = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
    return frames.map((_, index) => module[`q${index}`]);
  }

  run(frame, options) {
    return this.compile(frame, options).rows({ ...EXACT, threads: 1 });
  }
}
