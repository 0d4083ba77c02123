import { scalar } from '../../functions/definition.js';
import { LET } from '../../plan/builder/shared-operand.js';
import type { AggregateExpr, Expr, Lambda, SortKey, WindowExpr } from '../../plan/expr.js';
import { columnsOf, conjunctsOf, someExpr } from '../../plan/expr-tree.js';
import type { Filter, Join, Limit, LogicalPlan, Project, Scan, Unnest, Window } from '../../plan/plan.js';
import { columnIdsOf, inputsOf, perNode } from '../../plan/plan-tree.js';
import { canFail } from '../../plan/properties/fallibility.js';
import type { Block, Namer, OrderKey } from '../../plan/unparse/block.js';
import { orderText } from '../../plan/unparse/block.js';
import { frameText, rangeDistance } from '../../plan/unparse/frame-offset.js';
import { QueryWriter } from '../../plan/unparse/query-writer.js';
import { fail } from '../../runtime/errors.js';
import type { Interval, Value } from '../../runtime/value.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { holdsJoin, needsBroadcastHint } from './broadcast.js';
import { callText } from './calls.js';
import { castText } from './casts.js';
import { literalText } from './literals.js';
import { cast, quoteName, refuse } from './text.js';
import { requireComparable, sparkType, wireType } from './types.js';

const MOST_ROWS = 2 ** 31 - 1;

/** Always true. Spark takes it for nondeterministic, and so moves no filter past it and copies no query that has it. */
const PIN = 'spark_partition_id() >= 0';
const PIN_CALL: Expr = {
  kind: 'call',
  type: BOOLEAN,
  args: [],
  fn: scalar({
    name: 'pin',
    summary: 'Keeps Spark from copying a query, and from moving other steps into it.',
    parameters: [],
    volatility: 'volatile',
    spark: `(${PIN})`,
    resolve: () => undefined,
    compile: () => fail('INTERNAL', 'Only Spark evaluates a pin'),
  }),
};

/** What the writer asks of the run, or of the text, that it writes for. */
export interface Surroundings {
  /** The table's name in FROM, and the expression for each of the scan's columns, given the table's alias. */
  table(scan: Scan, alias: string): { readonly name: string; readonly columns: readonly string[] };
  /** Text for an expression that reads no column, or undefined to have it translated like any other. */
  constant(expr: Expr): string | undefined;
  /** The value of a LIMIT or an OFFSET. */
  count(expr: Expr): Value;
}

/** Whether two evaluations may give different rows, by breaking ties or adding floats in another order. */
export const mayVary: (plan: LogicalPlan) => boolean = perNode(
  (plan) =>
    plan.kind === 'limit' ||
    plan.kind === 'window' ||
    (plan.kind === 'sort' && plan.fetch !== undefined) ||
    (plan.kind === 'aggregate' && plan.aggregates.some(({ field }) => field.type.kind === 'float')) ||
    inputsOf(plan).some(mayVary),
);

const holdsUnion: (plan: LogicalPlan) => boolean = perNode(
  (plan) => plan.kind === 'union' || plan.kind === 'reference' || inputsOf(plan).some(holdsUnion),
);

const isConstant = (expr: Expr): boolean =>
  !someExpr(
    expr,
    (part) =>
      part.kind === 'column' || part.kind === 'subquery' || (part.kind === 'call' && part.fn.volatility === 'volatile'),
  );

/** Spark's dialect, for a plan that the optimizer has freed of subqueries. Throws `Unsendable` for what it cannot say. */
export class SparkWriter extends QueryWriter {
  readonly #surroundings: Surroundings;
  protected readonly quote = quoteName;
  protected override keepsOrder = false;

  constructor(surroundings: Surroundings, tableNames: readonly string[]) {
    super();
    this.#surroundings = surroundings;
    for (const name of tableNames) this.taken.add(name.toLowerCase());
  }

  protected override block(plan: LogicalPlan, outer: Namer): Block {
    if (plan.kind === 'join' && plan.order) refuse('Spark has no as-of join');
    if (plan.kind === 'recursive') refuse('Spark limits the rounds and the rows of a recursion');
    if (plan.kind === 'aggregate') for (const { expr } of plan.keys) requireComparable(expr.type);
    // Spark fails within itself when it moves a correlated subquery into the branches of a union.
    if (plan.kind === 'join' && (plan.type === 'single' || plan.type === 'mark') && holdsUnion(plan.left))
      return super.block({ ...plan, left: { kind: 'filter', input: plan.left, predicate: PIN_CALL } }, outer);
    if (plan.kind !== 'with' || !mayVary(plan.definition)) return super.block(plan, outer);
    return super.block({ ...plan, definition: { kind: 'filter', input: plan.definition, predicate: PIN_CALL } }, outer);
  }

