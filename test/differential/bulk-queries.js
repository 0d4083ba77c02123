// Queries of one or two steps over the long table, whose work grows with its rows and no faster. They fill the hash
// tables, partitions and sort buffers that the nested queries over short tables never do.

import { isNested, isTime } from './column-types.js';
import { fork } from './dialects.js';
import { Expressions, spellAggregate, visibleColumns, wrappedSum } from './expressions.js';
import { FRAMES, JOINS, ordering, SET_OPERATIONS } from './queries.js';
import { ticksOf } from './scalar-functions.js';

/** A result with more rows than this is mostly reduced to a digest, since reading it takes longer than making it. */
const CHEAP_ROWS = 3000;

const INEQUALITIES = ['<', '<=', '>', '>='];

const listOf = (items) => items.map(({ sql }) => sql).join(', ');

/** No condition on any other column is mild. */
const isMostlySet = ({ values }) => values.slice(0, 100).filter((value) => value === null).length < 50;

/** A small integer that depends on all of a value. */
function fingerprint({ kind, sql }) {
  if (isTime(kind)) return `${ticksOf(sql)} % 1009`;
  const digits = (text) => `ascii(${text}) + 7 * ascii(right(${text}, 1)) + 31 * length(${text})`;
  switch (kind) {
    case 'int':
      return `${sql} % 1009`;
    case 'float':
      return `CASE WHEN abs(${sql}) < 1e15 THEN CAST(floor(${sql} * 8) AS BIGINT) % 1009 END`;
    case 'list':
      return `${sql}[-1] % 1009`;
    case 'struct':
      return `${sql}['a'] % 1009`;
    case 'text':
      return digits(sql);
    case 'decimal':
      return `CAST(floor(CAST(${sql} AS DECIMAL(38, 4)) * 100 % 1009) AS BIGINT)`;
    default:
      return `ascii(right(CAST(${sql} AS VARCHAR), 1)) + 7 * ascii(right(CAST(${sql} AS VARCHAR), 3))`;
  }
}

export class BulkQueries {
  #names = 0;

  constructor(choices, dataset) {
    this.choices = choices;
    this.tables = dataset.tables;
    this.long = dataset.tables.at(-1);
    this.expressions = new Expressions(choices, dataset);
  }

