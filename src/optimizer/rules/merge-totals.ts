import type { AggregateExpr, ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, conjunction, conjunctsOf, exprKey } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan, Named, Scan } from '../../plan/plan.js';
import { expressionsOf, mapExpressions, mapInputs } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import { isPure, withoutRepeats } from '../expressions/junctions.js';
import { simplify } from '../expressions/simplify.js';
import { innerConditionsOf, innerLeavesOf, isInnerJoin } from '../joins/inner-tree.js';
import { disjunction, filtered, joined } from '../nodes.js';
import { sortBehind } from '../ordering.js';
import { substitute } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Cross join                                  Aggregate: sum(x) FILTER (p), count(*) FILTER (q)
 *       Aggregate: sum(x), of t where p     =>      Filter: p OR q
 *       Aggregate: count(*), of t where q             Scan t
 *
 * Aggregates without keys over the same tables and joins are computed in one pass. Each gives exactly one row, and so
 * does the merged one. Their filters may differ on one table only, so that the pass has no more rows than the separate
 * ones had together. Nothing in them may fail, as a filter now sees the rows of the others.
 */
export const mergeTotals: OptimizerRule = {
  name: 'merge_totals',
  needs: ['aggregate'],
  rewrite: visit,
};

/** An aggregate without keys, with its input taken apart. */
interface Totals {
  readonly plan: Aggregate;
  readonly scans: readonly Scan[];
  /** For each scan. */
  readonly filters: readonly (readonly Expr[])[];
  readonly conditions: readonly Expr[];
}

function visit(plan: LogicalPlan): LogicalPlan {
  if (!isInnerJoin(plan)) return mapInputs(plan, visit);
  const leaves = innerLeavesOf(plan);
  const all = leaves.flatMap((leaf) => totalsOf(leaf) ?? []);
  const groups = all.length < 2 || sortBehind(plan) ? [] : mergeable(all).filter((group) => group.length > 1);
  const within = (node: LogicalPlan): LogicalPlan => (isInnerJoin(node) ? mapInputs(node, within) : visit(node));
  if (groups.length === 0) return within(plan);
  const merged = new Set<LogicalPlan>(groups.flat().map((totals) => totals.plan));
  const inputs = [...leaves.filter((leaf) => !merged.has(leaf)).map(visit), ...groups.map(merge)];
  return filtered(
    inputs.reduce((left, right) => joined('inner', left, right, [])),
    innerConditionsOf(plan),
  );
}

function totalsOf(plan: LogicalPlan): Totals | undefined {
  if (plan.kind !== 'aggregate' || plan.keys.length > 0) return undefined;
  if (plan.aggregates.some(({ expr }) => expr.distinct || expr.fn.ordered)) return undefined;
  const leaves = innerLeavesOf(plan.input);
  const scans = leaves.map((leaf) => (leaf.kind === 'filter' ? leaf.input : leaf));
  if (!scans.every((scan): scan is Scan => scan.kind === 'scan' && scan.limit === undefined)) return undefined;
  const filters = leaves.map((leaf) => (leaf.kind === 'filter' ? conjunctsOf(leaf.predicate) : []));
  const conditions = innerConditionsOf(plan.input);
  const exprs = [...expressionsOf(plan), ...filters.flat(), ...conditions];
  return exprs.every(isPure) ? { plan, scans, filters, conditions } : undefined;
}

/** Rewrites an expression over `from` into one over the first scans among `to` that have its columns. */
function renaming(from: readonly Scan[], to: readonly (readonly Scan[])[]): (expr: Expr) => Expr {
  const columns = new Map<ColumnId, Expr>();
  for (const [index, scan] of from.entries()) {
    const known = to.flatMap((scans) => scans[index].columns);
    for (const { field, position } of scan.columns) {
      columns.set(field.id, columnRef(known.find((column) => column.position === position)?.field ?? field));
    }
  }
  return (expr) => substitute(expr, columns);
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

const keyOfAll = (exprs: readonly Expr[]): string => exprs.map(exprKey).sort().join();

/** The same, with filters and conditions over one set of column ids. */
function aligned(group: readonly Totals[]): Totals[] {
  const allScans = group.map(({ scans }) => scans);
  return group.map((totals) => {
    const rename = renaming(totals.scans, allScans);
    return {
      ...totals,
      filters: totals.filters.map((own) => own.map(rename)),
      conditions: totals.conditions.map(rename),
    };
  });
}

const differingScans = ([first, ...others]: readonly Totals[]): number[] =>
  [...first.scans.keys()].filter((at) =>
    others.some(({ filters }) => keyOfAll(filters[at]) !== keyOfAll(first.filters[at])),
  );

function mergeable(all: readonly Totals[]): Totals[][] {
  const sources: TableSource[] = [...new Set(all.flatMap(({ scans }) => scans.map(({ source }) => source)))];
  const originals = (group: readonly Totals[]): Totals[] =>
    all.filter(({ plan }) => group.some((one) => one.plan === plan));
  return groupBy(all, ({ scans }) => scans.map(({ source }) => sources.indexOf(source)).join())
    .flatMap((group) => groupBy(aligned(group), ({ conditions }) => keyOfAll(conditions)))
    .flatMap((group) => {
      // One table in memory is filtered so fast that a pass for each filter costs less than a test for each aggregate.
      const { scans } = group[0];
      const sharesWork = scans.length > 1 || scans[0].source.kind === 'stream';
      if (sharesWork && differingScans(group).length <= 1) return [group];
      return groupBy(group, ({ filters }) => filters.map(keyOfAll).join(';'));
    })
    .map((group) => aligned(originals(group)));
}

function merge(group: readonly Totals[]): LogicalPlan {
  const [first] = group;
  const [differing] = differingScans(group);
  const allScans = group.map(({ scans }) => scans);
  const isCommon = (expr: Expr): boolean =>
    group.every(({ filters }) => filters[differing].some((other) => exprKey(other) === exprKey(expr)));
  const owns = group.map(({ filters }) =>
    differing === undefined ? [] : filters[differing].filter((expr) => !isCommon(expr)),
  );
  const leaves = first.scans.map((scan, index) => {
    const columns = allScans
      .flatMap((scans) => scans[index].columns)
      .filter((column, at, known) => known.findIndex(({ position }) => position === column.position) === at);
    if (index !== differing) return filtered({ ...scan, columns }, first.filters[index]);
    const any = simplify(disjunction(withoutRepeats(owns.map(conjunction))));
    return filtered({ ...scan, columns }, [...first.filters[index].filter(isCommon), ...conjunctsOf(any)]);
  });
  const aggregates = group.flatMap(({ plan, scans }, index) =>
    (mapExpressions(plan, renaming(scans, allScans)) as Aggregate).aggregates.map(
      ({ field, expr }): Named<AggregateExpr> => {
        const tests = [...owns[index], ...(expr.filter ? [expr.filter] : [])];
        return { field, expr: tests.length > 0 ? { ...expr, filter: conjunction(tests) } : expr };
      },
    ),
  );
  const input = leaves.reduce((left, right) => joined('inner', left, right, []));
  return { kind: 'aggregate', input: filtered(input, first.conditions), keys: [], aggregates };
}
