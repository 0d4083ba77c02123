import type { Schema } from 'apache-arrow';
import { evaluateConstants } from '../execution/constants.js';
import { BUILT_IN } from '../functions/registry.js';
import * as steps from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail, toQueryError } from '../runtime/errors.js';
import { toArrowSchema } from '../types/arrow-type.js';
import { flatten, type ListOf, rejectArgument, requireCount, requireFlag, requireText, toList } from './arguments.js';
import {
  type ColumnLike,
  columnNode,
  conditionNode,
  Expr,
  type Operand,
  operandNode,
  type SortLike,
  sortNode,
} from './expr.js';
import { requireKnownOptions } from './options.js';
import { type PlanLike, toPlan } from './plan-like.js';
import type { SessionState } from './session-state.js';

/** `semi` and `anti` are the left forms. A mark join adds a Boolean column that says whether a row has a match. */
export type JoinType = steps.JoinKind | 'semi' | 'anti';
export type Columns = ColumnLike | readonly ColumnLike[];
/** A number of rows, a parameter, or `null` for no limit. */
export type RowCount = number | bigint | Expr | null;

const JOIN_KINDS: readonly steps.JoinKind[] = [
  ...(['inner', 'left', 'right', 'full'] as const),
  ...(['leftSemi', 'rightSemi', 'leftAnti', 'rightAnti', 'leftMark', 'rightMark'] as const),
];

const WITHOUT_SESSION: steps.BuildContext = {
  functions: BUILT_IN,
  settings: { timeZone: null },
  evaluate: (exprs) => evaluateConstants(exprs),
};

function joinKind(type: JoinType): steps.JoinKind {
  const name = requireText('The type of a join', type)
    .toLowerCase()
    .replace(/[ _]/g, '')
    .replace(/^(semi|anti)$/, 'left$1')
    .replace(/^(left|right|full)outer$/, '$1');
  const kind = JOIN_KINDS.find((candidate) => candidate.toLowerCase() === name);
  return kind ?? rejectArgument('The type of a join', `one of ${JOIN_KINDS.join(', ')}`, type);
}

function countNode(what: string, count: RowCount | undefined): steps.ExprNode | undefined {
  if (count === null || count === undefined || count === Infinity) return undefined;
  if (!(count instanceof Expr)) requireCount(what, typeof count === 'bigint' ? Math.sign(Number(count)) : count, 0);
  return operandNode(count);
}

const nodesOf = (columns: Columns | undefined): steps.ExprNode[] => toList(columns).map(columnNode);

/**
 * Builds a LogicalPlan step by step, and checks each step. SQL and DataFrames go through the same checks.
 * @example LogicalPlanBuilder.from(plan).project([col('a')]).sortBy([col('a')]).build()
 */
export class LogicalPlanBuilder {
  readonly #plan: LogicalPlan;
  readonly #context: steps.BuildContext;

  private constructor(plan: LogicalPlan, context: steps.BuildContext) {
    this.#plan = plan;
    this.#context = context;
  }

  /** Goes on from a plan. With a state, that session's functions and settings apply. @example LogicalPlanBuilder.from(plan) */
  static from(plan: PlanLike, state?: SessionState): LogicalPlanBuilder {
    return new LogicalPlanBuilder(toPlan(plan), state?.buildContext() ?? WITHOUT_SESSION);
  }

  /** No columns, and one row or none. @example LogicalPlanBuilder.empty(true).project(lit(1)) */
  static empty(produceOneRow = false): LogicalPlanBuilder {
    return LogicalPlanBuilder.from(steps.empty(produceOneRow));
  }

  /** Rows of constants, in the columns `column1`, `column2` and so on. @example LogicalPlanBuilder.values([[1, 'a']]) */
  static values(rows: readonly (readonly Operand[])[]): LogicalPlanBuilder {
    if (!Array.isArray(rows) || !rows.every(Array.isArray)) rejectArgument('The rows', 'an array of arrays', rows);
    const nodes = rows.map((row) => row.map(operandNode));
    return LogicalPlanBuilder.empty().#step((_, context) => steps.values(nodes, context));
  }

  /** Reads a session's table or view. @example LogicalPlanBuilder.scan('users', ctx.state()) */
  static scan(name: string, state: SessionState): LogicalPlanBuilder {
    return LogicalPlanBuilder.from(state.planOf(name), state);
  }

  /** The plan. @example new DataFrame(ctx.state(), builder.build()) */
  build(): LogicalPlan {
    return this.#plan;
  }

