import type { ColumnId, Expr } from '../expr.js';
import type { LogicalPlan, Reference, Scan } from '../plan.js';
import { columnIdsOf, inputsOf, perNode } from '../plan-tree.js';
import type { StreamFacts } from '../table-source.js';

/** What computes each column of a projection, or each key of an aggregate. */
export const definitionsOf: (plan: LogicalPlan) => ReadonlyMap<ColumnId, Expr> = perNode((plan) => {
  const definitions = new Map<ColumnId, Expr>();
  const columns = plan.kind === 'project' ? plan.columns : plan.kind === 'aggregate' ? plan.keys : [];
  for (const { field, expr } of columns) definitions.set(field.id, expr);
  return definitions;
});

const sharedPlans = new WeakMap<Reference, LogicalPlan>();

/** Lets estimates look through the plan's references, which know their definitions only by number. */
export function linkReferences(plan: LogicalPlan, definitions = new Map<number, LogicalPlan>()): void {
  if (plan.kind === 'with') definitions.set(plan.id, plan.definition);
  const definition = plan.kind === 'reference' && definitions.get(plan.id);
  if (definition) sharedPlans.set(plan, definition);
  for (const input of inputsOf(plan)) linkReferences(input, definitions);
}

export const sharedPlanOf = (reference: Reference): LogicalPlan | undefined => sharedPlans.get(reference);

export interface PlanColumn {
  readonly plan: LogicalPlan;
  readonly id: ColumnId;
}

/** The column of an input that a node hands on as `id`, unchanged but for the NULLs of an outer join. */
export function passedFrom(plan: LogicalPlan, id: ColumnId): PlanColumn | undefined {
  switch (plan.kind) {
    case 'project':
    case 'aggregate': {
      const expr = definitionsOf(plan).get(id);
      return expr?.kind === 'column' ? { plan: plan.input, id: expr.id } : undefined;
    }
    case 'join': {
      const side = [plan.right, plan.left].find((input) => columnIdsOf(input).has(id));
      return side && { plan: side, id };
    }
    case 'window':
    case 'unnest':
      return columnIdsOf(plan.input).has(id) ? { plan: plan.input, id } : undefined;
    case 'filter':
    case 'sort':
    case 'limit':
    case 'with':
      return { plan: plan.input, id };
    default:
      return undefined;
  }
}

export interface Origin {
  readonly scan: Scan;
  readonly position: number;
}

/** The table column whose values a column holds. */
export function originOf(plan: LogicalPlan, id: ColumnId): Origin | undefined {
  let column: PlanColumn | undefined = { plan, id };
  while (column && column.plan.kind !== 'scan') column = passedFrom(column.plan, column.id);
  if (column?.plan.kind !== 'scan') return undefined;
  const wanted = column.id;
  const found = column.plan.columns.find(({ field }) => field.id === wanted);
  return found && { scan: column.plan, position: found.position };
}

/** What a table or its files' footers say of a column. This is for estimates alone. */
export function factsAt({ scan: { source }, position }: Origin): StreamFacts | undefined {
  if (source.kind === 'memory') return source.current().facts(position);
  return source.kind === 'stream' ? source.facts?.(position) : undefined;
}
