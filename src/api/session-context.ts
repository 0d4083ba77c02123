import type { FunctionDefinition } from '../functions/definition.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fail, toQueryError } from '../runtime/errors.js';
import { parseStatement } from '../sql/index.js';
import { limitArgumentCounts } from './argument-counts.js';
import { requireObject, requireText } from './arguments.js';
import { type CallExpr, callOverRows, scalarCall } from './call-expr.js';
import { type CatalogListing, listCatalog } from './catalog-listing.js';
import { DataFrame } from './data-frame.js';
import type { PlainRow } from './execution.js';
import type { Expr, Operand } from './expr.js';
import { adaptFormat, type FileFormat } from './extensions/file-format.js';
import { adaptRule, type OptimizerRule } from './extensions/optimizer-rule.js';
import type { Forms } from './extensions/plain-types.js';
import { defineUdtf, type Udtf } from './extensions/table-function.js';
import { defineUdaf, defineUdf, defineUdwf, type Udaf, type Udf, type Udwf } from './extensions/user-functions.js';
import { checkRunOptions, ROW_OPTIONS, type RowOptions, type SessionOptions } from './options.js';
import { type AnyParameters, type ParameterInput, PreparedQuery, type PrepareOptions } from './prepared-query.js';
import { SessionState } from './session-state.js';
import { SessionTables } from './session-tables.js';
import { parseSqlExpr, templateOf } from './sql-binding.js';
import { readCall } from './sql-call.js';
import { SqlFragment, type SqlText } from './sql-template.js';
import { executeScript, executeSql } from './statements/execute.js';
import { SQL_OPTIONS, type SqlOptions } from './statements/permissions.js';
import type { TypeLike } from './type-like.js';