  protected scan(node: Scan): Block {
    const alias = this.alias();
    const { name, columns } = this.#surroundings.table(node, alias);
    const texts = new Map(node.columns.map(({ field }, index) => [field.id, columns[index]]));
    return { tables: [], from: [`${name} AS ${alias}`], columns: texts, depth: 0 };
  }

  protected expr(expr: Expr, name: Namer): string {
    wireType(expr.type);
    if (expr.kind === 'column') return name(expr.id);
    if (expr.kind === 'literal') return literalText(expr.value, expr.type);
    const known = isConstant(expr) ? this.#surroundings.constant(expr) : undefined;
    if (known !== undefined) return known;
    const write = (part: Expr): string => this.expr(part, name);
    // Adding zero makes -0 into 0, and keeps the test from Parquet's statistics, which leave out NaN.
    const compared = (part: Expr): string => {
      requireComparable(part.type);
      return part.type.kind === 'float' && part.kind !== 'literal' ? `(${write(part)} + 0Y)` : write(part);
    };
    switch (expr.kind) {
      case 'call': {
        if (expr.fn !== LET) return callText(expr, write);
        const [value, { parameters, body }] = expr.args as [Expr, Lambda];
        const text = write(value);
        return this.expr(body, (id) => (id === parameters[0].id ? text : name(id)));
      }
      case 'cast':
        return castText(write(expr.operand), expr.operand.type, expr.type, expr.lenient);
      case 'comparison': {
        const { operator } = expr;
        const isNullSafe = operator === 'same' || operator === 'distinct';
        const test = `(${compared(expr.left)} ${isNullSafe ? '<=>' : operator} ${compared(expr.right)})`;
        return operator === 'distinct' ? `(NOT ${test})` : test;
      }
      case 'and':
      case 'or':
        return `(${expr.operands.map(write).join(` ${expr.kind.toUpperCase()} `)})`;
      case 'not':
        return `(NOT ${write(expr.operand)})`;
      case 'isNull':
        return `(${write(expr.operand)} IS NULL)`;
      case 'inList': {
        const values = expr.values.map((value) => literalText(value === 0 ? 0 : value, expr.operand.type));
        return `(${compared(expr.operand)} IN (${values.join(', ')}))`;
      }
      case 'case': {
        const branches = expr.branches.map(({ when, result }) => `WHEN ${write(when)} THEN ${write(result)}`);
        return `CASE ${branches.join(' ')} ELSE ${write(expr.otherwise)} END`;
      }
      case 'coalesce':
        return `coalesce(${expr.operands.map(write).join(', ')})`;
      case 'parameter':
        return cast(`:${expr.name.replace(/^\d/, 'p$&')}`, sparkType(expr.type));
      case 'lambda':
      case 'subquery':
        return refuse(`a ${expr.kind} is not translated`);
    }
  }

  /** Spark moves a filter below a join even if it can fail there, on a row that the join would have dropped. */
  protected override rowExpr(expr: Expr, { input }: Filter | Project, name: Namer): string {
    const text = this.expr(expr, name);
    return canFail(expr) && !isConstant(expr) && holdsJoin(input) ? `IF(${PIN}, ${text}, NULL)` : text;
  }

  /** For the same reason, a test that can fail is tied to the tests before it, which read both sides. */
  protected override joinCondition({ condition, left, right }: Join, name: Namer): string {
    const readsOnly = (expr: Expr, side: LogicalPlan): boolean =>
      columnsOf(expr).size > 0 && [...columnsOf(expr)].every((id) => columnIdsOf(side).has(id));
    const isKey = (test: Expr): boolean =>
      test.kind === 'comparison' &&
      (test.operator === '=' || test.operator === 'same') &&
      ((readsOnly(test.left, left) && readsOnly(test.right, right)) ||
        (readsOnly(test.left, right) && readsOnly(test.right, left)));
    const tests = conjunctsOf(condition);
    const isSafe = (test: Expr): boolean => isKey(test) || !canFail(test);
    const [safe, risky] = [tests.filter(isSafe), tests.filter((test) => !isSafe(test))].map((some) =>
      some.map((test) => this.expr(test, name)).join(' AND '),
    );
    if (!safe || !risky) return safe || risky || 'TRUE';
    return `${safe} AND IF(${safe}, ${risky}, FALSE)`;
  }

  protected override buildHint(join: Join): string | undefined {
    return needsBroadcastHint(join) ? 'BROADCAST' : undefined;
  }

