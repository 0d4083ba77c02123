import type { Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, conjunction, conjunctsOf } from '../../plan/expr-tree.js';
import type { LogicalPlan, Reference } from '../../plan/plan.js';
import { mapInputs } from '../../plan/plan-tree.js';
import { impliedOn } from '../expressions/implied.js';
import { isPure, withoutRepeats } from '../expressions/junctions.js';
import { simplify } from '../expressions/simplify.js';
import { disjunction, filtered } from '../nodes.js';
import { substitute } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';
import { pushFilters } from './push-filters.js';

/**
 *     With t = Aggregate: by day           With t = Aggregate: by day, of Filter: day IN (1, 2)
 *       Filter: day = 1, of t        =>      Filter: day = 1, of t
 *       Filter: day = 2, of t                Filter: day = 2, of t
 *
 * A common table need not hold a row that no reader wants. Each reader keeps its own filter, and one reader without a
 * filter wants every row. Only what the filters say of single columns is added: that can go furthest down.
 */
export const filterShared: OptimizerRule = {
  name: 'filter_shared',
  needs: ['with'],
  rewrite(root, context) {
    const wanted = new Map<number, Expr[]>();
    const note = ({ id, columns }: Reference, conjuncts: readonly Expr[]): void => {
      const sources = new Map(columns.map(({ field, source }) => [field.id, columnRef({ ...field, id: source })]));
      wanted.get(id)?.push(substitute(conjunction(conjuncts.filter(isPure)), sources));
    };
    const visit = (plan: LogicalPlan): LogicalPlan => {
      if (plan.kind === 'filter' && plan.input.kind === 'reference') {
        note(plan.input, conjunctsOf(plan.predicate));
        return plan;
      }
      if (plan.kind === 'reference') note(plan, []);
      if (plan.kind !== 'with') return mapInputs(plan, visit);
      const readers: Expr[] = [];
      wanted.set(plan.id, readers);
      const input = visit(plan.input);
      const any = simplify(disjunction(readers));
      const implied = withoutRepeats([...columnsOf(any)].flatMap((id) => impliedOn(any, new Set([id]))));
      const narrowed = implied.length > 0 && pushFilters.rewrite(filtered(plan.definition, implied), context);
      const definition = visit(narrowed || plan.definition);
      return input === plan.input && definition === plan.definition ? plan : { ...plan, definition, input };
    };
    return visit(root);
  },
};
