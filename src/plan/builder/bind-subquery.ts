import { fail } from '../../runtime/errors.js';
import { BOOLEAN, listType, type SqlType } from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';
import type { Comparison, Expr } from '../expr.js';
import { columnRef } from '../expr-tree.js';
import type { LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { lambdaOf } from './bind-call.js';
import { bindExpr } from './bind-expr.js';
import { OUTER_PREFIX } from './binder.js';
import { call } from './calls.js';
import { castTo, coerce } from './casts.js';
import type { QuantifiedNode, Subplan, SubqueryNode } from './expr-node.js';
import { isInstant } from './instants.js';
import { compare, isNull, junction, negatedIf, not } from './predicates.js';
import { adopt, replaceInPlan } from './renumber.js';
import { innerScope, type Scope } from './scope.js';

function bindSubplan(subplan: Subplan, scope: Scope): LogicalPlan {
  if (typeof subplan === 'function') return subplan(innerScope(scope));
  return replaceInPlan(adopt(scope.binder, subplan), (leaf) => {
    if (leaf.kind !== 'parameter' || !leaf.name.startsWith(OUTER_PREFIX)) return leaf;
    const column = bindExpr({ kind: 'column', path: [leaf.name.slice(OUTER_PREFIX.length)], dotted: true }, scope);
    return castTo(column, leaf.type);
  });
}

function requireWidth(plan: LogicalPlan, wanted: number): void {
  const { length } = fieldsOf(plan);
  if (length !== wanted) fail('PLAN', `The subquery must give ${wanted} column${wanted > 1 ? 's' : ''}, not ${length}`);
}

export function bindSubquery(node: SubqueryNode, scope: Scope): Expr {
  const plan = bindSubplan(node.plan, scope);
  if (node.kind === 'exists') return { kind: 'subquery', type: BOOLEAN, form: 'exists', plan };
  requireWidth(plan, 1);
  const [field] = fieldsOf(plan);
  scope.binder.subqueryNames.set(node, field.name);
  return { kind: 'subquery', type: field.type, form: 'scalar', plan };
}

type Operator = Comparison['operator'];

const OPPOSITES: Readonly<Record<Operator, Operator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  same: 'distinct',
  distinct: 'same',
};

/** `x > ALL (s)` is `NOT (x <= ANY (s))`, in three-valued logic too. */
export function bindQuantified(node: QuantifiedNode, scope: Scope): Expr {
  const all = node.quantifier === 'all';
  const operator = all ? OPPOSITES[node.operator] : node.operator;
  if (node.set.kind !== 'subquery') return negatedIf(all, anyOfList(node, operator, scope));

  const plan = bindSubplan(node.set.plan, scope);
  const fields = fieldsOf(plan);
  const operands = node.operand.kind === 'tuple' && fields.length > 1 ? node.operand.items : [node.operand];
  requireWidth(plan, operands.length);
  if (operands.length > 1 && operator !== '=' && operator !== '<>') {
    fail('NOT_IMPLEMENTED', 'Several columns can be compared with a subquery only by =, <> and IN');
  }
  const tests = operands.map((operand, index) =>
    compare(scope.binder, operator, bindExpr(operand, scope), columnRef(fields[index])),
  );
  const test = junction(operator === '<>' ? 'or' : 'and', tests);
  return negatedIf(all, { kind: 'subquery', type: BOOLEAN, form: 'any', plan, test });
}

function anyOfList(node: QuantifiedNode, operator: Operator, scope: Scope): Expr {
  const operand = bindExpr(node.operand, scope);
  let list = bindExpr(node.set, scope);
  if (list.type.kind === 'null') list = coerce(scope.binder, list, listType(operand.type));
  if (list.type.kind !== 'list') fail('TYPE', `ANY and ALL need a list or a subquery, not ${typeName(list.type)}`);
  const { element } = list.type;
  const mayOverflow = isInstant(element) && isInstant(operand.type) && !sameType(element, operand.type);
  if (operator === '=' && node.quantifier === 'any' && !mayOverflow) return call(scope, 'array_has', [list, operand]);
  const test = (types: readonly SqlType[]) =>
    lambdaOf(scope, [''], types, (_, [element]) => {
      const compared = compare(scope.binder, operator, operand, element);
      // As array_has does, ANY passes over NULL elements. ALL does not.
      return node.quantifier === 'any' ? junction('and', [not(isNull(element)), compared]) : compared;
    });
  return call(scope, 'array_any_match', [list, test]);
}
