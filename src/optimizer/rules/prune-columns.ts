import type { ColumnId, Expr } from '../../plan/expr.js';
import { operandsOf } from '../../plan/expr-tree.js';
import type { Branch, Field, Join, LogicalPlan } from '../../plan/plan.js';
import { expressionsOf, fieldsOf, mapInputs } from '../../plan/plan-tree.js';
import { matchesAtMostOnce } from '../../plan/properties/keys.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Project: a                     Project: a
 *       Window: rank()         =>      Scan t: a
 *         Scan t: a, b, c
 *
 * Drops the columns that nothing reads, and the windows and joins that only add such columns.
 */
export const pruneColumns: OptimizerRule = {
  name: 'prune_columns',
  rewrite(root, { trustFacts }) {
    // Readers come before what they read, and an id means one thing throughout, so one growing set serves.
    const used = new Set<ColumnId>(fieldsOf(root).map(({ id }) => id));
    const isUsed = ({ id }: Field): boolean => used.has(id);
    const kept = <C extends { readonly field: Field }>(columns: readonly C[]): C[] =>
      columns.filter(({ field }) => isUsed(field));
    const use = (expr: Expr): void => (expr.kind === 'column' ? void used.add(expr.id) : operandsOf(expr).forEach(use));
    const descend = (plan: LogicalPlan): LogicalPlan => {
      expressionsOf(plan).forEach(use);
      return mapInputs(plan, visit);
    };
    const visitBranch = (plan: LogicalPlan, columns: readonly ColumnId[]): Branch => {
      for (const id of columns) used.add(id);
      return { plan: visit(plan), columns };
    };
    const isIdle = (join: Join): boolean => {
      if (join.marker) return !isUsed(join.marker);
      return join.type === 'left' && !fieldsOf(join.right).some(isUsed) && matchesAtMostOnce(join, trustFacts);
    };

    const visit = (plan: LogicalPlan): LogicalPlan => {
      switch (plan.kind) {
        case 'scan':
          // Always a new node: estimates are kept beside nodes, and the table may have changed since the last time.
          return { ...plan, columns: kept(plan.columns) };
        case 'reference': {
          const columns = kept(plan.columns);
          for (const { source } of columns) used.add(source);
          return { ...plan, columns };
        }
        case 'values': {
          if (plan.fields.every(isUsed)) return plan;
          const rows = plan.rows.map((row) => row.filter((_, index) => isUsed(plan.fields[index])));
          return { ...plan, fields: plan.fields.filter(isUsed), rows };
        }
        case 'project':
          return descend({ ...plan, columns: kept(plan.columns) });
        case 'aggregate': {
          const aggregates = kept(plan.aggregates);
          if (aggregates.length + plan.keys.length === 0) return { kind: 'values', fields: [], rows: [[]] };
          return descend({ ...plan, aggregates });
        }
        case 'window': {
          const functions = kept(plan.functions);
          return functions.length === 0 ? visit(plan.input) : descend({ ...plan, functions });
        }
        case 'join':
          return isIdle(plan) ? visit(plan.left) : descend(plan);
        case 'union': {
          const wanted = plan.fields.map(isUsed);
          const pick = <T>(items: readonly T[]): T[] => items.filter((_, index) => wanted[index]);
          const branches = plan.branches.map((branch) => visitBranch(branch.plan, pick(branch.columns)));
          return { ...plan, fields: pick(plan.fields), branches };
        }
        case 'recursive': {
          const { seed, step } = plan;
          return { ...plan, step: visitBranch(step.plan, step.columns), seed: visitBranch(seed.plan, seed.columns) };
        }
        case 'with': {
          const input = visit(plan.input);
          return { ...plan, input, definition: visit(plan.definition) };
        }
        default:
          return descend(plan);
      }
    };
    return visit(root);
  },
};
