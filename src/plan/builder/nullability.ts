import type { Expr } from '../expr.js';
import { operandsOf } from '../expr-tree.js';
import type { Field } from '../plan.js';
import { fieldById } from './scope.js';

/** Whether an expression over these columns may be NULL. Any other column may. */
export function isNullable(expr: Expr, fields: readonly Field[]): boolean {
  const nullable = (operand: Expr): boolean => isNullable(operand, fields);
  switch (expr.kind) {
    case 'column':
      return fieldById(fields, expr.id)?.nullable ?? true;
    case 'literal':
      return expr.value === null;
    case 'parameter':
      return true;
    case 'isNull':
    case 'lambda':
      return false;
    case 'call': {
      const nulls = expr.fn.nulls ?? 'strict';
      return nulls === 'strict' ? expr.args.some(nullable) : nulls !== 'absorbed';
    }
    case 'cast':
      return expr.lenient || nullable(expr.operand);
    case 'comparison':
      return expr.operator !== 'same' && expr.operator !== 'distinct' && operandsOf(expr).some(nullable);
    case 'inList':
      return expr.values.includes(null) || nullable(expr.operand);
    case 'case':
      return nullable(expr.otherwise) || expr.branches.some(({ result }) => nullable(result));
    case 'coalesce':
      return expr.operands.every(nullable);
    case 'subquery':
      return expr.form !== 'exists';
    default:
      return operandsOf(expr).some(nullable);
  }
}
