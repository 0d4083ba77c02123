// Typed expressions, as templates for both dialects.
// A scope is `{ columns, outer, nesting }`: the row's columns, those of enclosing queries, and how many more levels
// of subqueries may follow.

import { around } from './dialects.js';
import { Literals } from './literals.js';
import { like, SCALAR_FUNCTIONS } from './scalar-functions.js';

const KINDS = ['int', 'int', 'int', 'text', 'float', 'decimal', 'boolean', 'date', 'wide', 'timestamp', 'instant'];
const SUMMED_KINDS = ['int', 'float', 'decimal', 'wide'];
const OPERATORS = ['=', '<', '>', '<>', '<=', '>=', '='];

export const spellAggregate = ({ call, wrap }, over = '') => (wrap ? wrap(call + over) : call + over);

/** DuckDB widens a sum of integers where DataFusion wraps it. */
export const wrappedSum = (sum) => around(sum, '#', 'wrapped(#)');

/**
 * What expressions see of a table under an alias. A nested column shows only its parts, since the engines order nested
 * values differently. `source` is the table's own column, for literals that its values match.
 */
export const visibleColumns = (columns, alias) =>
  columns.flatMap((source) => {
    const { name, kind } = source;
    const sql = `${alias}.${name}`;
    if (kind === 'list') return [`${sql}[1]`, `${sql}[-1]`].map((part) => ({ kind: 'int', sql: part }));
    if (kind !== 'struct') return [{ name, kind, sql, source: source.values?.length > 0 ? source : undefined }];
    return [
      { kind: 'int', sql: `${sql}['a']` },
      { kind: 'text', sql: `${sql}['b']` },
    ];
  });

export class Expressions {
  constructor(choices, dataset, subqueries) {
    this.choices = choices;
    this.zone = dataset.zone;
    this.literals = new Literals(choices, dataset);
    this.subqueries = subqueries;
  }

  literal(kind) {
    return this.literals.any(kind);
  }

  /** A kind that the scope has a column of, so that expressions are seldom constant. */
  kindIn(scope) {
    return scope.columns.length === 0 || this.choices.chance(8)
      ? this.choices.pick(KINDS)
      : this.choices.pick(scope.columns).kind;
  }

  column(kind, scope) {
    const from = scope.outer.length > 0 && this.choices.chance(15) ? scope.outer : scope.columns;
    const fitting = from.filter((column) => column.kind === kind);
    return fitting.length > 0 ? this.choices.pick(fitting).sql : this.literal(kind);
  }

  value(kind, scope, depth) {
    if (depth <= 0) return this.column(kind, scope);
    const same = () => this.value(kind, scope, depth - 1);
    return this.choices.weighted([
      [10, () => this.column(kind, scope)],
      [1, () => this.literal(kind)],
      [9, () => this.computed(kind, scope, depth)],
      [2, () => `CASE WHEN ${this.predicate(scope, depth - 1)} THEN ${same()}${this.#otherwise(same)} END`],
      [2, () => `coalesce(${same()}, ${this.operand(kind, scope, depth - 1)})`],
      [1, () => `nullif(${same()}, ${this.operand(kind, scope, 0)})`],
      [scope.nesting > 0 ? 3 : 0, () => this.subqueries.scalar(kind, scope)],
    ]);
  }

  operand(kind, scope, depth) {
    return this.choices.chance(45) ? this.value(kind, scope, depth) : this.literal(kind);
  }

