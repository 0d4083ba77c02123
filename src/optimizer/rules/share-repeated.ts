import { BUILT_IN } from '../../functions/registry.js';
import { dataKey, exprKey } from '../../plan/expr-tree.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { expressionsOf, fieldsOf, inputsOf, mapInputs, perNode } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import { copyPlan } from '../copy-plan.js';
import { isPure } from '../expressions/junctions.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

/**
 *     Inner join                          With t = Aggregate: sum(x); by k
 *       Aggregate: sum(x); by k     =>      Inner join
 *       Aggregate: max(sum)                   Reference t
 *         Aggregate: sum(x); by k             Aggregate: max(sum), of t
 *
 * A grouping that a query spells out twice is computed once. It is then computed even if no reader is reached, so
 * nothing in it may fail, and two volatile ones would have differed.
 */
export const shareRepeated: OptimizerRule = {
  name: 'share_repeated',
  needs: ['aggregate'],
  adds: ['with'],
  rewrite(root, context) {
    const groupings = groupingsIn(root);
    const candidates = groupings.filter(
      (plan) => groupings.some((other) => other !== plan && outlineOf(other) === outlineOf(plan)) && isShareable(plan),
    );
    if (candidates.length < 2) return undefined;
    const sources: TableSource[] = [];
    const shapes = new Map(candidates.map((plan) => [plan, shapeOf(plan, sources, context)]));
    const isRepeated = (plan: LogicalPlan): boolean =>
      shapes.has(plan) && candidates.some((other) => other !== plan && shapes.get(other) === shapes.get(plan));
    const shared = new Map<string | undefined, { readonly id: number; readonly definition: LogicalPlan }>();
    const visit = (plan: LogicalPlan): LogicalPlan => {
      if (!isRepeated(plan)) return mapInputs(plan, visit);
      const table = shared.get(shapes.get(plan)) ?? { id: context.newId(), definition: copyPlan(plan, context).plan };
      shared.set(shapes.get(plan), table);
      const given = fieldsOf(table.definition);
      const columns = fieldsOf(plan).map((field, index) => ({ field, source: given[index].id }));
      return { kind: 'reference', id: table.id, name: 'repeated', columns };
    };
    const body = visit(root);
    return [...shared.values()].reduce<LogicalPlan>(
      (input, table) => ({ kind: 'with', name: 'repeated', ...table, input }),
      body,
    );
  },
};

function isShareable(plan: LogicalPlan): boolean {
  if (!['scan', 'filter', 'project', 'join', 'aggregate', 'union'].includes(plan.kind)) return false;
  if (plan.kind === 'join' && (plan.type === 'single' || plan.type === 'nearest')) return false;
  if (
    plan.kind === 'aggregate' &&
    plan.aggregates.some(({ expr: { fn } }) => fn.ordered || BUILT_IN.find('aggregate', fn.name) !== fn)
  )
    return false;
  return expressionsOf(plan).every(isPure) && inputsOf(plan).every(isShareable);
}

function groupingsIn(plan: LogicalPlan): LogicalPlan[] {
  const below = inputsOf(plan).flatMap(groupingsIn);
  return plan.kind === 'aggregate' && plan.keys.length > 0 ? [plan, ...below] : below;
}

/** Tells most different plans apart, at far less cost than their shapes. */
const outlineOf: (plan: LogicalPlan) => string = perNode((plan) =>
  plan.kind === 'scan' ? plan.source.name : `${plan.kind}(${inputsOf(plan).map(outlineOf)})`,
);

/** Text that is the same just for plans that differ in nothing but their columns' ids and names. */
function shapeOf(original: LogicalPlan, sources: TableSource[], context: RuleContext): string {
  let lastId = 0;
  const describe = (plan: LogicalPlan): unknown => [
    plan.kind,
    fieldsOf(plan).map(({ id }) => id),
    expressionsOf(plan).map(exprKey),
    detailsOf(plan, sources),
    inputsOf(plan).map(describe),
  ];
  return JSON.stringify(describe(copyPlan(original, { ...context, newId: () => ++lastId }).plan));
}

/** What tells nodes of one kind apart, besides their expressions and inputs. */
function detailsOf(plan: LogicalPlan, sources: TableSource[]): unknown {
  switch (plan.kind) {
    case 'scan':
      if (!sources.includes(plan.source)) sources.push(plan.source);
      return [sources.indexOf(plan.source), plan.columns.map(({ position }) => position), plan.limit];
    case 'join':
      return plan.type;
    case 'union':
      return plan.branches.map(({ columns }) => columns);
    case 'aggregate':
      return plan.aggregates.map(({ expr: { fn, args, distinct, ignoreNulls, filter, detail } }) => [
        fn.name,
        args.length,
        [distinct, ignoreNulls, filter !== undefined],
        dataKey(detail),
      ]);
    default:
      return undefined;
  }
}
