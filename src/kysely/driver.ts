import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from 'kysely';
import { requireCount } from '../api/arguments.js';
import type { PlainRow } from '../api/execution.js';
import type { RowOptions } from '../api/options.js';
import type { SessionContext } from '../api/session-context.js';
import type { RemoteContext } from '../remote/connect.js';
import { fail } from '../runtime/errors.js';

export interface SinterDialectOptions extends Omit<RowOptions, 'signal'> {
  /** It stays yours: destroying the Kysely instance does not close it. */
  readonly context: SessionContext | RemoteContext;
}

const CHANGES = ['InsertQueryNode', 'UpdateQueryNode', 'DeleteQueryNode', 'MergeQueryNode'];

function isChange({ query, sql }: CompiledQuery): boolean {
  if (query.kind === 'RawNode') return /^\s*(insert|update|delete|merge|truncate)\b/i.test(sql);
  return CHANGES.includes(query.kind) && !('explain' in query && query.explain);
}

function resultOf<Row>(compiled: CompiledQuery, rows: PlainRow[]): QueryResult<Row> {
  if (!isChange(compiled)) return { rows: rows as Row[] };
  const { query, sql } = compiled;
  const isCount = rows.length === 1 && Object.keys(rows[0]).join() === 'count';
  const returns =
    query.kind === 'RawNode' ? !isCount || /\breturning\s[^']*$/i.test(sql) : 'returning' in query && query.returning;
  if (returns) return { rows: rows as Row[], numAffectedRows: BigInt(rows.length) };
  return { rows: [], numAffectedRows: BigInt(rows[0].count as number) };
}

class SinterConnection implements DatabaseConnection {
  readonly #context: SinterDialectOptions['context'];
  readonly #options: RowOptions;

  constructor({ context, ...options }: SinterDialectOptions) {
    this.#context = context;
    this.#options = options;
  }

  async executeQuery<Row>(compiled: CompiledQuery): Promise<QueryResult<Row>> {
    const context: Pick<SessionContext, 'query'> = this.#context;
    return resultOf(compiled, await context.query(compiled.sql, compiled.parameters, this.#options));
  }

  async *streamQuery<Row>(compiled: CompiledQuery, chunkSize = 100): AsyncIterableIterator<QueryResult<Row>> {
    requireCount('The size of a chunk', chunkSize, 1);
    const context = this.#context;
    if (isChange(compiled) || !('sql' in context)) return yield await this.executeQuery<Row>(compiled);
    const frame = await context.sql(compiled.sql, compiled.parameters, { timeout: this.#options.timeout });
    let rows: Row[] = [];
    for await (const row of frame.rows(this.#options)) {
      if (rows.push(row as Row) < chunkSize) continue;
      yield { rows };
      rows = [];
    }
    if (rows.length > 0) yield { rows };
  }
}

const noTransactions = (): never =>
  fail('NOT_IMPLEMENTED', 'Sinter has no transactions. Each statement takes effect wholly or not at all.');

export class SinterDriver implements Driver {
  readonly #connection: SinterConnection;

  constructor(options: SinterDialectOptions) {
    this.#connection = new SinterConnection(options);
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    return this.#connection;
  }

  async releaseConnection(): Promise<void> {}

  async beginTransaction(): Promise<void> {
    noTransactions();
  }

  async commitTransaction(): Promise<void> {
    noTransactions();
  }

  /** Kysely rolls back after a `begin` that failed, and an error here would hide that one. */
  async rollbackTransaction(): Promise<void> {}

  async destroy(): Promise<void> {}
}
