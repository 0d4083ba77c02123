import { fail } from '../../runtime/errors.js';
import type { ColumnId, Expr, SortKey } from '../expr.js';
import { columnRef, columnsOf, exprKey, mapOperands, someExpr } from '../expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { bindExpr, bindPredicate, sortKey } from './bind-expr.js';
import { forEachColumn } from './column-choice.js';
import type { ColumnNode, ExprNode, SortNode } from './expr-node.js';
import { Extraction, type UnnestCall } from './extraction.js';
import { bindGroupBy, bindGroupKeys, Grouping, type GroupKeys } from './grouping.js';
import { failAt, within } from './place.js';
import { keepFields, nameOutputs, type Output } from './projection.js';
import { copyExpr, hasSubquery } from './renumber.js';
import { aliasesOf } from './reused-aliases.js';
import { fieldById, type Scope, scopeOver } from './scope.js';
import { bindItem, bindSelectList, type SelectItem } from './select-list.js';
import { distinct } from './steps.js';
import { planUnnests } from './unnest.js';
import { firstRows, planWindows } from './windows.js';

/** The clauses of a SELECT that follow WHERE. */
export interface SelectBlock {
  readonly items: readonly ExprNode[];
  readonly groupBy?: readonly ExprNode[] | 'all';
  readonly having?: ExprNode;
  readonly qualify?: ExprNode;
  readonly distinct?: boolean;
  readonly distinctOn?: readonly ExprNode[];
  readonly orderBy?: readonly SortNode[] | ({ readonly all: true } & Omit<SortNode, 'expr'>);
  /** As in SQL: a number among the keys is a position in the list. */
  readonly sql?: boolean;
}

type Kinds = NonNullable<Scope['allows']>;

const ANY_CALL: Kinds = ['aggregate', 'window', 'unnest'];

/** Binds all clauses over the block's input. What they compute from groups and windows is set aside in `extraction`. */
class Clauses {
  readonly extraction: Extraction;
  readonly items: readonly SelectItem[];
  readonly #scope: Scope;
  readonly #sql: boolean;
  readonly #distinctOn: boolean;
  #byName?: Map<string, SelectItem[]>;

