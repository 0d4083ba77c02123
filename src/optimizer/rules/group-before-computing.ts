import type { ColumnId } from '../../plan/expr.js';
import { columnRef, columnsOf } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { linkReferences, originOf } from '../../plan/properties/definitions.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { isPure } from '../expressions/junctions.js';
import { named, passed, refTo } from '../nodes.js';
import { sortBehind } from '../ordering.js';
import { decompose, mergeOf } from '../partial-aggregates.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

const LEAST_ROWS_PER_VALUE = 3;
/** The groups of a smaller dictionary's entries are remembered as the rows go by. */
const LEAST_ENTRIES = 16384;

/**
 *     Aggregate: count(*); by lower(url)      =>      Aggregate: sum(count); by lower(url)
 *                                                       Aggregate: count(*); by url
 *
 * A table in memory has a number for each distinct text, so the lower aggregate reads no text at all. The keys are then
 * computed, hashed and compared once for each text, and not for each row.
 */
export const groupBeforeComputing: OptimizerRule = {
  name: 'group_before_computing',
  needs: ['aggregate'],
  rewrite(root, context) {
    if (!context.trustFacts || context.isFrugal) return undefined;
    linkReferences(root);
    return rewriteUp(root, (plan) => (plan.kind === 'aggregate' && groupFirst(plan, context)) || plan);
  },
};

function hasManyRepeatedTexts(input: LogicalPlan, id: ColumnId): boolean {
  const origin = originOf(input, id);
  if (origin?.scan.source.kind !== 'memory') return false;
  const table = origin.scan.source.current();
  const { dictionarySize = 0, plainBytes, distinctCount } = table.facts(origin.position);
  const most = estimateRows(input) / LEAST_ROWS_PER_VALUE;
  if (!plainBytes) return dictionarySize >= LEAST_ENTRIES && dictionarySize <= most;
  if (distinctCount > most || most < table.rowCount / 8) return false;
  return (table.valueNumbers?.(origin.position)?.firstRows.length ?? Infinity) <= most;
}

function groupFirst(plan: Aggregate, context: RuleContext): LogicalPlan | undefined {
  const [id, ...others] = new Set(plan.keys.flatMap(({ expr }) => [...columnsOf(expr)]));
  const field = fieldsOf(plan.input).find((each) => each.id === id);
  if (field?.type.kind !== 'string' || others.length > 0 || sortBehind(plan.input)) return undefined;
  if (!plan.keys.every(({ expr }) => expr.kind !== 'column' && isPure(expr))) return undefined;
  const parts = decompose(plan.aggregates, context);
  if (!parts || !hasManyRepeatedTexts(plan.input, id)) return undefined;

  const text = named(context.newId(), field.name, columnRef(field));
  const input: Aggregate = { kind: 'aggregate', input: plan.input, keys: [text], aggregates: parts.partials };
  const keys = plan.keys.map((key) => ({ ...key, expr: substitute(key.expr, new Map([[id, refTo(text)]])) }));
  const aggregates = parts.partials.map((partial) => mergeOf(partial, context));
  return {
    kind: 'project',
    input: { kind: 'aggregate', input, keys, aggregates },
    columns: [...keys.map((key) => passed(key.field)), ...parts.finish(aggregates.map(refTo))],
  };
}
