import type { SessionOptions } from '../api/options.js';
import { SessionContext } from '../api/session-context.js';
import { type QueryError, toQueryError } from '../runtime/errors.js';
import { splitStatements } from '../sql/index.js';
import { type OutputFormat, printResult } from './output.js';
import { ProgressLine } from './progress.js';

export interface Display {
  format: OutputFormat;
  maxRows: number;
  timing: boolean;
}

export function report(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Runs statements in one session, and prints what they give. */
export class Runner {
  readonly context: SessionContext;
  readonly display: Display;
  readonly #progress = process.stderr.isTTY ? new ProgressLine() : undefined;
  #running: AbortController | undefined;

  constructor(options: SessionOptions, display: Display) {
    const onWarning = (message: string): void => {
      this.#progress?.erase();
      report(`Warning: ${message}`);
    };
    this.context = new SessionContext({ ...options, onWarning });
    this.display = display;
    const state = this.context.state();
    state.settings.set('datafusion.catalog.information_schema', 'true');
    if (this.#progress) state.onRowsRead = (count) => this.#progress?.addRows(count);
  }

  /** Stops the statement that is running, and says whether there is one. */
  cancel(): boolean {
    this.#running?.abort();
    return this.#running !== undefined;
  }

  /** Runs each statement of a script up to the first that fails, and says whether none did. `origin` names a file. */
  async runScript(script: string, origin?: string): Promise<boolean> {
    this.#running = new AbortController();
    try {
      for (const { text, offset } of splitStatements(script)) {
        try {
          await this.#runStatement(text, this.#running.signal);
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

  async #runStatement(text: string, signal: AbortSignal): Promise<void> {
    const { format, maxRows, timing } = this.display;
    const started = performance.now();
    let count: number | undefined;
    this.#progress?.start();
    try {
      const { execution } = await this.context.sql(text, undefined, { signal });
      const onWrite = (): void => (process.stdout.isTTY ? this.#progress?.stop() : undefined);
      if (execution.schema.length > 0) count = await printResult(execution, { format, maxRows, signal, onWrite });
    } finally {
      this.#progress?.stop();
    }
    const isCut = format === 'table' && count !== undefined && count > maxRows;
    const rows = count === undefined ? 'Done' : `${count.toLocaleString('en-US')} ${count === 1 ? 'row' : 'rows'}`;
    const time = timing ? ` in ${(performance.now() - started).toFixed(1)} ms` : '';
    if (timing || isCut) report(`${rows}${time}${isCut ? `; the first ${maxRows} are shown` : ''}`);
  }
}
