// Typed expressions that mean the same in DataFusion's dialect and in DuckDB's.
// A scope is `{ columns, outer, nesting }`: the row's columns, those of enclosing queries, and how many more levels
// of subqueries may follow.

export const KINDS = ['int', 'int', 'int', 'text', 'float', 'decimal', 'boolean', 'date', 'wide'];

const SQL_TYPES = {
  int: 'BIGINT',
  float: 'DOUBLE',
  decimal: 'DECIMAL(10, 2)',
  wide: 'DECIMAL(38, 4)',
  text: 'VARCHAR',
  boolean: 'BOOLEAN',
  date: 'DATE',
};

const LITERALS = {
  int: [1, 0, 2, 3, 1, 2, 5, -1, 7, 256, 2147483647, 2147483648, 9007199254740993n, -9007199254740992n],
  float: [1, 0, 0.5, 2, -1.5, 2.25],
  decimal: ['1.00', '0.05', '1.50', '-1.25', '0.00'],
  wide: ['1.0000', '0.0001', '900719925474.0993', '-1844674407370955.1616'],
  text: ['a', 'b', 'ab', '', 'B', 'é', '😀', '\uff5e', "it's", 'aa'],
  boolean: [true, false],
  date: ['2020-01-01', '2020-02-29', '1970-01-01', '2020-06-15'],
};

const OPERATORS = ['=', '<', '>', '<>', '<=', '>=', '='];
const PATTERNS = ['a%', '%b', '%a%', '_', 'a_b', '%a%b%', '', '%', '%😀%', 'ab'];

export function spellLiteral({ kind, value }) {
  if (value === null) return `CAST(NULL AS ${SQL_TYPES[kind]})`;
  if (kind === 'int' || kind === 'boolean') return value < 0 ? `(${value})` : String(value);
  const quoted = `'${String(value).replaceAll("'", "''")}'`;
  return kind === 'text' ? quoted : `CAST(${kind === 'float' ? value : quoted} AS ${SQL_TYPES[kind]})`;
}

export const spellParameter = ({ kind }, number) => `CAST($${number} AS ${SQL_TYPES[kind]})`;

export class Expressions {
  /** The text holds `{n}` for the nth of these, so that it can be spelled as a literal or as a parameter. */
  literals = [];

  constructor(choices, subqueries) {
    this.choices = choices;
    this.subqueries = subqueries;
  }

  literal(kind, value = this.choices.chance(6) ? null : this.choices.pick(LITERALS[kind])) {
    return `{${this.literals.push({ kind, value }) - 1}}`;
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
      [6, () => this.#computed(kind, scope, depth)],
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

  #computed(kind, scope, depth) {
    const { choices } = this;
    const of = (other) => this.value(other, scope, depth - 1);
    const arithmetic = (operators) =>
      `(${of(kind)} ${choices.pick(operators)} ${this.operand(kind, scope, depth - 1)})`;
    switch (kind) {
      case 'int':
        return choices.weighted([
          [6, () => arithmetic(['+', '-', '*'])],
          [2, () => `(${of('int')} ${choices.pick(['%', '/'])} ${choices.pick([2, 3, 7])})`],
          [2, () => this.#guardedDivision(scope, (test, quotient) => `CASE WHEN ${test} THEN ${quotient} END`)],
          [1, () => `(-${of('int')})`],
          [1, () => `TRY_CAST(${of('int')} AS ${choices.pick(['INT', 'SMALLINT'])})`],
          // These two have 32 bits in DataFusion and 64 in DuckDB, so arithmetic on them wraps at different points.
          [1, () => `CAST(length(${of('text')}) AS BIGINT)`],
          [1, () => `CAST(EXTRACT(${choices.pick(['YEAR', 'MONTH', 'DAY'])} FROM ${of('date')}) AS BIGINT)`],
        ]);
      case 'float':
        return choices.chance(25) ? `CAST(${of('int')} % 100 AS DOUBLE)` : arithmetic(['+', '-']);
      case 'decimal':
        return choices.chance(25)
          ? `(${this.column(kind, scope)} * ${choices.pick(['2', this.literal(kind)])})`
          : arithmetic(['+', '-']);
      case 'wide':
        return arithmetic(['+', '-']);
      case 'text':
        return choices.weighted([
          [2, () => arithmetic(['||'])],
          [2, () => `substr(${of('text')}, ${1 + choices.below(2)}, ${choices.below(3)})`],
          [1, () => `${choices.pick(['upper', 'lower'])}(${of('text')})`],
          [1, () => `CAST(${of('int')} AS VARCHAR)`],
        ]);
      case 'date':
        return `CAST(${of('date')} + INTERVAL '${choices.pick(['1 day', '1 month', '1 year'])}' AS DATE)`;
      default:
        return `(${this.predicate(scope, depth)})`;
    }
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
      [kind === 'text' ? 5 : 0, () => `${value()} ${maybeNot()}LIKE ${this.literal(kind, choices.pick(PATTERNS))}`],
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
    const extreme = () => ({ call: call(choices.pick(['min', 'max']), of(kind)) });
    if (kind === 'boolean') return { call: call(choices.pick(['bool_and', 'bool_or']), of(kind)) };
    if (kind === 'text' || kind === 'date') return extreme();
    return choices.weighted([
      [kind === 'int' ? 4 : 0, () => ({ call: call('count', choices.chance(50) ? of(this.kindIn(own)) : '*') })],
      // DuckDB widens a sum of integers where DataFusion wraps it. The cast makes it report the difference.
      [3, () => ({ call: call('sum', of(kind)), wrap: kind === 'int' && ((sum) => `CAST(${sum} AS BIGINT)`) })],
      [kind === 'float' ? 2 : 0, () => ({ call: call('avg', of(kind)), wrap: (mean) => `floor(${mean} * 8)` })],
      [3, extreme],
    ]);
  }
}
