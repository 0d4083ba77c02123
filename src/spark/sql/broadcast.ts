// Spark takes a join to be as large as the product of its inputs. So it never broadcasts one, and shuffles or even
// broadcasts the large side instead. A hint mends that, but a broadcast that is too large fails the query.

import type { Join, LogicalPlan } from '../../plan/plan.js';
import { inputsOf, perNode } from '../../plan/plan-tree.js';
import { sharedPlanOf } from '../../plan/properties/definitions.js';
import { splitCondition } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { outerReferencesOf } from '../../plan/properties/outer-references.js';

const MOST_EXPECTED_ROWS = 250_000;
/** What a side may come to if all its filters turn out to keep every row. */
const MOST_UNFILTERED_ROWS = 2_000_000;
const BROADCAST_TYPES: ReadonlySet<Join['type']> = new Set(['inner', 'left', 'semi', 'anti']);

export const holdsJoin: (plan: LogicalPlan) => boolean = perNode(
  (plan) => plan.kind === 'join' || plan.kind === 'reference' || inputsOf(plan).some(holdsJoin),
);

const hasKeys = (join: Join): boolean => splitCondition(join).keys.length > 0;

/** The rows that a plan would give if nothing were filtered out, or Infinity if a step may multiply them. */
const unfilteredRows: (plan: LogicalPlan) => number = perNode((plan) => {
  const inputs = inputsOf(plan).map(unfilteredRows);
  switch (plan.kind) {
    case 'scan':
      return plan.source.kind === 'stream' ? (plan.source.estimatedRows ?? Infinity) : estimateRows(plan);
    case 'values':
      return plan.rows.length;
    case 'reference': {
      const shared = sharedPlanOf(plan);
      return shared ? unfilteredRows(shared) : Infinity;
    }
    case 'join':
      if (plan.type !== 'inner' && plan.type !== 'left' && plan.type !== 'full') return inputs[0];
      return hasKeys(plan) && estimateRows(plan) <= Math.max(...inputs) ? Math.max(...inputs) : Infinity;
    case 'aggregate':
      return plan.keys.length === 0 ? 1 : inputs[0];
    case 'unnest':
    case 'recursive':
      return Infinity;
    default:
      return inputs.reduce((sum, rows) => sum + rows, 0);
  }
});

/** Whether Spark should be told to broadcast a join's right side. */
export function needsBroadcastHint(join: Join): boolean {
  const { left, right } = join;
  return (
    BROADCAST_TYPES.has(join.type) &&
    holdsJoin(right) &&
    hasKeys(join) &&
    outerReferencesOf(right).size === 0 &&
    estimateRows(right) <= Math.min(MOST_EXPECTED_ROWS, estimateRows(left)) &&
    unfilteredRows(right) <= MOST_UNFILTERED_ROWS
  );
}
