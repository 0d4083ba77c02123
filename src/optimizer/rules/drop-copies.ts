import type { ColumnId, Expr } from '../../plan/expr.js';
import type { Named } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { redirect, rewriteUp, withFields } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Inner join: v.k = b.k                Inner join: a.id = b.k
 *       Project: a.id AS k           =>      Scan a
 *         Scan a                             Scan b
 *       Scan b
 *
 * Readers of a copy read its source instead. Views and subqueries then no longer hide their joins from the join order.
 */
export const dropCopies: OptimizerRule = {
  name: 'drop_copies',
  rewrite(root) {
    const renamed = new Map<ColumnId, ColumnId>();
    const rewritten = rewriteUp(root, (node) => {
      const plan = redirect(node, renamed);
      // A key may keep the id of the copy that it groups by, and from here on that id means the key.
      if (plan.kind === 'aggregate') for (const { field } of plan.keys) renamed.delete(field.id);
      if (plan.kind !== 'project') return plan;
      const columns = new Map<ColumnId, Named<Expr>>();
      let [computes, renames] = [false, false];
      for (const column of plan.columns) {
        const { field, expr } = column;
        if (expr.kind === 'column' && expr.id !== field.id) {
          renamed.set(field.id, expr.id);
          columns.set(expr.id, { field: { ...field, id: expr.id }, expr });
          renames = true;
        } else {
          // So may the NULL that stands for a column of an anti join's right side.
          renamed.delete(field.id);
          columns.set(field.id, column);
          computes ||= expr.kind !== 'column';
        }
      }
      if (!computes) return plan.input;
      return renames ? { ...plan, columns: [...columns.values()] } : plan;
    });
    return withFields(rewritten, fieldsOf(root), renamed);
  },
};
