import type { RecordBatch } from 'apache-arrow';
import { fail, toQueryError } from '../runtime/errors.js';
import type { ParsedStatement } from '../sql/index.js';
import { ACTION_OPTIONS, checkRunOptions } from './options.js';
import { type ParameterInput, type PreparedOptions, PreparedQuery, type PrepareOptions } from './prepared-query.js';
import type { SessionState } from './session-state.js';
import { templateOf } from './sql-binding.js';
import { Template } from './template.js';

class Unopened extends Template {
  override provisional(): undefined {
    return undefined;
  }
}

const needsWaiting = (): never => fail('PLAN', 'The query opens files: use toArray, collect or executeStream');

/** A prepared query whose parameters name files or say how to read them. Its columns are known only in each run. */
export class ReopeningQuery<Row extends object> extends PreparedQuery<Row> {
  readonly #session: SessionState;
  readonly #parsed: ParsedStatement;

  constructor(session: SessionState, parsed: ParsedStatement, options: PrepareOptions) {
    super(session, new Unopened(session, needsWaiting), options);
    this.#session = session;
    this.#parsed = parsed;
  }

  override async collect(parameters?: ParameterInput, options?: PreparedOptions): Promise<RecordBatch[]> {
    return (await this.#open(parameters, options)).collect(parameters, options);
  }

  override async toArray(parameters?: ParameterInput, options?: PreparedOptions): Promise<Row[]> {
    return (await this.#open(parameters, options)).toArray(parameters, options);
  }

  override async *executeStream(
    parameters?: ParameterInput,
    options?: PreparedOptions,
  ): AsyncGenerator<RecordBatch, void> {
    yield* (await this.#open(parameters, options)).executeStream(parameters, options);
  }

  async #open(parameters: ParameterInput = [], { signal, timeout }: PreparedOptions = {}): Promise<PreparedQuery<Row>> {
    try {
      checkRunOptions({ signal, timeout }, ACTION_OPTIONS);
      const template = await templateOf(this.#session, this.#parsed, parameters, { signal, timeout });
      return new PreparedQuery(this.#session, template, {});
    } catch (error) {
      throw toQueryError(error);
    }
  }
}