  #otherwise(make) {
    return this.choices.chance(70) ? ` ELSE ${make()}` : '';
  }

  /** A call of one of the scalar functions. */
  call(kind, scope, depth) {
    const tools = {
      of: (other) => this.value(other, scope, depth - 1),
      operand: (other) => this.operand(other, scope, depth - 1),
      simple: (other) => this.column(other, scope),
      piece: () => this.literals.piece(),
      text: (value) => this.literals.text(value),
      pick: (options) => this.choices.pick(options),
      zone: this.zone,
    };
    const isUseful = (needed) => !needed || scope.columns.some((column) => column.kind === needed);
    return this.choices.weighted(
      SCALAR_FUNCTIONS[kind].map(([weight, make, needed]) => [isUseful(needed) ? weight : 0, () => make(tools)]),
    );
  }

  computed(kind, scope, depth) {
    const { choices } = this;
    const of = (other) => this.value(other, scope, depth - 1);
    const call = () => this.call(kind, scope, depth);
    const arithmetic = (operators) =>
      `(${of(kind)} ${choices.pick(operators)} ${this.operand(kind, scope, depth - 1)})`;
    switch (kind) {
      case 'int':
        return choices.weighted([
          [4, () => arithmetic(['+', '-', '*'])],
          [2, () => `(${of('int')} ${choices.pick(['%', '/'])} ${choices.pick([2, 3, 7])})`],
          [2, () => this.#guardedDivision(scope, (test, quotient) => `CASE WHEN ${test} THEN ${quotient} END`)],
          [1, () => `(-${of('int')})`],
          [1, () => `TRY_CAST(${of('int')} AS ${choices.pick(['INT', 'SMALLINT'])})`],
          [9, call],
        ]);
      case 'float':
        return choices.weighted([
          [3, () => arithmetic(['+', '-'])],
          [1, () => `CAST(${of('int')} % 100 AS DOUBLE)`],
          [1, call],
        ]);
      case 'decimal':
        return choices.weighted([
          [3, () => arithmetic(['+', '-'])],
          [1, () => `(${this.column(kind, scope)} * ${choices.pick(['2', this.literal(kind)])})`],
          [1, call],
        ]);
      case 'wide':
        return choices.chance(35) ? call() : arithmetic(['+', '-']);
      case 'text':
        return choices.chance(88) ? call() : arithmetic(['||']);
      case 'boolean':
        return `(${this.predicate(scope, depth)})`;
      default:
        return call();
    }
  }

  #like(subject, source) {
    const [isNegated, ignoresCase] = [this.choices.chance(25), this.choices.chance(40)];
    return like(subject, this.literals.pattern(source, ignoresCase), { isNegated, ignoresCase });
  }

  /** A test of a table's column against its own values: what scans, zones and files' statistics take over. */
  sieve(scope) {
    const { choices, literals } = this;
    const stored = scope.columns.filter(({ source }) => source);
    if (stored.length === 0) return `${this.column(this.kindIn(scope), scope)} IS NOT NULL`;
    const { sql, kind, source } = choices.pick(stored);
    const near = () => literals.near(source);
    return choices.weighted([
      [10, () => `${sql} ${choices.pick(OPERATORS)} ${near()}`],
      [2, () => `${sql} IS ${choices.chance(75) ? 'NOT ' : ''}NULL`],
      [2, () => `${sql} BETWEEN ${near()} AND ${near()}`],
      [2, () => `${sql} ${choices.chance(25) ? 'NOT ' : ''}IN (${choices.several(1, 7, near).join(', ')})`],
      [kind === 'text' ? 7 : 0, () => this.#like(sql, source)],
    ]);
  }

  /** A division that fails if it is evaluated before its guard, which may need a column of another table. */
  #guardedDivision(scope, combine) {
    const divisor = this.column('int', scope);
    const other = this.column('int', scope);
    return this.choices.chance(60)
      ? combine(`${other} IS NOT NULL AND ${other} >= 0 AND ${divisor} > ${other}`, `3 / ${divisor}`)
      : combine(`${divisor} > 0`, `${other} / ${divisor}`);
  }

  predicate(scope, depth) {
    const { choices } = this;
    const kind = this.kindIn(scope);
    const value = () => this.value(kind, scope, depth - 1);
    const inner = () => this.predicate(scope, depth - 1);
    const maybeNot = () => (choices.chance(35) ? 'NOT ' : '');
    const compound = depth > 0 ? 1 : 0;
    return choices.weighted([
      [12, () => `${value()} ${choices.pick(OPERATORS)} ${this.operand(kind, scope, depth - 1)}`],
      [3, () => `${value()} IS ${maybeNot()}NULL`],
      [1, () => `(${value()} IS ${maybeNot()}DISTINCT FROM ${this.operand(kind, scope, 0)})`],
      [2, () => `${value()} ${maybeNot()}IN (${choices.several(1, 4, () => this.literal(kind)).join(', ')})`],
      [1, () => `${value()} ${maybeNot()}BETWEEN ${this.literal(kind)} AND ${this.operand(kind, scope, 0)}`],
      [kind === 'text' ? 5 : 0, () => this.#like(value())],
      [kind === 'text' ? 3 : 0, () => this.call('boolean', scope, depth)],
      [6, () => this.sieve(scope)],
      [kind === 'int' || kind === 'decimal' ? 2 : 0, () => this.#mixedComparison(value(), scope)],
      [2, () => this.#guardedDivision(scope, (test, quotient) => `(${test} AND ${quotient} < 2)`)],
      [4 * compound, () => `(${inner()} AND ${inner()})`],
      [4 * compound, () => `(${inner()} OR ${inner()})`],
      [2 * compound, () => `(NOT (${inner()}))`],
      [compound, () => `((${inner()}) IS ${maybeNot()}${choices.pick(['TRUE', 'FALSE', 'NULL'])})`],
      [compound, () => this.#commonFactor(scope)],
      [scope.nesting > 0 ? 9 : 0, () => this.subqueries.test(scope)],
    ]);
  }

  #mixedComparison(left, scope) {
    const { choices } = this;
    const right = choices.chance(30) ? this.column('decimal', scope) : choices.pick(['1.5', '2.0', '0.055', '-1.25']);
    return `${left} ${choices.pick(OPERATORS)} ${right}`;
  }

  #commonFactor(scope) {
    const simple = () => this.predicate({ ...scope, nesting: 0 }, 0);
    const factor = simple();
    return `(${this.choices.several(2, 3, () => `(${factor} AND ${simple()})`).join(' OR ')})`;
  }

  /** A condition between two sets of columns, most often the equality that makes a hash join. */
  link(left, right) {
    const { choices } = this;
    const pairs = left.flatMap((a) => right.filter(({ kind }) => kind === a.kind).map((b) => [a, b]));
    if (pairs.length === 0) return 'TRUE';
    const [a, b] = choices.pick(pairs);
    return choices.weighted([
      [14, () => `${a.sql} = ${b.sql}`],
      [2, () => `(${a.sql} IS NOT DISTINCT FROM ${b.sql})`],
      [3, () => `${a.sql} ${choices.pick(OPERATORS)} ${b.sql}`],
      [a.kind === 'int' ? 2 : 0, () => `${a.sql} % 3 = ${b.sql} % 2`],
    ]);
  }

  /** An aggregate of the scope's own rows, whose result does not depend on their order. */
  aggregate(kind, scope, { distinct = true } = {}) {
    const { choices } = this;
    const own = { columns: scope.columns, outer: [], nesting: 0 };
    const call = (name, argument) => {
      const filter = choices.chance(12) ? ` FILTER (WHERE ${this.predicate(own, 0)})` : '';
      return `${name}(${distinct && argument !== '*' && choices.chance(20) ? 'DISTINCT ' : ''}${argument})${filter}`;
    };
    const of = (other) => this.value(other, own, choices.below(2));
    const extreme = () =>
      choices.weighted([
        [6, () => ({ call: call(choices.pick(['min', 'max']), of(kind)) })],
        // A value that is its own key leaves no tie to break.
        [1, () => ({ call: call(choices.pick(['arg_min', 'max_by']), Array(2).fill(this.column(kind, own)).join()) })],
        [1, () => ({ call: call('quantile_disc', `${of(kind)}, ${choices.pick([0.25, 0.5, 1])}`) })],
      ]);
    if (kind === 'boolean') return { call: call(choices.pick(['bool_and', 'bool_or']), of(kind)) };
    if (!SUMMED_KINDS.includes(kind)) return extreme();
    return choices.weighted([
      [kind === 'int' ? 4 : 0, () => ({ call: call('count', choices.chance(50) ? of(this.kindIn(own)) : '*') })],
      [3, () => ({ call: call('sum', of(kind)), wrap: kind === 'int' && wrappedSum })],
      [kind === 'float' ? 2 : 0, () => ({ call: call('avg', of(kind)), wrap: (mean) => `floor(${mean} * 8)` })],
      [kind === 'int' ? 1 : 0, () => ({ call: call('count_if', of('boolean')) })],
      [3, extreme],
    ]);
  }
}
