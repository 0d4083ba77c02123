import { s3Options } from '../api/data-access.js';
import type { Execution } from '../api/execution.js';
import type { SessionOptions } from '../api/options.js';
import { SessionContext } from '../api/session-context.js';
import type { FileEnvironment } from '../formats/index.js';
import { fail, type QueryError, toQueryError } from '../runtime/errors.js';
import { splitStatements } from '../sql/index.js';
import { loadSummaries } from '../storage/catalog/information-schema.js';
import { isBinary, type OutputFormat, printResult } from './output.js';
import { ProgressLine } from './progress.js';

export interface Display {
  format: OutputFormat;
  /** By default a terminal shows `TERMINAL_ROWS`, and anything else all. */
  maxRows: number | undefined;
  timing: boolean;
}

/** Which statements of a script print their results. */
export type Printing = 'all' | 'last' | 'none';

export const TERMINAL_ROWS = 40;

export function report(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** The variables are checked when S3 is first used, since they may be meant for another program. */
function withS3FromEnvironment(files: FileEnvironment): void {
  const { env } = process;
  const given = {
    endpoint: env.AWS_ENDPOINT_URL,
    region: env.AWS_REGION,
    accessKeyId: env.AWS_ACCESS_KEY_ID,
    secretAccessKey: env.AWS_SECRET_ACCESS_KEY,
    sessionToken: env.AWS_SESSION_TOKEN,
  };
  Object.defineProperty(files.remote(), 's3', { get: () => s3Options({ s3: given }) });
}

/** Runs statements in one session, and prints what they give. */
export class Runner {
  readonly context: SessionContext;
  readonly display: Display;
  readonly #progress = process.stderr.isTTY ? new ProgressLine() : undefined;
  #running: AbortController | undefined;
  /** Counts the writes of COPY to standard output. The count of such a statement would spoil its file. */
  #copies = 0;
  #results = 0;

  /** `hasInput` says that standard input is free for data, since the SQL comes from elsewhere. */
  constructor(options: SessionOptions, display: Display, hasInput: boolean) {
    const onWarning = (message: string): void => {
      this.#progress?.erase();
      report(`Warning: ${message}`);
    };
    this.context = new SessionContext({ ...options, onWarning });
    this.display = display;
    const state = this.context.state();
    state.settings.set('datafusion.catalog.information_schema', 'true');
    withS3FromEnvironment(state.files);
    state.files.standardStreams = {
      hasInput,
      write: (bytes) => {
        this.#copies++;
        return this.#print(bytes);
      },
    };
    if (!this.#progress) return;
    state.onRowsRead = (count) => this.#progress?.addRows(count);
    state.onBytesFetched = (count) => this.#progress?.addBytes(count);
  }

  /** Stops the statement that is running, and says whether there is one. */
  cancel(): boolean {
    this.#running?.abort();
    return this.#running !== undefined;
  }

  /** Runs each statement of a script up to the first that fails, and says whether none did. `origin` names a file. */
  async runScript(script: string, origin?: string, printing: Printing = 'all'): Promise<boolean> {
    this.#running = new AbortController();
    try {
      const statements = splitStatements(script);
      // The information schema is on without a SET, which would have loaded them.
      if (/routines/i.test(script)) await loadSummaries();
      for (const [index, { text, offset }] of statements.entries()) {
        const isPrinted = printing === 'all' || (printing === 'last' && index === statements.length - 1);
        try {
          await this.#runStatement(text, this.#running.signal, isPrinted);
        } catch (error) {
          const before = script.slice(0, offset);
          const {
            code,
            message,
            line = before.split('\n').length,
          } = await this.#placed(toQueryError(error), before, text);
          report(`${origin === undefined ? '' : `${origin}:${line}: `}${code} error: ${message}`);
          return false;
        }
      }
      return true;
    } finally {
      this.#running = undefined;
    }
  }

  /** Plans the statement again where it stands in its script, so that the error counts the script's lines. */
  async #placed(error: QueryError, before: string, text: string): Promise<QueryError> {
    if (error.line === undefined || before === '') return error;
    const again = await this.context.prepare(before.replace(/[^\n]/g, ' ') + text).then(() => error, toQueryError);
    return again.line === undefined ? error : again;
  }

  /** Settles once standard output has taken the data, so that a slow reader holds the query back. */
  #print(data: string | Uint8Array): Promise<void> {
    if (process.stdout.isTTY) this.#progress?.stop();
    return new Promise((resolve) => process.stdout.write(data, () => resolve()));
  }

  async #runStatement(text: string, signal: AbortSignal, isPrinted: boolean): Promise<void> {
    const { format, timing } = this.display;
    const started = performance.now();
    const copies = this.#copies;
    let count: number | undefined;
    let isCut = false;
    this.#progress?.start();
    try {
      const { execution } = await this.context.sql(text, undefined, { signal });
      if (execution.schema.length > 0 && this.#copies === copies) {
        // A plan is text to be read whole, and so is a list of columns or of tables.
        const isPlan = execution.schema[0].name === 'plan_type';
        const isFitted = process.stdout.isTTY === true && !isPlan;
        const isListing = isFitted && execution.outcome({ int64: 'bigint' }) !== undefined;
        const maxRows = this.display.maxRows ?? (isFitted && !isListing ? TERMINAL_ROWS : Infinity);
        if (isPrinted && isBinary(format) && this.#results++ > 0)
          fail('PLAN', `One ${format} file cannot hold a second result. With --last, only the last one is printed`);
        const options = { format, maxRows, isFitted, signal, print: (data: string | Uint8Array) => this.#print(data) };
        count = await (isPrinted ? printResult(execution, options) : countRows(execution, signal));
        isCut = isPrinted && format === 'table' && !isFitted && count > maxRows;
      }
    } finally {
      this.#progress?.stop();
    }
    const rows = count === undefined ? 'Done' : `${count.toLocaleString('en-US')} ${count === 1 ? 'row' : 'rows'}`;
    const time = timing ? ` in ${(performance.now() - started).toFixed(1)} ms` : '';
    if (timing || isCut) report(`${rows}${time}${isCut ? `; the first ${this.display.maxRows} are shown` : ''}`);
  }
}

/** A query whose result is not printed still runs, since it may fail. */
async function countRows(execution: Execution, signal: AbortSignal): Promise<number> {
  let count = 0;
  for await (const { length } of execution.stream({ signal })) count += length;
  return count;
}
