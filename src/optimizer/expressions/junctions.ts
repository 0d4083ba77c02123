import type { Expr, Junction } from '../../plan/expr.js';
import { conjunction, conjunctsOf, exprKey, isVolatile, literal } from '../../plan/expr-tree.js';
import { canFail } from '../../plan/properties/fallibility.js';
import type { Value } from '../../runtime/value.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { disjunction } from '../nodes.js';

/** Whether an expression may be evaluated anywhere, and any number of times. */
export const isPure = (expr: Expr): boolean => !canFail(expr) && !isVolatile(expr);

export function withoutRepeats(exprs: readonly Expr[]): readonly Expr[] {
  if (exprs.length < 2) return exprs;
  const seen = new Set<string>();
  return exprs.filter((expr) => seen.size < seen.add(exprKey(expr)).size || isVolatile(expr));
}

/** Simplifies an AND or an OR whose operands are already simple. */
export function simplifyJunction(expr: Junction): Expr {
  const decisive = expr.kind === 'or';
  const flat = expr.operands.flatMap((operand) => (operand.kind === expr.kind ? operand.operands : [operand]));
  if (flat.some((operand) => operand.kind === 'literal' && operand.value === decisive))
    return literal(decisive, BOOLEAN);
  let operands = withoutRepeats(flat.filter((operand) => operand.kind !== 'literal' || operand.value === null));
  if (expr.kind === 'or') {
    operands = gatherLists(operands);
    const factored = factorOut(operands);
    if (factored) return factored;
  }
  if (operands.length > 1 && operands.length === expr.operands.length) {
    if (operands.every((operand, index) => operand === expr.operands[index])) return expr;
  }
  return expr.kind === 'or' ? disjunction(operands) : conjunction(operands);
}

function asList(expr: Expr): { operand: Expr; values: readonly Value[] } | undefined {
  if (expr.kind === 'inList') return expr;
  if (expr.kind !== 'comparison' || expr.operator !== '=' || expr.right.kind !== 'literal') return undefined;
  return { operand: expr.left, values: [expr.right.value] };
}

/** `x = 1 OR y OR x = 2` is `x IN (1, 2) OR y`. */
function gatherLists(operands: readonly Expr[]): Expr[] {
  const lists = new Map<string, { index: number; values: Value[] }>();
  const gathered: Expr[] = [];
  for (const expr of operands) {
    const list = asList(expr);
    const earlier = list && lists.get(exprKey(list.operand));
    if (list && earlier) {
      for (const value of list.values) earlier.values.push(value);
      gathered[earlier.index] = { kind: 'inList', type: BOOLEAN, operand: list.operand, values: earlier.values };
      continue;
    }
    if (list && !isVolatile(expr))
      lists.set(exprKey(list.operand), { index: gathered.length, values: [...list.values] });
    gathered.push(expr);
  }
  return gathered;
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`. A factor moves ahead of its guards, so it must be pure. */
function factorOut(operands: readonly Expr[]): Expr | undefined {
  if (operands.length < 2) return undefined;
  const arms = operands.map(conjunctsOf);
  let factors = arms[0];
  for (const arm of arms.slice(1)) {
    const keys = new Set(arm.map(exprKey));
    factors = factors.filter((factor) => keys.has(exprKey(factor)));
    if (factors.length === 0) return undefined;
  }
  factors = factors.filter(isPure);
  if (factors.length === 0) return undefined;
  const keys = new Set(factors.map(exprKey));
  const rests = arms.map((arm) => conjunction(arm.filter((part) => !keys.has(exprKey(part)))));
  const rest = simplifyJunction({ kind: 'or', type: BOOLEAN, operands: rests });
  return conjunction([...factors, ...conjunctsOf(rest)]);
}
