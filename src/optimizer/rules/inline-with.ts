import { columnRef } from '../../plan/expr-tree.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { inputsOf, mapInputs } from '../../plan/plan-tree.js';
import type { OptimizerRule } from '../rule.js';
import { expand, isCheapToRepeat } from '../sharing.js';

/**
 *     With t                      Filter
 *       Aggregate          =>       Aggregate
 *       Filter
 *         Reference t
 *
 * A definition that is read once, or that only filters a table, takes its readers' places, where their filters and
 * joins can reach it. One that a recursion reads in every round stays, so that it is computed once.
 */
export const inlineWith: OptimizerRule = {
  name: 'inline_with',
  needs: ['with'],
  rewrite(root, context) {
    const reads = countReads(root);
    const inlined = new Map<number, LogicalPlan>();
    const visit = (plan: LogicalPlan): LogicalPlan => {
      if (plan.kind === 'reference') {
        const definition = inlined.get(plan.id);
        if (!definition) return plan;
        if (reads.get(plan.id) !== 1) return expand(plan, definition, context);
        const columns = plan.columns.map(({ field, source }) => ({ field, expr: columnRef({ ...field, id: source }) }));
        return { kind: 'project', input: definition, columns };
      }
      if (plan.kind !== 'with') return mapInputs(plan, visit);
      if (!reads.has(plan.id)) return visit(plan.input);
      const definition = visit(plan.definition);
      if (reads.get(plan.id) !== 1 && !isCheapToRepeat(definition)) {
        return { ...plan, definition, input: visit(plan.input) };
      }
      inlined.set(plan.id, definition);
      return visit(plan.input);
    };
    return visit(root);
  },
};

function countReads(root: LogicalPlan): ReadonlyMap<number, number> {
  const reads = new Map<number, number>();
  const depths = new Map<number, number>();
  const visit = (plan: LogicalPlan, recursions: number): void => {
    if (plan.kind === 'reference') {
      reads.set(plan.id, (reads.get(plan.id) ?? 0) + (depths.get(plan.id) === recursions ? 1 : Infinity));
    } else if (plan.kind === 'with') {
      depths.set(plan.id, recursions);
      visit(plan.input, recursions);
      if (reads.has(plan.id)) visit(plan.definition, recursions);
    } else {
      for (const input of inputsOf(plan)) {
        visit(input, recursions + Number(plan.kind === 'recursive' && input === plan.step.plan));
      }
    }
  };
  visit(root, 0);
  return reads;
}
