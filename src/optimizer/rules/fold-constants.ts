import type { Expr } from '../../plan/expr.js';
import { exprKey, literal, mapOperands, operandsOf } from '../../plan/expr-tree.js';
import { holdsInteger, keepsValues } from '../expressions/unwrap-cast.js';
import { rewriteExpressions } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     d < DATE '1995-01-01' + INTERVAL '1 year'   =>   d < DATE '1996-01-01'
 *
 * An expression that throws is left as it is, since no row may ever reach it.
 */
export const foldConstants: OptimizerRule = {
  name: 'fold_constants',
  rewrite(root, context) {
    const constants = new Map<string, Expr>();
    const keys = new Map<Expr, string>();
    const collect = (part: Expr): void => {
      if (part.kind === 'literal') return;
      keys.set(part, exprKey(part));
      constants.set(exprKey(part), part);
    };
    const plan = rewriteExpressions(root, (expr) => {
      const retyped = retypeLiterals(expr);
      if (findConstants(retyped, collect)) collect(retyped);
      return retyped;
    });
    if (constants.size === 0) return plan;

    const exprs = [...constants.values()];
    const values = context.evaluate(exprs);
    const folded = new Map<string, Expr>();
    values.forEach((value, index) => {
      if (!(value instanceof Error)) folded.set(exprKey(exprs[index]), literal(value, exprs[index].type));
    });
    const fold = (expr: Expr): Expr => {
      const key = keys.get(expr);
      return (key !== undefined && folded.get(key)) || mapOperands(expr, fold);
    };
    return rewriteExpressions(plan, fold);
  },
};

/** Whether an expression is constant. If it is not, its largest constant parts go to `collect`. */
function findConstants(expr: Expr, collect: (constant: Expr) => void): boolean {
  if (expr.kind === 'literal') return true;
  if (expr.kind === 'column' || expr.kind === 'parameter') return false;
  const operands = operandsOf(expr);
  const constant = operands.filter((operand) => findConstants(operand, collect));
  const varies = expr.kind === 'call' && (expr.fn.volatility ?? 'immutable') !== 'immutable';
  if (constant.length === operands.length && !varies && expr.kind !== 'subquery' && expr.kind !== 'lambda') return true;
  constant.forEach(collect);
  return false;
}

/** Most casts of literals leave the value as it is. Those are not worth a compilation. */
function retypeLiterals(expr: Expr): Expr {
  const inner = mapOperands(expr, retypeLiterals);
  if (inner.kind !== 'cast' || inner.operand.kind !== 'literal') return inner;
  const { value, type: from } = inner.operand;
  const to = inner.type;
  const keepsInteger =
    from.kind === 'int' &&
    typeof value === 'number' &&
    ((to.kind === 'int' && holdsInteger(to, value)) || (to.kind === 'float' && to.bits === 64));
  return value === null || keepsInteger || keepsValues(from, to) ? literal(value, to) : inner;
}
