import { parametersReader } from '../../codegen/values/plain.js';
import { parametersOf, scan } from '../plan/builder/index.js';
import type { LogicalPlan, Scan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { MemoryTable } from '../storage/memory-table.js';
import { typeName } from '../types/type-name.js';
import { flatten, type ListOf, rejectArgument, requireText } from './arguments.js';
import { withColumn, withColumnRenamed, withNullsFilled, withoutColumns } from './column-edits.js';
import { checked, DataFrameActions } from './data-frame-actions.js';
import type { Executable } from './executable.js';
import { Execution, type PlainRow } from './execution.js';
import type { ColumnLike, Expr, Operand, SortLike } from './expr.js';
import { frameTemplate } from './frame-template.js';
import { type ActionOptions, requireKnownOptions } from './options.js';
import { fitValues } from './parameter-values.js';
import { type Columns, type JoinType, LogicalPlanBuilder, type RowCount } from './plan-builder.js';
import { toPlan } from './plan-like.js';
import type { ParameterInput } from './prepared-query.js';
import {
  type AsOfOptions,
  joinedAsOf,
  type PivotOptions,
  type SampleOptions,
  sampled,
  type UnpivotOptions,
  unpivoted,
} from './reshaping.js';
import type {
  Carried,
  Checked,
  CheckedList,
  CheckedOperand,
  Dropped,
  Joined,
  JoinedUsing,
  Renamed,
  Selected,
  WithColumn,
} from './row-types.js';
import { SessionState } from './session-state.js';
import { parseSqlExpr } from './sql-binding.js';
import { type ExplainOptions, explain } from './statements/explain.js';
import { summaryOf } from './summary.js';
import { hintsOf } from './template.js';
import { letStepsWait, WaitingExecution } from './waiting-frames.js';

/** The name of a table that was read without being given one. */
export const UNNAMED_TABLE = '?table?';

export interface GroupedDataFrame<Row extends object = PlainRow, Keys = never> {
  /** Gives the keys, then the aggregates, for each group. @example df.groupBy('city').agg(f.count().alias('n')) */
  agg<const Items extends ListOf<Expr>>(
    ...aggregates: CheckedList<Items, keyof Row>
  ): DataFrame<Selected<Row, [Keys, Items]>, keyof Row>;
}

const LISTED_COLUMNS = 50;

/**
 * A lazy query: a session state and a LogicalPlan. A transformation gives a new DataFrame at once, and throws at once
 * if it is invalid. Nothing runs until an action such as `collect` is called.
 * @example await ctx.table('users').filter(col('age').gtEq(18)).select('name').toArray()
 */
export class DataFrame<Row extends object = PlainRow, Hidden = never> extends DataFrameActions {
  /** For the type checker only: the columns, and the names of earlier ones, by which `sort` can still order. */
  declare readonly carries?: Carried<Row, Hidden>;

  /** @example new DataFrame(ctx.state(), plan) */
  constructor(state: SessionState, plan: LogicalPlan);
  /** @internal */
  constructor(execution: Execution);
  constructor(state: SessionState | Execution, plan?: LogicalPlan) {
    if (!(state instanceof SessionState || state instanceof Execution))
      rejectArgument('The state', 'that of ctx.state()', state);
    super(state instanceof Execution ? state : new Execution(state, toPlan(plan as LogicalPlan)));
  }

  /** Computes columns. `'*'` stands for all that there are. @example df.select('id', col('price').mul(2).alias('doubled')) */
  select<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...columns: CheckedList<Items, keyof R>
  ): DataFrame<Selected<R, Items>, H | keyof R>;
  select(...columns: ListOf<ColumnLike>): DataFrame {
    return this.#then((builder) => builder.project(flatten(columns)));
  }

  /** Keeps the columns with these names. @example df.selectColumns('id', 'name') */
  selectColumns<R extends object, H, const Items extends ListOf<string>>(
    this: DataFrame<R, H>,
    ...names: CheckedList<Items, keyof R>
  ): DataFrame<Selected<R, Items>, H | keyof R>;
  selectColumns(...names: ListOf<string>): DataFrame {
    return this.select(flatten(names).map((name) => requireText('The name of a column', name)));
  }

  /** Computes columns that are written in SQL. @example df.selectExprs('id', 'price * 2 AS doubled') */
  selectExprs(...texts: ListOf<string>): DataFrame {
    return this.select(flatten(texts).map((text) => parseSqlExpr(this.execution.session, text)));
  }

  /** Reads an expression that is written in SQL. @example df.filter(df.parseSqlExpr('age >= 18')) */
  parseSqlExpr(text: string): Expr {
    return parseSqlExpr(this.execution.session, text, this.logicalPlan());
  }

  /** Adds a column, or replaces the one that has the name. @example df.withColumn('total', col('net').add(col('tax'))) */
  withColumn<R extends object, H, Name extends string, Value extends Operand>(
    this: DataFrame<R, H>,
    name: Name,
    value: CheckedOperand<Value, keyof R>,
  ): DataFrame<WithColumn<R, Name, Value>, H>;
  withColumn(name: string, value: Operand): DataFrame {
    const { session, plan } = this.execution;
    return new DataFrame(
      session,
      withColumn(plan, name, value, (columns) => this.select(columns).logicalPlan()),
    );
  }

  /** Renames a column. A name that no column has is only a warning. @example df.withColumnRenamed('dep', 'origin') */
  withColumnRenamed<R extends object, H, From extends ColumnLike, To extends string>(
    this: DataFrame<R, H>,
    from: From,
    to: To,
  ): DataFrame<Renamed<R, From, To>, H | keyof R>;
  withColumnRenamed(from: ColumnLike, to: string): DataFrame {
    return this.select(withColumnRenamed(this.logicalPlan(), from, to, this.execution.session.files.warn));
  }

  /** Leaves columns out. A name that no column has is only a warning. @example df.dropColumns('password') */
  dropColumns<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...columns: Items
  ): DataFrame<Dropped<R, Items>, H | keyof R>;
  dropColumns(...columns: ListOf<ColumnLike>): DataFrame {
    return this.select(withoutColumns(this.logicalPlan(), flatten(columns), this.execution.session.files.warn));
  }

  /**
   * Replaces NULL in these columns or, without any, in each column that the value fits. An object gives each column a
   * value of its own.
   * @example df.fillNull(0, ['delay']).fillNull({ gate: '?', left: col('planned') })
   */
  fillNull(value: Operand | Readonly<Record<string, Operand>>, ...columns: ListOf<ColumnLike>): DataFrame {
    return this.select(withNullsFilled(this.logicalPlan(), value, flatten(columns), this.execution.session.files.warn));
  }

  /**
   * Gives a row for each element of list columns, and a column for each field of struct columns.
   * A NULL list gives one row with NULL.
   * @example df.unnestColumns('tags')
   */
  unnestColumns(...columns: ListOf<string>): DataFrame {
    return this.#then((builder) => builder.unnestColumns(flatten(columns)));
  }

  /** With `preserveNulls: false`, a NULL list gives no row. @example df.unnestColumnsWithOptions(['tags'], { preserveNulls: false }) */
  unnestColumnsWithOptions(
    columns: string | readonly string[],
    options: { readonly preserveNulls?: boolean },
  ): DataFrame {
    requireKnownOptions('unnestColumnsWithOptions', options, ['preserveNulls']);
    return this.#then((builder) => builder.unnestColumns(columns, options));
  }

  /** Keeps the rows for which every expression, or Boolean column, is true. @example df.filter(col('age').gtEq(18)) */
  filter<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...conditions: CheckedList<Items, keyof R>
  ): DataFrame<R, H>;
  filter(...conditions: ListOf<ColumnLike>): DataFrame {
    return this.#then((builder) => builder.filter(...conditions));
  }

  /** Gives the keys, then the aggregates, for each group. @example df.aggregate(['city'], [f.sum('sales').alias('total')]) */
  aggregate<R extends object, H, const Keys extends Columns, const Items extends ListOf<Expr | undefined>>(
    this: DataFrame<R, H>,
    groupBy: Checked<Keys, keyof R>,
    ...aggregates: CheckedList<Items, keyof R>
  ): DataFrame<Selected<R, [Keys, Items]>, H | keyof R>;
  aggregate(groupBy: Columns, ...aggregates: ListOf<Expr | undefined>): DataFrame {
    return this.#then((builder) => builder.aggregate(groupBy, ...aggregates));
  }

  /** `aggregate` in two steps. @example df.groupBy('city').agg(f.sum('sales').alias('total')) */
  groupBy<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...keys: CheckedList<Items, keyof R>
  ): GroupedDataFrame<R, Items>;
  groupBy(...keys: ListOf<ColumnLike>): GroupedDataFrame {
    const columns = flatten(keys);
    if (columns.length > 0) this.aggregate(columns);
    return { agg: (...aggregates: ListOf<Expr>) => this.aggregate(columns, flatten(aggregates)) } as GroupedDataFrame;
  }

  /**
   * Makes a column of each value of `on`. It runs a query to find them.
   * @example await df.pivot({ on: 'year', values: [f.sum('total')], groupBy: ['city'] })
   */
  async pivot(options: PivotOptions): Promise<DataFrame> {
    const { pivoted } = await import('./added-clauses.js');
    return new DataFrame(this.execution.session, await pivoted(this.execution, options));
  }

  /** Makes a row of each of these columns. @example df.unpivot({ on: ['jan', 'feb'], name: 'month', value: 'sales' }) */
  unpivot(options: UnpivotOptions): DataFrame {
    return new DataFrame(this.execution.session, unpivoted(this.execution, options));
  }

  /** Picks rows at random. @example df.sample({ rows: 100, seed: 1 }) */
  sample(options: SampleOptions): DataFrame<Row> {
    return new DataFrame(this.execution.session, sampled(this.execution, options));
  }

  /** Adds a column for each window function. @example df.window(f.rank().over({ orderBy: 'score' }).alias('place')) */
  window<R extends object, H, const Items extends ListOf<Expr>>(
    this: DataFrame<R, H>,
    ...functions: CheckedList<Items, keyof R>
  ): DataFrame<Selected<R, Items, R>, H>;
  window(...functions: ListOf<Expr>): DataFrame {
    return this.#then((builder) => builder.window(flatten(functions)));
  }

  /** Orders the rows. @example df.sort(col('score').desc(), 'name') */
  sort<R extends object, H, const Items extends ListOf<SortLike>>(
    this: DataFrame<R, H>,
    ...keys: CheckedList<Items, keyof R | H>
  ): DataFrame<R, H>;
  sort(...keys: ListOf<SortLike>): DataFrame {
    return this.#then((builder) => builder.sort(flatten(keys)));
  }

  /** Orders the rows, ascending with NULL last. @example df.sortBy('city', 'name') */
  sortBy<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...columns: CheckedList<Items, keyof R | H>
  ): DataFrame<R, H>;
  sortBy(...columns: ListOf<ColumnLike>): DataFrame {
    return this.#then((builder) => builder.sortBy(flatten(columns)));
  }

  /** Keeps `count` rows, or all if it is `null`, after skipping `offset`. @example df.limit(10, 20) */
  limit(count: RowCount, offset?: RowCount): DataFrame<Row, Hidden> {
    return this.#then((builder) => builder.limit(count, offset));
  }

  /** Drops repeated rows, after keeping only these columns if any are given. @example df.distinct('city') */
  distinct<R extends object, H, const Items extends ListOf<ColumnLike>>(
    this: DataFrame<R, H>,
    ...columns: CheckedList<Items, keyof R>
  ): DataFrame<Items extends readonly [] ? R : Selected<R, Items>, H | keyof R>;
  distinct(...columns: ListOf<ColumnLike>): DataFrame {
    return this.#then((builder) => builder.distinct(...columns));
  }

  /** Keeps the first row for each value of `on`. @example df.distinctOn(['city'], ['city', 'day'], ['city', col('day').desc()]) */
  distinctOn(on: Columns, select?: Columns, sort?: SortLike | readonly SortLike[]): DataFrame {
    return this.#then((builder) => builder.distinctOn(on, select, sort));
  }

  /** Gives the columns a table name, to tell the sides of a join apart. @example df.alias('a').select('a.id') */
  alias(name: string): DataFrame<Row, Hidden> {
    return this.#then((builder) => builder.alias(name));
  }

  /** Joins on equal keys. @example users.join(orders, 'left', ['id'], ['buyer'], col('total').gt(100)) */
  join<
    R extends object,
    Right extends object,
    Type extends JoinType,
    const LeftKeys extends Columns,
    const RightKeys extends Columns,
  >(
    this: DataFrame<R>,
    right: DataFrame<Right>,
    type: Type,
    leftColumns: Checked<LeftKeys, keyof R>,
    rightColumns: Checked<RightKeys, keyof Right>,
    filter?: Expr | null,
  ): DataFrame<Joined<R, Right, Type>>;
  join(right: DataFrame, type: JoinType, leftColumns: Columns, rightColumns: Columns, filter?: Expr | null): DataFrame {
    return this.#then((builder) => builder.join(right, type, leftColumns, rightColumns, filter));
  }

  /** Joins on any conditions. @example users.joinOn(bands, 'inner', [col('age').between(col('low'), col('high'))]) */
  joinOn<R extends object, Right extends object, Type extends JoinType>(
    this: DataFrame<R>,
    right: DataFrame<Right>,
    type: Type,
    ...conditions: ListOf<Expr>
  ): DataFrame<Joined<R, Right, Type>> {
    return this.#then((builder) => builder.joinOn(right, type, flatten(conditions)));
  }

  /** Joins on columns that both sides have, and gives each once. @example users.joinUsing(profiles, 'inner', ['id']) */
  joinUsing<R extends object, Right extends object, Type extends JoinType, const Items extends ListOf<string>>(
    this: DataFrame<R>,
    right: DataFrame<Right>,
    type: Type,
    ...columns: CheckedList<Items, keyof R & keyof Right>
  ): DataFrame<JoinedUsing<R, Right, Type, Items>>;
  joinUsing(right: DataFrame, type: JoinType, ...columns: ListOf<string>): DataFrame {
    return this.#then((builder) => builder.joinUsing(right, type, flatten(columns)));
  }

  /** Gives each row the nearest row of `right` in time. @example trades.joinAsOf(quotes, { on: 'time', by: ['symbol'] }) */
  joinAsOf<
    R extends object,
    Right extends object,
    Name extends keyof R & keyof Right & string,
    Type extends 'left' | 'inner' = 'left',
  >(
    this: DataFrame<R>,
    right: DataFrame<Right>,
    options: AsOfOptions<Name, Type>,
  ): DataFrame<JoinedUsing<R, Right, Type, [Name]>>;
  joinAsOf(right: DataFrame, options: AsOfOptions): DataFrame {
    return new DataFrame(this.execution.session, joinedAsOf(this.execution, toPlan(right), options));
  }

  /** Pairs each row with each row of `right`. @example colours.crossJoin(sizes) */
  crossJoin<R extends object, Right extends object>(
    this: DataFrame<R>,
    right: DataFrame<Right>,
  ): DataFrame<Joined<R, Right, 'inner'>> {
    return this.#then((builder) => builder.crossJoin(right));
  }

  /** `UNION ALL`, matching columns by position. @example thisYear.union(lastYear) */
  union(...others: ListOf<DataFrame>): DataFrame {
    return this.#then((builder) => builder.union(flatten(others)));
  }

  /** `UNION`: a union without repeated rows. @example thisYear.unionDistinct(lastYear) */
  unionDistinct(...others: ListOf<DataFrame>): DataFrame {
    return this.#then((builder) => builder.unionDistinct(flatten(others)));
  }

  /** Matches columns by name, and fills missing ones with NULL. @example thisYear.unionByName(lastYear) */
  unionByName(...others: ListOf<DataFrame>): DataFrame {
    return this.#then((builder) => builder.unionByName(flatten(others)));
  }

  /** `unionByName` without repeated rows. @example thisYear.unionByNameDistinct(lastYear) */
  unionByNameDistinct(...others: ListOf<DataFrame>): DataFrame {
    return this.#then((builder) => builder.unionByNameDistinct(flatten(others)));
  }

  /** `INTERSECT ALL`. @example thisYear.intersect(lastYear) */
  intersect(other: DataFrame, ...more: DataFrame[]): DataFrame {
    return this.#then((builder) => [other, ...more].reduce((rows, next) => rows.intersect(next), builder));
  }

  /** `INTERSECT`: the rows that both have, each once. @example thisYear.intersectDistinct(lastYear) */
  intersectDistinct(other: DataFrame, ...more: DataFrame[]): DataFrame {
    return this.#then((builder) => [other, ...more].reduce((rows, next) => rows.intersect(next, false), builder));
  }

  /** `EXCEPT ALL`. @example thisYear.except(lastYear) */
  except(other: DataFrame, ...more: DataFrame[]): DataFrame {
    return this.#then((builder) => [other, ...more].reduce((rows, next) => rows.except(next), builder));
  }

  /** `EXCEPT`: the rows that `other` lacks, each once. @example thisYear.exceptDistinct(lastYear) */
  exceptDistinct(other: DataFrame, ...more: DataFrame[]): DataFrame {
    return this.#then((builder) => [other, ...more].reduce((rows, next) => rows.except(next, false), builder));
  }

  /** The count, NULL count, mean, deviation, minimum, maximum and median of each column. @example await df.describe().show() */
  describe(): DataFrame {
    return new DataFrame(this.execution.session, summaryOf(this.logicalPlan()));
  }

  /** The plan as the text columns `plan_type` and `plan`. @example await df.explain({ analyze: true }).show() */
  explain(options?: ExplainOptions): DataFrame;
  explain(verbose: boolean, analyze?: boolean): DataFrame;
  explain(first: ExplainOptions | boolean = {}, analyze?: boolean): DataFrame {
    const options = typeof first === 'boolean' ? { verbose: first, analyze } : first;
    requireKnownOptions('explain', options, ['verbose', 'analyze', 'code']);
    if (options === first && analyze !== undefined) rejectArgument('analyze', 'among the options', analyze);
    return new DataFrame(explain(this.execution, options));
  }

  /** Gives the parameters their values. @example df.filter(col('age').gt(param('min'))).withParamValues({ min: 18 }) */
  withParamValues(values: ParameterInput): DataFrame<Row, Hidden> {
    if (this.execution instanceof WaitingExecution) {
      const template = frameTemplate(this.execution);
      const { bound, parameters } = fitValues(values, (firm) => template.boundFor(values, hintsOf, firm));
      return new DataFrame(new Execution(this.execution.session, bound.executable as Executable, parameters));
    }
    const { session, plan } = this.execution;
    return new DataFrame(new Execution(session, plan, parametersReader(parametersOf(plan))(values)));
  }

  /** What `registerTable` takes to make a view, which is the DataFrame itself. @example ctx.registerTable('adults', df.intoView()) */
  intoView(): DataFrame<Row> {
    return this;
  }

  /** Runs the query once, and gives a DataFrame over its result. @example const small = await df.filter(isRare).cache() */
  async cache(options: ActionOptions = {}): Promise<DataFrame<Row>> {
    const fields = fieldsOf(this.execution.barePlan);
    const schema = fields.map(({ name, type, nullable }) => ({ name, type, nullable }));
    const table = new MemoryTable(UNNAMED_TABLE, schema, await this.execution.batches(checked(options)));
    const plan = scan(table, []) as Scan;
    const columns = plan.columns.map(({ field, position }) => ({
      field: { ...fields[position], id: field.id },
      position,
    }));
    return new DataFrame(this.execution.session, { ...plan, columns });
  }

  /** The columns and their types. It runs nothing. @example console.log(df) */
  override toString(): string {
    if (this.execution instanceof WaitingExecution) return 'DataFrame (its columns depend on the values of parameters)';
    const { schema } = this.execution;
    const lines = schema.slice(0, LISTED_COLUMNS).map(({ name, type }) => `  ${name}: ${typeName(type)}\n`);
    if (schema.length > LISTED_COLUMNS) lines.push(`  ... ${schema.length - LISTED_COLUMNS} more columns\n`);
    return `DataFrame {\n${lines.join('')}} (await df.show() prints the rows)`;
  }

  /** @internal What `console.log` calls in Node, Bun and Deno. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  #then(step: (builder: LogicalPlanBuilder) => LogicalPlanBuilder): DataFrame {
    const { session, plan } = this.execution;
    return new DataFrame(session, step(LogicalPlanBuilder.from(plan, session)).build());
  }
}

letStepsWait(DataFrame);
