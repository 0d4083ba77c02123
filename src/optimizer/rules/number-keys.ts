import { BUILT_IN } from '../../functions/registry.js';
import type { AggregateExpr, Expr } from '../../plan/expr.js';
import type { Aggregate, LogicalPlan, Named } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf, inputsOf } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { fail } from '../../runtime/errors.js';
import { named, passed, ranking, refTo } from '../nodes.js';
import { orderMattersIn, sortBehind } from '../ordering.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

const LEAST_ROWS = 20_000;
/** Sorting a row by its text costs about as much as grouping this many by theirs, at the least. */
const LEAST_MATCHES_PER_ROW = 12;

/**
 *     Aggregate: sum(s.x); by c.city, c.name         Aggregate: sum(s.x), min(c.city), min(c.name); by number
 *       Inner join                             =>      Inner join
 *         Scan s                                         Scan s
 *         Scan c                                         Window: dense_rank() AS number; order by c.city, c.name
 *
 * Text from a file has no codes, so each joined row would hash and compare it. Rows have the same rank just if they
 * have the same text, NULL included, so the groups stay the same. The rank passes no join that pads its side: a padded
 * row would not have the rank of a row of NULLs.
 */
export const numberKeys: OptimizerRule = {
  name: 'number_keys',
  needs: ['aggregate'],
  adds: ['window'],
  rewrite(root, context) {
    linkReferences(root);
    return rewriteUp(root, (plan) => (plan.kind === 'aggregate' ? withNumbers(plan, context) : plan));
  },
};

const readsFiles = (plan: LogicalPlan): boolean =>
  plan.kind === 'scan' ? plan.source.kind === 'stream' : inputsOf(plan).some(readsFiles);

/** What a grouping or a test for presence leaves is often overestimated by far, and the sort would then be wasted. */
function hasFairEstimate(plan: LogicalPlan): boolean {
  if (plan.kind === 'aggregate' || (plan.kind === 'join' && plan.type !== 'inner' && plan.type !== 'left'))
    return false;
  return inputsOf(plan).every(hasFairEstimate);
}

function withNumbers(plan: Aggregate, context: RuleContext): LogicalPlan {
  const texts = plan.keys.filter(({ expr }) => expr.kind === 'column' && expr.type.kind === 'string');
  if (texts.length === 0 || !readsFiles(plan.input) || estimateRows(plan.input) < LEAST_ROWS) return plan;
  if (!hasFairEstimate(plan.input) || sortBehind(plan.input) || orderMattersIn(plan, plan.input, false)) return plan;
  const mostRows = estimateRows(plan.input) / LEAST_MATCHES_PER_ROW;
  const replaced: Named<Expr>[] = [];
  const numbers: Named<Expr>[] = [];

  const numbered = (side: LogicalPlan): LogicalPlan => {
    const own = texts.filter(({ expr }) => expr.kind === 'column' && columnIdsOf(side).has(expr.id));
    if (own.length === 0 || !readsFiles(side)) return side;
    const rank = named(context.newId(), 'number', ranking('dense_rank'));
    replaced.push(...own);
    numbers.push(named(context.newId(), 'number', refTo(rank)));
    const orderBy = own.map(({ expr }) => ({ expr, ascending: true, nullsFirst: false }));
    return { kind: 'window', input: side, partitionBy: [], orderBy, functions: [rank] };
  };
  const visit = (node: LogicalPlan): LogicalPlan => {
    if (node.kind === 'filter') return { ...node, input: visit(node.input) };
    if (node.kind !== 'join') return node;
    const left = visit(node.left);
    if (node.type !== 'inner') return { ...node, left };
    return { ...node, left, right: estimateRows(node.right) <= mostRows ? numbered(node.right) : visit(node.right) };
  };

  const input = visit(plan.input);
  if (numbers.length === 0) return plan;
  const keys = [...plan.keys.filter((key) => !replaced.includes(key)), ...numbers];
  const aggregates = [...plan.aggregates, ...replaced.map(({ field, expr }) => ({ field, expr: onlyValueOf(expr) }))];
  return { kind: 'project', input: { ...plan, input, keys, aggregates }, columns: fieldsOf(plan).map(passed) };
}

/** The least of values that are all the same, which need not be compared. */
function onlyValueOf(text: Expr): AggregateExpr {
  const min = BUILT_IN.find('aggregate', 'min') ?? fail('INTERNAL', 'min is not registered');
  const fn = { ...min, extreme: 'any' as const };
  return { fn, type: text.type, args: [text], distinct: false, ignoreNulls: false, orderBy: [] };
}
