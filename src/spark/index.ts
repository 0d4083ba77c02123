import { rejectArgument, requireText } from '../api/arguments.js';
import type { Cluster } from '../api/cluster.js';
import { DataFrame } from '../api/data-frame.js';
import { requireKnownOptions } from '../api/options.js';
import { SessionContext } from '../api/session-context.js';
import { DIALECTS } from '../api/to-sql.js';
import { scan } from '../plan/builder/index.js';
import type { StreamSource } from '../plan/table-source.js';
import { fail } from '../runtime/errors.js';
import { parseAddress } from './client/address.js';
import { Channel } from './client/channel.js';
import { Session } from './client/session.js';
import { sparkSql } from './dialect.js';
import { SparkPlanner } from './planner.js';
import { catalogTable } from './tables/catalog-table.js';

DIALECTS.spark = sparkSql;

export interface SparkOptions {
  /** The certificates to trust, as PEM, in place of the system's. */
  readonly ca?: string | Uint8Array;
}

/** A session on a Spark cluster. Any number of SessionContexts can share it. */
class SparkCluster implements Cluster {
  /** @internal */
  readonly planner: SparkPlanner;

  /** @internal */
  constructor(session: Session) {
    this.planner = new SparkPlanner(session);
  }

  /** A table or a view of the cluster's own catalog. @example ctx.registerTable('sales', await cluster.table('db.sales')) */
  async table(name: string): Promise<DataFrame> {
    const table = await catalogTable(this.planner.session, requireText('The name of a table', name));
    const source: StreamSource = {
      kind: 'stream',
      name: table.name,
      schema: table.schema,
      estimatedRows: table.estimatedRows,
      scan: (request) => this.planner.read(source, request),
    };
    this.planner.add(source, table);
    return new DataFrame(new SessionContext({ cluster: this }).state(), scan(source, [table.name]));
  }

  /** Stops the queries that still run, and ends the session on the cluster. @example await cluster.close() */
  close(): Promise<void> {
    return this.planner.session.close();
  }
}

export type { SparkCluster };

/**
 * Opens a session on a Spark Connect server.
 * @example const ctx = new SessionContext({ cluster: await connectSpark('sc://127.0.0.1:15002') })
 */
export async function connectSpark(url: string, options: SparkOptions = {}): Promise<SparkCluster> {
  if (typeof url !== 'string') fail('PLAN', 'The URL of a cluster must be a string');
  requireKnownOptions('connectSpark', options, ['ca']);
  const { ca } = options;
  if (ca !== undefined && typeof ca !== 'string' && !(ca instanceof Uint8Array)) rejectArgument('ca', 'PEM text', ca);
  const session = new Session(await Channel.open(parseAddress(url), ca));
  try {
    await session.open();
  } catch (error) {
    await session.close();
    throw error;
  }
  return new SparkCluster(session);
}