  constructor(scope: Scope, { items, distinctOn, sql = false }: SelectBlock) {
    this.#distinctOn = distinctOn !== undefined;
    this.extraction = new Extraction(scope.binder);
    this.#scope = { ...scope, extraction: this.extraction };
    this.#sql = sql;
    const aliases = sql ? aliasesOf(items) : undefined;
    this.items = bindSelectList(items, { ...this.#scope, allows: ANY_CALL, reusesResults: !sql, aliases });
  }

  #itemNamed({ path, folded }: ColumnNode): SelectItem | undefined {
    if (path.length > 1) return undefined;
    if (!this.#byName) {
      this.#byName = new Map();
      for (const item of this.items) {
        const key = item.name.toLowerCase();
        if (!this.#byName.get(key)?.push(item)) this.#byName.set(key, [item]);
      }
    }
    const similar = this.#byName.get(path[0].toLowerCase()) ?? [];
    let found = similar.filter(({ name }) => name === path[0]);
    if (found.length === 0 && folded) found = similar.filter(({ aliased }) => aliased);
    if (found.some(({ aliased }) => aliased)) found = found.filter(({ aliased }) => aliased);
    if (found.some(({ expr }) => exprKey(expr) !== exprKey(found[0].expr))) {
      fail('PLAN', `The name '${path[0]}' is ambiguous: several items of the select list have it`);
    }
    return found[0];
  }

  /** A scope in which the select list's names are known too. They give way to the columns that `prefers` accepts. */
  scope(clause: string, allows: Kinds, prefers: (column: Field) => boolean): Scope {
    const findAlias: Scope['findAlias'] = (node, findColumn, inCall) => {
      const item = this.#itemNamed(node);
      if (!item) return undefined;
      const column = item.aliased || inCall ? findColumn() : undefined;
      if (column && (inCall || prefers(column))) return undefined;
      return copyExpr(this.#scope.binder, item.expr);
    };
    return { ...this.#scope, clause, allows, findAlias };
  }

  /** The item that a key stands for as a whole, by its position. */
  #itemAt(node: ExprNode, clause: string): SelectItem | undefined {
    if (!this.#sql || node.kind !== 'literal' || node.type.kind !== 'int') return undefined;
    const message = `${clause} ${node.value} is not in the select list, whose positions are 1 to ${this.items.length}`;
    return this.items[Number(node.value) - 1] ?? failAt(node.at, 'PLAN', message);
  }

  uses(expr: Expr, ...kinds: Kinds): boolean {
    return someExpr(
      expr,
      (part) => part.kind === 'column' && kinds.includes(this.extraction.kinds.get(part.id) as Kinds[0]),
    );
  }

  groupKeys(groupBy: SelectBlock['groupBy'] = []): GroupKeys {
    if (groupBy === 'all') {
      return bindGroupKeys([this.items.filter(({ expr }) => !this.uses(expr, 'aggregate', 'window'))], (item) => item);
    }
    const scope = this.scope('GROUP BY', ['unnest'], () => true);
    const isInput = (node: ColumnNode): boolean => scope.fields.some(({ name }) => name === node.path[0]);
    return bindGroupBy(groupBy, (node) => {
      const named = node.kind === 'column' && !isInput(node) ? this.#itemNamed(node) : undefined;
      const key = this.#itemAt(node, 'GROUP BY') ?? named ?? bindItem(node, scope);
      if (this.uses(key.expr, 'aggregate', 'window')) {
        failAt(node.at, 'PLAN', 'GROUP BY cannot hold an aggregate or a window function');
      }
      return key;
    });
  }

  /** A key of ORDER BY or DISTINCT ON. With the latter, a name within a larger key is first of all the input's. */
  resultKeys(node: ExprNode, clause: string): Expr[] {
    const item =
      this.#itemAt(node, clause) ?? (node.kind === 'column' ? within(node.at, () => this.#itemNamed(node)) : undefined);
    if (item) return [item.expr];
    const scope = this.scope(clause, ANY_CALL, () => this.#distinctOn);
    return forEachColumn(scope, (inner) => bindExpr(node, inner));
  }

  sortKeys(orderBy: SelectBlock['orderBy'] = []): SortKey[] {
    if ('all' in orderBy) return this.items.map(({ expr }) => sortKey(orderBy, expr, this.#scope));
    return orderBy.flatMap((node) =>
      this.resultKeys(node.expr, 'ORDER BY').map((key) => sortKey(node, key, this.#scope)),
    );
  }
}

/** Splits off the unnest calls that these expressions need, directly or not. */
function neededBy(calls: readonly UnnestCall[], exprs: readonly Expr[]): [needed: UnnestCall[], rest: UnnestCall[]] {
  if (calls.length === 0) return [[], []];
  const ids = new Set<ColumnId>(exprs.flatMap((expr) => [...columnsOf(expr)]));
  for (const call of calls.toReversed()) if (ids.has(call.field.id)) for (const id of columnsOf(call.expr)) ids.add(id);
  return [calls.filter(({ field }) => ids.has(field.id)), calls.filter(({ field }) => !ids.has(field.id))];
}

const filtered = (input: LogicalPlan, predicate?: Expr): LogicalPlan =>
  predicate ? { kind: 'filter', input, predicate } : input;

/** Plans a query block in SQL's order: groups, HAVING, windows, QUALIFY, unnest, the list, DISTINCT, ORDER BY. */
export function select(base: Scope, input: LogicalPlan, block: SelectBlock): LogicalPlan {
  const { binder } = base;
  const clauses = new Clauses(scopeOver(base, fieldsOf(input), 'the select list'), block);
  const { extraction } = clauses;
  const groupKeys = clauses.groupKeys(block.groupBy);
  const isKey = ({ id }: Field): boolean => groupKeys.keys.some(({ expr }) => expr.kind === 'column' && expr.id === id);
  const having = block.having && bindPredicate(block.having, clauses.scope('HAVING', ['aggregate'], isKey));
  const qualify =
    block.qualify &&
    bindPredicate(
      block.qualify,
      clauses.scope('QUALIFY', ['aggregate', 'window'], () => false),
    );
  const distinctOn = block.distinctOn?.flatMap((node) => clauses.resultKeys(node, 'DISTINCT ON'));
  const order = clauses.sortKeys(block.orderBy);
  if (having && clauses.uses(having, 'window'))
    failAt(block.having?.at, 'PLAN', 'A window function is not allowed in HAVING');
  if (qualify && extraction.windows.length === 0)
    failAt(block.qualify?.at, 'PLAN', 'QUALIFY needs a window function in the query');

  let plan = input;
  let unnests: readonly UnnestCall[] = extraction.unnests;
  const unnestFor = (exprs: readonly Expr[], lift: (expr: Expr) => Expr): UnnestCall[] => {
    const [needed, rest] = neededBy(unnests, exprs);
    unnests = rest;
    return needed.map((call) => ({ ...call, expr: lift(call.expr) }));
  };
  let grouping: Grouping | undefined;
  if (block.groupBy || having || extraction.aggregates.length + extraction.groupings.length > 0) {
    const args = extraction.aggregates.flatMap(({ expr }) => expr.args);
    if (args.some((arg) => clauses.uses(arg, 'aggregate', 'window')))
      fail('PLAN', 'Aggregate functions cannot be nested');
    plan = planUnnests(
      binder,
      plan,
      unnestFor([...groupKeys.keys.map(({ expr }) => expr), ...args], (expr) => expr),
    );
    grouping = new Grouping(binder, plan, groupKeys);
  }
  const lift = (expr: Expr, at?: number): Expr => (grouping ? within(at, () => grouping.lift(expr)) : expr);

  const windowInputs = extraction.windows.flatMap((call) => [
    ...call.expr.args,
    ...call.partitionBy,
    ...call.orderBy.map(({ expr }) => expr),
  ]);
  const beforeWindows = unnestFor(windowInputs, lift);
  const addWindows = planWindows(extraction.windows, lift);
  const afterWindows = unnests.map((call) => ({ ...call, expr: lift(call.expr) }));
  const lifted = new Map<Expr, Expr>();
  const liftItem = (item: SelectItem): Output => {
    const expr = lift(item.expr, item.at);
    lifted.set(item.expr, expr);
    return { ...item, expr };
  };
  const outputs = grouping ? clauses.items.map(liftItem) : clauses.items;
  const liftKey = (expr: Expr): Expr => lifted.get(expr) ?? lift(expr);
  const keys = order.map((key) => ({ ...key, expr: liftKey(key.expr) }));
  const on = distinctOn?.map(liftKey);
  const [groupFilter, windowFilter] = [
    having && lift(having, block.having?.at),
    qualify && lift(qualify, block.qualify?.at),
  ];

  plan = filtered(grouping?.plan(extraction) ?? plan, groupFilter);
  plan = filtered(addWindows(planUnnests(binder, plan, beforeWindows)), windowFilter);
  return finish(base, planUnnests(binder, plan, afterWindows), outputs, { keys, on, distinct: block.distinct });
}

interface Ending {
  readonly keys: readonly SortKey[];
  readonly on?: readonly Expr[];
  readonly distinct?: boolean;
}

/** Projects, drops duplicates and sorts. A key that the list cannot give travels as an extra column until the end. */
function finish({ binder }: Scope, input: LogicalPlan, outputs: readonly Output[], ending: Ending): LogicalPlan {
  const columns = nameOutputs(binder, fieldsOf(input), outputs);
  const visible = columns.map(({ field }) => field);
  if (ending.keys.length === 0 && !ending.on) {
    return ending.distinct ? distinct({ kind: 'project', input, columns }) : { kind: 'project', input, columns };
  }
  const computed = new Map<string, Named<Expr>>(columns.toReversed().map((column) => [exprKey(column.expr), column]));
  const fromList = (expr: Expr): Expr => {
    const column = expr.kind === 'literal' ? undefined : computed.get(exprKey(expr));
    return column ? columnRef(column.field) : mapOperands(expr, fromList);
  };
  const overResult = (expr: Expr): Expr => {
    const rewritten = fromList(expr);
    const isMissing = (id: ColumnId): boolean =>
      !fieldById(visible, id) && fieldById(fieldsOf(input), id) !== undefined;
    if (computed.has(exprKey(expr)) || !(hasSubquery(rewritten) || [...columnsOf(rewritten)].some(isMissing)))
      return rewritten;
    if (ending.distinct) fail('PLAN', 'With SELECT DISTINCT, the keys of ORDER BY must be in the select list');
    const [extra] = nameOutputs(binder, fieldsOf(input), [{ expr, name: 'sort key', qualifier: [] }]);
    columns.push(extra);
    computed.set(exprKey(expr), extra);
    return columnRef(extra.field);
  };
  const keys = ending.keys.map((key) => ({ ...key, expr: overResult(key.expr) }));
  const on = ending.on?.map(overResult);

  let plan: LogicalPlan = { kind: 'project', input, columns };
  if (ending.distinct) plan = distinct(plan);
  if (on) {
    const leading = new Set(on.map(exprKey));
    if (keys.slice(0, leading.size).some(({ expr }) => !leading.has(exprKey(expr)))) {
      fail('PLAN', 'The expressions of DISTINCT ON must be the first keys of ORDER BY');
    }
    plan = firstRows(binder, plan, on, keys.slice(leading.size));
  }
  if (keys.length > 0) plan = { kind: 'sort', input: plan, keys };
  return fieldsOf(plan).length > visible.length ? keepFields(plan, visible) : plan;
}
