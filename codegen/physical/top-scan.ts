import type { Expr } from '../../src/plan/expr.js';
import { conjunction, conjunctsOf, isVolatile } from '../../src/plan/expr-tree.js';
import type { Project } from '../../src/plan/plan.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import type { PhysicalSort } from './plan.js';
import { needsOf } from './planner.js';

/**
 * A top-k straight over a scan soon has a bound that few rows beat. So the scan's costly filters wait for that test, and
 * the scan is told which way the first key runs, so that it can start at the end where the best rows are.
 * Keys that are plain columns cannot fail on rows that the filters would have removed.
 */
export function planTopScan(sort: PhysicalSort): PhysicalSort {
  const { node, input } = sort;
  const project = input.kind === 'project' ? input : undefined;
  const scan = project?.input ?? input;
  const passesOn = ({ field, expr }: Project['columns'][number]): boolean =>
    expr.kind === 'column' && expr.id === field.id;
  if (!node.fetch || scan.kind !== 'scan' || project?.node.columns.every(passesOn) === false) return sort;
  const [first] = node.keys;
  if (first?.expr.kind !== 'column' || !node.keys.every(({ expr }) => expr.kind === 'column')) return sort;

  const conjuncts = scan.filter ? conjunctsOf(scan.filter.predicate) : [];
  const isCostly = (conjunct: Expr): boolean =>
    conjunct.kind === 'call' && conjunct.args.some(({ type }) => type.kind === 'string');
  // Behind a filter that may fail, the order of the filters is the query's to say.
  const late = conjuncts.some((conjunct) => canFail(conjunct) || isVolatile(conjunct))
    ? []
    : conjuncts.filter(isCostly);
  const early = conjuncts.filter((conjunct) => !late.includes(conjunct));
  const filter = scan.filter && early.length > 0 ? { ...scan.filter, predicate: conjunction(early) } : undefined;
  const bestFirst = { id: first.expr.id, ascending: first.ascending };
  return { ...sort, lateFilters: late, input: { ...scan, filter, needs: needsOf(late, scan.needs), bestFirst } };
}
