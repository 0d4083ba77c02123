import { BUILT_IN } from '../../functions/registry.js';
import type { AggregateExpr, ColumnId, Expr } from '../../plan/expr.js';
import { columnsOf, comparison, conjunction, conjunctsOf, literal, TRUE } from '../../plan/expr-tree.js';
import type { Filter, Join, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf, mapInputs } from '../../plan/plan-tree.js';
import { fail } from '../../runtime/errors.js';
import { BOOLEAN, INT64, type SqlType } from '../../types/sql-type.js';
import { copyPlan } from '../copy-plan.js';
import { isPure } from '../expressions/junctions.js';
import { filtered, joined, named, passed, refTo } from '../nodes.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { share } from '../sharing.js';

/**
 *     Filter: d.month = v                  Single join, with s
 *       Single join                          Inner join
 *         Inner join                 =>        Scan facts
 *           Scan facts                         Inner join: n > 1, or else d.month = m
 *           Scan d                               Scan d
 *         s                                      Aggregate: count(*) AS n, min(v) AS m, of s
 *
 * A comparison with a scalar subquery filters its own table. The single join stays where it was, to fail for a second
 * row. In that case the filter passes everything, so just the same rows reach the join and make it fail.
 */
export const sinkScalarFilters: OptimizerRule = {
  name: 'sink_scalar_filters',
  needs: ['subquery'],
  rewrite: (root, context) =>
    rewriteUp(root, (plan) => {
      if (plan.kind !== 'filter' || plan.input.kind !== 'join' || plan.input.type !== 'single') return plan;
      return (conjunctsOf(plan.input.condition).length === 0 && sink(plan, plan.input, context)) || plan;
    }),
};

function aggregateOf(name: string, args: readonly Expr[], type: SqlType): AggregateExpr {
  const fn = BUILT_IN.find('aggregate', name) ?? fail('INTERNAL', `${name} is not registered`);
  return { fn, args, type, distinct: false, ignoreNulls: false, orderBy: [] };
}

/** The nodes from `plan` down to the last that has all the columns, as far as a filter on them could be pushed. */
function pathTo(plan: LogicalPlan, columns: readonly ColumnId[]): LogicalPlan[] {
  let inputs: LogicalPlan[] = [];
  if (plan.kind === 'filter' || plan.kind === 'with') inputs = [plan.input];
  else if (plan.kind === 'join' && plan.type !== 'full')
    inputs = plan.type === 'inner' ? [plan.left, plan.right] : [plan.left];
  const next = inputs.find((input) => columns.every((id) => columnIdsOf(input).has(id)));
  const rest = next ? pathTo(next, columns) : [];
  return plan.kind === 'filter' && rest.length < 2 ? [plan] : [plan, ...rest];
}

function sink({ predicate }: Filter, join: Join, context: RuleContext): LogicalPlan | undefined {
  const given = columnIdsOf(join.right);
  const pathOf = (conjunct: Expr): LogicalPlan[] => {
    const own = [...columnsOf(conjunct)].filter((id) => !given.has(id));
    const path = isPure(conjunct) && own.length > 0 ? pathTo(join.left, own) : [];
    return path.slice(0, -1).some((node) => node.kind === 'join' && node.type === 'inner') ? path : [];
  };
  const conjuncts = conjunctsOf(predicate);
  const path = conjuncts.map(pathOf).find(({ length }) => length > 0);
  if (!path) return undefined;
  const moved = conjuncts.filter((conjunct) => pathOf(conjunct).at(-1) === path.at(-1));
  const test = conjunction(moved);

  const shared = share(join.right, 'subquery', context);
  const copy = copyPlan(shared.plan, context);
  const rows = named(context.newId(), 'rows', aggregateOf('count', [], INT64));
  const read = fieldsOf(join.right).filter(({ id }) => columnsOf(test).has(id));
  const values = read.map(({ id, name, type }) =>
    named(context.newId(), name, aggregateOf('min', [copy.columns.get(id) as Expr], type)),
  );
  const guarded: Expr = {
    kind: 'case',
    type: BOOLEAN,
    branches: [{ when: comparison('>', refTo(rows), literal(1, INT64)), result: TRUE }],
    otherwise: substitute(test, new Map(read.map(({ id }, index) => [id, refTo(values[index])]))),
  };
  const summary: LogicalPlan = { kind: 'aggregate', input: copy.plan, keys: [], aggregates: [rows, ...values] };
  // The projection makes the filtered table one relation to the join order, which then knows how small it is.
  const table = path[path.length - 1];
  const narrowed: LogicalPlan = {
    kind: 'project',
    input: joined('inner', table, summary, [guarded]),
    columns: fieldsOf(table).map(passed),
  };
  const left = path
    .slice(0, -1)
    .reduceRight<LogicalPlan>(
      (below, node, depth) => mapInputs(node, (input) => (input === path[depth + 1] ? below : input)),
      narrowed,
    );
  const rest = conjuncts.filter((conjunct) => !moved.includes(conjunct));
  return shared.enclose(filtered({ ...join, left, right: shared.plan }, rest));
}
