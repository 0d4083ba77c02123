import { tableToIPC } from 'apache-arrow';
import { withLiterals } from '../api/plan-rewrite.js';
import type { RunOptions } from '../execution/compiled-query.js';
import { evaluateConstants } from '../execution/constants.js';
import { castTo } from '../plan/builder/index.js';
import type { Expr } from '../plan/expr.js';
import { columnRef, literal } from '../plan/expr-tree.js';
import { createField, type Field, type LogicalPlan, type Project, type Scan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import type { StreamSource, TableSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import { toArrowTable } from '../storage/to-arrow.js';
import { INT32, INT64 } from '../types/sql-type.js';
import { type Literal, newTag, queryOver, type Relation } from './client/protocol.js';
import { type Argument, parameterText } from './sql/literals.js';
import { SparkWriter, type Surroundings } from './sql/spark-writer.js';
import { cast, raise, Unsendable } from './sql/text.js';
import { fromWire, sparkType, wireType } from './sql/types.js';
import type { ClusterTable } from './tables/cluster-table.js';

export const MOST_SENT_BYTES = 32 * 1024 * 1024;

/** Rows that are computed here for each run, and sent along with the query that reads them. */
export interface SentRows extends StreamSource {
  readonly plan: LogicalPlan;
}

export const isSentRows = (source: TableSource): source is SentRows => 'plan' in source;

/** The rows to send along turned out to be more than `MOST_SENT_BYTES`. */
export class TooMuchToSend extends Error {}

export type Run = Pick<RunOptions, 'parameters' | 'signal'>;
export type Output = (field: Field, text: string, index: number) => string;

export interface Sender {
  tableOf(source: TableSource): ClusterTable | undefined;
  /** Runs a plan here. */
  compute(plan: LogicalPlan, run: Run): AsyncIterable<Batch>;
}

function toLiteral(argument: Argument): Literal {
  if (argument === null) return { null: { null: {} } };
  return typeof argument === 'string' ? { text: argument } : { binary: argument };
}

/** The plan's rows in the types that travel. Arrow cannot count rows without a column, so there is always one more. */
function inWireTypes(plan: LogicalPlan): Project {
  const exprs = fieldsOf(plan).map((field) =>
    field.type.kind === 'null' ? literal(null, wireType(field.type)) : castTo(columnRef(field), wireType(field.type)),
  );
  const columns = (exprs.length > 0 ? exprs : [literal(1, INT32)]).map((expr, index) => ({
    field: createField(2 ** 30 + index, `c${index}`, expr.type, true),
    expr,
  }));
  return { kind: 'project', input: plan, columns };
}

/**
 * The text of one plan, with the tables and the arguments that go with it. Expressions without columns are evaluated
 * here, and go as parameters: so they may hold `now()`, a user's function or any cast. Without `values` the text is only
 * for people, and for finding out whether it can be written.
 */
export class SentQuery implements Surroundings {
  readonly #sender: Sender;
  readonly #tag: string;
  readonly #values: ReadonlyMap<Expr, Value | Error> | undefined;
  readonly #names = new Map<TableSource, string>();
  readonly #arguments: Argument[] = [];
  readonly #constants = new Map<Expr, string>();

  constructor(sender: Sender, tag = '', values?: ReadonlyMap<Expr, Value | Error>) {
    this.#sender = sender;
    this.#tag = tag;
    this.#values = values;
  }

  table({ source, columns }: Scan, alias: string): ReturnType<Surroundings['table']> {
    const table = this.#sender.tableOf(source);
    const texts = columns.map(({ field, position }) => {
      sparkType(field.type);
      return table ? table.column(position, alias) : fromWire(`${alias}.c${position}`, field.type);
    });
    if (typeof table?.location === 'string') return { name: table.location, columns: texts };
    // The prefix keeps the name from hiding a table of the catalog, or an alias.
    const stem = /\w{1,30}(?=\W*$)/.exec(source.name.replace(/\.\w+$/, ''))?.[0] ?? 'rows';
    if (!this.#names.has(source)) this.#names.set(source, `sinter${this.#names.size + 1}${this.#tag}_${stem}`);
    const name = this.#names.get(source) as string;
    return { name: table?.from?.(name) ?? name, columns: texts };
  }

  constant(expr: Expr): string {
    let text = this.#constants.get(expr);
    if (text === undefined) {
      const value = this.#values?.get(expr) ?? null;
      // One that fails may stand in a branch that no row takes.
      text =
        value instanceof Error
          ? cast(raise(value.message), sparkType(expr.type))
          : parameterText(value, expr.type, (argument) => `:p${this.#arguments.push(argument)}`);
      this.#constants.set(expr, text);
    }
    return text;
  }

  count(expr: Expr): Value {
    if (expr.kind === 'literal') return expr.value;
    if (!this.#values) this.#constants.set(expr, '');
    const value = this.#values?.get(expr) ?? null;
    if (value instanceof Error) throw value;
    return value;
  }

  text(plan: LogicalPlan, output: Output): string {
    let index = 0;
    return new SparkWriter(this, []).write(plan, (field, text) => output(field, text, index++));
  }

  /** The relation for one run. */
  static async relation(sender: Sender, plan: LogicalPlan, output: Output, run: Run): Promise<Relation> {
    const tag = newTag();
    let query = new SentQuery(sender, tag);
    let text = query.text(plan, output);
    const constants = [...query.#constants.keys()];
    if (constants.length > 0) {
      const row: LogicalPlan = {
        kind: 'values',
        fields: constants.map((_, id) => createField(id, '', INT64, true)),
        rows: [constants],
      };
      const values = evaluateConstants((withLiterals(row, run.parameters ?? {}) as typeof row).rows[0]);
      query = new SentQuery(sender, tag, new Map(constants.map((expr, index) => [expr, values[index]])));
      try {
        text = query.text(plan, output);
      } catch (error) {
        throw error instanceof Unsendable ? fail('LIMIT', error.message) : error;
      }
    }
    const tables: [string, Relation][] = [];
    const budget = { bytes: MOST_SENT_BYTES };
    for (const [source, name] of query.#names) {
      const location = sender.tableOf(source)?.location;
      tables.push([
        name,
        await (typeof location === 'function' ? location(run.signal) : rowsOf(source as SentRows, sender, run, budget)),
      ]);
    }
    const named = query.#arguments.map((argument, index) => [`p${index + 1}`, { literal: toLiteral(argument) }]);
    return queryOver({ query: text, arguments: Object.fromEntries(named) }, tables);
  }
}

async function rowsOf({ plan }: SentRows, sender: Sender, run: Run, budget: { bytes: number }): Promise<Relation> {
  const sent = inWireTypes(plan);
  const batches: Batch[] = [];
  for await (const batch of sender.compute(sent, run)) batches.push(batch);
  const arrow = tableToIPC(toArrowTable(fieldsOf(sent), batches), 'stream');
  budget.bytes -= arrow.length;
  if (budget.bytes < 0) throw new TooMuchToSend('the local rows that it needs are too many to send');
  return { rows: { arrow } };
}
