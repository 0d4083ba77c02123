import { DataFrame } from '../api/data-frame.js';
import { Executable } from '../api/executable.js';
import { Execution } from '../api/execution.js';
import type { SessionContext } from '../api/session-context.js';
import { encodeRows } from '../formats/index.js';
import { type Batch, valueAt } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import { splitStatements } from '../sql/index.js';
import { valueFormatter } from '../types/display.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import { typeName } from '../types/type-name.js';

const SHOWN_ROWS = 500;
/** A query that takes longer is not run again just to time it. */
const QUICK_MILLISECONDS = 1000;
const READ_ONLY = { allowDdl: false, allowDml: false, allowStatements: false };

export interface Answer {
  readonly columns: readonly { name: string; type: string; scale: 'number' | 'time' | undefined }[];
  /** The first rows, each cell as the command prints it. */
  readonly rows: readonly (string | null)[][];
  readonly count: number;
  readonly times: Readonly<Record<string, number>>;
  /** Present for a query. */
  readonly code?: string;
}

interface Held {
  readonly schema: readonly ColumnDefinition[];
  readonly batches: readonly Batch[];
  /** Present for a query, which may safely run again. */
  readonly query?: Execution;
  readonly milliseconds: number;
}

async function timed<T>(work: () => T | Promise<T>): Promise<[T, number]> {
  const start = performance.now();
  return [await work(), performance.now() - start];
}

function scaleOf({ kind }: SqlType): 'number' | 'time' | undefined {
  if (kind === 'date' || kind === 'timestamp') return 'time';
  return kind === 'int' || kind === 'float' || kind === 'decimal' ? 'number' : undefined;
}

function preview({ schema, batches }: Held): Pick<Answer, 'columns' | 'rows' | 'count'> {
  const formatters = schema.map(({ type }) => valueFormatter(type));
  const rows: (string | null)[][] = [];
  for (const { length, columns } of batches) {
    for (let row = 0; row < length && rows.length < SHOWN_ROWS; row++) {
      const values = columns.map((column, index) => valueAt(column, row, schema[index].type.kind === 'boolean'));
      rows.push(values.map((value, index) => (value === null ? null : formatters[index](value))));
    }
  }
  const columns = schema.map(({ name, type }) => ({ name, type: typeName(type), scale: scaleOf(type) }));
  return { columns, rows, count: batches.reduce((sum, { length }) => sum + length, 0) };
}

/** Runs what the editor holds, and keeps the last result whole, so that what is taken out is what was shown. */
export class Results {
  readonly #context: SessionContext;
  #held: Held | undefined;

  constructor(context: SessionContext) {
    this.#context = context;
  }

  /** Gives the last statement's answer. Without `mayChange`, a statement that is not a query is refused. */
  async run(script: string, mayChange: boolean, signal: AbortSignal): Promise<Answer> {
    this.#held = undefined;
    const statements = splitStatements(script);
    if (statements.length === 0) fail('SYNTAX', 'There is no statement to run');
    let answer: Answer | undefined;
    for (const [index, { text, offset }] of statements.entries()) {
      // Blanks in place of what comes before keep an error's line and column those of the editor.
      const padding = script.slice(0, offset).replace(/[^\r\n]/gu, ' ');
      answer = await this.#runOne(padding + text, mayChange, signal).catch((error: Error) => {
        if (index > 0) error.message += `\nThis is statement ${index + 1}. Those before it have run.`;
        throw error;
      });
    }
    return answer as Answer;
  }

  async #runOne(text: string, mayChange: boolean, signal: AbortSignal): Promise<Answer> {
    const options = { signal, ...(mayChange ? {} : READ_ONLY) };
    const [{ execution }, planning] = await timed(() => this.#context.sql(text, undefined, options));
    const { session, schema } = execution;
    const hasRun = execution.outcome({}) !== undefined;
    if (hasRun || /^\s*explain\b/i.test(text)) {
      const [batches, milliseconds] = await timed(() => execution.batches(hasRun ? {} : { signal }));
      this.#held = { schema, batches, milliseconds };
      return { ...preview(this.#held), times: { run: planning + milliseconds } };
    }
    const executable = new Executable(session, execution.plan);
    const [{ code }, compiling] = await timed(() => executable.specialized().query);
    const query = new Execution(session, executable);
    const [batches, milliseconds] = await timed(() => query.batches({ signal }));
    this.#held = { schema, batches, query, milliseconds };
    return { ...preview(this.#held), times: { prepare: planning + compiling, 'first run': milliseconds }, code };
  }

  /** Runs the last query again for its warm time, and once more for its pipelines' rows and times. */
  async measure(signal: AbortSignal): Promise<{ again?: number; pipelines: string }> {
    const { query, milliseconds = 0 } = this.#held ?? {};
    if (!query) return fail('PLAN', 'There is no query to measure');
    const [, again] = milliseconds < QUICK_MILLISECONDS ? await timed(() => query.batches({ signal })) : [];
    const rows = await new DataFrame(query).explain({ analyze: true }).toArray({ signal });
    return { again, pipelines: rows.find((row) => row.plan_type === 'pipelines')?.plan as string };
  }

  async encode(format: string, options: Record<string, unknown>, signal: AbortSignal): Promise<Blob> {
    const { schema, batches } = this.#held ?? fail('PLAN', 'There is no result to take out');
    const pieces: Blob[] = [];
    const output = {
      name: `result.${format}`,
      write: async (bytes: Uint8Array) => void pieces.push(new Blob([bytes as Uint8Array<ArrayBuffer>])),
    };
    async function* withTurns(): AsyncGenerator<Batch> {
      for (const [index, batch] of batches.entries()) {
        // A cancellation is a message, and needs the event loop.
        if (index % 8 === 7) await new Promise((resolve) => setTimeout(resolve));
        if (signal.aborted) fail('CANCELLED', 'The download was cancelled');
        yield batch;
      }
    }
    await encodeRows(output, withTurns(), { format, schema, options, signal }, this.#context.state().files);
    return new Blob(pieces);
  }
}