  protected override orderKeys(keys: readonly SortKey[], name: Namer): OrderKey[] {
    for (const { expr } of keys) requireComparable(expr.type);
    const zeroless = ({ text, direction }: OrderKey, index: number): OrderKey => ({
      // Spark sorts by a prefix of the bits, in which -0 comes before 0.
      text: keys[index].expr.type.kind === 'float' ? `(${text} + 0Y)` : text,
      direction,
    });
    return super.orderKeys(keys, name).map(zeroless);
  }

  protected aggregateCall(call: AggregateExpr, name: Namer): string {
    if (call.orderBy.length > 0) refuse(`the ORDER BY of ${call.fn.name} is not translated`);
    if (call.distinct) for (const { type } of call.args) requireComparable(type);
    wireType(call.type);
    const filter = call.filter ? ` FILTER (WHERE ${this.expr(call.filter, name)})` : '';
    return callText(
      call,
      (arg) => this.expr(arg, name),
      (fn, args) => `${fn}(${call.distinct ? 'DISTINCT ' : ''}${args.join(', ') || '*'})${filter}`,
    );
  }

  protected windowCall(call: WindowExpr, node: Window, name: Namer): string {
    if (call.distinct) refuse('Spark has no DISTINCT over a window');
    wireType(call.type);
    const filter = call.filter && this.expr(call.filter, name);
    const isPick = call.fn.kind === 'window' && call.args.length > 0 && call.fn.name !== 'ntile';
    return callText(
      call,
      (arg) => this.expr(arg, name),
      (fn, args) => {
        // Every aggregate that has a Spark form passes over NULL.
        const given = filter ? (args.length > 0 ? args : ['1']).map((arg) => `IF(${filter}, ${arg}, NULL)`) : args;
        const list = given.join(', ') || (call.fn.kind === 'aggregate' ? '*' : '');
        const hasFrame = call.fn.kind === 'aggregate' || fn.endsWith('_value');
        return `${fn}(${list})${call.ignoreNulls && isPick ? ' IGNORE NULLS' : ''} OVER (${this.#window(call, node, hasFrame, name)})`;
      },
    );
  }

  #window({ frame }: WindowExpr, { partitionBy, orderBy }: Window, hasFrame: boolean, name: Namer): string {
    for (const { type } of partitionBy) requireComparable(type);
    let keys = this.orderKeys(orderBy, name);
    let frameClause = '';
    if (hasFrame && frame.units === 'groups') refuse('Spark has no GROUPS frame');
    if (hasFrame) {
      frameClause = frameText(frame, (offset) => {
        const distance = frame.units === 'range' ? rangeDistance(offset, orderBy[0]) : offset;
        if (distance.kind !== 'literal') return refuse('the offset of the frame is no literal');
        if (frame.units === 'rows')
          return Number(distance.value) <= MOST_ROWS ? `${distance.value}` : refuse('the frame is too long for Spark');
        const [key, text] = rangeOffset(this.expr(orderBy[0].expr, name), orderBy[0], distance.value);
        keys = [{ ...keys[0], text: key }];
        return text;
      });
    }
    const partition = partitionBy.map((key) => this.expr(key, name)).join(', ');
    return `${partition && `PARTITION BY ${partition} `}ORDER BY ${orderText(keys) || 'TRUE'} ${frameClause}`.trimEnd();
  }

  protected unnestCalls({ lists, preserveNulls }: Unnest, name: Namer): string[] {
    if (lists.length > 1 || preserveNulls) refuse('Spark pads and keeps the rows of an unnest in another way');
    return [`explode(${this.expr(lists[0].expr, name)})`];
  }

  protected limitClause({ skip, fetch }: Pick<Limit, 'skip' | 'fetch'>): string {
    const [offset, limit] = [skip, fetch].map((expr) => {
      const count = expr ? this.#surroundings.count(expr) : null;
      if (Number(count) < 0) fail('EXECUTION', `LIMIT and OFFSET cannot be negative, as ${count} is`);
      return count === null ? undefined : Number(count);
    });
    if ((offset ?? 0) + (limit ?? 0) > MOST_ROWS) refuse('Spark cannot count 2^31 rows for LIMIT and OFFSET');
    return `LIMIT ${limit ?? 'ALL'}${offset ? ` OFFSET ${offset}` : ''}`;
  }
}

/** The key and the offset of a RANGE frame. Spark adds them in the key's type, so that must have room. */
function rangeOffset(text: string, { expr: { type } }: SortKey, distance: Value): [key: string, offset: string] {
  if (type.kind === 'int') return [cast(text, 'DECIMAL(21, 0)'), `${distance}BD`];
  const { months, days, nanos } = distance as Interval;
  if (type.kind === 'date' && months === 0 && nanos === 0) return [cast(`unix_date(${text})`, 'BIGINT'), `${days}L`];
  return refuse('a RANGE frame with an offset is sent only over integers and days');
}
