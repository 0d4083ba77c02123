import type { ExprNode, Subplan, WindowNode } from '../plan/builder/expr-node.js';
import { failAt, within } from '../plan/builder/place.js';
import { aliasesOf } from '../plan/builder/reused-aliases.js';
import type { Scope } from '../plan/builder/scope.js';
import { type SelectBlock, select } from '../plan/builder/select.js';
import { type SetOperator, type SetOptions, setOperation } from '../plan/builder/set-operation.js';
import { filter, limit, oneRow, values } from '../plan/builder/steps.js';
import type { LogicalPlan } from '../plan/plan.js';
import { INT64 } from '../types/sql-type.js';
import {
  BareQueryContext,
  type ExprContext,
  type GroupByContext,
  type LimitClauseContext,
  type OrderByContext,
  type QueryContext,
  type QueryPrimaryContext,
  type QueryTailContext,
  type SelectContext,
  type SetOperationContext,
  type SetOperatorContext,
  type SimpleQueryContext,
  type SortOrderContext,
  type ValuesContext,
} from './generated/SqlParser.js';
import { firstToken, numberNode, placeOf, readName, textOf, wordOf } from './lexemes.js';
import { planRelations } from './plan-from.js';
import { planPipe } from './plan-pipe.js';
import { planWith } from './plan-with.js';
import { readExpr } from './precedence.js';
import { readSortItems, readSortOrder, readWindow } from './read-call.js';
import { readItems } from './read-items.js';
import { keysOf, readExprs } from './read-primary.js';
import { addedClauses, type Reader } from './reader.js';

export const EVERYTHING: readonly ExprNode[] = [{ kind: 'wildcard' }];

function readOrder(context: OrderByContext | null | undefined, reader: Reader): SelectBlock['orderBy'] {
  return context?.ALL()
    ? { all: true, ...readSortOrder(context.sortOrder() as SortOrderContext) }
    : readSortItems(context, reader);
}

function readGroupBy(context: GroupByContext | null, reader: Reader): SelectBlock['groupBy'] {
  if (!context) return undefined;
  return context.ALL() ? 'all' : readExprs(context.exprs(), reader).flatMap(keysOf);
}

function withWindows(context: SelectContext, reader: Reader): Reader {
  const clause = context.windowClause();
  if (!clause) return reader;
  const windows = new Map<string, WindowNode>();
  const inner = { ...reader, windows };
  for (const definition of clause.namedWindow()) {
    const name = readName(definition.name(), reader.context.settings);
    if (windows.has(name)) failAt(placeOf(definition), 'PLAN', `WINDOW has two windows named '${name}'`);
    windows.set(name, readWindow(definition.window(), inner));
  }
  return inner;
}

function planSelect(context: SelectContext, orderBy: OrderByContext | null, outer: Reader, scope: Scope): LogicalPlan {
  const reader = withWindows(context, outer);
  const read = (expr: ExprContext | undefined): ExprNode | undefined => expr && readExpr(expr, reader);
  const [clause, from] = [context.selectClause(), context.relations()];
  const items = clause ? readItems(clause.selectItems(), reader) : EVERYTHING;
  const wildcard = items.find((item) => item.kind === 'wildcard' && !item.struct);
  if (!from && wildcard) failAt(wildcard.at, 'PLAN', 'SELECT * needs a FROM clause');
  if (!from && items.length === 0) failAt(placeOf(context), 'SYNTAX', 'SELECT needs an expression or a FROM clause');
  if (context._into && context !== outer.selectInto)
    failAt(placeOf(context._into), 'PLAN', 'INTO is allowed only in the outermost SELECT');
  const joined = from ? planRelations(from, reader, scope) : oneRow();
  const sample = context.sample();
  const tables = sample ? addedClauses(reader, placeOf(sample)).planSample(joined, sample, scope) : joined;
  const where = read(context._where);
  const on = clause?.exprs();
  const block: SelectBlock = {
    items,
    groupBy: readGroupBy(context.groupBy(), reader),
    having: read(context._having),
    qualify: read(context._qualify),
    distinct: Boolean(clause?.DISTINCT()) && !on,
    distinctOn: on ? readExprs(on, reader) : undefined,
    orderBy: readOrder(orderBy, reader),
    sql: true,
  };
  return within(placeOf(context), () =>
    select(scope, where ? filter(scope, tables, where, 'WHERE', aliasesOf(items)) : tables, block),
  );
}

export const readRows = (context: ValuesContext, reader: Reader): ExprNode[][] =>
  context.row().map((row) => readExprs(row.exprs(), reader));

function planSimple(context: SimpleQueryContext, reader: Reader, scope: Scope): LogicalPlan {
  const [rows, pivot, unpivot] = [context.values(), context.pivot(), context.unpivot()];
  if (pivot) return addedClauses(reader, placeOf(pivot)).planPivot(pivot, reader, scope);
  if (unpivot) return addedClauses(reader, placeOf(unpivot)).planUnpivot(unpivot, reader, scope);
  if (!rows) return planSelect(context.select() as SelectContext, null, reader, scope);
  return within(placeOf(rows), () => values(scope, readRows(rows, reader)));
}

export function planPrimary(context: QueryPrimaryContext, reader: Reader, scope: Scope): LogicalPlan {
  const simple = context.simpleQuery();
  return simple ? planSimple(simple, reader, scope) : planQuery(context.query() as QueryContext, reader, scope);
}

