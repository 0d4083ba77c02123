import type { Expr } from '../../plan/expr.js';
import { conjunction, conjunctsOf, mapOperands, TRUE } from '../../plan/expr-tree.js';
import type { Filter, Join, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf, inputsOf, mapExpressions, mapInputs } from '../../plan/plan-tree.js';
import { canFail } from '../../plan/properties/fallibility.js';
import { freeColumnsOf } from '../../plan/properties/outer-references.js';
import { subqueriesIn, subqueriesOf } from '../../plan/properties/subqueries.js';
import { copyPlan } from '../copy-plan.js';
import { extended, filtered, joined, nullFor } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { share } from '../sharing.js';
import { Attachment } from '../subqueries/attachment.js';
import { limitByRowNumber, valuesAsUnion } from '../subqueries/restate.js';

/**
 *     Filter: x > (SELECT ...)            Filter: x > value
 *       Scan t                      =>      Single join lateral
 *                                             Scan t
 *                                             ...
 *
 * A scalar subquery becomes a single join, EXISTS and ANY become mark joins. The joins are lateral where the subquery
 * reads the row, which `decorrelate` then removes.
 */
export const subqueriesToJoins: OptimizerRule = {
  name: 'subqueries_to_joins',
  needs: ['subquery'],
  adds: ['join', 'filter', 'project', 'limit', 'with'],
  rewrite: replaceAll,
};

const hasSubquery = (expr: Expr): boolean => subqueriesIn(expr).length > 0;

function replaceAll(root: LogicalPlan, context: RuleContext): LogicalPlan {
  return rewriteUp(root, (plan) => replaceIn(plan, context));
}

const attachTo = (input: LogicalPlan, context: RuleContext): Attachment =>
  new Attachment(input, context, (plan) => replaceAll(plan, context));

function replaceIn(plan: LogicalPlan, context: RuleContext): LogicalPlan {
  if (subqueriesOf(plan).length === 0) return plan;
  switch (plan.kind) {
    case 'filter':
      return replaceInFilter(plan, context);
    case 'join':
      return replaceInJoin(plan, context);
    case 'values':
      return replaceAll(valuesAsUnion(plan, context), context);
    case 'limit':
      return replaceAll(limitByRowNumber(plan, context), context);
    default: {
      const attachment = attachTo(inputsOf(plan)[0], context);
      const replaced = mapExpressions(plan, (expr) => attachment.replace(expr));
      return attachment.enclose(mapInputs(replaced, () => attachment.plan));
    }
  }
}

/** The plain conjuncts go first, so that a subquery is evaluated only for the rows that pass them. */
function replaceInFilter({ input, predicate }: Filter, context: RuleContext): LogicalPlan {
  const conjuncts = conjunctsOf(predicate);
  const first = conjuncts.findIndex(hasSubquery);
  const goesFirst = (conjunct: Expr, index: number): boolean => index < first || !canFail(conjunct);
  const attachment = attachTo(filtered(input, conjuncts.filter(goesFirst)), context);
  const rest = conjuncts
    .filter((conjunct, index) => !goesFirst(conjunct, index))
    .flatMap((conjunct) => conjunctsOf(attachment.replace(conjunct, true)));
  return attachment.enclose(filtered(attachment.plan, rest));
}

function replaceInJoin(join: Join, context: RuleContext): LogicalPlan {
  if (join.type === 'inner')
    return replaceInFilter({ kind: 'filter', input: { ...join, condition: TRUE }, predicate: join.condition }, context);

  const reads = (expr: Expr, side: LogicalPlan): boolean =>
    [...freeColumnsOf(expr).keys()].some((id) => columnIdsOf(side).has(id));
  const subqueries = subqueriesOf(join);
  if (subqueries.some((subquery) => reads(subquery, join.left) && reads(subquery, join.right))) {
    if (join.type === 'full') return splitFullJoin(join, context);
    const right = replaceInFilter({ kind: 'filter', input: join.right, predicate: join.condition }, context);
    return { ...join, right, condition: TRUE, lateral: true };
  }

  const [left, right] = [attachTo(join.left, context), attachTo(join.right, context)];
  const replace = (expr: Expr): Expr => {
    if (expr.kind !== 'subquery') return mapOperands(expr, replace);
    return (reads(expr, join.left) ? left : right).replace(expr);
  };
  const condition = conjunction(conjunctsOf(join.condition).map(replace));
  return { ...join, left: left.enclose(left.plan), right: right.enclose(right.plan), condition };
}

/** A full join is a left join, and the right rows that match nothing. Each of the two can be lateral. */
function splitFullJoin(join: Join, context: RuleContext): LogicalPlan {
  const [left, right] = [share(join.left, 'left', context), share(join.right, 'right', context)];
  const fields = fieldsOf(join);
  const matched = replaceInJoin({ ...join, type: 'left', left: left.plan, right: right.plan }, context);
  const unmatched = replaceInJoin(joined('anti', right.plan, left.plan, [join.condition]), context);
  const branches = [matched, extended(unmatched, fieldsOf(join.left).map(nullFor))].map((branch) => {
    const { plan, renamed } = copyPlan(branch, context);
    return { plan, columns: fields.map(({ id }) => renamed.get(id) ?? id) };
  });
  return left.enclose(right.enclose({ kind: 'union', fields, branches }));
}
