import type { Expr } from '../../plan/expr.js';
import { columnRef, conjunctsOf, FALSE } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan, Union } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { emptyLike, extended, isEmpty, nullFor } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Inner join
 *       Scan a              =>      Empty
 *       Filter: false
 *
 * An aggregate without keys gives a row even so, and an outer join keeps its other side.
 */
export const propagateEmpty: OptimizerRule = {
  name: 'propagate_empty',
  needs: ['filter', 'join', 'limit', 'values'],
  rewrite: (root) => rewriteUp(root, visit),
};

const neverHolds = (predicate: Expr): boolean => conjunctsOf(predicate).some(({ kind }) => kind === 'literal');

function visit(plan: LogicalPlan): LogicalPlan {
  switch (plan.kind) {
    case 'filter':
      return isEmpty(plan.input) || neverHolds(plan.predicate) ? emptyLike(plan) : plan;
    case 'aggregate':
      return isEmpty(plan.input) && plan.keys.length > 0 ? emptyLike(plan) : plan;
    case 'join':
      return visitJoin(plan);
    case 'union':
      return visitUnion(plan);
    case 'recursive':
      return isEmpty(plan.seed.plan) ? emptyLike(plan) : plan;
    default:
      return 'input' in plan && isEmpty(plan.input) ? emptyLike(plan) : plan;
  }
}

function visitJoin(join: Join): LogicalPlan {
  const { type, left, right, marker } = join;
  if (isEmpty(left)) return type === 'full' ? visit(extended(right, fieldsOf(left).map(nullFor))) : emptyLike(join);
  if (!isEmpty(right) && (type === 'full' || !neverHolds(join.condition))) return join;
  if (type === 'inner' || type === 'semi') return emptyLike(join);
  if (type === 'anti') return left;
  return extended(left, marker ? [{ field: marker, expr: FALSE }] : fieldsOf(right).map(nullFor));
}

function visitUnion(union: Union): LogicalPlan {
  const branches = union.branches.filter((branch) => !isEmpty(branch.plan));
  if (branches.length === union.branches.length) return union;
  if (branches.length !== 1) return branches.length === 0 ? emptyLike(union) : { ...union, branches };
  const [{ plan: input, columns: ids }] = branches;
  const columns = union.fields.map((field, index) => ({ field, expr: columnRef({ ...field, id: ids[index] }) }));
  return { kind: 'project', input, columns };
}
