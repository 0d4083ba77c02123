import type { ExprNode, WildcardNode } from '../plan/builder/expr-node.js';
import type { Scope } from '../plan/builder/scope.js';
import { select } from '../plan/builder/select.js';
import { setOperation } from '../plan/builder/set-operation.js';
import { aggregate, alias, filter } from '../plan/builder/steps.js';
import type { LogicalPlan } from '../plan/plan.js';
import { type PipeContext, SqlParser as T } from './generated/SqlParser.js';
import { columnNode, firstToken, readName, readObjectName } from './lexemes.js';
import { planJoin } from './plan-from.js';
import { EVERYTHING, planLimit, planOrder, readSetOperator } from './plan-query.js';
import { readExpr } from './precedence.js';
import { readItems, readRenames } from './read-items.js';
import type { Reader } from './reader.js';

/** `input |> operator` */
export function planPipe(input: LogicalPlan, context: PipeContext, reader: Reader, scope: Scope): LogicalPlan {
  const { settings } = reader.context;
  const [where, orderBy, join, set] = [context.expr(), context.orderBy(), context.join(), context.setOperator()];
  if (where) return filter(scope, input, readExpr(where, reader));
  if (orderBy) return planOrder(input, orderBy, reader, scope);
  if (join) return planJoin(input, join, reader, scope);
  if (set) {
    const how = readSetOperator(set);
    const others = context.query().map((query) => reader.planQuery(query, reader, scope));
    return setOperation(scope.binder, how.operator, [input, ...others], how);
  }
  const lists = context.selectItems();
  const project = (items: readonly ExprNode[]): LogicalPlan => select(scope, input, { items });
  const change = (options: Omit<WildcardNode, 'kind'>): LogicalPlan => project([{ kind: 'wildcard', ...options }]);
  const has = (type: number): boolean => context.getToken(type, 0) !== null;
  if (has(T.SELECT)) return project(readItems(lists[0], reader));
  if (has(T.EXTEND)) return project([...EVERYTHING, ...readItems(lists[0], reader)]);
  if (has(T.AS)) return alias(input, [readName(context.name()[0], settings)]);
  if (has(T.DROP)) return change({ exclude: context.name().map((name) => columnNode([firstToken(name)], settings)) });
  if (has(T.RENAME)) return change({ rename: readRenames(lists[0], reader) });
  if (has(T.SET)) {
    const replace = context.assignment().map((assignment) => ({
      kind: 'alias' as const,
      operand: readExpr(assignment.expr(), reader),
      name: readObjectName(assignment.objectName(), settings).join('.'),
    }));
    return change({ replace });
  }
  if (!has(T.AGGREGATE)) return planLimit(input, context.limitClause(), reader, scope);
  const keys = has(T.GROUP) ? lists.pop() : undefined;
  return aggregate(scope, input, readItems(keys, reader), readItems(lists[0], reader));
}
