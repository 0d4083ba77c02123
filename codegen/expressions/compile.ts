import type { Expr, Junction, Literal, Parameter } from '../../src/plan/expr.js';
import { columnsOf, exprKey, isVolatile } from '../../src/plan/expr-tree.js';
import { QueryError } from '../../src/runtime/errors.js';
import { type Code, join, js } from '../code/code.js';
import { isAtom } from '../code/names.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { rangeOfType } from '../values/range.js';
import { representationOf, standIn } from '../values/representation.js';
import { booleanOf, isTrue, nullOf, type Scalar, scalarOf } from '../values/scalar.js';
import { compileCase, compileCoalesce, compileJunction, isCheap } from './branches.js';
import { compileCall, compileCast } from './calls.js';
import { compileComparison, compileInList } from './comparisons.js';
import { compileNearComparison } from './near-comparison.js';
import { compilePerEntry } from './per-entry.js';
import { type Cell, cellOf, type Row, valueCell } from './row.js';

/** Writes the statements that compute an expression for the current row. */
export function compileExpr(expr: Expr, row: Row, out: FunctionWriter): Scalar {
  switch (expr.kind) {
    case 'column':
      return cellOf(row, expr.id).load(out);
    case 'literal':
      return compileLiteral(expr, out);
    case 'parameter':
      return compileParameter(expr, out);
    default:
      return compilePerEntry(expr, row, out) ?? compileOperation(expr, row, out);
  }
}

/** A column stays lazy. Anything else is computed now, so that it is computed once. */
export function compileCell(expr: Expr, row: Row, out: FunctionWriter): Cell {
  return expr.kind === 'column' ? cellOf(row, expr.id) : valueCell(compileExpr(expr, row, out));
}

/** Code that is true just if the predicate is: false and NULL are alike. */
export function compileCondition(predicate: Expr, row: Row, out: FunctionWriter): Code {
  if (!isPlainJunction(predicate, row)) return isTrue(compileExpr(predicate, row, out));
  const conditions = predicate.operands.map((operand) => compileCondition(operand, row, out));
  return js`(${join(conditions, predicate.kind === 'and' ? js` && ` : js` || `)})`;
}

/** The same as 1 or 0, without a branch. */
export function compileBit(predicate: Expr, row: Row, out: FunctionWriter): Code {
  if (isPlainJunction(predicate, row)) {
    const bits = predicate.operands.map((operand) => compileBit(operand, row, out));
    return js`(${join(bits, predicate.kind === 'and' ? js` & ` : js` | `)})`;
  }
  const { code, isNull } = compileExpr(predicate, row, out);
  return isNull ? js`(+!${isNull} & +${code})` : js`+${code}`;
}

/** Whether it is true depends only on which of its operands are, and those may all be computed. */
function isPlainJunction(expr: Expr, row: Row): expr is Junction {
  if ((expr.kind !== 'and' && expr.kind !== 'or') || !isCheap(expr)) return false;
  // One on a string's code is better worked out once for each entry.
  const [first, second] = columnsOf(expr);
  return first === undefined || second !== undefined || !row.get(first)?.pool;
}

function compileOperation(expr: Expr, row: Row, out: FunctionWriter): Scalar {
  const shared = (compile: () => Scalar): Scalar =>
    isVolatile(expr) ? compile() : out.once(`=${exprKey(expr)}`, compile);
  switch (expr.kind) {
    case 'call':
      return compileCall(expr, row, out);
    case 'cast':
      return compileCast(expr, row, out);
    case 'comparison':
      return compileNearComparison(expr, row, out) ?? compileComparison(expr, row, out);
    case 'inList':
      return compileInList(expr, row, out);
    case 'not': {
      const { code, isNull } = compileExpr(expr.operand, row, out);
      return booleanOf(js`(!${code})`, isNull);
    }
    case 'isNull':
      return booleanOf(compileExpr(expr.operand, row, out).isNull ?? js`false`);
    case 'and':
    case 'or':
      return compileJunction(expr, row, out);
    case 'case':
      return shared(() => compileCase(expr, row, out));
    case 'coalesce':
      return shared(() => compileCoalesce(expr, row, out));
    default:
      throw new QueryError('INTERNAL', `A ${expr.kind} reached the generator`);
  }
}

function compileLiteral({ type, value }: Literal, out: FunctionWriter): Scalar {
  if (value === null) return nullOf(type);
  const source = js`${value}`;
  const code =
    typeof value === 'object' || (typeof value === 'string' && !isAtom(source))
      ? out.module.hoist('constant', source)
      : source;
  const range = representationOf(type) === 'exact' ? { min: Number(value), max: Number(value) } : rangeOfType(type);
  return { type, code, range, constant: value };
}

function compileParameter({ name, type }: Parameter, out: FunctionWriter): Scalar {
  const value = out.local(name, out.module.parameter(name, type));
  const code = representationOf(type) === 'object' ? value : out.local('value', js`${value} ?? ${standIn(type)}`);
  return { ...scalarOf(type, code, js`(${value} === null)`), isInvariant: true };
}
