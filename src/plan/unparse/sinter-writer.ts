import type { FunctionRegistry } from '../../functions/registry.js';
import { fail } from '../../runtime/errors.js';
import { type ListType, listType } from '../../types/sql-type.js';
import type { AggregateExpr, Comparison, Expr, FunctionCall, Subquery, WindowExpr } from '../expr.js';
import { operandsOf } from '../expr-tree.js';
import type { Limit, Scan, Unnest, Values, Window } from '../plan.js';
import { columnIdsOf, fieldsOf } from '../plan-tree.js';
import { freeColumnsOf } from '../properties/outer-references.js';
import { type Block, inline, type Namer, orderText } from './block.js';
import { frameText, rangeDistance } from './frame-offset.js';
import { castText, literalText, quoteName, sqlTypeName } from './literals.js';
import { QueryWriter, within } from './query-writer.js';

const COMPARISONS: Readonly<Record<string, string>> = { same: 'IS NOT DISTINCT FROM', distinct: 'IS DISTINCT FROM' };
const INFIX = ['+', '-', '*', '/', '%', '||', 'like', 'ilike'];

const functionName = (name: string): string => (/^[a-z_]\w*$/.test(name) ? name : quoteName(name));
const isSum = (expr: Expr): boolean => expr.kind === 'call' && (expr.fn.name === '+' || expr.fn.name === '-');

/** How FROM names the table of a scan, or else its rows. */
export type TableSpelling = (scan: Scan) => string | Values;

/** Sinter's own dialect. Binding the text gives a plan with the same columns, types and rows. */
export class SinterWriter extends QueryWriter {
  readonly #spell: TableSpelling;
  readonly #functions: FunctionRegistry;
  protected readonly quote = quoteName;

  constructor(spell: TableSpelling, tableNames: readonly string[], functions: FunctionRegistry) {
    super();
    this.#functions = functions;
    this.#spell = spell;
    for (const name of tableNames) this.taken.add(name.toLowerCase());
  }

  protected scan(node: Scan): Block {
    const table = this.#spell(node);
    if (typeof table !== 'string') return this.values(table, String);
    const names = node.source.schema.map(({ name }) => name);
    const byPosition = new Set(names).size < names.length || names.includes('');
    const spelled = names.map((name, position) => (byPosition ? `c${position}` : quoteName(name)));
    const columns = node.columns.map(({ field, position }) => [field.id, spelled[position]] as const);
    return this.table([table], columns, byPosition ? `(${spelled.join(', ')})` : '');
  }

  protected expr(expr: Expr, name: Namer): string {
    const write = (part: Expr): string => this.expr(part, name);
    switch (expr.kind) {
      case 'column':
        return expr.id < 0 ? `x${-expr.id}` : name(expr.id);
      case 'literal':
        return literalText(expr.value, expr.type).replace(/^-.*/, '($&)');
      case 'parameter':
        if (expr.name.includes(' ')) fail('PLAN', `The plan reads the ${expr.name}, so it is no query of its own`);
        return expr.type.kind === 'null' ? `$${expr.name}` : castText(`$${expr.name}`, expr.type);
      case 'call': {
        const { fn } = expr;
        const args = expr.args.map(write);
        const spelled = this.#spelled(expr, args);
        if (spelled) return spelled;
        if (args.length !== 2 || !INFIX.includes(fn.name)) return `${functionName(fn.name)}(${args.join(', ')})`;
        // Brackets nest less deeply than a chain of operators may be long.
        const [first] = expr.args;
        const chains =
          first.kind === 'call' && (first.fn === fn || (isSum(first) && isSum(expr))) && fn.name.length < 3;
        return `(${chains ? args[0].slice(1, -1) : args[0]} ${fn.name.toUpperCase()} ${args[1]})`;
      }
      case 'lambda':
        if (expr.parameters.length === 0) return write(expr.body);
        return `(${expr.parameters.map(write).join(', ')}) -> ${write(expr.body)}`;
      case 'cast':
        return castText(write(expr.operand), expr.type, expr.lenient);
      case 'comparison':
        return `(${write(expr.left)} ${COMPARISONS[expr.operator] ?? expr.operator} ${write(expr.right)})`;
      case 'and':
      case 'or':
        return `(${expr.operands.map(write).join(` ${expr.kind.toUpperCase()} `)})`;
      case 'not':
        return `(NOT ${write(expr.operand)})`;
      case 'isNull':
        return `(${write(expr.operand)} IS NULL)`;
      case 'inList':
        return `(${write(expr.operand)} IN (${expr.values.map((value) => literalText(value, expr.operand.type)).join(', ')}))`;
      case 'case': {
        const branches = expr.branches.map(({ when, result }) => `WHEN ${write(when)} THEN ${write(result)}`);
        return `CASE ${branches.join(' ')} ELSE ${write(expr.otherwise)} END`;
      }
      case 'coalesce':
        return `coalesce(${expr.operands.map(write).join(', ')})`;
      case 'subquery':
        return this.#subquery(expr, name);
    }
  }

