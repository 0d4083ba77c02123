// The model-based oracle. DuckDB's copy of a table is the model: both engines get the same changes of every kind,
// and after each they must agree on its count, on the table, on a new query, and on one prepared before the change.

import { SessionContext } from 'sinter-sql';
import { rowsOfArrow, toArrowTable } from './arrow-tables.js';
import { BulkQueries } from './bulk-queries.js';
import { Choices, numbersOf } from './choices.js';
import { isNested, isTime } from './column-types.js';
import { fork, spell } from './dialects.js';
import { Expressions, visibleColumns } from './expressions.js';
import { generateQuery } from './generate.js';
import { differenceOf, isOverflow } from './results.js';
import { EXACT, publicRowsOf } from './subject.js';

/** Longer tables are compared by a digest, but for the last time. */
const MOST_READ_ROWS = 300;
/** Each step's new rows take their ids from a range of this length, above all earlier ones, so `id` stays unique. */
const IDS_PER_STEP = 10n ** 12n;

class Statements {
  constructor(choices, dataset, step) {
    this.choices = choices;
    this.expressions = new Expressions(choices, dataset);
    this.table = choices.chance(dataset.scale === 'small' ? 60 : 10)
      ? choices.pick(dataset.tables)
      : dataset.tables.at(-1);
    this.scope = { columns: visibleColumns(this.table.columns, this.table.name), outer: [], nesting: 0 };
    this.firstId = BigInt(step + 1) * IDS_PER_STEP;
  }

