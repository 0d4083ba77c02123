// Nested queries whose rows SQL leaves no freedom in: a LIMIT or a numbering always orders by all that it shows.
// A relation is `{ sql, columns, rows, frame }`. `rows` bounds its size, and `frame` builds it as a DataFrame.

import { Expressions, spellAggregate, visibleColumns } from './expressions.js';
import { Frames } from './frames.js';
import { Reshaping } from './reshaping.js';
import { StarQueries } from './star-queries.js';

const MOST_JOINED_ROWS = 2000;
export const JOINS = ['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];
export const SET_OPERATIONS = ['UNION ALL', 'UNION ALL', 'UNION', 'INTERSECT', 'EXCEPT', 'INTERSECT ALL', 'EXCEPT ALL'];
export const FRAMES = ['1 PRECEDING AND CURRENT ROW', 'CURRENT ROW AND 2 FOLLOWING', '2 PRECEDING AND 1 PRECEDING'];

/** Sort keys over all the columns, from a random one on. */
export function ordering(choices, columns) {
  const first = choices.below(columns.length);
  return [...columns.slice(first), ...columns.slice(0, first)].map(({ name, sql }) => {
    const [ascending, nullsFirst] = [!choices.chance(35), choices.chance(40)];
    const text = `${sql ?? name} ${ascending ? 'ASC' : 'DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    return { name, ascending, nullsFirst, text };
  });
}

export class Queries {
  #names = 0;
  #commonTables = [];
  #keylessAggregates = 0;
  /**
   * A correlated aggregate without keys gives a row even where nothing matches. DuckDB loses that row on its way into
   * another aggregate, or into a lateral set operation.
   */
  misleadsDuckdb = false;

  constructor(choices, dataset) {
    this.choices = choices;
    this.tables = dataset.tables;
    this.expressions = new Expressions(choices, dataset, this);
  }

  #name(prefix) {
    return `${prefix}${++this.#names}`;
  }

  #aliased(source, { columns, rows }, frame) {
    const alias = this.#name('r');
    const qualified = visibleColumns(columns, alias);
    return { sql: `${source} AS ${alias}`, columns: qualified, rows, frame: Frames.aliased(frame, alias) };
  }

  #table(table = this.choices.pick(this.tables.slice(0, -1))) {
    return this.#aliased(table.name, { ...table, rows: table.rowCount }, Frames.table(table.name));
  }

  #derived(query, prefix = '') {
    return this.#aliased(`${prefix}(${query.sql})`, query, query.frame ?? Frames.sql(query.sql));
  }

  #source(place, depth) {
    const readCommon = () => {
      const table = this.choices.pick(this.#commonTables);
      return this.#aliased(table.name, table, undefined);
    };
    return this.choices.weighted([
      [6, () => this.#table()],
      [depth > 0 ? 4 : 0, () => this.#derived(this.query(place, depth - 1))],
      [this.#commonTables.length > 0 ? 6 : 0, readCommon],
    ]);
  }

  /** `place` is `{ outer, nesting }`, as in a scope. Conditions of comma joins are left in `links`. */
  #from(place, depth) {
    const { choices, expressions } = this;
    let from = this.#source(place, depth);
    const links = [];
    for (let joins = choices.pick([0, 0, 0, 1, 1, 1, 2, 3]); joins > 0 && from.rows * 12 <= MOST_JOINED_ROWS; joins--) {
      const isLateral = depth > 0 && place.nesting > 0 && choices.chance(12);
      const isLong = !isLateral && choices.chance(12);
      const right = isLateral
        ? this.#derived(
            this.query({ outer: [...from.columns, ...place.outer], nesting: 0, linked: true, isLateral }, depth - 1),
            'LATERAL ',
          )
        : isLong
          ? this.#table(this.tables.at(-1))
          : this.#source(place, depth - 1);
      const columns = [...from.columns, ...right.columns];
      const type = choices.pick(isLateral || isLong ? JOINS.slice(0, 5) : JOINS);
      const conditions = [expressions.link(from.columns, isLong ? right.columns.slice(0, 1) : right.columns)];
      if (isLong)
        conditions.push(`${right.columns[0].sql} = ${expressions.column('int', { columns: from.columns, outer: [] })}`);
      if (isLong && choices.chance(80)) conditions.shift();
      if (choices.chance(15)) conditions.push(expressions.link(from.columns, right.columns));
      if (choices.chance(25)) {
        conditions.push(
          expressions.predicate({ columns, outer: place.outer, nesting: choices.chance(25) ? place.nesting : 0 }, 1),
        );
      }
      const isCross = type === 'JOIN' && joins === 1 && choices.chance(50);
      if (isCross) links.push(...conditions);
      from = {
        sql: `${from.sql} ${isCross ? `CROSS JOIN ${right.sql}` : `${type} ${right.sql} ON ${conditions.join(' AND ')}`}`,
        columns,
        rows: isLong ? from.rows : (from.rows + 1) * (right.rows + 1),
        frame: Frames.joined(from.frame, right.frame, type, isCross ? [] : conditions),
      };
    }
    return { ...from, links };
  }

  /** FROM and WHERE, and the scope that they give. */
  #rows(place, depth, isLong = false) {
    const { choices, expressions } = this;
    const from = isLong ? { ...this.#table(this.tables.at(-1)), links: [] } : this.#from(place, depth);
    const scope = { columns: from.columns, outer: place.outer, nesting: from.rows > 200 ? 0 : place.nesting };
    const conditions = [...from.links];
    if (place.outer.length > 0 && choices.chance(place.linked ? 85 : 30)) {
      conditions.push(
        ...choices.several(1, choices.chance(25) ? 2 : 1, () => expressions.link(from.columns, place.outer)),
      );
    }
    if (choices.chance(conditions.length > 0 ? 35 : 55))
      conditions.push(expressions.predicate(scope, choices.below(3)));
    const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
    return { sql: `FROM ${from.sql}${where}`, scope, rows: from.rows, frame: Frames.filtered(from.frame, conditions) };
  }

  #select(items, rest, rows, frame, distinct = false) {
    const list = items.map(({ sql, name }) => `${sql} AS ${name}`).join(', ');
    const columns = items.map(({ name, kind }) => ({ name, kind }));
    return { sql: `SELECT ${distinct ? 'DISTINCT ' : ''}${list} ${rest}`, columns, rows, frame };
  }

  #item(kind, sql) {
    return { kind, sql, name: this.#name('c') };
  }

  #kinds(scope, wanted) {
    return wanted ?? this.choices.several(1, 3, () => this.expressions.kindIn(scope));
  }

  #plain(place, depth, wanted, isLong = false) {
    const { choices, expressions } = this;
    const { sql, scope, rows, frame } = this.#rows(place, depth, isLong);
    const items = this.#kinds(scope, wanted).map((kind) =>
      this.#item(kind, expressions.value(kind, scope, choices.below(3))),
    );
    const distinct = choices.chance(15);
    return this.#select(items, sql, rows, Frames.selected(frame, items, distinct), distinct);
  }

  #grouped(place, depth, wanted, hasKeys = this.choices.chance(70)) {
    const { choices, expressions } = this;
    const isLong = choices.chance(12);
    const before = this.#keylessAggregates;
    const { sql, scope, rows, frame } = this.#rows(place, depth, isLong);
    if (place.outer.length > 0 && this.#keylessAggregates > before) this.misleadsDuckdb = true;
    const candidates = isLong ? scope.columns.slice(1) : scope.columns;
    const chosen = hasKeys ? [...new Set(choices.several(1, 2, () => choices.pick(candidates)))] : [];
    const keys = chosen.map(({ kind, sql }) => ({
      kind,
      sql: kind === 'int' && choices.chance(15) ? `${sql} % 2` : sql,
    }));
    const aggregate = (kind) => this.#item(kind, spellAggregate(expressions.aggregate(kind, scope)));
    const keyOr = (kind) => {
      const key = choices.chance(50) && keys.find((other) => other.kind === kind);
      return key ? this.#item(kind, key.sql) : aggregate(kind);
    };
    const items = wanted?.map(keyOr) ?? [
      ...keys.map(({ kind, sql }) => this.#item(kind, sql)),
      ...this.#kinds(scope).map(aggregate),
    ];
    if (!hasKeys) this.#keylessAggregates++;
    if (!hasKeys && items.length === 0) items.push(aggregate('int'));
    const list = keys.map((key) => key.sql).join(', ');
    const isRollup = hasKeys && place.outer.length === 0 && choices.chance(6);
    const groupBy = hasKeys ? ` GROUP BY ${isRollup ? `ROLLUP (${list})` : list}` : '';
    const having = choices.chance(20)
      ? ` HAVING ${aggregate('int').sql} ${choices.pick(['>', '=', '<='])} ${expressions.operand('int', { ...scope, columns: [], nesting: 0 }, 0)}`
      : '';
    const isFramed = !wanted && !having && !isRollup;
    const built = isFramed ? Frames.grouped(frame, items.slice(0, keys.length), items.slice(keys.length)) : undefined;
    return this.#select(items, sql + groupBy + having, hasKeys ? Math.min(rows + 1, 150) : 1, built);
  }

  /** Each row of a short table, with aggregates of its many matches in the long one. */
  #summarized(place) {
    const { choices, expressions } = this;
    const [one, many] = [this.#table(), this.#table(this.tables.at(-1))];
    const scope = { columns: many.columns, outer: place.outer, nesting: 0 };
    const filter = choices.chance(30) ? ` AND ${expressions.predicate(scope, 0)}` : '';
    const condition = `${many.columns[1].sql} = ${one.columns[choices.below(2)].sql}${filter}`;
    const keys = [...new Set([one.columns[choices.pick([0, 0, 1])], choices.pick(one.columns)])];
    const items = [
      ...keys.map(({ kind, sql }) => this.#item(kind, sql)),
      ...this.#kinds(scope).map((kind) => this.#item(kind, spellAggregate(expressions.aggregate(kind, scope)))),
    ];
    const from = `FROM ${one.sql} ${choices.pick(JOINS)} ${many.sql} ON ${condition}`;
    return this.#select(items, `${from} GROUP BY ${keys.map(({ sql }) => sql).join(', ')}`, one.rows + 1);
  }

  #windowed(place, depth) {
    const { choices, expressions } = this;
    const { sql, columns, rows } = this.#derived(this.query(place, depth - 1));
    const scope = { columns, outer: [], nesting: 0 };
    const partition = choices.chance(65) ? `PARTITION BY ${choices.pick(columns).sql} ` : '';
    const keys = ordering(this.choices, columns).map(({ text }) => text);
    const [total, partial] = [`${partition}ORDER BY ${keys.join(', ')}`, `${partition}ORDER BY ${keys[0]}`];
    const kind = expressions.kindIn(scope);
    const over = (window) =>
      this.#item(kind, spellAggregate(expressions.aggregate(kind, scope, { distinct: false }), ` OVER (${window})`));
    const counting = (call, window) => this.#item('int', `CAST(${call} OVER (${window}) AS BIGINT)`);
    const shifted = () => `${choices.pick(['lag', 'lead', 'first_value'])}(${expressions.column(kind, scope)})`;
    const computed = choices.weighted([
      [3, () => counting('row_number()', total)],
      [2, () => counting(choices.pick(['rank()', 'dense_rank()']), partial)],
      [2, () => over(partition)],
      [2, () => over(partial)],
      [2, () => over(`${total} ROWS BETWEEN ${choices.pick(FRAMES)}`)],
      [2, () => this.#item(kind, `${shifted()} OVER (${total})`)],
    ]);
    return this.#select(
      [...columns.map((column) => this.#item(column.kind, column.sql)), computed],
      `FROM ${sql}`,
      rows,
    );
  }

  #reshaped(place, depth) {
    const reshaping = new Reshaping(this.choices, this.expressions, (prefix) => this.#name(prefix));
    return reshaping.over(this.query(place, depth - 1), this.choices.pick(this.tables));
  }

  #star() {
    return new StarQueries(this.choices, this.expressions, this.tables.at(-1), {
      table: (table) => (table?.sql ? this.#aliased(table.name, table, undefined) : this.#table(table)),
      item: (kind, sql) => this.#item(kind, sql),
      select: (items, rest, rows) => this.#select(items, rest, rows),
      name: (prefix) => this.#name(prefix),
    }).query();
  }

  #combined(place, depth, wanted) {
    const before = this.#keylessAggregates;
    const left = this.query(place, depth - 1, wanted);
    const right = this.query(
      place,
      depth - 1,
      left.columns.map(({ kind }) => kind),
    );
    if (place.isLateral && this.#keylessAggregates > before) this.misleadsDuckdb = true;
    const operation = this.choices.pick(SET_OPERATIONS);
    const first = left.isClosed || left.isCombined ? `SELECT * FROM (${left.sql}) AS ${this.#name('r')}` : left.sql;
    const frame = Frames.combined(left.frame, right.frame, operation);
    return {
      columns: left.columns,
      isCombined: true,
      sql: `${first} ${operation} (${right.sql})`,
      rows: left.rows + right.rows,
      frame,
    };
  }

  sorted(query, fetch, skip = 0) {
    const keys = ordering(this.choices, query.columns);
    const limit = fetch === undefined ? '' : ` LIMIT ${fetch}${skip > 0 ? ` OFFSET ${skip}` : ''}`;
    const body = query.isClosed ? `SELECT * FROM (${query.sql}) AS ${this.#name('r')}` : query.sql;
    const sql = `${body} ORDER BY ${keys.map(({ text }) => text).join(', ')}${limit}`;
    const frame = Frames.sorted(query.frame, keys, fetch, skip);
    return { ...query, sql, rows: Math.min(query.rows, fetch ?? Infinity), frame, isClosed: true };
  }

  #withCommonTable(place, depth, wanted) {
    const table = { ...this.query({ outer: [], nesting: 0 }, depth - 1), name: this.#name('w') };
    this.#commonTables.push(table);
    const body = this.#plain(place, depth - 1, wanted);
    this.#commonTables.pop();
    return { ...body, sql: `WITH ${table.name} AS (${table.sql}) ${body.sql}`, frame: undefined, isClosed: true };
  }

  /** `wanted` lists the kinds of the columns, if they are not free. */
  query(place, depth, wanted) {
    const { choices } = this;
    const nested = depth > 0 ? 1 : 0;
    const limited = () =>
      this.sorted(this.query(place, depth - 1, wanted), choices.pick([2, 1, 3, 5, 0]), choices.pick([0, 0, 1, 2]));
    return choices.weighted([
      [10, () => this.#plain(place, depth, wanted)],
      [6, () => this.#grouped(place, depth, wanted)],
      [wanted ? 0 : 1, () => this.#summarized(place)],
      [wanted || place.outer.length > 0 ? 0 : 3, () => this.#star()],
      [2 * nested, limited],
      [2 * nested, () => this.#combined(place, depth, wanted)],
      [wanted ? 0 : 3 * nested, () => this.#windowed(place, depth)],
      [nested, () => this.#withCommonTable(place, depth, wanted)],
      [wanted || place.outer.length > 0 ? 0 : 3 * nested, () => this.#reshaped(place, depth)],
    ]);
  }

  /** A whole query. `nesting` counts the levels of subqueries that expressions may have. */
  top(nesting) {
    const body = this.query({ outer: [], nesting }, this.choices.pick([0, 1, 1, 1, 2, 2]));
    return this.choices.chance(20) ? { ...this.sorted(body), isOrdered: true } : body;
  }

  #inside({ columns, outer, nesting }) {
    const visible = this.choices.chance(20) ? [] : [...columns, ...outer];
    return { outer: visible, nesting: this.choices.chance(30) ? nesting - 1 : 0, linked: true };
  }

  scalar(kind, scope) {
    const { choices, expressions } = this;
    const place = this.#inside(scope);
    const byKey = () => {
      const { sql, columns } = this.#table(choices.pick(this.tables));
      const value = expressions.value(kind, { columns, outer: place.outer, nesting: 0 }, choices.below(2));
      return `SELECT ${value} FROM ${sql} WHERE ${columns[0].sql} = ${expressions.column('int', scope)}`;
    };
    return `(${choices.weighted([
      [5, () => this.#grouped(place, choices.below(2), [kind], false).sql],
      [2, () => this.sorted(this.query(place, choices.below(2), [kind]), 1).sql],
      [2, byKey],
    ])})`;
  }

  test(scope) {
    const { choices, expressions } = this;
    const place = this.#inside(scope);
    const rows = (inside, wanted) =>
      (choices.chance(15) ? this.#plain(inside, 0, wanted, true) : this.query(inside, choices.below(2), wanted)).sql;
    const negation = choices.chance(45) ? 'NOT ' : '';
    if (choices.chance(40)) return `(${negation}EXISTS (${rows(place)}))`;
    const kind = expressions.kindIn(scope);
    const operand = expressions.value(kind, { ...scope, nesting: 0 }, choices.below(2));
    const operator = choices.chance(25)
      ? `${choices.pick(['<', '=', '>=', '<>'])} ${negation ? 'ALL' : 'ANY'}`
      : `${negation}IN`;
    return `(${operand} ${operator} (${rows({ ...place, linked: false }, [kind])}))`;
  }
}
