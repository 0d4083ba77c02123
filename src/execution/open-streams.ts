import type { StreamInput } from '../../codegen/pipelines/module-builder.js';
import type { ScanRequest, StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import type { Pipeline } from '../runtime/engine/driver.js';
import type { WantedColumns } from '../runtime/engine/scan-hints.js';
import { QueryError } from '../runtime/errors.js';
import type { RunOptions } from './compiled-query.js';
import { filtersFor, scanRequest } from './scan-request.js';

type Reader =
  | { readonly isAsync: true; readonly batches: AsyncIterator<Batch> }
  | { readonly isAsync: false; readonly batches: Iterator<Batch> };

const batchOf = ({ done, value }: IteratorResult<Batch>): Batch | undefined => (done ? undefined : value);

/** The streams that one run is reading. Each is opened when its first batch is asked for. */
export class OpenStreams {
  readonly #inputs: readonly StreamInput[];
  readonly #options: RunOptions;
  readonly mayWait: boolean;
  readonly #readers = new Map<number, Reader>();
  readonly #requests = new Map<number, ScanRequest>();
  #run: AbortController | undefined;

  constructor(inputs: readonly StreamInput[], options: RunOptions, mayWait: boolean) {
    this.#inputs = inputs;
    this.#options = options;
    this.mayWait = mayWait;
  }

  next(stream: number): Batch | undefined | Promise<Batch | undefined> {
    const reader = this.#readers.get(stream) ?? this.#open(stream);
    return reader.isAsync ? reader.batches.next().then(batchOf) : batchOf(reader.batches.next());
  }

  /** Sets what the stream's next scan asks for. */
  request(stream: number, pipeline: Pipeline, wanted: WantedColumns | undefined): ScanRequest {
    const request = scanRequest(this.#inputs[stream], this.#options);
    const filters = wanted ? [...request.filters, ...filtersFor(wanted)] : request.filters;
    this.#requests.set(stream, {
      ...request,
      filters,
      keys: wanted?.flatMap(([column, { keys } = {}]) => (keys ? [{ ...keys, column }] : [])),
      latest: pipeline.wanted && (() => filtersFor(pipeline.wanted?.())),
    });
    return this.#requests.get(stream) as ScanRequest;
  }

  /** Has a stream give these batches, in place of its source's, until it is closed. */
  provide(stream: number, batches: AsyncIterator<Batch>): void {
    this.#readers.set(stream, { isAsync: true, batches });
  }

  #open(stream: number): Reader {
    const input = this.#inputs[stream];
    const source = input.scan.source as StreamSource;
    this.#run ??= new AbortController();
    const mayRepeat = this.#inputs.some((other) => other !== input && other.scan.source === source);
    const batches = source.scan({ ...(this.#requests.get(stream) as ScanRequest), run: this.#run.signal, mayRepeat });
    if (!(Symbol.iterator in batches) && !this.mayWait) {
      throw new QueryError('PLAN', `Table "${source.name}" is read asynchronously: use collect() or executeStream()`);
    }
    const reader: Reader =
      Symbol.iterator in batches
        ? { isAsync: false, batches: batches[Symbol.iterator]() }
        : { isAsync: true, batches: batches[Symbol.asyncIterator]() };
    this.#readers.set(stream, reader);
    return reader;
  }

  close(stream: number): undefined | Promise<undefined> {
    const reader = this.#readers.get(stream);
    this.#readers.delete(stream);
    const closing = reader?.batches.return?.();
    return closing instanceof Promise ? closing.then(() => undefined) : undefined;
  }

  /** After a failure or a `break`. What a source throws now would hide the first cause, so it is dropped. */
  closeAll(): Promise<unknown> | undefined {
    this.#run?.abort('the run has ended');
    if (this.#readers.size === 0) return undefined;
    return Promise.allSettled([...this.#readers.keys()].map(async (stream) => this.close(stream)));
  }
}
