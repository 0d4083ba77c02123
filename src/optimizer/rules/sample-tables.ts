import type { LogicalPlan } from '../../plan/plan.js';
import { inputsOf } from '../../plan/plan-tree.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/** With no table as large as this, no plan is bad enough to pay for a sample. */
const LEAST_TABLE_ROWS = 2000;

const readsMuch = (plan: LogicalPlan): boolean =>
  plan.kind === 'scan' ? estimateRows({ ...plan }) >= LEAST_TABLE_ROWS : inputsOf(plan).some(readsMuch);

/**
 *     Scan t      =>      Scan t, with a sample
 *
 * Estimates then try a filter on some of the table's rows, or on all of a small one. No row of the result changes.
 */
export const sampleTables: OptimizerRule = {
  name: 'sample_tables',
  needs: ['filter', 'join'],
  rewrite(root, { sample }) {
    if (!sample || !readsMuch(root)) return undefined;
    return rewriteUp(root, (plan) =>
      plan.kind === 'scan' && plan.source.kind === 'memory' ? { ...plan, sample: sample(plan.source) } : plan,
    );
  },
};