export function readSetOperator(context: SetOperatorContext): SetOptions & { readonly operator: SetOperator } {
  const word = context.WORD();
  if (word && wordOf(word) !== 'name') failAt(word.symbol.start, 'SYNTAX', 'Expected BY NAME');
  return {
    operator: textOf(firstToken(context)).toLowerCase() as SetOperator,
    all: context.ALL() !== null,
    byName: word !== null,
  };
}

interface Operand {
  readonly how: ReturnType<typeof readSetOperator>;
  readonly plan: LogicalPlan;
  readonly at: number;
}

/** Applies operators from left to right. A run of the same operator becomes one operation with many inputs. */
function combine(first: LogicalPlan, operands: readonly Operand[], { binder }: Scope): LogicalPlan {
  let plan = first;
  for (let start = 0; start < operands.length; ) {
    const { how, at } = operands[start];
    const isSame = ({ how: other }: Operand): boolean =>
      other.operator === how.operator && other.all === how.all && other.byName === how.byName;
    const inputs = [plan];
    for (; start < operands.length && isSame(operands[start]); start++) inputs.push(operands[start].plan);
    plan = within(at, () => setOperation(binder, how.operator, inputs, how));
  }
  return plan;
}

/** INTERSECT binds more tightly than UNION and EXCEPT. */
export function planSetOperations(
  first: LogicalPlan,
  operations: readonly SetOperationContext[],
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const operands = operations.map((operation) => ({
    how: readSetOperator(operation.setOperator()),
    plan: planPrimary(operation.queryPrimary(), reader, scope),
    at: placeOf(operation),
  }));
  let next = 0;
  const intersected = (plan: LogicalPlan): LogicalPlan => {
    const start = next;
    while (operands[next]?.how.operator === 'intersect') next++;
    return combine(plan, operands.slice(start, next), scope);
  };
  const head = intersected(first);
  const terms: Operand[] = [];
  while (next < operands.length) {
    const operand = operands[next++];
    terms.push({ ...operand, plan: intersected(operand.plan) });
  }
  return combine(head, terms, scope);
}

export function planOrder(plan: LogicalPlan, context: OrderByContext, reader: Reader, scope: Scope): LogicalPlan {
  return within(placeOf(context), () =>
    select(scope, plan, { items: EVERYTHING, orderBy: readOrder(context, reader), sql: true }),
  );
}

function readFetch(context: LimitClauseContext): ExprNode {
  if (context.WITH()) failAt(placeOf(context), 'NOT_IMPLEMENTED', 'FETCH ... WITH TIES is not supported');
  const count = context._count;
  if (!count) return { kind: 'literal', type: INT64, value: 1 };
  return context.NUMBER()
    ? numberNode(textOf(count), count.start, {})
    : { kind: 'parameter', name: textOf(count).slice(1), at: count.start };
}

export function planLimit(
  plan: LogicalPlan,
  clauses: readonly LimitClauseContext[],
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const counts: { skip?: ExprNode; fetch?: ExprNode } = {};
  for (const clause of clauses) {
    const set = (which: 'skip' | 'fetch', node: ExprNode | undefined): void => {
      if (which in counts)
        failAt(placeOf(clause), 'SYNTAX', `A query may have only one ${which === 'skip' ? 'OFFSET' : 'LIMIT'}`);
      counts[which] = node;
    };
    const exprs = clause.expr().map((expr) => readExpr(expr, reader));
    if (clause.OFFSET() || exprs.length > 1) set('skip', exprs[0]);
    if (!clause.OFFSET()) set('fetch', clause.FETCH() ? readFetch(clause) : exprs.at(-1));
  }
  return limit(scope, plan, counts.skip, counts.fetch);
}

function planEnding(ordered: LogicalPlan, tail: QueryTailContext, reader: Reader, scope: Scope): LogicalPlan {
  const limited = planLimit(ordered, tail.limitClause(), reader, scope);
  return tail.pipe().reduce((plan, pipe) => within(placeOf(pipe), () => planPipe(plan, pipe, reader, scope)), limited);
}

export function planTail(first: Subplan, tail: QueryTailContext, reader: Reader, scope: Scope): LogicalPlan {
  const plan = planSetOperations(
    typeof first === 'function' ? first(scope) : first,
    tail.setOperation(),
    reader,
    scope,
  );
  const orderBy = tail.orderBy();
  return planEnding(orderBy ? planOrder(plan, orderBy, reader, scope) : plan, tail, reader, scope);
}

export function planQuery(context: QueryContext | BareQueryContext, outer: Reader, scope: Scope): LogicalPlan {
  return planWith(context.withClause(), outer, scope, (reader) => {
    const primary = context.queryPrimary();
    const simple = primary ? primary.simpleQuery() : context instanceof BareQueryContext ? context.simpleQuery() : null;
    const tail = context.queryTail();
    const block = simple?.select();
    // The ORDER BY of a lone SELECT also sees the columns of its FROM clause.
    if (block && !tail.setOperation(0))
      return planEnding(planSelect(block, tail.orderBy(), reader, scope), tail, reader, scope);
    return planTail(
      simple ? planSimple(simple, reader, scope) : planPrimary(primary as QueryPrimaryContext, reader, scope),
      tail,
      reader,
      scope,
    );
  });
}
