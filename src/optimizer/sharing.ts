import { columnRef, isVolatile } from '../plan/expr-tree.js';
import type { LogicalPlan, Reference } from '../plan/plan.js';
import { expressionsOf, fieldsOf, inputsOf } from '../plan/plan-tree.js';
import { outerReferencesOf } from '../plan/properties/outer-references.js';
import { copyPlan } from './copy-plan.js';
import { substitute } from './rewrite.js';
import type { RuleContext } from './rule.js';

/** Whether reading a plan a second time gives the same rows, and is cheaper than keeping them. */
export function isCheapToRepeat(plan: LogicalPlan): boolean {
  if (plan.kind === 'scan') return plan.source.kind !== 'stream';
  if (plan.kind === 'reference') return true;
  const passes = plan.kind === 'filter' || plan.kind === 'project';
  return passes && !expressionsOf(plan).some(isVolatile) && isCheapToRepeat(plan.input);
}

/** Whether a plan surely gives the same rows each time. Ties, and the last bits of float sums, may fall either way. */
export function isRepeatable(plan: LogicalPlan): boolean {
  if (plan.kind === 'limit' || plan.kind === 'window' || (plan.kind === 'sort' && plan.fetch)) return false;
  if (plan.kind === 'aggregate' && plan.aggregates.some(({ expr }) => expr.fn.ordered || expr.type.kind === 'float')) {
    return false;
  }
  return !expressionsOf(plan).some(isVolatile) && inputsOf(plan).every(isRepeatable);
}

export interface Shared {
  /** Stands for the plan, with its ids. Copies of it read the same rows. */
  readonly plan: LogicalPlan;
  /** Must be put around everything that reads it. */
  enclose(input: LogicalPlan): LogicalPlan;
}

export const unshared = (plan: LogicalPlan): Shared => ({ plan, enclose: (input) => input });

/** Computes a plan once, for several readers. One that reads an enclosing query's columns is left to be copied. */
export function share(plan: LogicalPlan, name: string, context: RuleContext): Shared {
  if (outerReferencesOf(plan).size > 0) return unshared(plan);
  const { plan: definition, renamed } = copyPlan(plan, context);
  const id = context.newId();
  const columns = fieldsOf(plan).map((field) => ({ field, source: renamed.get(field.id) ?? field.id }));
  return {
    plan: { kind: 'reference', id, name, columns },
    enclose: (input) => ({ kind: 'with', id, name, definition, input }),
  };
}

/** What a reference reads, computed in its place. */
export function expand(reference: Reference, definition: LogicalPlan, context: RuleContext): LogicalPlan {
  const copy = copyPlan(definition, context);
  const columns = reference.columns.map(({ field, source }) => ({
    field,
    expr: substitute(columnRef({ id: source, type: field.type }), copy.columns),
  }));
  return { kind: 'project', input: copy.plan, columns };
}