  /** The text of a call that its function's name would not make. */
  #spelled(
    { fn, type, detail }: FunctionCall | AggregateExpr | WindowExpr,
    args: readonly string[],
  ): string | undefined {
    if (fn.sql)
      return fn.sql(args, {
        detail,
        cast: (text, lenient) => `${lenient ? 'TRY_' : ''}CAST(${text} AS ${sqlTypeName(type)})`,
      });
    if (this.#functions.find(fn.kind, fn.name) === fn) return undefined;
    return fail('PLAN', `SQL has no name for the function ${fn.name}: it has been removed or replaced`);
  }

  #subquery({ form, plan, test }: Subquery, outer: Namer): string {
    if (!test) {
      const block = this.block(plan, outer);
      const query = inline(
        this.select(
          block,
          fieldsOf(plan).map(({ id }) => block.columns.get(id) as string),
        ),
      );
      return form === 'exists' ? `(EXISTS ${query})` : query;
    }
    const block = this.source(plan, outer);
    const name = within(block, outer);
    const pairs = (test.kind === 'and' ? operandsOf(test) : [test]) as Comparison[];
    const reads = (expr: Expr): boolean => [...freeColumnsOf(expr).keys()].some((id) => columnIdsOf(plan).has(id));
    const isPlain = ({ kind, operator, left }: Comparison): boolean =>
      kind === 'comparison' && !COMPARISONS[operator] && (operator === '=' || pairs.length === 1) && !reads(left);
    if (pairs.every(isPlain)) {
      const [left, right] = (['left', 'right'] as const).map((side) =>
        pairs.map((pair) => this.expr(pair[side], name)),
      );
      const operator = pairs[0].operator === '=' ? 'IN' : `${pairs[0].operator} ANY`;
      return `(${pairs.length > 1 ? `(${left.join(', ')})` : left[0]} ${operator} ${inline(this.select(block, right))})`;
    }
    return `(TRUE IN ${inline(this.select(block, [this.expr(test, name)]))})`;
  }

  #call(call: AggregateExpr | WindowExpr, name: Namer): string {
    const args = call.args.map((arg) => this.expr(arg, name));
    const spelled = this.#spelled(call, args);
    if (spelled) return spelled;
    const isDescending = (call.detail as { descending?: boolean } | undefined)?.descending;
    const order = 'orderBy' in call ? orderText(this.orderKeys(call.orderBy, name)) : '';
    return [
      `${functionName(call.fn.name)}(${call.distinct ? 'DISTINCT ' : ''}`,
      args.slice(isDescending ? 1 : 0).join(', ') || (call.fn.name === 'count' ? '*' : ''),
      call.ignoreNulls ? ' IGNORE NULLS' : '',
      order ? ` ORDER BY ${order})` : ')',
      isDescending ? ` WITHIN GROUP (ORDER BY ${args[0]} DESC)` : '',
      call.filter ? ` FILTER (WHERE ${this.expr(call.filter, name)})` : '',
    ].join('');
  }

  protected aggregateCall(call: AggregateExpr, name: Namer): string {
    return this.#call(call, name);
  }

  protected windowCall(call: WindowExpr, { partitionBy, orderBy }: Window, name: Namer): string {
    const { frame } = call;
    const clauses = [
      partitionBy.length > 0 && `PARTITION BY ${partitionBy.map((key) => this.expr(key, name)).join(', ')}`,
      orderBy.length > 0 && `ORDER BY ${orderText(this.orderKeys(orderBy, name))}`,
      frameText(frame, (offset) => {
        const distance = frame.units === 'range' ? rangeDistance(offset, orderBy[0]) : offset;
        return distance.kind === 'parameter' ? `$${distance.name}` : this.expr(distance, name);
      }),
    ];
    return `${this.#call(call, name)} OVER (${clauses.filter(Boolean).join(' ')})`;
  }

  protected unnestCalls({ lists, preserveNulls }: Unnest, name: Namer): string[] {
    const texts = lists.map(({ expr }) => this.expr(expr, name));
    if (preserveNulls) {
      const type = listType((lists[0].expr.type as ListType).element);
      const allNull = texts.map((text) => `${text} IS NULL`).join(' AND ');
      texts[0] = `CASE WHEN ${allNull} THEN ${literalText([null], type)} ELSE ${castText(texts[0], type)} END`;
    }
    return texts.map((text) => `unnest(${text})`);
  }

  protected limitClause({ skip, fetch }: Pick<Limit, 'skip' | 'fetch'>, name: Namer): string {
    return `LIMIT ${fetch ? this.expr(fetch, name) : 'ALL'}${skip ? ` OFFSET ${this.expr(skip, name)}` : ''}`;
  }
}
