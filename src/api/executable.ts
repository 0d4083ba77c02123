import { compile } from '../execution/compile.js';
import type { CompiledQuery, RunOptions } from '../execution/compiled-query.js';
import { evaluateConstants } from '../execution/constants.js';
import { type OptimizerContext, optimize } from '../optimizer/optimize.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { MemorySource, StoredTable, TableSource } from '../plan/table-source.js';
import { fail, toQueryError } from '../runtime/errors.js';
import type { ClusterPlan, ClusterPlanner } from './cluster.js';
import { sourcesOf } from './plan-rewrite.js';
import type { SessionState } from './session-state.js';

/**
 * A plan with up to two compiled variants. The specialized one relies on facts about its tables' rows, and so may the
 * optimizer, down to dropping a scan: so it is the unoptimized plan that says which tables to watch.
 */
export class Executable {
  readonly plan: LogicalPlan;
  readonly sources: readonly TableSource[];
  readonly #session: SessionState;
  #watched: readonly MemorySource[] = [];
  #seen: readonly StoredTable[] = [];
  #specialized: CompiledQuery | undefined;
  #generic: CompiledQuery | undefined;

  constructor(session: SessionState, plan: LogicalPlan) {
    this.#session = session;
    this.plan = plan;
    this.sources = sourcesOf(plan);
  }

  variantFor({ tables }: RunOptions): CompiledQuery {
    if (tables === undefined) return this.specialized();
    for (const name in tables) this.#requireReplaceable(name);
    this.#generic ??= this.#compile(true);
    return this.#generic;
  }

  /** The code for the tables' current rows. */
  specialized(): CompiledQuery {
    const watched = this.#watched;
    let query = this.#specialized;
    for (let index = 0; query && index < watched.length; index++) {
      if (watched[index].current() !== this.#seen[index]) query = undefined;
    }
    if (!query) {
      this.#specialized = undefined;
      query = this.#compile(false);
      this.#specialized = query;
    }
    return query;
  }

  /** Lets go of a table's old rows without waiting for the next run. */
  forget(source: TableSource): void {
    if (!this.sources.includes(source)) return;
    this.#specialized = undefined;
    this.#seen = [];
  }

  /** `observe` hears of each rule that changes the plan. */
  optimized(trustFacts: boolean, observe?: OptimizerContext['observe']): LogicalPlan {
    return optimize(this.plan, { evaluate: evaluateConstants, rules: this.#session.rules, trustFacts, observe });
  }

  /** The cluster's planner, if it has a part in this plan. */
  get cluster(): ClusterPlanner | undefined {
    const { cluster } = this.#session;
    return cluster && this.sources.some((source) => cluster.knows(source)) ? cluster : undefined;
  }

  /** The optimized plan, without the parts that a cluster runs. `explain` tells of those. */
  runnable(trustFacts: boolean, observe?: OptimizerContext['observe']): ClusterPlan {
    const { cluster } = this;
    if (cluster) return cluster.plan(this.optimized(false, observe), this.#session, trustFacts);
    return {
      plan: this.optimized(trustFacts, observe),
      explain: () => "-- Nothing is sent: the query reads no cluster's data",
    };
  }

  #compile(generic: boolean): CompiledQuery {
    const { threads } = this.#session;
    try {
      if (generic) return compile(this.runnable(false).plan, { generic, threads });
      const sources = new Set(this.sources);
      // A user's rule may bring in another table.
      const watch = (_: string, plan: LogicalPlan): void => {
        for (const source of sourcesOf(plan)) sources.add(source);
      };
      const { plan } = this.runnable(true, this.#session.rules.length > 0 ? watch : undefined);
      this.#watched = [...sources].filter((source) => source.kind === 'memory');
      this.#seen = this.#watched.map((source) => source.current());
      return compile(plan, { threads });
    } catch (error) {
      throw toQueryError(error);
    }
  }

  #requireReplaceable(name: string): void {
    let found: TableSource | undefined;
    for (const source of this.sources) {
      if (source.name !== name) continue;
      if (found)
        fail('PLAN', `The query reads two tables named '${name}', so the tables option cannot tell them apart`);
      found = source;
    }
    if (found?.kind === 'stream')
      fail('PLAN', `Table '${name}' is not in memory, so the tables option cannot replace it`);
    if (found) return;
    const names = this.sources.map((source) => `'${source.name}'`).join(', ');
    fail('PLAN', `The tables option has '${name}', but the query reads ${names || 'no table'}`);
  }
}
