import type { Relation } from '../client/protocol.js';

/** A table that the cluster reads by itself. */
export interface ClusterTable {
  /** Its name in the cluster's catalog, as SQL, or else what describes it to the cluster as it is now. */
  readonly location: string | ((signal: AbortSignal | undefined) => Promise<Relation>);
  /** What stands in FROM, if that is more than the name. */
  from?(name: string): string;
  /** The value of a column, as Spark holds its type, which is NULL in a row that a join pads. May throw `Unsendable`. */
  column(position: number, alias: string): string;
}