  /** Often one that the column has not held, so that what was known of its range, NULLs or dictionary stops holding. */
  #literal({ type }) {
    const { choices } = this;
    const value = choices.weighted([
      [3, () => choices.pick(type.plain)],
      [2, () => choices.pick(type.awkward)],
      [3, () => type.random(choices.below(100), choices.below(100))],
      [1, () => null],
    ]);
    return this.expressions.literals.add(type, value);
  }

  /** The engines round differently on the way to a coarser unit or scale, so those columns get only literals. */
  #value(column) {
    const { kind, type } = column;
    const isRounded = isTime(kind) ? type.unit !== 'ns' : kind === 'decimal';
    if (isNested(kind) || isRounded || this.choices.chance(50)) return this.#literal(column);
    return this.expressions.value(kind, this.scope, 1);
  }

  #condition() {
    const { choices, expressions, scope } = this;
    return choices.chance(65) ? expressions.sieve(scope) : expressions.predicate(scope, 1);
  }

  #insertValues() {
    const given = this.table.columns.slice(1).filter(() => !this.choices.chance(15));
    const row = (index) => `(${[this.firstId + BigInt(index), ...given.map((c) => this.#literal(c))].join(', ')})`;
    const names = ['id', ...given.map(({ name }) => name)].join(', ');
    return `INSERT INTO ${this.table.name} (${names}) VALUES ${this.choices.several(1, 3, row).join(', ')}`;
  }

  /** Only a table's first rows are copied, so that it does not grow by powers. */
  #insertRows() {
    const { name, columns } = this.table;
    const list = columns.slice(1).map((column) => (this.choices.chance(25) ? this.#value(column) : column.name));
    const where = `id < ${IDS_PER_STEP} AND id % 3 = ${this.choices.below(3)} AND ${this.#condition()}`;
    return `INSERT INTO ${name} SELECT id + ${this.firstId}, ${list.join(', ')} FROM ${name} WHERE ${where}`;
  }

  #update() {
    const { choices, table } = this;
    const columns = [...new Set(choices.several(1, 2, () => choices.pick(table.columns.slice(1))))];
    const list = columns.map((column) => `${column.name} = ${this.#value(column)}`).join(', ');
    return `UPDATE ${table.name} SET ${list}${choices.chance(90) ? ` WHERE ${this.#condition()}` : ''}`;
  }

  #delete() {
    const share = this.choices.chance(85) ? ` AND id % 4 = ${this.choices.below(4)}` : '';
    return `DELETE FROM ${this.table.name} WHERE ${this.#condition()}${share}`;
  }

  /** A copy of some of the first rows. Some keep their ids, some have those of other rows or of none, and some new ones. */
  #source() {
    const { name, columns } = this.table;
    const { choices } = this;
    const id = `CASE WHEN id % 2 = ${choices.below(3)} THEN id + ${this.firstId} ELSE id + ${choices.pick([0, 0, 2])} END`;
    const list = columns.slice(1).map((column) => `${column.name} AS ${column.name}`);
    const where = `id < ${IDS_PER_STEP} AND id % ${choices.pick([3, 7, 101])} = ${choices.below(3)} AND ${this.#condition()}`;
    return `SELECT ${id} AS id, ${list.join(', ')} FROM ${name} WHERE ${where}`;
  }

  #assignments(other) {
    const { choices, table } = this;
    const columns = [...new Set(choices.several(1, 2, () => choices.pick(table.columns.slice(1))))];
    return columns
      .map((column) => `${column.name} = ${choices.chance(60) ? `${other}.${column.name}` : this.#value(column)}`)
      .join(', ');
  }

  /**
   * For a row that the source lacks, DuckDB returns values that the table never had. So with RETURNING it notes those
   * rows before the rest of the MERGE, and changes them after it.
   */
  #merge(returns) {
    const { choices, table } = this;
    const update = () => `UPDATE SET ${this.#assignments('s')}`;
    const rules = [
      `WHEN MATCHED AND ${this.#condition()} THEN ${choices.pick(['DELETE', 'DO NOTHING', update()])}`,
      `WHEN MATCHED THEN ${choices.pick([update(), 'UPDATE SET *'])}`,
      `WHEN NOT MATCHED${choices.chance(30) ? ' AND s.k > 0' : ''} THEN ${choices.pick(['INSERT', 'INSERT (k, id) VALUES (s.k, s.id)'])}`,
    ].filter((_, index) => index === 2 || choices.chance(60));
    const source = this.#source();
    const merge = `MERGE INTO ${table.name} USING (${source}) AS s ON ${table.name}.id = s.id ${rules.join(' ')}`;
    if (choices.chance(40)) return merge;
    const condition = `${table.name}.id % ${choices.pick([16, 16, 3])} = ${choices.below(3)}`;
    const [verb, set] = choices.pick([
      ['DELETE', ''],
      ['UPDATE', ' SET k = 1'],
    ]);
    const rule = ` WHEN NOT MATCHED BY SOURCE AND ${condition} THEN ${verb}${set}`;
    if (!returns) return merge + rule;
    this.unmatched = {
      before: `CREATE OR REPLACE TEMP TABLE unmatched AS SELECT id FROM ${table.name} ANTI JOIN (${source}) USING (id) WHERE ${condition}`,
      after: `${verb}${set ? '' : ' FROM'} ${table.name}${set} WHERE id IN (FROM unmatched) RETURNING id, k, '${verb}'`,
    };
    return merge + fork(rule, '');
  }

  /** DuckDB wants an index for ON CONFLICT, and the tables have none, so it is given the same as a MERGE. */
  #upsert() {
    const { name } = this.table;
    const [open, close] = [
      fork(`INSERT INTO ${name} BY NAME `, `MERGE INTO ${name} USING (`),
      `) AS excluded ON ${name}.id = excluded.id WHEN NOT MATCHED THEN INSERT`,
    ];
    if (this.choices.chance(30)) return `${open}${this.#source()}${fork(' ON CONFLICT (id) DO NOTHING', close)}`;
    return `${open}${this.#source()}${fork(' ON CONFLICT (id) DO', `${close} WHEN MATCHED THEN`)} UPDATE SET ${this.#assignments('excluded')}`;
  }

  #joined() {
    const { name } = this.table;
    const rest = `(${this.#source()}) AS s WHERE ${name}.id = s.id`;
    return this.choices.chance(70)
      ? `UPDATE ${name} SET ${this.#assignments('s')} FROM ${rest}`
      : `DELETE FROM ${name} USING ${rest}`;
  }

  /** So few rows that the columns are written in place. */
  #byKey() {
    const { choices, table } = this;
    const where = `WHERE id = ${this.expressions.literals.from(table.columns[0])}`;
    const column = choices.pick(table.columns.slice(1));
    return `${choices.chance(60) ? `UPDATE ${table.name} SET ${column.name} = ${this.#literal(column)}` : `DELETE FROM ${table.name}`} ${where}`;
  }

  next() {
    const returns = this.choices.chance(30);
    const template = this.choices.weighted([
      [4, () => this.#update()],
      [3, () => this.#insertValues()],
      [2, () => this.#insertRows()],
      [2, () => this.#delete()],
      [4, () => this.#byKey()],
      [3, () => this.#merge(returns)],
      [2, () => this.#upsert()],
      [2, () => this.#joined()],
    ]);
    const isMerge = template.startsWith('MERGE');
    const returning = returns ? ` RETURNING id, k${isMerge ? ', merge_action' : ''}` : '';
    const [before, after] = [this.unmatched?.before, this.unmatched?.after].map(
      (sql) => sql && inBothDialects(sql, this.expressions).duckdbSql,
    );
    const kinds = returns ? ['int', 'int', ...(isMerge ? ['text'] : [])] : ['int'];
    return { ...inBothDialects(template + returning, this.expressions), before, after, table: this.table, kinds };
  }
}

const inBothDialects = (template, { literals }) => ({
  sql: spell(template, literals.list),
  duckdbSql: spell(template, literals.list, 'duckdb'),
});

function wholeTable(dataset, { name, columns, rowCount }, choices) {
  const all = { sql: `SELECT * FROM ${name}`, columns };
  const queries = new BulkQueries(choices, dataset);
  const query = choices && rowCount > MOST_READ_ROWS ? queries.digest(all) : all;
  return {
    ...inBothDialects(query.sql, queries.expressions),
    kinds: query.columns.map(({ kind }) => kind),
    asArrow: true,
  };
}

/** An error that leaves the table as it was, and that DuckDB need not share. */
const isRefusal = (error) => isOverflow(error) || (error.code === 'EXECUTION' && /cannot cast/i.test(error.message));

class Model {
  history = [];
  #prepared = [];

  constructor({ dataset, duckdb }, context, counts) {
    Object.assign(this, { dataset, duckdb, context, counts });
  }

  #fail(detail, sql) {
    this.counts.different++;
    return { detail, sql: [...this.history, sql].join(';\n') };
  }

  /** Compares what an action of Sinter's gives with DuckDB's rows for the query, and gives a failure if they differ. */
  async #compare(query, action) {
    try {
      const expected = query.duckdbSql && (await this.duckdb.rows(query.duckdbSql));
      const detail = expected && differenceOf(await action(), expected, query);
      if (detail) return this.#fail(detail, query.sql);
      this.counts[expected ? 'same' : 'skipped']++;
      if (expected?.length > 0) this.counts.withRows++;
    } catch (error) {
      if (!isOverflow(error)) return this.#fail(`${error.code ?? error.stack}: ${error.message}`, query.sql);
      this.counts.skipped++;
    }
  }

  check(query) {
    return this.#compare(query, async () => publicRowsOf(await this.context.sql(query.sql), query));
  }

  /** Prepares and runs the query, and runs an earlier one again. */
  async checkPrepared(query, choices) {
    this.#prepared.push({ query });
    for (const entry of new Set([choices.pick(this.#prepared), this.#prepared.at(-1)])) {
      const failure = await this.#compare(entry.query, async () => {
        entry.prepared ??= await this.context.prepare(entry.query.sql);
        return entry.query.asArrow ? rowsOfArrow(await entry.prepared.collect()) : entry.prepared.run([], EXACT);
      });
      if (failure) return failure;
    }
  }

  /** A statement that either engine refuses changes neither. */
  async apply({ sql, duckdbSql, before, after, kinds }) {
    await this.duckdb.run('BEGIN');
    let isDone = false;
    try {
      if (before && !(await this.duckdb.rows(before))) return undefined;
      const expected = await this.duckdb.rows(duckdbSql);
      if (!expected) return undefined;
      if (after) expected.push(...(await this.duckdb.rows(after)));
      const count = await (await this.context.sql(sql)).toArray(EXACT);
      isDone = true;
      const detail = differenceOf(count, expected, { kinds });
      if (detail) return this.#fail(detail, sql);
      this.history.push(sql);
    } catch (error) {
      return isRefusal(error) ? undefined : this.#fail(`${error.code ?? error.stack}: ${error.message}`, sql);
    } finally {
      await this.duckdb.run(isDone ? 'COMMIT' : 'ROLLBACK');
    }
  }
}

/** Takes so many steps, and gives `{ detail, sql }` for the first difference. It leaves DuckDB's tables changed. */
export async function runChanges(subject, steps, counts) {
  const { dataset, seed } = subject;
  const context = new SessionContext({ threads: 2 });
  for (const table of dataset.tables) {
    const columns = table.columns.map((column) => ({ ...column, declaredNotNull: false }));
    context.registerTable(table.name, toArrowTable({ ...table, columns }));
  }
  const model = new Model(subject, context, counts);
  for (let step = 0; step < steps; step++) {
    const choices = new Choices(numbersOf(seed, -1, step));
    const statement = new Statements(choices, dataset, step).next();
    const failure =
      (await model.apply(statement)) ??
      (await model.check(wholeTable(dataset, statement.table, choices))) ??
      (await model.checkPrepared(generateQuery(numbersOf(seed, -2, step), dataset), choices));
    if (failure) return failure;
  }
  return model.check(wholeTable(dataset, dataset.tables.at(-1)));
}
