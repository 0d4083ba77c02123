import type { LogicalPlan } from '../../plan/plan.js';
import { inputsOf, mapInputs } from '../../plan/plan-tree.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';
import { expand, isRepeatable } from '../sharing.js';
import { pushFilters } from './push-filters.js';

const MOST_READERS = 3;
const LEAST_GROWTH = 2;

/**
 *     With pairs = t joined to t         Semi join
 *       Semi join                  =>      ...
 *         ...                              t joined to t
 *         Reference pairs
 *
 * A common table whose joins give far more rows than they read costs more to keep than to compute again, and in its
 * readers' places their joins can thin its scans. It must give the same rows each time.
 */
export const inlineExpanding: OptimizerRule = {
  name: 'inline_expanding',
  needs: ['with'],
  rewrite(root, context) {
    const inlined = rewriteUp(root, (plan) => {
      if (plan.kind !== 'with' || countReaders(plan.input, plan.id) > MOST_READERS) return plan;
      const { id, definition } = plan;
      const scanned = scannedRows(definition);
      if (scanned === Infinity || !isRepeatable(definition) || estimateRows(definition) < LEAST_GROWTH * scanned)
        return plan;
      const replace = (node: LogicalPlan): LogicalPlan =>
        node.kind === 'reference' && node.id === id ? expand(node, definition, context) : mapInputs(node, replace);
      return replace(plan.input);
    });
    return inlined === root ? root : pushFilters.rewrite(inlined, context);
  },
};

/** A reader in a recursion counts without end. */
function countReaders(plan: LogicalPlan, id: number): number {
  const count = inputsOf(plan).reduce((sum, input) => sum + countReaders(input, id), 0);
  if (plan.kind === 'reference') return Number(plan.id === id);
  return plan.kind === 'recursive' && count > 0 ? Infinity : count;
}

/** Without end, unless the plan only joins tables that can be read again. Files with footers can. */
function scannedRows(plan: LogicalPlan): number {
  if (plan.kind === 'scan')
    return plan.source.kind !== 'stream' || plan.source.facts?.(0) ? estimateRows(plan) : Infinity;
  if (plan.kind !== 'join' && plan.kind !== 'filter' && plan.kind !== 'project') return Infinity;
  return inputsOf(plan).reduce((sum, input) => sum + scannedRows(input), 0);
}
