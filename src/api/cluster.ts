import type { RunOptions } from '../execution/compiled-query.js';
import type { FileOrder, FileTable } from '../formats/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { TableSource } from '../plan/table-source.js';
import type { SessionState } from './session-state.js';

/** What `connectSpark` of `sinter-sql/spark` gives. */
export interface Cluster {
  /** @internal */
  readonly planner: ClusterPlanner;
  close(): Promise<void>;
}

/** @internal */
export interface ClusterPlan {
  /** What is left to compile here. It reads the parts that are sent as streams. */
  readonly plan: LogicalPlan;
  explain(): string;
}

/** @internal */
export type ClusterWrite = FileOrder & Pick<RunOptions, 'parameters' | 'timeout'>;

/** @internal All that a session knows of its cluster. A plan that it is given must rely on no facts about rows. */
export interface ClusterPlanner {
  /** Finds out whether the cluster can read a table's files. */
  adopt(table: FileTable): Promise<void>;
  /** Whether it has adopted a table, or made it. */
  knows(source: TableSource): boolean;
  plan(plan: LogicalPlan, session: SessionState, maySendRows: boolean): ClusterPlan;
  /** Gives the number of rows, or undefined if they must be written here. */
  write(plan: LogicalPlan, write: ClusterWrite, session: SessionState): Promise<number | undefined>;
}