  /** The columns that the plan gives. @example builder.schema().fields.map((field) => field.name) */
  schema(): Schema {
    return toArrowSchema(fieldsOf(this.#plan));
  }

  /** Computes columns. @example builder.project('id', col('price').mul(2).alias('doubled')) */
  project(...columns: ListOf<ColumnLike>): LogicalPlanBuilder {
    return this.#step((plan, context) => steps.project(plan, nodesOf(flatten(columns)), context));
  }

  /** Keeps the columns at these positions, counting from 0. @example builder.select([2, 0]) */
  select(...positions: ListOf<number>): LogicalPlanBuilder {
    const fields = fieldsOf(this.#plan);
    const at = (position: number) => fields[position] ?? fail('PLAN', `There is no column at position ${position}`);
    return this.project(flatten(positions).map((position) => new Expr({ kind: 'field', id: at(position).id })));
  }

  /** Keeps the rows for which every condition is true. @example builder.filter(col('age').gtEq(18)) */
  filter(...conditions: ListOf<ColumnLike>): LogicalPlanBuilder {
    return this.#step((plan, context) => steps.filter(plan, conditionNode(conditions), context));
  }

  /** Filters the groups of an aggregation. @example builder.aggregate('city', f.count().alias('n')).having(col('n').gt(1)) */
  having(...conditions: ListOf<ColumnLike>): LogicalPlanBuilder {
    return this.filter(...conditions);
  }

  /** Gives the keys, then the aggregates. @example builder.aggregate(['city'], [f.sum('sales')]) */
  aggregate(groupBy: Columns, ...aggregates: ListOf<Expr | undefined>): LogicalPlanBuilder {
    const calls = aggregates.flatMap((given) => nodesOf(given as Columns | undefined));
    return this.#step((plan, context) => steps.aggregate(plan, nodesOf(groupBy), calls, context));
  }

  /** Adds a column for each window function. @example builder.window(f.rank().over({ orderBy: 'score' })) */
  window(...functions: ListOf<Expr>): LogicalPlanBuilder {
    const kept = fieldsOf(this.#plan).map(({ id }) => new Expr({ kind: 'field', id }));
    return this.project(kept, flatten(functions));
  }

  /** Orders the rows. @example builder.sort(col('score').desc(), 'name') */
  sort(...keys: ListOf<SortLike>): LogicalPlanBuilder {
    return this.#step((plan, context) => steps.sort(plan, flatten(keys).map(sortNode), context));
  }

  /** Orders the rows, ascending with NULL last. @example builder.sortBy('city', 'name') */
  sortBy(...columns: ListOf<ColumnLike>): LogicalPlanBuilder {
    return this.sort(nodesOf(flatten(columns)).map((node) => new Expr(node).sort(true, false)));
  }

  /** Keeps `count` rows, after skipping `offset`. @example builder.limit(10, 20) */
  limit(count: RowCount, offset?: RowCount): LogicalPlanBuilder {
    const [skip, fetch] = [countNode('The offset', offset), countNode('The limit', count)];
    return this.#step((plan, context) => steps.limit(plan, skip, fetch, context));
  }

  /** Drops repeated rows, after keeping only these columns if any are given. @example builder.distinct('city') */
  distinct(...columns: ListOf<ColumnLike>): LogicalPlanBuilder {
    const kept = flatten(columns).filter((column) => column !== undefined);
    return (kept.length > 0 ? this.project(kept) : this).#step(steps.distinct);
  }

  /** Keeps the first row for each value of `on`. @example builder.distinctOn('city', '*', ['city', col('day').desc()]) */
  distinctOn(on: Columns, select: Columns = '*', sort?: SortLike | readonly SortLike[]): LogicalPlanBuilder {
    const keys = toList(sort).map(sortNode);
    return this.#step((plan, context) => steps.distinctOn(plan, nodesOf(on), nodesOf(select), keys, context));
  }

  /** Gives the columns a table name. @example builder.alias('t').filter(col('t.a').gt(0)) */
  alias(name: string): LogicalPlanBuilder {
    return this.#step((plan) => steps.alias(plan, requireText('An alias', name)));
  }

  /**
   * Joins on equal keys, each of which is read from its own side. With `nullsEqual`, NULL matches NULL.
   * @example builder.join(orders, 'left', ['id'], ['buyer'], col('total').gt(100))
   */
  join(
    right: PlanLike,
    type: JoinType,
    leftKeys: Columns,
    rightKeys: Columns,
    filter?: Expr | null,
    options: { readonly nullsEqual?: boolean } = {},
  ): LogicalPlanBuilder {
    requireKnownOptions('join', options, ['nullsEqual']);
    const nullsEqual = requireFlag('nullsEqual', options.nullsEqual);
    const [lefts, rights] = [nodesOf(leftKeys), nodesOf(rightKeys)];
    if (lefts.length !== rights.length) {
      fail('PLAN', `A join has ${lefts.length} keys on the left and ${rights.length} on the right`);
    }
    const keys = lefts.map((left, index): [steps.ExprNode, steps.ExprNode] => [left, rights[index]]);
    return this.#join(right, type, { keys, on: nodesOf(filter ?? undefined), nullsEqual });
  }

  /** Joins on any conditions. @example builder.joinOn(bands, 'inner', [col('age').between(col('low'), col('high'))]) */
  joinOn(right: PlanLike, type: JoinType, ...conditions: ListOf<Expr>): LogicalPlanBuilder {
    return this.#join(right, type, { on: nodesOf(flatten(conditions)) });
  }

  /** Joins on columns that both sides have, and gives each once. @example builder.joinUsing(orders, 'inner', ['id']) */
  joinUsing(right: PlanLike, type: JoinType, ...columns: ListOf<string>): LogicalPlanBuilder {
    return this.#join(right, type, { using: flatten(columns).map((name) => requireText('A column', name)) });
  }

  /** Pairs each row with each row of `right`. @example builder.crossJoin(sizes) */
  crossJoin(right: PlanLike): LogicalPlanBuilder {
    return this.#join(right, 'inner', {});
  }

  /** `UNION ALL`, matching columns by position. @example builder.union(lastYear) */
  union(...others: ListOf<PlanLike>): LogicalPlanBuilder {
    return this.#combine('union', others, { all: true });
  }

  /** `UNION`: a union without repeated rows. @example builder.unionDistinct(lastYear) */
  unionDistinct(...others: ListOf<PlanLike>): LogicalPlanBuilder {
    return this.#combine('union', others, { all: false });
  }

  /** Matches columns by name, and fills missing ones with NULL. @example builder.unionByName(lastYear) */
  unionByName(...others: ListOf<PlanLike>): LogicalPlanBuilder {
    return this.#combine('union', others, { all: true, byName: true });
  }

  /** `unionByName` without repeated rows. @example builder.unionByNameDistinct(lastYear) */
  unionByNameDistinct(...others: ListOf<PlanLike>): LogicalPlanBuilder {
    return this.#combine('union', others, { all: false, byName: true });
  }

  /** `INTERSECT ALL`, or `INTERSECT` if `all` is false. @example builder.intersect(lastYear, false) */
  intersect(other: PlanLike, all = true): LogicalPlanBuilder {
    return this.#combine('intersect', [other], { all: requireFlag('all', all) });
  }

  /** `EXCEPT ALL`, or `EXCEPT` if `all` is false. @example builder.except(lastYear, false) */
  except(other: PlanLike, all = true): LogicalPlanBuilder {
    return this.#combine('except', [other], { all: requireFlag('all', all) });
  }

  /**
   * Gives a row for each element of list columns, and a column for each field of struct columns.
   * A NULL list gives one row with NULL, unless `preserveNulls` is false.
   * @example builder.unnestColumns(['tags'], { preserveNulls: false })
   */
  unnestColumns(
    columns: string | readonly string[],
    options: { readonly preserveNulls?: boolean } = {},
  ): LogicalPlanBuilder {
    requireKnownOptions('unnestColumns', options, ['preserveNulls']);
    const preserveNulls = requireFlag('preserveNulls', options.preserveNulls) ?? true;
    const names = toList(columns).map((name) => requireText('A column', name));
    return this.#step((plan, context) => steps.unnestColumns(plan, names, { preserveNulls }, context));
  }

  #join(right: PlanLike, type: JoinType, conditions: Parameters<typeof steps.join>[3]): LogicalPlanBuilder {
    return this.#step((plan, context) => steps.join(plan, toPlan(right), joinKind(type), conditions, context));
  }

  #combine(
    operation: 'union' | 'intersect' | 'except',
    others: ListOf<PlanLike>,
    options: { all: boolean; byName?: boolean },
  ): LogicalPlanBuilder {
    const plans = [this.#plan, ...flatten(others).map(toPlan)];
    if (plans.length === 1) fail('PLAN', 'A union needs another input');
    return this.#step((_, context) => steps.setOperation(operation, plans, options, context));
  }

  #step(build: (plan: LogicalPlan, context: steps.BuildContext) => LogicalPlan): LogicalPlanBuilder {
    try {
      return new LogicalPlanBuilder(build(this.#plan, this.#context), this.#context);
    } catch (error) {
      throw toQueryError(error);
    }
  }
}
