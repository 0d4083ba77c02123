// A PIVOT without a list finds its columns by a query of its own, while its statement is being bound.

import { parametersReader } from '../../codegen/values/plain.js';
import { parametersOf } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import type { TableSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import { valuesOfColumn } from '../storage/column-builder.js';
import { Executable } from './executable.js';
import { Execution } from './execution.js';
import type { ActionOptions } from './options.js';
import { nodesOf, sourcesOf } from './plan-rewrite.js';
import type { SessionState } from './session-state.js';

/** Gives a test of whether these tables still have the rows that they have now. */
function watchRows(sources: readonly TableSource[]): () => boolean {
  const seen = sources.flatMap((source) =>
    source.kind === 'memory' ? { source, table: source.current(), revision: source.current().revision } : [],
  );
  return () => seen.every(({ source, table, revision }) => source.current() === table && table.revision === revision);
}

interface Finding {
  readonly values: readonly Value[];
  readonly sources: readonly TableSource[];
  readonly hasSameRows: () => boolean;
}

export const firstColumnOf = (plan: LogicalPlan, batches: readonly Batch[]): Value[] =>
  batches.flatMap(({ length, columns }) => valuesOfColumn(fieldsOf(plan)[0].type, columns[0], length));

function findingOf(plan: LogicalPlan): (batches: readonly Batch[]) => Finding {
  const sources = sourcesOf(plan);
  const hasSameRows = watchRows(sources);
  return (batches) => ({ values: firstColumnOf(plan, batches), sources, hasSameRows });
}

function requireWhole(plan: LogicalPlan): void {
  const nodes = nodesOf(plan);
  const defined = new Set(nodes.flatMap((node) => (node.kind === 'with' || node.kind === 'recursive' ? node.id : [])));
  if (nodes.some((node) => node.kind === 'reference' && !defined.has(node.id)))
    fail('PLAN', 'PIVOT cannot find its values within a recursive query. List them with IN.');
}

/**
 * The values that one statement's pivots have found, by their places in its text. They are first found asynchronously:
 * binding stops at a pivot that has none, its query runs, and binding starts again. When a prepared statement is bound
 * anew later, values from tables in memory are found again at once. Those from files stay.
 */
export class PivotValues {
  readonly #session: SessionState;
  readonly #findings = new Map<number, Finding>();
  #wanted: { readonly plan: LogicalPlan; readonly at: number } | undefined;
  #isSettled = false;

  constructor(session: SessionState) {
    this.#session = session;
  }

  /** Errors of `bind` are left for whoever binds the statement next. */
  async settle(bind: () => void, given: unknown, options: ActionOptions): Promise<void> {
    for (;;) {
      try {
        bind();
      } catch {}
      const wanted = this.#wanted;
      if (!wanted) break;
      const { plan, at } = wanted;
      const parameters = parametersOf(plan);
      if (parameters.length > 0 && given === undefined)
        fail('PLAN', `PIVOT cannot find its values while $${parameters[0].name} has none. List them with IN.`);
      const valueNamed = (name: string): unknown =>
        (given as Record<string, unknown>)[Array.isArray(given) ? Number(name) - 1 : name];
      const values = parametersReader(parameters)(
        Object.fromEntries(parameters.map(({ name }) => [name, valueNamed(name)])),
      );
      const finish = findingOf(plan);
      this.#findings.set(at, finish(await new Execution(this.#session, plan, values).batches(options)));
      this.#wanted = undefined;
    }
    this.#isSettled = true;
  }

  find(plan: LogicalPlan, at: number): readonly Value[] {
    requireWhole(plan);
    let finding = this.#findings.get(at);
    if (!finding && !this.#isSettled) {
      this.#wanted = { plan, at };
      return fail('INTERNAL', 'The values of PIVOT are not yet known');
    }
    const sources = sourcesOf(plan);
    const isSame =
      finding?.hasSameRows() &&
      finding.sources.length === sources.length &&
      sources.every((source) => finding?.sources.includes(source));
    const canRunNow =
      this.#isSettled && sources.every(({ kind }) => kind === 'memory') && parametersOf(plan).length === 0;
    if (!isSame && canRunNow) {
      const query = new Executable(this.#session, plan).specialized();
      finding = findingOf(plan)(query.batches(this.#session.runOptions({}, {})));
    } else if (finding && this.#isSettled) finding = { ...finding, sources, hasSameRows: watchRows(sources) };
    if (!finding) return fail('PLAN', 'PIVOT has not found its values. Prepare the statement again.');
    this.#findings.set(at, finding);
    return finding.values;
  }

  /** Gives a test of whether the tables still have the rows in which the values were found. */
  watch(): (() => boolean) | undefined {
    const findings = [...this.#findings.values()];
    if (findings.length === 0) return undefined;
    return () => findings.every(({ hasSameRows }) => hasSameRows());
  }
}
