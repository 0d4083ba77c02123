// PIVOT, UNPIVOT, COLUMNS, WITH ORDINALITY, samples, SUMMARIZE and aliases that are used again. Each reads a finished
// relation, and has its form.

import { fork } from './dialects.js';
import { wrappedSum } from './expressions.js';

const UNPIVOTED_KINDS = ['int', 'float', 'text', 'boolean', 'date'];

export class Reshaping {
  /** `name` gives a new name with a prefix. */
  constructor(choices, expressions, name) {
    Object.assign(this, { choices, expressions, name });
  }

  over(input, table) {
    const scope = { columns: input.columns.map((column) => ({ ...column, sql: column.name })), outer: [], nesting: 0 };
    const source = { scope, from: `(${input.sql}) AS ${this.name('r')}`, rows: input.rows };
    return this.choices.weighted([
      [4, () => this.#pivot(source)],
      [1, () => this.#foundPivot(table)],
      [3, () => this.#unpivot(source)],
      [2, () => this.#columns(source)],
      [2, () => this.#ordinality(source)],
      [3, () => this.#aliases(source)],
      [2, () => this.#allOrNone(source)],
      [2, () => this.#sampled(table)],
      [2, () => this.#summarized(source)],
    ]);
  }

  #column(kind) {
    return { kind, name: this.name('c') };
  }

  #renamed(sql, columns, rows) {
    return { sql: `SELECT * FROM (${sql}) AS ${this.name('r')} (${columns.map(({ name }) => name)})`, columns, rows };
  }

  /** DuckDB ignores a FILTER within a pivot, so there is none. */
  #pivot({ scope, from, rows }) {
    const { choices, expressions } = this;
    const [groupKind, kind] = [expressions.kindIn(scope), expressions.kindIn(scope)];
    const items = [groupKind, 'int', kind].map((each) => expressions.value(each, scope, choices.below(2)));
    const input = `(SELECT ${items[0]} AS g, ${items[1]} % 5 AS k, ${items[2]} AS v FROM ${from})`;
    const values = choices.shuffled([0, 1, 2, 3, 4, -1, -2, 7, 8, 9, 'NULL']).slice(0, choices.pick([1, 2, 3, 10]));
    const results = choices.several(1, 2, (index) => {
      const name = choices.pick(kind === 'boolean' ? ['count'] : ['count', 'min', 'max']);
      return { sql: `${name}(v) AS a${index}`, kind: name === 'count' ? 'int' : kind };
    });
    const [list, key] = [results.map(({ sql }) => sql).join(', '), choices.chance(25) ? '(k + 0)' : 'k'];
    const groups = choices.chance(50) ? ' GROUP BY g' : '';
    const sql = choices.chance(50)
      ? `PIVOT ${input} ON ${key} IN (${values}) USING ${list}${groups}`
      : `SELECT * FROM ${input} PIVOT (${list} FOR k IN (${values})${groups})`;
    const kinds = [groupKind, ...values.flatMap(() => results.map((result) => result.kind))];
    return this.#renamed(
      sql,
      kinds.map((each) => this.#column(each)),
      rows,
    );
  }

  /** Its columns are not known here, so they are turned into rows again. The added row makes sure that there is one. */
  #foundPivot({ name }) {
    const input = `(SELECT id % 2 AS g, k % ${this.choices.pick([3, 11])} AS k, id % 100 AS v FROM ${name} UNION ALL SELECT 0, 0, 1)`;
    const wide = `(PIVOT ${input} ON k USING ${this.choices.pick(['max(v)', 'count(*)', wrappedSum('sum(v)')])})`;
    const columns = ['int', 'text', 'int'].map((kind) => this.#column(kind));
    return this.#renamed(`UNPIVOT ${wide} ON COLUMNS(* EXCLUDE (g))`, columns, 63);
  }

  #unpivot({ scope, from, rows }) {
    const { choices, expressions } = this;
    const [keptKind, kind] = [expressions.kindIn(scope), choices.pick(UNPIVOTED_KINDS)];
    const items = [
      `${expressions.value(keptKind, scope, 0)} AS g`,
      ...['a', 'b'].map((name) => `${expressions.value(kind, scope, 1)} AS ${name}`),
    ];
    const input = `(SELECT ${items.join(', ')} FROM ${from})`;
    const sql = choices.pick([
      `UNPIVOT ${input} ON a, b AS other`,
      `UNPIVOT ${input} ON COLUMNS('^[ab]') INTO NAME n VALUE v`,
      `SELECT * FROM ${input} UNPIVOT INCLUDE NULLS (v FOR n IN (b, a))`,
    ]);
    return this.#renamed(
      sql,
      [keptKind, 'text', kind].map((each) => this.#column(each)),
      2 * rows,
    );
  }

  #columns({ scope, from, rows }) {
    const { choices } = this;
    const chosen = scope.columns.filter((_, index) => index === 0 || choices.chance(60));
    const names = chosen.map(({ name }) => name);
    const columns = choices.chance(50)
      ? `COLUMNS('^(${names.join('|')})$')`
      : `COLUMNS([${names.map((name) => `'${name}'`)}])`;
    const counts = choices.chance(40);
    const sql = `SELECT ${counts ? `count(${columns})` : columns} FROM ${from}${choices.chance(50) ? ` WHERE ${columns} IS NOT NULL` : ''}`;
    return this.#renamed(
      sql,
      chosen.map(({ kind }) => this.#column(counts ? 'int' : kind)),
      Math.max(rows, 1),
    );
  }

  #ordinality({ scope, from, rows }) {
    const { choices, expressions } = this;
    const [kept, kind] = [choices.pick(scope.columns), choices.pick(UNPIVOTED_KINDS)];
    const list = `[${choices.several(1, 3, () => expressions.value(kind, scope, 0)).join(', ')}]`;
    const given = choices.chance(40) ? `CASE WHEN ${expressions.predicate(scope, 0)} THEN ${list} END` : list;
    const sql = `SELECT ${kept.name}, x, n FROM ${from}, unnest(${given}) WITH ORDINALITY AS ${this.name('r')} (x, n)`;
    return this.#renamed(
      sql,
      [kept.kind, kind, 'int'].map((each) => this.#column(each)),
      3 * rows,
    );
  }

  #seed() {
    return this.choices.chance(50) ? ` REPEATABLE (${this.choices.below(100)})` : '';
  }

  /** The only samples whose rows are certain. */
  #allOrNone({ scope, from, rows }) {
    const { choices } = this;
    const isAll = choices.chance(80);
    const size = choices.pick(
      isAll
        ? ['100%', 'RESERVOIR (100%)', 'BERNOULLI (100 PERCENT)', '1000000000 ROWS']
        : ['0%', 'RESERVOIR (0%)', '0 ROWS'],
    );
    const clause = `${choices.pick(['TABLESAMPLE', 'USING SAMPLE'])} ${size}${this.#seed()}`;
    const columns = scope.columns.map(({ kind }) => this.#column(kind));
    return this.#renamed(`SELECT * FROM ${from} ${fork(clause, isAll ? '' : 'WHERE false')}`, columns, rows);
  }

  /** Any rows may be drawn, but their number is known, each is the table's, and none comes twice. */
  #sampled({ name }) {
    const { choices } = this;
    const size = choices.pick([1, 2, 5, 25, 50, 99]);
    const [clause, count] = choices.chance(50)
      ? [`${size} ROWS`, size]
      : [`RESERVOIR (${size}%)`, `(SELECT (count(*) * ${size} + 50) // 100 FROM ${name})`];
    const drawn = `SELECT id, k FROM ${name} ${fork(`TABLESAMPLE ${clause}${this.#seed()}`, `LIMIT ${count}`)}`;
    const found = `(${drawn}) AS s JOIN ${name} AS t ON s.id = t.id AND (s.k IS NOT DISTINCT FROM t.k)`;
    const columns = [this.#column('int'), this.#column('int')];
    return this.#renamed(`SELECT count(*), count(DISTINCT s.id) FROM ${found}`, columns, 1);
  }

  /** The figures that are exact, for the kinds that both engines print alike. */
  #summarized({ scope, from }) {
    const { choices, expressions } = this;
    const items = choices.several(1, 3, (index) => {
      return `${expressions.value(choices.pick(['int', 'text', 'boolean']), scope, 0)} AS s${index}`;
    });
    const figures = `column_name, "min", "max", "count", null_percentage > ${choices.pick([0, 12.3, 49.9, 99.99])}`;
    const columns = ['text', 'text', 'text', 'int', 'boolean'].map((kind) => this.#column(kind));
    return this.#renamed(`SELECT ${figures} FROM (SUMMARIZE SELECT ${items.join(', ')} FROM ${from})`, columns, 3);
  }

  #aliases({ scope, from, rows }) {
    const { choices, expressions } = this;
    const columns = [];
    const items = choices.several(2, 3, () => {
      const known = { ...scope, columns: [...scope.columns, ...columns, ...columns] };
      const { kind, name } = this.#column(expressions.kindIn(known));
      const sql = `${expressions.value(kind, known, 1)} AS ${name}`;
      columns.push({ kind, name, sql: name });
      return sql;
    });
    const where = choices.chance(60) ? ` WHERE ${expressions.predicate({ ...scope, columns }, 0)}` : '';
    return {
      sql: `SELECT ${items.join(', ')} FROM ${from}${where}`,
      columns: columns.map(({ kind, name }) => ({ kind, name })),
      rows,
    };
  }
}