declare global {
  // Not every program's libraries declare it.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

export interface QueryOptions extends RowOptions, SqlOptions {}

const QUERY_OPTIONS = [...new Set([...ROW_OPTIONS, ...SQL_OPTIONS])];

/**
 * Holds tables, functions and settings, and makes queries over them.
 * @example
 * const ctx = new SessionContext();
 * await (await ctx.sql("SELECT count(*) FROM 'sales.csv'")).show();
 */
export class SessionContext extends SessionTables {
  readonly #state: SessionState;

  constructor(options: SessionOptions = {}) {
    super();
    this.#state = new SessionState(options);
  }

  /** The session's own state, not a copy. @example new DataFrame(ctx.state(), plan) */
  override state(): SessionState {
    return this.#state;
  }

  /**
   * Takes one statement. A query runs when the DataFrame is asked for rows; any other has taken effect when this resolves.
   * @example await ctx.sql('SELECT name FROM users WHERE age >= $min', { min: 18 })
   */
  sql(template: SqlFragment, options?: SqlOptions): Promise<DataFrame>;
  sql(text: SqlText, parameters?: ParameterInput, options?: SqlOptions): Promise<DataFrame>;
  async sql(text: SqlText, parameters?: unknown, options?: SqlOptions): Promise<DataFrame> {
    try {
      const call = this.#readCall(text, parameters, options, SQL_OPTIONS);
      return new DataFrame(await executeSql(this.#state, call.text, call.parameters, call.options));
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /**
   * Runs one statement and gives its rows. INSERT, UPDATE and DELETE give one row, with `count`.
   * @example await ctx.query('SELECT * FROM users WHERE id = $1', [7], { timeout: 100 })
   */
  query<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters>(
    text: string,
    parameters?: Parameters,
    options?: QueryOptions,
  ): Promise<Row[]>;
  query<Row extends object = PlainRow>(template: SqlFragment, options?: QueryOptions): Promise<Row[]>;
  query<Row extends object = PlainRow>(text: SqlText, parameters?: undefined, options?: QueryOptions): Promise<Row[]>;
  async query(text: SqlText, parameters?: unknown, options?: QueryOptions): Promise<PlainRow[]> {
    try {
      const call = this.#readCall(text, parameters, options, QUERY_OPTIONS);
      const execution = await executeSql(this.#state, call.text, call.parameters, call.options, call.options);
      return execution.outcome(call.options) ?? (await execution.rows(call.options));
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /**
   * Runs a script, and stops at the first statement that fails. Those before it stay done.
   * @example await ctx.exec('CREATE TABLE a (x INT); INSERT INTO a VALUES (1);')
   */
  async exec(script: SqlText, options: SqlOptions = {}): Promise<void> {
    try {
      const call = readCall(script, undefined, options);
      checkRunOptions(options, SQL_OPTIONS);
      await executeScript(this.#state, call.text, call.parameters as unknown[] | undefined, options);
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** `sql` without parameters. @example await ctx.sqlWithOptions(text, { allowDdl: false, allowDml: false }) */
  sqlWithOptions(text: SqlText, options: SqlOptions): Promise<DataFrame> {
    return this.sql(text, undefined, options);
  }

  /** Compiles a statement, to run it many times. @example (await ctx.prepare('SELECT * FROM users WHERE id = ?')).run([7]) */
  async prepare<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters>(
    text: SqlText,
    options: PrepareOptions = {},
  ): Promise<PreparedQuery<Row, Parameters>> {
    const state = this.#state;
    try {
      if (text instanceof SqlFragment && text.values.length > 0) {
        fail(
          'PLAN',
          'A prepared query takes its values when it runs. Write $1 or $name in place of those in the template.',
        );
      }
      const source = text instanceof SqlFragment ? text.text : requireText('The SQL', text);
      const parsed = parseStatement(source, state.planningSettings());
      if (parsed.readerCalls.some(({ name, hasParameters }) => hasParameters && !state.tableFunctions.has(name)))
        return new (await import('./reopening-query.js')).ReopeningQuery<Row>(state, parsed, options);
      return new PreparedQuery(state, await templateOf(state, parsed), options);
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** Reads an expression that is written in SQL. @example df.filter(ctx.parseSqlExpr('age >= 18')) */
  parseSqlExpr(text: string): Expr {
    return parseSqlExpr(this.#state, text);
  }

  /** A DataFrame over a plan. @example await ctx.executeLogicalPlan(builder.build()).collect() */
  executeLogicalPlan(plan: LogicalPlan): DataFrame {
    return new DataFrame(this.#state, plan);
  }

  /**
   * Adds a scalar function, and gives a way to call it from DataFrames.
   * @example const half = ctx.registerUdf({ name: 'half', args: ['DOUBLE'], returns: 'DOUBLE', fn: (x) => x / 2 })
   */
  registerUdf<
    const Args extends readonly TypeLike[],
    Int64 extends Forms['int64'] = 'number',
    Decimal extends Forms['decimal'] = 'number',
    Nulls extends Forms['nulls'] = 'skip',
  >(udf: Udf<Args, { int64: Int64; decimal: Decimal; nulls: Nulls }>): (...args: Operand[]) => Expr {
    const name = this.#addFunction(defineUdf(udf));
    return (...args) => scalarCall(name, args);
  }

  /**
   * Adds an aggregate function, which also works over windows, and gives a way to call it from DataFrames.
   * @example
   * ctx.registerUdaf({ name: 'product', args: ['DOUBLE'], returns: 'DOUBLE',
   *   start: () => 1, update: (total, x) => total * x, merge: (a, b) => a * b })
   */
  registerUdaf<
    State,
    const Args extends readonly TypeLike[],
    Int64 extends Forms['int64'] = 'number',
    Decimal extends Forms['decimal'] = 'number',
    Nulls extends Forms['nulls'] = 'skip',
  >(udaf: Udaf<State, Args, { int64: Int64; decimal: Decimal; nulls: Nulls }>): (...args: Operand[]) => CallExpr {
    const name = this.#addFunction(defineUdaf(udaf));
    return (...args) => callOverRows(name, args, 1);
  }

  /**
   * Adds a window function, and gives a way to call it from DataFrames.
   * @example ctx.registerUdwf({ name: 'reversed', args: ['INT'], returns: 'INT', evaluate: ({ args }) => args[0].toReversed() })
   */
  registerUdwf(udwf: Udwf): (...args: Operand[]) => CallExpr {
    const name = this.#addFunction(defineUdwf(udwf));
    return (...args) => callOverRows(name, args, 1);
  }

  /** Adds a function for FROM. @example ctx.registerUdtf({ name: 'words', fn: (text) => ({ word: text.split(' ') }) }) */
  registerUdtf(udtf: Udtf): void {
    const call = defineUdtf(requireObject('A function', udtf));
    this.#state.tableFunctions.set(udtf.name.toLowerCase(), call);
    this.#state.reconfigured();
  }

  /** Removes a registered function of any kind, and says whether there was one. @example ctx.deregisterUdf('half') */
  deregisterUdf(name: string): boolean {
    return this.#state.removeFunction(requireText('The name of a function', name).toLowerCase());
  }

  /** Adds a way to read or write files. @example ctx.registerFileFormat({ name: 'log', extensions: ['log'], open }) */
  registerFileFormat(format: FileFormat): void {
    const adapted = adaptFormat(format);
    this.#state.formats.set(adapted.name, adapted);
    this.#state.reconfigured();
  }

  /** Adds a rule that sees each node of each plan. @example ctx.addOptimizerRule({ name: 'mine', rewrite: (node) => node }) */
  addOptimizerRule(rule: OptimizerRule): void {
    this.#state.rules.push(adaptRule(rule));
    this.#state.reconfigured();
  }

  /** Removes a rule that was added, and says whether there was one. @example ctx.removeOptimizerRule('mine') */
  removeOptimizerRule(name: string): boolean {
    const index = this.#state.rules.findIndex((rule) => rule.name === name);
    if (index < 0) return false;
    this.#state.rules.splice(index, 1);
    this.#state.reconfigured();
    return true;
  }

  /** Lets go of the cached queries and ends the streams it was given. It holds no file open, and idle threads never keep a process alive. @example await ctx.close() */
  async close(): Promise<void> {
    this.#state.cache.clear();
    for (const held of this.#state.files.closables) held.deref()?.close();
  }

  /** The same as `close`, for `await using`. @example await using ctx = new SessionContext(); */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  listCatalog(): CatalogListing {
    return listCatalog(this.#state.catalog);
  }

  #readCall<Options extends SqlOptions>(
    text: SqlText,
    parameters: unknown,
    options: Options | undefined,
    known: readonly string[],
  ) {
    const call = readCall(text, parameters, options);
    checkRunOptions(call.options, known);
    return call;
  }

  /** Function names have no case. */
  #addFunction(definition: FunctionDefinition): string {
    const name = definition.name.toLowerCase();
    this.#state.functions.add({ ...definition, name });
    this.#state.reconfigured();
    return name;
  }
}

limitArgumentCounts(SessionContext.prototype);
