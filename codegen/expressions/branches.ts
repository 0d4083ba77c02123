import type { Case, Coalesce, Expr, Junction } from '../../src/plan/expr.js';
import { operandsOf } from '../../src/plan/expr-tree.js';
import { BOOLEAN, type SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { parenthesized } from '../code/writer.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { type Range, spanning } from '../values/range.js';
import { standIn } from '../values/representation.js';
import { anyNull, booleanOf, isFalse, isTrue, type Scalar, scalarOf } from '../values/scalar.js';
import { compileCondition, compileExpr } from './compile.js';
import type { Row } from './row.js';

// Alternatives stand one after another in a labelled block that each may leave, so a thousand of them nest no deeper
// than two, and one that is not reached is not evaluated.

const EAGER_OPERANDS = 8;

/** Whether an expression only compares columns and constants, which is cheaper than branching around it. */
export function isCheap(expr: Expr): boolean {
  switch (expr.kind) {
    case 'column':
    case 'literal':
    case 'parameter':
      return true;
    case 'comparison':
    case 'inList':
    case 'isNull':
    case 'not':
    case 'and':
    case 'or':
      return operandsOf(expr).length <= EAGER_OPERANDS && operandsOf(expr).every(isCheap);
    default:
      return false;
  }
}

export function compileJunction(expr: Junction, row: Row, out: FunctionWriter): Scalar {
  const isAnd = expr.kind === 'and';
  const decides = isAnd ? isFalse : isTrue;
  if (isCheap(expr)) {
    const operands = expr.operands.map((operand) => compileExpr(operand, row, out));
    const isUnknown = anyNull(out, operands);
    if (!isUnknown) {
      const codes = operands.map(({ code }) => code);
      return booleanOf(out.bind(expr.kind, js`(${join(codes, isAnd ? js` && ` : js` || `)})`));
    }
    const decided = out.bind('decided', js`(${join(operands.map(decides), js` || `)})`);
    return booleanOf(isAnd ? js`(!${decided})` : decided, js`(!${decided} && ${isUnknown})`);
  }

  const decided = out.variable('decided', js`true`);
  const declareUnknown = out.reserve();
  const [unknown, label] = [out.names.fresh('unknown'), out.names.fresh(expr.kind)];
  let isNullable = false;
  out.block(js`${label}:`, () => {
    for (const operand of expr.operands) {
      const scalar = compileExpr(operand, row, out);
      out.line(js`if ${parenthesized(decides(scalar))} break ${label};`);
      if (scalar.isNull) out.line(js`${unknown} ||= ${scalar.isNull};`);
      isNullable ||= scalar.isNull !== undefined;
    }
    out.line(js`${decided} = false;`);
  });
  if (isNullable) declareUnknown(js`let ${unknown} = false;`);
  return scalarOf(
    BOOLEAN,
    isAnd ? js`(!${decided})` : decided,
    isNullable ? js`(!${decided} && ${unknown})` : undefined,
  );
}

/** Writes a block in which each call of `give` sets the result. `leave` is the statement that ends the block. */
function choose(
  type: SqlType,
  out: FunctionWriter,
  body: (give: (value: Scalar) => void, leave: Code) => void,
): Scalar {
  const result = out.variable('choice', standIn(type));
  const declareNull = out.reserve();
  const [isNull, label] = [out.names.fresh('isNull'), out.names.fresh('choose')];
  let isNullable = false;
  let range: Range | undefined;
  const give = (value: Scalar): void => {
    if (value.constant !== null) {
      out.line(js`${result} = ${value.code};`);
      range = range ? spanning(range, value.range) : value.range;
    }
    if (value.isNull) out.line(js`${isNull} = ${value.isNull};`);
    isNullable ||= value.isNull !== undefined;
  };
  out.block(js`${label}:`, () => body(give, js`break ${label};`));
  if (isNullable) declareNull(js`let ${isNull} = false;`);
  return scalarOf(type, result, isNullable ? isNull : undefined, range);
}

export function compileCase({ type, branches, otherwise }: Case, row: Row, out: FunctionWriter): Scalar {
  return choose(type, out, (give, leave) => {
    for (const { when, result } of branches) {
      out.when(compileCondition(when, row, out), () => {
        give(compileExpr(result, row, out));
        out.line(leave);
      });
    }
    give(compileExpr(otherwise, row, out));
  });
}

export function compileCoalesce({ type, operands }: Coalesce, row: Row, out: FunctionWriter): Scalar {
  return choose(type, out, (give, leave) => {
    for (const [index, operand] of operands.entries()) {
      const value = compileExpr(operand, row, out);
      if (!value.isNull || index === operands.length - 1) return give(value);
      out.when(js`!${value.isNull}`, () => {
        give({ ...value, isNull: undefined });
        out.line(leave);
      });
    }
  });
}
