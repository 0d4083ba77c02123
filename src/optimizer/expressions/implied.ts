// Predicates that follow from others. They are redundant, and worth having because they can go further down.

import type { ColumnId, ColumnRef, Expr } from '../../plan/expr.js';
import { columnsOf, conjunction, conjunctsOf, exprKey } from '../../plan/expr-tree.js';
import { isInvariant, readsOnly } from '../../plan/properties/equalities.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { substitute } from '../rewrite.js';
import { isPure, simplifyJunction } from './junctions.js';

/**
 *     (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)   implies   a.x IN (1, 3)
 *
 * Gives what a predicate over several tables says about the given columns alone.
 */
export function impliedOn(predicate: Expr, columns: ReadonlySet<ColumnId>): readonly Expr[] {
  if (readsOnly(predicate, columns)) return columnsOf(predicate).size > 0 && isPure(predicate) ? [predicate] : [];
  if (predicate.kind === 'and') return predicate.operands.flatMap((operand) => impliedOn(operand, columns));
  if (predicate.kind !== 'or') return [];
  const operands: Expr[] = [];
  for (const operand of predicate.operands) {
    const implied = impliedOn(operand, columns);
    if (implied.length === 0) return [];
    operands.push(conjunction(implied));
  }
  return conjunctsOf(simplifyJunction({ kind: 'or', type: BOOLEAN, operands }));
}

/** The column that a predicate only compares with constants. Equal values pass or fail such a test together. */
function testedColumn(expr: Expr): ColumnRef | undefined {
  if (expr.kind === 'not') return testedColumn(expr.operand);
  if (expr.kind === 'inList') return expr.operand.kind === 'column' ? expr.operand : undefined;
  if (expr.kind !== 'comparison' || expr.left.kind !== 'column') return undefined;
  return isInvariant(expr.right) && isPure(expr.right) ? expr.left : undefined;
}

/**
 *     a.x = b.x AND a.x < 5   implies   b.x < 5
 *
 * Gives each test among `conjuncts` for all the columns that they make equal to its own.
 */
export function impliedByEqualities(conjuncts: readonly Expr[]): Expr[] {
  const tests = conjuncts.filter(testedColumn);
  if (tests.length === 0) return [];
  const classes = new Map<ColumnId, ColumnRef[]>();
  for (const conjunct of conjuncts) {
    if (conjunct.kind !== 'comparison' || (conjunct.operator !== '=' && conjunct.operator !== 'same')) continue;
    const { left, right } = conjunct;
    if (left.kind !== 'column' || right.kind !== 'column') continue;
    const [first, second] = [classes.get(left.id) ?? [left], classes.get(right.id) ?? [right]];
    if (first === second) continue;
    const merged = [...first, ...second];
    for (const { id } of merged) classes.set(id, merged);
  }
  const spread = new Set<string>();
  return tests.flatMap((test) => {
    const { id } = testedColumn(test) as ColumnRef;
    const members = classes.get(id);
    const about = (column: ColumnRef): Expr => substitute(test, new Map([[id, column]]));
    // The same test on another member of the class has nothing to add.
    if (!members || spread.size === spread.add(exprKey(about(members[0]))).size) return [];
    return members.map(about);
  });
}
