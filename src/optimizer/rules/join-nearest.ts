import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, conjunction, conjunctsOf, isVolatile, literal, TRUE } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan, Sort } from '../../plan/plan.js';
import { columnIdsOf, expressionsOf, fieldsOf } from '../../plan/plan-tree.js';
import { asBound, risesWith } from '../../plan/properties/bounds.js';
import { definitionsOf } from '../../plan/properties/definitions.js';
import { readsOnly } from '../../plan/properties/equalities.js';
import { outerReferencesOf } from '../../plan/properties/outer-references.js';
import { isPure } from '../expressions/junctions.js';
import { extended, filtered, isNull, named, not, passed, refTo } from '../nodes.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

/**
 *     Left join lateral                             Nearest join: q.k = t.k AND q.at <= t.at; by q.at DESC
 *       Scan t                                =>      Scan t
 *       Limit 1, of Sort: q.at DESC                   Scan q
 *         Filter: q.k = t.k AND q.at <= t.at
 *           Scan q
 *
 * An as-of join is built in the form on the left, and a scalar subquery has it too. The first sort key must be bounded
 * on the side where the order starts, so that the row can be searched for. Projections move above the join.
 */
export const joinNearest: OptimizerRule = {
  name: 'join_nearest',
  needs: ['sort'],
  adds: ['filter', 'project'],
  rewrite: (root, context) =>
    rewriteUp(root, (plan) => (plan.kind === 'join' && plan.lateral && nearest(plan, context)) || plan),
};

function nearest(join: Join, context: RuleContext): LogicalPlan | undefined {
  const { type, left, condition } = join;
  const pads = (type === 'left' || type === 'single') && conjunctsOf(condition).length === 0;
  if (!pads && type !== 'inner') return undefined;

  // What the steps above the filter compute is restated, step by step, over the columns below them.
  let outputs: Expr[] = fieldsOf(join.right).map(columnRef);
  let keys: Sort['keys'] | undefined;
  let isLimited = false;
  let plan = join.right;
  for (; plan.kind === 'project' || plan.kind === 'limit' || plan.kind === 'sort'; plan = plan.input) {
    if (expressionsOf(plan).some(isVolatile)) return undefined;
    if (plan.kind === 'project') {
      const definitions: ReadonlyMap<ColumnId, Expr> = definitionsOf(plan);
      outputs = outputs.map((expr) => substitute(expr, definitions));
      keys = keys?.map((key) => ({ ...key, expr: substitute(key.expr, definitions) }));
      continue;
    }
    const { fetch } = plan;
    if (keys || (plan.kind === 'limit' && plan.skip) || (fetch && (fetch.kind !== 'literal' || fetch.value !== 1)))
      return undefined;
    isLimited ||= fetch !== undefined;
    if (plan.kind === 'sort') keys = plan.keys;
  }
  if (!isLimited || !keys?.length || plan.kind !== 'filter') return undefined;
  const tests: Expr[] = [];
  for (; plan.kind === 'filter'; plan = plan.input) tests.unshift(...conjunctsOf(plan.predicate));

  const own = columnIdsOf(plan);
  const [first, ...others] = keys;
  const isBounded = tests.some((test) => {
    const bound = asBound(test, own);
    return bound && bound.isUpper !== first.ascending && risesWith(bound.own, first.expr);
  });
  if (!isBounded || tests.some(isVolatile) || !others.every(({ expr }) => isPure(expr) && readsOnly(expr, own)))
    return undefined;
  if ([...outerReferencesOf(plan).keys()].some((id) => columnIdsOf(left).has(id))) return undefined;

  // The bound lets no NULL through, so a column that it reads tells whether there was a row.
  const marks = first.expr.kind === 'column' ? [] : [named(context.newId(), 'found', TRUE)];
  const found = not(isNull(marks.length > 0 ? refTo(marks[0]) : first.expr));
  const right = extended(plan, marks);
  const joined: Join = { kind: 'join', type: 'nearest', left, right, condition: conjunction(tests), order: keys };
  const columns = fieldsOf(join.right).map((field, index) => {
    const result = outputs[index];
    const expr: Expr =
      !pads || (result.kind === 'column' && own.has(result.id))
        ? result
        : { kind: 'case', type: field.type, branches: [{ when: found, result }], otherwise: literal(null, field.type) };
    return { field: pads ? { ...field, nullable: true } : field, expr };
  });
  const input = filtered(joined, pads ? [] : [found]);
  return filtered(
    { kind: 'project', input, columns: [...fieldsOf(left).map(passed), ...columns] },
    conjunctsOf(condition),
  );
}
