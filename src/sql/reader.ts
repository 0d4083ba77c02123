import type { Subplan, WindowNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import type { Scope } from '../plan/builder/scope.js';
import type { LogicalPlan, With } from '../plan/plan.js';
import type { BareQueryContext, QueryContext, QueryTailContext, SelectContext } from './generated/SqlParser.js';
import type { AddedClauses, PlanningContext, TableMention } from './statement.js';

/** A common table expression that is in sight. */
export interface CommonTable {
  readonly name: string;
  /** Gives its rows, with ids that nothing else has. */
  read(): LogicalPlan;
  /** Present if it is computed once, and `read` gives a reference to it. */
  readonly shared?: Pick<With, 'id' | 'name' | 'definition'>;
  readonly enclosing?: CommonTable;
}

/** What turning a parse tree into expressions and plans depends on. */
export interface Reader {
  readonly context: PlanningContext;
  /** The tables that the statement mentions, each with its offset. */
  readonly mentions: readonly (TableMention & { readonly at: number })[];
  readonly commonTables?: CommonTable;
  readonly windows?: ReadonlyMap<string, WindowNode>;
  /** The one SELECT that may have an INTO. */
  readonly selectInto?: SelectContext;
  /** These two lead back from expressions to the queries inside them. */
  planQuery(query: QueryContext | BareQueryContext, reader: Reader, scope: Scope): LogicalPlan;
  planTail(first: Subplan, tail: QueryTailContext, reader: Reader, scope: Scope): LogicalPlan;
}

export const addedClauses = ({ context }: Reader, at: number): AddedClauses =>
  context.addedClauses ??
  failAt(at, 'NOT_IMPLEMENTED', 'This clause may stand in a statement, but not in a lone expression');
