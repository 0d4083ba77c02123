import {
  type DatabaseIntrospector,
  type Dialect,
  type DialectAdapter,
  DialectAdapterBase,
  type Driver,
  type Kysely,
  PostgresQueryCompiler,
  type QueryCompiler,
} from 'kysely';
import { rejectArgument } from '../api/arguments.js';
import { fail } from '../runtime/errors.js';
import { type SinterDialectOptions, SinterDriver } from './driver.js';
import { SinterIntrospector } from './introspector.js';

export type { SinterDialectOptions };

/** The end of the last migration that each context has been promised to. */
const migrations = new WeakMap<object, Promise<void>>();

class SinterAdapter extends DialectAdapterBase {
  readonly #context: object;
  readonly #releases: (() => void)[] = [];

  constructor(context: object) {
    super();
    this.#context = context;
  }

  override get supportsReturning(): boolean {
    return true;
  }

  /** Tables live in one process, so a queue is all the lock that they need. */
  async acquireMigrationLock(): Promise<void> {
    const earlier = migrations.get(this.#context);
    migrations.set(this.#context, new Promise((release) => this.#releases.push(release)));
    await earlier;
  }

  async releaseMigrationLock(): Promise<void> {
    this.#releases.shift()?.();
  }
}

/**
 * Runs Kysely's queries on a SessionContext, or on one in a worker.
 * @example const db = new Kysely<Database>({ dialect: new SinterDialect({ context }) });
 */
export class SinterDialect implements Dialect {
  readonly #options: SinterDialectOptions;

  constructor(options: SinterDialectOptions) {
    if (typeof options?.context?.query !== 'function') rejectArgument('context', 'a SessionContext', options?.context);
    const { context, int64, decimal, timeout, ...rest } = options;
    for (const name in rest) {
      fail('PLAN', `There is no option '${name}' for a SinterDialect. It takes context, int64, decimal, timeout.`);
    }
    this.#options = { context, int64, decimal, timeout };
  }

  createDriver(): Driver {
    return new SinterDriver(this.#options);
  }

  createQueryCompiler(): QueryCompiler {
    return new PostgresQueryCompiler();
  }

  createAdapter(): DialectAdapter {
    return new SinterAdapter(this.#options.context);
  }

  createIntrospector(_: Kysely<unknown>): DatabaseIntrospector {
    return new SinterIntrospector(this.#options.context);
  }
}
