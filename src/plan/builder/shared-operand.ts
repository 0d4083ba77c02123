import { js } from '../../../codegen/code/code.js';
import { scalar } from '../../functions/definition.js';
import type { Expr } from '../expr.js';
import { someExpr } from '../expr-tree.js';
import { lambdaOf } from './bind-call.js';
import type { Scope } from './scope.js';

export const LET = /* @__PURE__ */ scalar({
  name: 'let',
  summary: 'Applies a lambda to a value.',
  parameters: ['value', 'lambda'],
  nulls: 'handled',
  resolve: () => undefined,
  sql: ([value, lambda]) => `array_transform([${value}], ${lambda})[1]`,
  compile: ([value, body]) => js`(${body})(${value})`,
});

/** Repeating an operand of up to this many parts is harmless, and lets the optimizer see the comparisons. */
const SMALL = 100;

function isRepeatable(expr: Expr): boolean {
  let parts = 0;
  return !someExpr(
    expr,
    (part) =>
      ++parts > SMALL || part.kind === 'subquery' || (part.kind === 'call' && part.fn.volatility === 'volatile'),
  );
}

/**
 * BETWEEN, IN and the simple CASE name their operand once but test it several times. One that is volatile must still
 * be evaluated once, and a large one would double the plan at each level of nesting. Those are passed to a lambda.
 */
export function sharingOperand(scope: Scope, operand: Expr, build: (operand: Expr, scope: Scope) => Expr): Expr {
  if (isRepeatable(operand)) return build(operand, scope);
  const lambda = lambdaOf(scope, [''], [operand.type], (inner, [value]) => build(value, inner));
  return { kind: 'call', type: lambda.type, fn: LET, args: [operand, lambda] };
}
