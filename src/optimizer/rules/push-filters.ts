import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, conjunction, conjunctsOf, isVolatile } from '../../plan/expr-tree.js';
import type { Aggregate, Join, LogicalPlan, Project } from '../../plan/plan.js';
import { columnIdsOf, mapInputs } from '../../plan/plan-tree.js';
import { definitionsOf } from '../../plan/properties/definitions.js';
import { readsOnly } from '../../plan/properties/equalities.js';
import { canFail } from '../../plan/properties/fallibility.js';
import { impliedByEqualities, impliedOn } from '../expressions/implied.js';
import { isPure, withoutRepeats } from '../expressions/junctions.js';
import { simplify } from '../expressions/simplify.js';
import { paddingRejectedBy, strengthen } from '../joins/strengthen.js';
import { filtered } from '../nodes.js';
import { sizeOf, substitute } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/** A filter is not pushed through definitions once it has grown this much, as a chain of them could double it each time. */
const LARGEST_REWRITTEN = 200;

/**
 *     Filter: a.k = b.k AND a.x < 5            Inner join: a.k = b.k
 *       Cross join                       =>      Filter: a.x < 5
 *         Scan a                                   Scan a
 *         Scan b                                 Scan b
 *
 * Each conjunct goes down as far as its columns do. One that can fail moves only to rows that it would have seen,
 * and stays behind the conjuncts that came before it. A volatile one does not move.
 */
export const pushFilters: OptimizerRule = {
  name: 'push_filters',
  needs: ['filter', 'join'],
  rewrite: (plan) => push(plan, []),
};

/** Parts conjuncts into those that go below a node and those that stay above it. */
function divide(conjuncts: readonly Expr[], fits: (conjunct: Expr) => boolean, keepsRows: boolean): [Expr[], Expr[]] {
  const below: Expr[] = [];
  const above: Expr[] = [];
  for (const conjunct of conjuncts) {
    const moves = fits(conjunct) && !isVolatile(conjunct) && ((keepsRows && above.length === 0) || !canFail(conjunct));
    (moves ? below : above).push(conjunct);
  }
  return [below, above];
}

function push(plan: LogicalPlan, conjuncts: readonly Expr[]): LogicalPlan {
  const through = (fits: (conjunct: Expr) => boolean, keepsRows: boolean): LogicalPlan => {
    const [below, above] = divide(conjuncts, fits, keepsRows);
    const pushed = mapInputs(plan, (input) => push(input, plan.kind === 'with' && input !== plan.input ? [] : below));
    return filtered(pushed, above);
  };
  switch (plan.kind) {
    case 'filter':
      return push(plan.input, [...conjunctsOf(plan.predicate), ...conjuncts]);
    case 'project':
    case 'aggregate':
      return pushThroughDefinitions(plan, conjuncts);
    case 'join':
      return strengthen(plan, conjuncts, pushIntoJoin);
    case 'sort':
      return through(() => !plan.fetch, true);
    case 'with':
      return through(() => true, true);
    case 'unnest':
      return through((conjunct) => readsOnly(conjunct, columnIdsOf(plan.input)), false);
    case 'window': {
      const partitions = new Set(plan.partitionBy.flatMap((key) => (key.kind === 'column' ? [key.id] : [])));
      return through((conjunct) => readsOnly(conjunct, partitions), true);
    }
    case 'union': {
      const [below, above] = divide(conjuncts, () => true, true);
      const branches = plan.branches.map(({ plan: input, columns }) => {
        const sources = new Map(
          plan.fields.map(({ id, type }, index) => [id, columnRef({ id: columns[index], type })]),
        );
        return {
          plan: push(
            input,
            below.map((conjunct) => substitute(conjunct, sources)),
          ),
          columns,
        };
      });
      return filtered({ ...plan, branches }, above);
    }
    default:
      return filtered(
        mapInputs(plan, (input) => push(input, [])),
        withoutRepeats(conjuncts),
      );
  }
}

function pushThroughDefinitions(plan: Project | Aggregate, conjuncts: readonly Expr[]): LogicalPlan {
  if (conjuncts.length === 0) return mapInputs(plan, (input) => push(input, []));
  const definitions = definitionsOf(plan);
  const fits = (conjunct: Expr): boolean => {
    if (plan.kind === 'aggregate' && plan.keys.length === 0) return false;
    const used = [...columnsOf(conjunct)].map((id) => definitions.get(id));
    if (used.some((expr) => !expr || isVolatile(expr))) return false;
    return (
      used.every((expr) => expr?.kind === 'column') || sizeOf(substitute(conjunct, definitions)) <= LARGEST_REWRITTEN
    );
  };
  const [below, above] = divide(conjuncts, fits, true);
  const rewritten = below.flatMap((conjunct) => conjunctsOf(simplify(substitute(conjunct, definitions))));
  return filtered({ ...plan, input: push(plan.input, rewritten) }, above);
}

const within = (columns: ReadonlySet<ColumnId>) => (conjunct: Expr) => readsOnly(conjunct, columns);

function pushIntoJoin(join: Join, conjuncts: readonly Expr[]): LogicalPlan {
  const [leftColumns, rightColumns] = [columnIdsOf(join.left), columnIdsOf(join.right)];
  const own = conjunctsOf(join.condition);
  const rebuild = (left: readonly Expr[], right: readonly Expr[], condition: readonly Expr[]): Join => ({
    ...join,
    left: push(join.left, left),
    right: push(join.right, right),
    condition: conjunction(condition),
  });
  const implied = (from: readonly Expr[], columns: ReadonlySet<ColumnId>): Expr[] =>
    from.flatMap((conjunct) => (conjunct.kind === 'or' ? impliedOn(conjunct, columns) : []));

  if (join.type === 'full') return filtered(rebuild([], [], own), conjuncts);

  if (join.type === 'inner') {
    const given = [...own, ...conjuncts];
    const [left, others] = divide(
      withoutRepeats([...given, ...impliedByEqualities(given)]),
      within(leftColumns),
      false,
    );
    const [right, both] = divide(others, within(rightColumns), false);
    const [condition, above] = divide(both, () => true, false);
    const pushed = rebuild(
      [...left, ...implied(both, leftColumns), ...paddingRejectedBy(condition, join.left)],
      [...right, ...implied(both, rightColumns), ...paddingRejectedBy(condition, join.right)],
      condition,
    );
    return filtered(pushed, above);
  }

  // The condition decides only which right rows match, so it says nothing of the left rows, except in a semi join.
  const [left, above] = divide(conjuncts, within(leftColumns), join.type !== 'semi' && join.type !== 'anti');
  const [right, both] = divide(own, within(rightColumns), false);
  const derived = impliedByEqualities([...own, ...left]).filter(within(rightColumns));
  const toRight = [...right, ...derived, ...implied(both, rightColumns), ...paddingRejectedBy(both, join.right)];
  const toLeft = [...left, ...implied(above, leftColumns)];
  if (join.type !== 'semi') return filtered(rebuild(toLeft, toRight, both), above);
  const isLeftOnly = (conjunct: Expr): boolean => readsOnly(conjunct, leftColumns) && isPure(conjunct);
  const condition = both.filter((conjunct) => !isLeftOnly(conjunct));
  return filtered(
    rebuild([...toLeft, ...both.filter(isLeftOnly), ...paddingRejectedBy(condition, join.left)], toRight, condition),
    above,
  );
}
