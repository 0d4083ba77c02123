import { fail } from '../../runtime/errors.js';
import { firstMatch } from '../builder/as-of.js';
import type { AggregateExpr, ColumnId, Expr, SortKey, WindowExpr } from '../expr.js';
import { columnRef, columnsOf, conjunctsOf, literal } from '../expr-tree.js';
import type {
  Aggregate,
  Branch,
  Field,
  Filter,
  Join,
  Limit,
  LogicalPlan,
  Named,
  Project,
  Scan,
  Unnest,
  Values,
  Window,
} from '../plan.js';
import { columnIdsOf, fieldsOf } from '../plan-tree.js';
import { outerReferencesOf } from '../properties/outer-references.js';
import {
  type Block,
  bracketed,
  inline,
  type Lines,
  type Namer,
  type OrderKey,
  prefixed,
  render,
  suffixed,
} from './block.js';

/** Deeper derived tables move into WITH, since parsers bound their nesting. */
const MOST_DEPTH = 16;
const JOIN_WORDS = { inner: '', left: 'LEFT ', full: 'FULL ', semi: 'LEFT SEMI ', anti: 'LEFT ANTI ' };

const noColumn: Namer = () => fail('PLAN', 'The plan reads a column of an enclosing query');
export const within =
  ({ columns }: Pick<Block, 'columns'>, outer: Namer): Namer =>
  (id) =>
    columns.get(id) ?? outer(id);
const idsOf = (fields: readonly Field[]): ColumnId[] => fields.map(({ id }) => id);

/** Writes one plan as SQL. This class arranges the clauses, and a dialect spells what stands in them. */
export abstract class QueryWriter {
  /** In lower case: the names that no alias may take. */
  protected readonly taken = new Set<string>();
  protected withWord = 'WITH';
  /** False if the dialect may forget the order of a derived table. Its ORDER BY is then said again outside. */
  protected keepsOrder = true;
  readonly #definitions = new Map<number, { name: string; columns: ReadonlyMap<ColumnId, string> }>();
  #serial = 0;

  protected abstract quote(name: string): string;
  /** The result can be an operand of any operator. */
  protected abstract expr(expr: Expr, name: Namer): string;
  protected abstract aggregateCall(call: AggregateExpr, name: Namer): string;
  protected abstract windowCall(call: WindowExpr, node: Window, name: Namer): string;
  protected abstract unnestCalls(node: Unnest, name: Namer): string[];
  protected abstract limitClause(node: Pick<Limit, 'skip' | 'fetch'>, name: Namer): string;
  protected abstract scan(node: Scan): Block;

  /** An expression that a filter or a projection evaluates for each row of its input. */
  protected rowExpr(expr: Expr, _node: Filter | Project, name: Namer): string {
    return this.expr(expr, name);
  }

  protected joinCondition({ condition }: Join, name: Namer): string {
    return this.expr(condition, name);
  }

  /** A hint for the whole of a join's right side. */
  protected buildHint(_node: Join): string | undefined {
    return undefined;
  }

  /** The query, whose columns are `outputs` of the plan's own. */
  write(plan: LogicalPlan, outputs = (field: Field, text: string) => `${text} AS ${this.quote(field.name)}`): string {
    const block = this.block(plan, noColumn);
    const items = fieldsOf(plan).map((field) => outputs(field, block.columns.get(field.id) as string));
    return render(block, items, this.withWord).join('\n');
  }

  protected alias(): string {
    while (this.taken.has(`t${++this.#serial}`));
    return `t${this.#serial}`;
  }

