import { compile } from '../execution/compile.js';
import type { CompiledQuery, RunOptions } from '../execution/compiled-query.js';
import { evaluateConstants } from '../execution/constants.js';
import { sampleTable } from '../execution/sampling.js';
import { withEncodingHelp } from '../execution/threads/encoding-help.js';
import { type OptimizerContext, optimize } from '../optimizer/optimize.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { MemorySource, Reliance, StoredTable, TableSource } from '../plan/table-source.js';
import { fail, toQueryError } from '../runtime/errors.js';
import type { ClusterPlan, ClusterPlanner } from './cluster.js';
import { HeldQuery } from './held-query.js';
import { areLargeArrow, planOfFirstScans, planOfPassedScans } from './in-place-scans.js';
import { sourcesOf } from './plan-rewrite.js';
import type { SessionState } from './session-state.js';

/**
 * A plan with its compiled variants. The specialized one relies on facts about its tables' rows, and so may the
 * optimizer, down to dropping a scan: so it is the unoptimized plan that says which tables to watch.
 */
export class Executable {
  readonly plan: LogicalPlan;
  readonly sources: readonly TableSource[];
  readonly #session: SessionState;
  #reliances: readonly (readonly [MemorySource, Reliance])[] = [];
  #specialized: HeldQuery | undefined;
  #generic: { readonly query: CompiledQuery; readonly sources: readonly TableSource[] } | undefined;
  /** By the names of the passed tables. */
  readonly #overArrow = new Map<string, Executable>();

  constructor(session: SessionState, plan: LogicalPlan) {
    this.#session = session;
    this.plan = plan;
    this.sources = sourcesOf(plan);
  }

  variantFor({ tables }: RunOptions): HeldQuery {
    if (tables === undefined) return this.#specialized ? this.specialized() : this.#firstVariant();
    for (const name in tables) this.#requireReplaceable(name);
    if (this.#mayScanInPlace && areLargeArrow(tables)) return this.#variantOverArrow(tables);
    this.#generic ??= this.#compileGeneric();
    return HeldQuery.over(this.#generic.query, this.#generic.sources);
  }

  /** A user's rule, or a cluster, may treat a stream differently from the table that it stands for. */
  get #mayScanInPlace(): boolean {
    return this.#session.rules.length === 0 && !this.cluster;
  }

  #firstVariant(): HeldQuery {
    const plan = this.#mayScanInPlace && planOfFirstScans(this.plan, this.sources);
    return plan ? new Executable(this.#session, plan).#compileSpecialized(true) : this.specialized();
  }

  #variantOverArrow(passed: NonNullable<RunOptions['tables']>): HeldQuery {
    const key = JSON.stringify(Object.keys(passed));
    const known = this.#overArrow.get(key);
    if (known) return known.specialized();
    const { plan, tables } = planOfPassedScans(this.plan, this.sources, passed);
    const executable = new Executable(this.#session, plan);
    const query = executable.specialized();
    for (const table of tables) table.forgetRows();
    this.#overArrow.set(key, executable);
    return query;
  }

  /** The code for the tables' current rows. */
  specialized(): HeldQuery {
    const reliances = this.#reliances;
    for (let index = 0; this.#specialized && index < reliances.length; index++) {
      const [source, reliance] = reliances[index];
      if (source.current() !== reliance.table || !reliance.holds()) this.#forget();
    }
    this.#specialized ??= this.#compileSpecialized();
    return this.#specialized;
  }

  /** Lets go of a table's old rows without waiting for the next run. */
  forgetIfStale(): void {
    for (const executable of this.#overArrow.values()) executable.forgetIfStale();
    if (this.#reliances.some(([source, reliance]) => source.current() !== reliance.table || reliance.isBroken()))
      this.#forget();
  }

  #forget(): void {
    this.#specialized = undefined;
    this.#reliances = [];
  }

  /** `observe` hears of each rule that changes the plan. */
  optimized(trustFacts: boolean, observe?: OptimizerContext['observe'], isFirstScan = false): LogicalPlan {
    return optimize(this.plan, {
      evaluate: evaluateConstants,
      sample: sampleTable,
      forCluster: this.cluster !== undefined,
      rules: this.#session.rules,
      isFrugal: isFirstScan || this.#session.compileOptions.memoryLimit !== undefined,
      trustFacts,
      observe,
    });
  }

  /** @internal The cluster's planner, if it has a part in this plan. */
  get cluster(): ClusterPlanner | undefined {
    const { cluster } = this.#session;
    return cluster && this.sources.some((source) => cluster.knows(source)) ? cluster : undefined;
  }

  /** @internal The optimized plan, without the parts that a cluster runs. `explain` tells of those. */
  runnable(trustFacts: boolean, observe?: OptimizerContext['observe'], isFirstScan = false): ClusterPlan {
    const { cluster } = this;
    if (cluster) return cluster.plan(this.optimized(false, observe), this.#session, trustFacts);
    return {
      plan: this.optimized(trustFacts, observe, isFirstScan),
      explain: () => "-- Nothing is sent: the query reads no cluster's data",
    };
  }

  #compileGeneric(): { query: CompiledQuery; sources: readonly TableSource[] } {
    try {
      const { plan } = this.runnable(false);
      return { query: compile(plan, { ...this.#session.compileOptions, generic: true }), sources: sourcesOf(plan) };
    } catch (error) {
      throw toQueryError(error);
    }
  }

  #compileSpecialized(isFirstScan = false): HeldQuery {
    const noting = new Map<StoredTable, readonly [MemorySource, () => Reliance]>();
    const watch = (sources: readonly TableSource[]): void => {
      for (const source of sources) {
        // A cluster may be sent the rows themselves.
        if (source.kind === 'memory' && !noting.has(source.current()))
          noting.set(source.current(), [source, source.current().noteReliance(this.cluster !== undefined)]);
      }
    };
    try {
      watch(this.sources);
      // A user's rule may bring in another table.
      const observe =
        this.#session.rules.length > 0 ? (_: string, plan: LogicalPlan) => watch(sourcesOf(plan)) : undefined;
      const options = { ...this.#session.compileOptions, isFirstScan };
      const query = withEncodingHelp(options, () => compile(this.runnable(true, observe, isFirstScan).plan, options));
      return new HeldQuery(query, [...noting.keys()]);
    } catch (error) {
      throw toQueryError(error);
    } finally {
      this.#reliances = [...noting.values()].map(([source, finish]) => [source, finish()]);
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
