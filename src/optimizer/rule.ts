import type { ColumnId, Expr } from '../plan/expr.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { Sample } from '../plan/properties/sample.js';
import type { MemorySource } from '../plan/table-source.js';
import type { Value } from '../runtime/value.js';

export interface RuleContext {
  /** Evaluates expressions that have no columns, all in one compilation. One that throws gives its error. */
  evaluate(exprs: readonly Expr[]): (Value | Error)[];
  /** Gives rows of a table on which estimates can try its filters. Without it they are guessed. */
  readonly sample?: (source: MemorySource) => Sample;
  /** If false, the code will run on other data: what the tables hold now may shape estimates, but no result. */
  readonly trustFacts: boolean;
  /** @internal The plan runs once, or within a memory limit, so no table will number its values for it. */
  readonly isFrugal?: boolean;
  /** An id that no column of the plan has. */
  newId(): ColumnId;
}

/** What a plan may hold: a kind of node, or a subquery. */
export type Feature = LogicalPlan['kind'] | 'subquery';

export interface OptimizerRule {
  readonly name: string;
  /** The rule is skipped for a plan that has none of these. */
  readonly needs?: readonly Feature[];
  /** What its result may hold although the plan did not. */
  readonly adds?: readonly Feature[];
  /**
   * Takes the whole plan, and gives one with the same rows, or nothing to leave it as it is.
   * The root must keep its columns' ids; it may gain columns, and have them in another order.
   */
  rewrite(plan: LogicalPlan, context: RuleContext): LogicalPlan | undefined;
}