  #name(prefix) {
    return `${prefix}${++this.#names}`;
  }

  /** `columns` has the table's columns as a scope does, `id` first, and `nested` those that a scope leaves out. */
  #aliased(source, columns) {
    const alias = this.#name('r');
    const nested = columns.filter(({ kind }) => isNested(kind)).map((c) => ({ ...c, sql: `${alias}.${c.name}` }));
    return { sql: `${source} AS ${alias}`, columns: visibleColumns(columns, alias), nested, outer: [], nesting: 0 };
  }

  #table(table = this.long) {
    return this.#aliased(table.name, table.columns);
  }

  #where(scope, counts = [0, 0, 0, 1, 1, 2], always = []) {
    const { choices, expressions } = this;
    const condition = () => (choices.chance(20) ? expressions.predicate(scope, 1) : expressions.sieve(scope));
    const conditions = [...always, ...Array.from({ length: choices.pick(counts) }, condition)];
    return conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  }

  /** A column, or one step of computation over the columns. */
  #value(scope) {
    const { kind, sql } = this.choices.pick(scope.columns);
    return { kind, sql: this.choices.chance(30) ? this.expressions.computed(kind, scope, 1) : sql };
  }

  #values(scope, least, most) {
    const values = this.choices.several(least, most, () => this.#value(scope));
    return scope.nested.length > 0 && this.choices.chance(40) ? [...values, this.choices.pick(scope.nested)] : values;
  }

  #aggregates(scope) {
    return this.choices.several(1, 3, () => {
      const kind = this.expressions.kindIn(scope);
      return { kind, sql: spellAggregate(this.expressions.aggregate(kind, scope)) };
    });
  }

  #select(items, rest, { distinct = false, rows = this.long.rowCount } = {}) {
    const columns = items.map(({ kind }) => ({ kind, name: this.#name('c') }));
    const list = items.map(({ sql }, index) => `${sql} AS ${columns[index].name}`).join(', ');
    return { sql: `SELECT ${distinct ? 'DISTINCT ' : ''}${list} ${rest}`, columns, rows };
  }

  /** Conditions on stored columns, as a scan takes them over: a few, or many mild ones and then a strict one. */
  #sifted() {
    const { choices, expressions } = this;
    const from = this.#table();
    const mild = ({ sql, kind, source }) =>
      choices.weighted([
        [kind === 'text' ? 12 : 1, () => `${sql} IS NOT NULL`],
        [1, () => `${sql} <> ${expressions.literals.near(source)}`],
        [4, () => `${sql} >= ${expressions.literals.low(source)}`],
      ]);
    const stored = from.columns.filter(({ source }) => source && isMostlySet(source));
    const columns = choices.chance(65) ? stored.filter(() => choices.chance(85)) : [];
    const [last, ...others] = choices.shuffled(columns);
    const strict = last ? [`${last.sql} <= ${expressions.literals.low(last.source)}`] : [];
    const where = this.#where(from, last ? [0, 0, 0, 1] : [1, 2, 2, 3], [...others.map(mild), ...strict]);
    // A mild condition passes wrong values too, so the columns that were read for one are mostly shown.
    const shown = last && choices.chance(75) ? columns : this.#values(from, 1, 3);
    return this.#select(shown, `FROM ${from.sql}${where}`);
  }

  #totals() {
    const from = this.#table();
    const { kind, sql } = this.#value(from);
    const items = this.choices.chance(40)
      ? [{ kind: 'int', sql: `count(DISTINCT ${sql})` }, ...['min', 'max'].map((f) => ({ kind, sql: `${f}(${sql})` }))]
      : this.#aggregates(from);
    return this.#select(items, `FROM ${from.sql}${this.#where(from)}`, { rows: 1 });
  }

  /** The keys are computed in a subquery, so that each literal in them is written once. */
  #grouped() {
    const from = this.#table();
    const keys = this.#values(from, 1, 2);
    const inner = this.#select([...keys, ...this.#values(from, 1, 2)], `FROM ${from.sql}${this.#where(from)}`);
    const scope = this.#aliased(`(${inner.sql})`, inner.columns);
    const alias = `r${this.#names}`;
    const grouping = inner.columns.slice(0, keys.length).map(({ kind, name }) => ({ kind, sql: `${alias}.${name}` }));
    const having = this.choices.chance(15) ? ' HAVING count(*) > 1' : '';
    const rest = `FROM ${scope.sql} GROUP BY ${listOf(grouping)}${having}`;
    return this.#select([...grouping, ...this.#aggregates(scope)], rest);
  }

  #distinct() {
    const from = this.#table();
    return this.#select(this.#values(from, 1, 3), `FROM ${from.sql}${this.#where(from)}`, { distinct: true });
  }

  /** Two readings of the table, and the same one or two columns of each. */
  #twins() {
    const [left, right] = [this.#table(), this.#table()];
    const places = [...new Set(this.choices.several(1, 2, () => this.choices.below(left.columns.length)))];
    const [leftKeys, rightKeys] = [left, right].map(({ columns }) => places.map((place) => columns[place]));
    return { left, right, leftKeys, rightKeys };
  }

  /** One side has each key once, so the result is no longer than its inputs. */
  #joined() {
    const { choices } = this;
    const { left, right, leftKeys, rightKeys } = this.#twins();
    const unique = this.#select(
      [...rightKeys, ...this.#aggregates(right)],
      `FROM ${right.sql}${this.#where(right)} GROUP BY ${listOf(rightKeys)}`,
    );
    const groups = this.#aliased(`(${unique.sql})`, unique.columns);
    const operator = choices.chance(15) ? 'IS NOT DISTINCT FROM' : '=';
    const on = leftKeys.map(({ sql }, index) => `(${sql} ${operator} ${groups.columns[index].sql})`).join(' AND ');
    const [first, second] = choices.chance(50) ? [groups, left] : [left, groups];
    const items = [...this.#values(left, 1, 2), ...this.#values(groups, 1, 2)];
    return this.#select(items, `FROM ${first.sql} ${choices.pick(JOINS)} ${second.sql} ON ${on}${this.#where(left)}`);
  }

  /** With a short table on any key, or with itself on `id`, which carries whole rows through the join. */
  #lookedUp() {
    const { choices, expressions } = this;
    const isSelf = choices.chance(50);
    const [left, right] = [this.#table(), this.#table(isSelf ? this.long : choices.pick(this.tables.slice(0, -1)))];
    const [a, b] = [choices.pick(left.columns), right.columns[0]];
    const partner = isSelf ? undefined : right.columns.findLast(({ kind }) => kind === a.kind);
    const on = partner
      ? `${a.sql} = ${partner.sql}`
      : `${choices.chance(30) ? expressions.column('int', left) : `${left.columns[0].sql} + 1`} = ${b.sql}`;
    const both = { ...left, columns: [...left.columns, ...right.columns] };
    const items = [...this.#values(left, 1, 2), ...this.#values(right, 1, 2)];
    return this.#select(items, `FROM ${left.sql} ${choices.pick(JOINS)} ${right.sql} ON ${on}${this.#where(both)}`);
  }

  #matched() {
    const { choices } = this;
    const { left, right, leftKeys, rightKeys } = this.#twins();
    const links = leftKeys.map(({ sql }, index) => `${sql} = ${rightKeys[index].sql}`);
    const test = choices.chance(50)
      ? `EXISTS (SELECT 1 FROM ${right.sql}${this.#where(right, [1], links)})`
      : `(${leftKeys[0].sql} IN (SELECT ${rightKeys[0].sql} FROM ${right.sql}${this.#where(right, [1])}))`;
    const where = this.#where(left, [0, 0, 1], [`${choices.chance(40) ? 'NOT ' : ''}${test}`]);
    return this.#select(this.#values(left, 1, 2), `FROM ${left.sql}${where}`);
  }

  /** About so many of the long table's rows. */
  #thinned(rows) {
    const step = Math.ceil(this.long.rowCount / rows);
    const rest = this.choices.below(step);
    return this.#aliased(`(SELECT * FROM ${this.long.name} WHERE id % ${step} = ${rest})`, this.long.columns);
  }

  /** Equalities that leave many rows to each key, or none. */
  #sharedKeys(left, right) {
    const { choices } = this;
    const places = choices.several(0, 1, () => (choices.chance(60) ? 1 : choices.below(left.columns.length)));
    return places.map((place) => `${left.columns[place].sql} = ${right.columns[place].sql}`);
  }

  /** Bands, points in intervals, overlaps and unrelated inequalities. Many of the intervals are empty. */
  #ranged() {
    const { choices } = this;
    const [left, right] = choices.shuffled([this.#thinned(60), this.#thinned(400)]);
    const place = choices.below(left.columns.length);
    const { kind } = left.columns[place];
    const any = ({ columns }) => choices.pick(columns.filter((column) => column.kind === kind)).sql;
    const [a, b] = [left, right].map(({ columns }) => columns[place].sql);
    const less = () => choices.pick(['<', '<=']);
    const width = choices.pick([0, 1, 3, 1000]);
    const shifted = (sql, sign) =>
      isTime(kind)
        ? `${sql} ${sign} ${fork(`INTERVAL '${width} seconds'`, `${width}::HUGEINT * 1000000000`)}`
        : `${sql} ${sign} ${width}`;
    const other = choices.below(left.columns.length);
    const isNumber = ['int', 'float', 'decimal'].includes(kind);
    const bounds = choices.weighted([
      [1, () => [`${a} ${choices.pick(INEQUALITIES)} ${b}`]],
      [
        isNumber || isTime(kind) ? 3 : 0,
        () => [`${shifted(b, '-')} ${less()} ${a}`, `${a} ${less()} ${shifted(b, '+')}`],
      ],
      [isNumber ? 1 : 0, () => [`abs(${a} - ${b}) ${less()} ${width}`]],
      [isNumber ? 1 : 0, () => [`${a} - ${b} BETWEEN ${choices.pick([-2, 0, 1])} AND ${width}`]],
      [kind === 'date' ? 2 : 0, () => [`${a} - ${b} BETWEEN 0 AND ${width}`]],
      [2, () => [`${a} BETWEEN ${b} AND ${any(right)}`]],
      [2, () => [`${a} ${less()} ${any(right)}`, `${b} ${less()} ${any(left)}`]],
      [
        2,
        () => [
          `${a} ${less()} ${b}`,
          `${left.columns[other].sql} ${choices.pick(INEQUALITIES)} ${right.columns[other].sql}`,
        ],
      ],
    ]);
    const on = [...this.#sharedKeys(left, right), ...bounds].join(' AND ');
    if (choices.chance(30)) {
      const test = `${choices.chance(40) ? 'NOT ' : ''}EXISTS (SELECT 1 FROM ${right.sql} WHERE ${on})`;
      return this.#select([left.columns[0]], `FROM ${left.sql} WHERE ${test}`, { rows: 400 });
    }
    const items = [left.columns[0], right.columns[0], ...this.#values(right, 0, 1)];
    return this.digest(this.#select(items, `FROM ${left.sql} ${choices.pick(JOINS)} ${right.sql} ON ${on}`));
  }

  /** ASOF may take any of the rows that tie, so it shows only what they share. The lateral form settles ties by `id`. */
  #nearest() {
    const { choices } = this;
    const [left, right] = [this.#thinned(100), this.#thinned(1000)];
    const b = choices.pick(right.columns);
    const a = choices.pick(left.columns.filter(({ kind }) => kind === b.kind));
    const operator = choices.pick(INEQUALITIES);
    const on = [...this.#sharedKeys(left, right), `${a.sql} ${operator} ${b.sql}`];
    const join = choices.pick(['JOIN', 'LEFT JOIN']);
    const order = `ORDER BY ${b.sql} ${operator.startsWith('>') ? 'DESC' : 'ASC'}`;
    if (choices.chance(50)) {
      // DuckDB's own ASOF may match a left row whose value is NULL.
      const first = `(SELECT * FROM ${right.sql} WHERE ${on.join(' AND ')} ${order} LIMIT 1) AS ${b.sql.split('.')[0]}`;
      const asOf = `ASOF ${join} ${right.sql} ON ${on.join(' AND ')}`;
      const rest = `FROM ${left.sql} ${fork(asOf, `${join} LATERAL ${first} ON true`)}`;
      return this.#select([left.columns[0], b], rest, { rows: 100 });
    }
    if (choices.chance(30)) on.push(`${right.columns[0].sql} ${choices.pick(INEQUALITIES)} ${left.columns[0].sql}`);
    const first = this.#select(
      this.#values(right, 1, 2),
      `FROM ${right.sql}${this.#where(right, [0, 0, 1], on)} ${order}, ${right.columns[0].sql} LIMIT 1`,
    );
    const found = this.#aliased(`LATERAL (${first.sql})`, first.columns);
    const rest = `FROM ${left.sql} ${join} ${found.sql} ON true`;
    return this.#select([left.columns[0], ...found.columns], rest, { rows: 100 });
  }

  #combined() {
    const { left, right, leftKeys, rightKeys } = this.#twins();
    const first = this.#select(leftKeys, `FROM ${left.sql}${this.#where(left)}`);
    const second = this.#select(rightKeys, `FROM ${right.sql}${this.#where(right, [1])}`);
    return { ...first, sql: `${first.sql} ${this.choices.pick(SET_OPERATIONS)} ${second.sql}` };
  }

  #readTwice() {
    const from = this.#table();
    const table = this.#select([from.columns[0], ...this.#values(from, 1, 2)], `FROM ${from.sql}${this.#where(from)}`);
    const [a, b] = [this.#aliased('w', table.columns), this.#aliased('w', table.columns)];
    const rest = `FROM ${a.sql} JOIN ${b.sql} ON ${a.columns[0].sql} = ${b.columns[0].sql} + 1`;
    const body = this.#select([...this.#values(a, 1, 2), ...this.#values(b, 1, 2)], rest);
    return { ...body, sql: `WITH w AS (${table.sql}) ${body.sql}` };
  }

  /** Sort keys that may tie, and the same followed by `id`, which cannot. */
  #orders(from) {
    const columns = this.choices.several(1, 2, () => this.choices.pick(from.columns));
    const partial = ordering(this.choices, [...new Set(columns)]).map(({ text }) => text);
    return [`ORDER BY ${partial.join(', ')}`, `ORDER BY ${[...partial, from.columns[0].sql].join(', ')}`];
  }

  #windowed() {
    const { choices, expressions } = this;
    const from = this.#table();
    const partition = choices.chance(80) ? `PARTITION BY ${choices.pick(from.columns).sql} ` : '';
    const [partial, total] = this.#orders(from).map((order) => partition + order);
    const { kind, sql } = choices.pick(from.columns);
    const counting = (call, window) => ({ kind: 'int', sql: `CAST(${call} OVER (${window}) AS BIGINT)` });
    const over = (window) => ({
      kind,
      sql: spellAggregate(expressions.aggregate(kind, from, { distinct: false }), ` OVER (${window})`),
    });
    const computed = choices.weighted([
      [3, () => counting('row_number()', total)],
      [2, () => counting(choices.pick(['rank()', 'dense_rank()']), partial)],
      [3, () => ({ kind, sql: `${choices.pick(['lead', 'lag', 'first_value'])}(${sql}) OVER (${total})` })],
      [1, () => over(partition)],
      [1, () => over(partial)],
      [2, () => over(`${total} ROWS BETWEEN ${choices.pick(FRAMES)}`)],
    ]);
    const items = [computed, from.columns[0], ...this.#values(from, 0, 1)];
    const query = this.#select(items, `FROM ${from.sql}${this.#where(from)}`);
    if (computed.kind !== 'int' || !choices.chance(30)) return query;
    return { ...query, sql: `SELECT * FROM (${query.sql}) AS best WHERE ${query.columns[0].name} <= 2` };
  }

  #firstOfEach() {
    const from = this.#table();
    const key = this.choices.pick(from.columns);
    const order = this.#orders(from)[1].replace('ORDER BY ', `ORDER BY ${key.sql}, `);
    const query = this.#select([key, ...this.#values(from, 1, 2)], `FROM ${from.sql}${this.#where(from)} ${order}`);
    return { ...query, sql: query.sql.replace('SELECT ', () => `SELECT DISTINCT ON (${key.sql}) `) };
  }

  #unnested() {
    const from = this.#table();
    const list = from.nested.find(({ kind }) => kind === 'list');
    const items = [{ kind: 'int', sql: `unnest(${list.sql})` }, ...this.#values(from, 1, 2)];
    return this.#select(items, `FROM ${from.sql}${this.#where(from)}`);
  }

  /** The head of a sort, a page deep within it, or all of it. */
  #sorted() {
    const { choices, long } = this;
    const from = this.#table();
    const limit = choices.pick([10, 1, 100, 1000, choices.chance(25) || long.rowCount < CHEAP_ROWS ? Infinity : 200]);
    const offset = choices.chance(45) ? ` OFFSET ${Math.floor((long.rowCount * choices.below(100)) / 100)}` : '';
    const page = limit === Infinity ? '' : ` LIMIT ${limit}${offset}`;
    const rest = `FROM ${from.sql}${this.#where(from)} ${this.#orders(from)[1]}${page}`;
    return { ...this.#select(this.#values(from, 1, 3), rest, { rows: 0 }), isOrdered: true };
  }

  /** One row that changes if any row does, or if values move from one row to another. */
  digest({ sql, columns }) {
    const cells = columns.map(({ kind, name }) => ({ kind, sql: `d.${name}` }));
    const terms = cells.map(
      (cell, index) => `coalesce(${fingerprint(cell)}, -1) * ${fork(97 + index, `${97 + index}::BIGINT`)}`,
    );
    const bounded = this.choices.pick(cells);
    const bounds = isNested(bounded.kind) ? [] : ['min', 'max'];
    const items = [
      { kind: 'int', sql: 'count(*)' },
      { kind: 'int', sql: wrappedSum(`sum((${terms.join(' + ')}) % 10007)`) },
      ...bounds.map((name) => ({ kind: bounded.kind, sql: `${name}(${bounded.sql})` })),
    ];
    return this.#select(items, `FROM (${sql}) AS d`, { rows: 1 });
  }

  /** A whole query. `favours` is `scans` for more that only filter, and `state` for none of those, and short results. */
  top(favours) {
    const hasList = this.long.columns.some(({ kind }) => kind === 'list');
    const query = this.choices.weighted([
      [{ scans: 60, state: 0 }[favours] ?? 6, () => this.#sifted()],
      [3, () => this.#totals()],
      [6, () => this.#grouped()],
      [2, () => this.#distinct()],
      [3, () => this.#joined()],
      [2, () => this.#lookedUp()],
      [2, () => this.#matched()],
      [3, () => this.#ranged()],
      [2, () => this.#nearest()],
      [2, () => this.#combined()],
      [1, () => this.#readTwice()],
      [4, () => this.#windowed()],
      [1, () => this.#firstOfEach()],
      [hasList ? 1 : 0, () => this.#unnested()],
      [4, () => this.#sorted()],
    ]);
    const share = query.rows > 10 * CHEAP_ROWS ? 92 : query.rows > CHEAP_ROWS ? 70 : favours === 'state' ? 50 : 0;
    return query.rows > 1 && this.choices.chance(share) ? this.digest(query) : query;
  }
}
