import { castCanFail } from '../../../codegen/values/cast.js';
import type { Expr, FunctionCall } from '../expr.js';
import { operandsOf } from '../expr-tree.js';

/** Whether some row could make the expression throw. Such an expression may only see the rows that the query gave it. */
export function canFail(expr: Expr): boolean {
  if (expr.kind === 'subquery') return true;
  if (expr.kind === 'call' && callCanFail(expr)) return true;
  if (expr.kind === 'cast' && !expr.lenient && castCanFail(expr.operand.type, expr.type)) return true;
  return operandsOf(expr).some(canFail);
}

function callCanFail({ fn, args, type }: FunctionCall): boolean {
  if (typeof fn.infallible === 'function' ? fn.infallible(args.map((arg) => arg.type)) : fn.infallible) return false;
  const last = args[args.length - 1];
  if (last?.kind !== 'literal') return true;
  // These fail for the sake of their last argument alone, so a literal there settles it.
  switch (fn.name) {
    case '/':
    case '%':
      return type.kind !== 'int' || last.value === 0 || last.value === -1;
    case '~':
    case '~*':
    case 'similar_to':
    case 'regexp_like':
    case 'regexp_match':
      // A bad pattern fails the query as it loads, whichever rows the call would see.
      return args[1].kind !== 'literal';
    case 'split_part':
      return last.value === 0;
    case 'substr':
      return Number(last.value) < 0;
    default:
      return true;
  }
}
