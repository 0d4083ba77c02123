import type { ServiceError } from '@grpc/grpc-js';
import { fail } from '../../runtime/errors.js';
import type { Channel } from './channel.js';
import { type Caller, Operation } from './operation.js';
import type { Plan } from './protocol.js';

const RELEASE_MILLISECONDS = 5000;

/** What the SQL that we write relies on, whatever the cluster's own settings are. Most are Spark 4's defaults. */
const SETTINGS = {
  'spark.sql.ansi.enabled': true,
  'spark.sql.caseSensitive': false,
  'spark.sql.decimalOperations.allowPrecisionLoss': true,
  'spark.sql.execution.arrow.useLargeVarTypes': false,
  'spark.sql.files.ignoreCorruptFiles': false,
  'spark.sql.files.ignoreMissingFiles': false,
  'spark.sql.legacy.parquet.nanosAsLong': true,
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  'spark.sql.parser.escapedStringLiterals': false,
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.sources.partitionColumnTypeInference.enabled': false,
  'spark.sql.variable.substitute': false,
  // Spark makes room for all the rows of a top-k at once.
  'spark.sql.execution.topKSortFallbackThreshold': 1_000_000,
};

const isLostSession = (error: unknown): boolean => /INVALID_HANDLE\.SESSION_/.test((error as ServiceError).details);

/** A session on the server. Spark ends one that has been idle for an hour, and the next query then opens another. */
export class Session {
  readonly channel: Channel;
  readonly #running = new Set<Operation>();
  #caller: Promise<Caller> | undefined;
  #closing: Promise<void> | undefined;

  constructor(channel: Channel) {
    this.channel = channel;
  }

  open(): Promise<Caller> {
    if (this.#closing) fail('PLAN', 'The connection to the cluster has been closed');
    this.#caller ??= this.#configure().catch((error) => {
      this.#caller = undefined;
      throw this.channel.explain(error);
    });
    return this.#caller;
  }

  async #configure(): Promise<Caller> {
    const caller = { session: crypto.randomUUID(), ...this.channel.sender };
    const all = Object.entries(SETTINGS).map(([name, value]) => ({ name, value: String(value) }));
    const request = { ...caller, change: { set: { all } } };
    // Sent with each query, this has a server that lost our settings refuse it.
    const { serverSession } = await this.channel.call<{ serverSession?: string }>('Config', request);
    return { ...caller, serverSession };
  }

  /** The Arrow streams of a plan's result. The job ends when the signal fires, or the reader leaves. */
  async *execute(
    plan: Plan,
    signal: AbortSignal | undefined,
  ): AsyncGenerator<{ rows: number; arrow: Uint8Array }, number | undefined> {
    for (let mayRenew = true; ; mayRenew = false) {
      const opened = this.open();
      const operation = new Operation(this.channel, await opened, plan);
      const stop = (): Promise<void> => operation.end().finally(() => this.#running.delete(operation));
      this.#running.add(operation);
      signal?.addEventListener('abort', stop);
      try {
        if (signal?.aborted || this.#closing) stop();
        yield* operation.batches();
        return operation.observed;
      } catch (error) {
        if (isLostSession(error) && this.#caller === opened) this.#caller = undefined;
        if (!isLostSession(error) || operation.hasAnswered || !mayRenew) throw this.channel.explain(error);
      } finally {
        signal?.removeEventListener('abort', stop);
        // A write must have stopped before its files are cleared away. A reader need not wait.
        const stopped = stop();
        if ('command' in plan) await stopped;
      }
    }
  }

  /** Runs a command, and gives the count that it observed. */
  async run(plan: Plan, signal: AbortSignal | undefined): Promise<number | undefined> {
    for (const steps = this.execute(plan, signal); ; ) {
      const step = await steps.next();
      if (step.done) return step.value;
    }
  }

  /** Never fails: a server that cannot be reached ends the session by itself. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      const caller = await this.#caller?.catch(() => undefined);
      await Promise.all([...this.#running].map((operation) => operation.end()));
      if (caller) await this.channel.call('ReleaseSession', caller, RELEASE_MILLISECONDS).catch(() => {});
      this.channel.close();
    })();
    return this.#closing;
  }
}
