// The shapes of reports over a long table and the short ones that it points to, for which the optimizer has rules.

import { spellAggregate } from './expressions.js';

export class StarQueries {
  /** `parts` are the generator's own: `table(table?)`, `item(kind, sql)`, `select(items, rest, rows)` and `name(prefix)`. */
  constructor(choices, expressions, long, parts) {
    Object.assign(this, { choices, expressions, long, ...parts });
  }

  #scope(...tables) {
    return { columns: tables.flatMap(({ columns }) => columns), outer: [], nesting: 0 };
  }

  #aggregates(scope) {
    return this.choices.several(1, 3, () => {
      const kind = this.expressions.kindIn(scope);
      return this.item(kind, spellAggregate(this.expressions.aggregate(kind, scope, { distinct: false })));
    });
  }

  #star(type = this.choices.pick(['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN'])) {
    const [facts, table] = [this.table(this.long), this.table()];
    const key = table.columns[this.choices.pick([0, 0, 1])];
    return { facts, table, from: `FROM ${facts.sql} ${type} ${table.sql} ON ${facts.columns[1].sql} = ${key.sql}` };
  }

  /** Groups by the short table's columns and by what is computed from them, perhaps in grouping sets. */
  #report() {
    const { choices, expressions } = this;
    const { facts, table, from } = this.#star();
    const chosen = [...new Set(choices.several(1, 3, () => choices.pick(table.columns)))];
    const text = table.columns.find(({ kind }) => kind === 'text');
    const keys = [...chosen, ...(text && choices.chance(50) ? [{ kind: 'text', sql: `(${text.sql} || 'x')` }] : [])];
    const list = keys.map(({ sql }) => sql).join(', ');
    const sets = `GROUPING SETS ((${keys[0].sql}), (), (${keys.at(-1).sql}), (${list}))`;
    const groupBy = choices.pick([list, list, list, `ROLLUP (${list})`, `CUBE (${list})`, sets]);
    const where = choices.chance(30) ? ` WHERE ${expressions.predicate(this.#scope(facts), 0)}` : '';
    const items = [...keys.map(({ kind, sql }) => this.item(kind, sql)), ...this.#aggregates(this.#scope(facts))];
    return this.select(items, `${from}${where} GROUP BY ${groupBy}`, 150);
  }

  /** Two readers of a report, each with a filter of its own. */
  #compared() {
    const report = { ...this.#report(), name: this.name('w') };
    const readers = [0, 1].map(() => this.table(report));
    const filters = readers.map((reader) => this.expressions.predicate(this.#scope(reader), this.choices.below(2)));
    const from = `FROM ${readers[0].sql} CROSS JOIN ${readers[1].sql} WHERE ${filters.join(' AND ')}`;
    const body = this.select([this.item('int', 'count(*)')], from, 1);
    return { ...body, sql: `WITH ${report.name} AS (${report.sql}) ${body.sql}`, isClosed: true };
  }

  /** A report that is spelled out twice. */
  #repeated() {
    const report = this.#report();
    const filtered = () => {
      const reader = this.table({ ...report, name: `(${report.sql})` });
      const where = this.choices.chance(40) ? ` WHERE ${this.expressions.predicate(this.#scope(reader), 0)}` : '';
      return `SELECT * FROM ${reader.sql}${where}`;
    };
    return { ...report, sql: `${filtered()} UNION ALL ${filtered()}`, rows: 2 * report.rows, isClosed: true };
  }

  /** A scalar subquery of which the plan cannot tell that it has one row at most. */
  #narrowed() {
    const { choices } = this;
    const [{ facts, table, from }, other] = [this.#star('JOIN'), this.table()];
    const [id, key] = other.columns;
    const value = `(SELECT DISTINCT ${key.sql} FROM ${other.sql} WHERE ${id.sql} + 0 = ${choices.below(6)})`;
    const test = `${table.columns[choices.below(2)].sql} ${choices.pick(['=', '<', '<>'])} ${value}`;
    return this.select(this.#aggregates(this.#scope(facts)), `${from} WHERE ${test}`, 1);
  }

  #joinedOnEither() {
    const { choices } = this;
    const [left, right] = [this.table(), this.table()];
    const keyOf = ({ columns }) => columns[choices.below(2)].sql;
    const condition = choices.several(2, 3, () => `${keyOf(left)} = ${keyOf(right)}`).join(' OR ');
    const type = choices.pick(['JOIN', 'LEFT JOIN', 'FULL JOIN', 'EXISTS', 'NOT EXISTS']);
    const isJoin = type.endsWith('JOIN');
    const items = (isJoin ? [left, right] : [left]).map(({ columns: [id] }) => this.item(id.kind, id.sql));
    const rest = isJoin
      ? `${type} ${right.sql} ON ${condition}`
      : `WHERE ${type} (SELECT 1 FROM ${right.sql} WHERE ${condition})`;
    return this.select(items, `FROM ${left.sql} ${rest}`, (left.rows + 1) * (right.rows + 1));
  }

  /** Totals of one table, side by side, under filters that are the same or not. */
  #totals() {
    const { choices, expressions } = this;
    const table = this.table(choices.chance(50) ? this.long : undefined);
    const scope = this.#scope(table);
    const filters = ['', ...[0, 1].map(() => ` WHERE ${expressions.predicate(scope, choices.below(2))}`)];
    const items = [...this.#aggregates(scope), ...this.#aggregates(scope)].map(({ kind, sql }) =>
      this.item(kind, `(SELECT ${sql} FROM ${table.sql}${choices.pick(filters)})`),
    );
    return this.select(items, '', 1);
  }

  /** A CASE of many arms over one column, with repeated and missing values. */
  #classified() {
    const { choices } = this;
    const table = this.table(choices.chance(50) ? this.long : undefined);
    const key = table.columns[choices.below(2)].sql;
    const operator = choices.pick(['=', '=', '<', '<=', '>', '>=']);
    const result = (arm) => (choices.chance(97) ? arm : choices.pick(['NULL', table.columns[0].sql]));
    const bound = (arm) => (operator.startsWith('>') ? 30 - arm : arm - 2) + choices.pick([0, 0, 0, 1, -3]);
    const arms = Array.from({ length: 36 }, (_, arm) => `WHEN ${key} ${operator} ${bound(arm)} THEN ${result(arm)}`);
    const value = `CASE ${arms.join(' ')} ${choices.pick(['', 'ELSE -1'])} END`;
    return this.select([this.item('int', `CAST(sum(${value}) AS BIGINT)`)], `FROM ${table.sql}`, 1);
  }

  query() {
    return this.choices.weighted([
      [5, () => this.#report()],
      [2, () => this.#compared()],
      [2, () => this.#repeated()],
      [1, () => this.#narrowed()],
      [2, () => this.#joinedOnEither()],
      [2, () => this.#totals()],
      [1, () => this.#classified()],
    ]);
  }
}