  protected orderKeys(keys: readonly SortKey[], name: Namer): OrderKey[] {
    return keys.map(({ expr, ascending, nullsFirst }) => ({
      text: this.expr(expr, name),
      direction: `${ascending ? '' : ' DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    }));
  }

  /** A block over a table, with the name that each column has there. */
  protected table(table: Lines, names: Iterable<readonly [ColumnId, string]>, list = '', alias = this.alias()): Block {
    const columns = new Map([...names].map(([id, name]) => [id, `${alias}.${name}`]));
    return { tables: [], from: suffixed(table, ` AS ${alias}${list}`), columns, depth: 0 };
  }

  protected select(block: Block, items: readonly string[]): Lines {
    return render(block, items.length > 0 ? items : ['1'], this.withWord);
  }

  /** The plan as a block that has nothing but FROM, and perhaps an order. */
  protected source(plan: LogicalPlan, outer: Namer, block = this.block(plan, outer)): Block {
    return block.computes || block.limit || block.where || block.from.length === 0 ? this.#derive(block, plan) : block;
  }

  /** The plan as a block to whose columns an expression can refer. */
  #open(plan: LogicalPlan, outer: Namer): Block {
    const block = this.block(plan, outer);
    return block.computes || block.limit ? this.#derive(block, plan) : block;
  }

  /** Plain names, which mean the same in every dialect. */
  #names(fields: readonly Field[]): Map<ColumnId, string> {
    const stem = (name: string): string => /[a-z][a-z\d_]{0,23}/.exec(name.toLowerCase())?.[0] ?? 'c';
    return new Map(fields.map(({ id, name }, index) => [id, `${stem(name)}_${index + 1}`]));
  }

  #derive(block: Block, plan: LogicalPlan, fields = fieldsOf(plan), isShared = false): Block {
    const names = this.#names(fields);
    const items = [...names].map(([id, name]) => `${block.columns.get(id)} AS ${name}`);
    const alias = this.alias();
    const orderBy = (this.keepsOrder ? undefined : block.orderBy)?.map(({ text, direction }, index) => {
      items.push(`${text} AS key${index}`);
      return { text: `${alias}.key${index}`, direction };
    });
    const standsAlone = outerReferencesOf(plan).size === 0;
    const tables = standsAlone ? block.tables : [];
    const lines = this.select(standsAlone ? { ...block, tables: [] } : block, items);
    if (!standsAlone || !(isShared || block.depth >= MOST_DEPTH))
      return { ...this.table(bracketed('', lines), names, '', alias), tables, orderBy, depth: block.depth + 1 };
    const name = this.alias();
    const hoisted = [...tables, bracketed(`${name} AS `, lines)];
    return { ...this.table([name], names, '', alias), tables: hoisted, orderBy };
  }

  #computing(block: Block, added: readonly (readonly [ColumnId, string])[]): Block {
    return { ...block, columns: new Map([...block.columns, ...added]), computes: true };
  }

  protected block(plan: LogicalPlan, outer: Namer): Block {
    switch (plan.kind) {
      case 'scan':
        return this.scan(plan);
      case 'values':
        return this.values(plan, outer);
      case 'filter': {
        const input = this.source(plan.input, outer);
        const tests = conjunctsOf(plan.predicate).map((test) => this.rowExpr(test, plan, within(input, outer)));
        return { ...input, where: tests.join(' AND ') };
      }
      case 'project': {
        const given = columnIdsOf(plan.input);
        const renames = plan.columns.every(({ expr }) => expr.kind === 'column' && given.has(expr.id));
        let input = renames ? this.block(plan.input, outer) : this.#open(plan.input, outer);
        const texts = new Set(plan.columns.map(({ expr }) => expr.kind === 'column' && input.columns.get(expr.id)));
        // A computed column is neither dropped nor repeated here: it may be volatile, or be what makes the rows.
        if (input.computes && (texts.size < plan.columns.length || texts.size < given.size))
          input = this.#derive(input, plan.input);
        const name = within(input, outer);
        const columns = new Map(plan.columns.map(({ field, expr }) => [field.id, this.rowExpr(expr, plan, name)]));
        return { ...input, columns, computes: input.computes || !renames };
      }
      case 'join':
        return this.#join(plan, outer);
      case 'aggregate':
        return this.#aggregate(plan, outer);
      case 'window': {
        let input = this.#open(plan.input, outer);
        if (input.orderBy && this.keepsOrder) input = this.#derive(input, plan.input);
        const name = within(input, outer);
        const calls = plan.functions.map(({ field, expr }) => [field.id, this.windowCall(expr, plan, name)] as const);
        return this.#computing(input, calls);
      }
      case 'unnest': {
        let input = this.#open(plan.input, outer);
        if (input.orderBy) input = this.#derive(input, plan.input);
        const calls = this.unnestCalls(plan, within(input, outer));
        return this.#computing(
          input,
          plan.lists.map(({ field }, index) => [field.id, calls[index]]),
        );
      }
      case 'sort': {
        const input = this.#open(plan.input, outer);
        // A literal would be taken for a position, and orders nothing.
        const keys = plan.keys.filter(({ expr }) => expr.kind !== 'literal');
        const limit = plan.fetch && this.limitClause(plan, outer);
        return { ...input, orderBy: this.orderKeys(keys, within(input, outer)), limit };
      }
      case 'limit': {
        const input = this.block(plan.input, outer);
        return { ...(input.limit ? this.#derive(input, plan.input) : input), limit: this.limitClause(plan, outer) };
      }
      case 'union': {
        const names = this.#names(plan.fields);
        return { ...this.table(bracketed('', this.#union(plan.branches, names, 'UNION ALL', outer)), names), depth: 2 };
      }
      case 'with': {
        const fields = fieldsOf(plan.definition);
        const [name, columns] = [this.alias(), this.#names(fields)];
        const lines = this.#branch({ plan: plan.definition, columns: idsOf(fields) }, columns, outer);
        this.#definitions.set(plan.id, { name, columns });
        const input = this.block(plan.input, outer);
        return { ...input, tables: [bracketed(`${name} AS `, lines), ...input.tables] };
      }
      case 'recursive': {
        const [name, columns] = [this.alias(), this.#names(plan.fields)];
        this.#definitions.set(plan.id, { name, columns });
        this.withWord = 'WITH RECURSIVE';
        const lines = this.#union([plan.seed, plan.step], columns, plan.distinct ? 'UNION' : 'UNION ALL', outer);
        return { ...this.table([name], columns), tables: [bracketed(`${name} AS `, lines)] };
      }
      case 'reference': {
        const { name, columns } = this.#definitions.get(plan.id) ?? fail('PLAN', `'${plan.name}' is not defined`);
        return this.table(
          [name],
          plan.columns.map(({ field, source }) => [field.id, columns.get(source) as string]),
        );
      }
    }
  }

  protected values({ fields, rows }: Values, outer: Namer): Block {
    const texts = rows.map((row) => row.map((expr) => this.expr(expr, outer)));
    if (rows.length < 2) {
      const cell = ({ type }: Field, index: number): string =>
        texts[0]?.[index] ?? this.expr(literal(null, type), outer);
      const columns = new Map(fields.map((field, index) => [field.id, cell(field, index)]));
      const where = rows.length === 0 ? 'FALSE' : undefined;
      return { tables: [], from: [], columns, depth: 0, computes: fields.length > 0, where };
    }
    const names = this.#names(fields);
    const list = texts.map((row) => `(${row.join(', ') || 1})`).join(', ');
    return this.table([`(VALUES ${list})`], names, `(${[...names.values()].join(', ') || 'one'})`);
  }

  #branch({ plan, columns }: Branch, names: ReadonlyMap<ColumnId, string>, outer: Namer): Lines {
    const whole = columns.length === fieldsOf(plan).length && new Set(columns).size === columns.length;
    const block = whole ? this.block(plan, outer) : this.#open(plan, outer);
    const items = [...names.values()].map((name, index) => `${block.columns.get(columns[index])} AS ${name}`);
    return this.select(block, items);
  }

  #union(branches: readonly Branch[], names: ReadonlyMap<ColumnId, string>, word: string, outer: Namer): Lines {
    return branches.flatMap((branch, index) =>
      bracketed(index > 0 ? `${word} ` : '', this.#branch(branch, names, outer)),
    );
  }

  #join(plan: Join, outer: Namer): Block {
    const { type } = plan;
    if (type === 'nearest') return this.#join({ ...firstMatch(plan, plan.order ?? []), type: 'left' }, outer);
    let left = this.source(plan.left, outer);
    if (left.orderBy && this.keepsOrder) left = this.#derive(left, plan.left);
    const overLeft = within(left, outer);
    let right = this.block(plan.right, overLeft);
    const isShared = type === 'single' && fieldsOf(plan.right).length > 1;
    const isCorrelated = outerReferencesOf(plan.right).size > 0;
    const hint = this.buildHint(plan);
    if (hint) right = { ...right, hint };
    right =
      hint || right.isJoined || right.orderBy || isShared || (isCorrelated && right.tables.length > 0)
        ? this.#derive(right, plan.right, undefined, isShared)
        : this.source(plan.right, overLeft, right);
    const condition = this.joinCondition(plan, within(right, overLeft));
    const both = { tables: [...left.tables, ...right.tables], depth: Math.max(left.depth, right.depth) };
    if (type === 'mark' || type === 'single') {
      const matches: Block = { ...right, tables: [], orderBy: undefined, where: condition };
      const added: [ColumnId, string][] = plan.marker
        ? [[plan.marker.id, `EXISTS ${inline(this.select(matches, []))}`]]
        : fieldsOf(plan.right).map(({ id }) => [id, inline(this.select(matches, [right.columns.get(id) as string]))]);
      return this.#computing({ ...left, ...both }, added);
    }
    const joined = prefixed(`${JOIN_WORDS[type]}JOIN ${plan.lateral ? 'LATERAL ' : ''}`, right.from);
    return {
      ...both,
      from: [...left.from, ...suffixed(joined, ` ON ${condition}`)],
      columns: new Map([...left.columns, ...right.columns]),
      isJoined: true,
      orderBy: type === 'full' ? undefined : left.orderBy,
    };
  }

  /**
   * Keys that are more than a column are computed in a derived table, so that GROUP BY holds only names. So are arguments
   * that read only an enclosing query, which would hand the aggregate to that query.
   */
  #aggregate(plan: Aggregate, outer: Namer): Block {
    let input = this.#open(plan.input, outer);
    const given = columnIdsOf(plan.input);
    const early: Named<Expr>[] = [];
    const computed = (expr: Expr): Expr => {
      const field = { id: 2 ** 40 + early.length, name: 'value', type: expr.type, nullable: true, qualifier: [] };
      early.push({ field, expr });
      return columnRef(field);
    };
    const isOuter = (expr: Expr): boolean =>
      columnsOf(expr).size > 0 && ![...columnsOf(expr)].some((id) => given.has(id));
    const keys = plan.keys.map(({ expr }) => (expr.kind === 'column' && given.has(expr.id) ? expr : computed(expr)));
    const calls = plan.aggregates.map(({ expr }) => ({
      ...expr,
      args: expr.args.map((arg) => (isOuter(arg) ? computed(arg) : arg)),
    }));
    if (early.length > 0 || (input.orderBy && this.keepsOrder)) {
      const added = early.map(({ field, expr }) => [field.id, this.expr(expr, within(input, outer))] as const);
      const fields = [...fieldsOf(plan.input), ...early.map(({ field }) => field)];
      input = this.#derive(this.#computing(input, added), plan, fields);
    }
    const name = within(input, outer);
    const groupBy = keys.map((key) => this.expr(key, name));
    const texts = [...groupBy, ...calls.map((call) => this.aggregateCall(call, name))];
    if (texts.length === 0) return this.values({ kind: 'values', fields: [], rows: [[]] }, outer);
    const columns = new Map(fieldsOf(plan).map(({ id }, index) => [id, texts[index]]));
    // The order of the input still shows in what DISTINCT gives, so keys that are kept go on ordering.
    const isKept = ({ text }: OrderKey): boolean => groupBy.includes(text);
    const orderBy = input.orderBy?.every(isKept) ? input.orderBy : undefined;
    return { ...input, columns, groupBy, orderBy, computes: true };
  }
}
