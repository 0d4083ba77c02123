import type { Case, Coalesce, Expr, Junction } from '../../src/plan/expr.js';
import { operandsOf } from '../../src/plan/expr-tree.js';
import type { Value } from '../../src/runtime/value.js';
import { BOOLEAN, type SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { parenthesized } from '../code/writer.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { spanning } from '../values/range.js';
import { representationOf, standIn } from '../values/representation.js';
import {
  anyNull,
  booleanOf,
  fromNullable,
  isFalse,
  isTrue,
  type Scalar,
  scalarOf,
  textScalar,
  wordScalar,
} from '../values/scalar.js';
import type { TextRange } from '../values/text.js';
import { constantRange } from '../values/text.js';
import { signExtended, wordCount } from '../values/words.js';
import { findArm, searchOf } from './case-search.js';
import { compileCondition, compileExpr } from './compile.js';
import { hasBytes, textRangeOf, wordsOfScalar } from './forms.js';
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

/**
 * Writes a block in which each call of `give` sets the result. `leave` is the statement that ends the block. If some
 * alternative is in bytes or in words, so is the result, which is known only when all have been written.
 */
function choose(
  type: SqlType,
  out: FunctionWriter,
  body: (give: (value: Scalar) => void, leave: Code) => void,
): Scalar {
  const declare = out.reserve();
  const [isNull, label] = [out.names.fresh('isNull'), out.names.fresh('choose')];
  const given: { readonly value: Scalar; readonly write: (statements: () => void) => void }[] = [];
  let isNullable = false;
  const give = (value: Scalar): void => {
    if (value.constant !== null) given.push({ value, write: out.later() });
    if (value.isNull) out.line(js`${isNull} = ${value.isNull};`);
    isNullable ||= value.isNull !== undefined;
  };
  out.block(js`${label}:`, () => body(give, js`break ${label};`));

  const values = given.map(({ value }) => value);
  const range = values.length > 0 ? values.map((value) => value.range).reduce(spanning) : undefined;
  const flag = isNullable ? isNull : undefined;
  const assign = (starts: readonly Code[], partsOf: (value: Scalar) => readonly Code[]): Code[] => {
    const parts = starts.map(() => out.names.fresh('choice'));
    const declared = parts.map((part, index) => js`${part} = ${starts[index]}`);
    declare(js`let ${join(flag ? [...declared, js`${flag} = false`] : declared)};`);
    for (const { value, write } of given) {
      write(() => {
        for (const [index, part] of partsOf(value).entries()) out.line(js`${parts[index]} = ${part};`);
      });
    }
    return parts;
  };
  if (values.some(hasBytes)) {
    const asParts = ({ bytes, start, end }: TextRange): Code[] => [bytes, start, end];
    const [bytes, start, end] = assign(asParts(constantRange('', out.module)), (value) =>
      asParts(textRangeOf(value, out)),
    );
    return textScalar(type, { bytes, start, end }, flag);
  }
  if (values.some((value) => value.words)) {
    const zeros = signExtended([js`0`], wordCount(type), true);
    return wordScalar(
      type,
      assign(zeros, (value) => wordsOfScalar({ ...value, type }, out)),
      flag,
      range,
    );
  }
  return scalarOf(type, assign([standIn(type)], ({ code }) => [code])[0], flag, range);
}

/** The constant of the arm with this number, if the arms all give constants that one array can hold. */
function tabulated(
  results: readonly Expr[],
  type: SqlType,
  arm: Code,
  out: FunctionWriter,
): (() => Scalar) | undefined {
  const values = results.map((result) => (result.kind === 'literal' ? result.value : undefined));
  if (!values.every((value) => value === null || ['number', 'string', 'boolean'].includes(typeof value)))
    return undefined;
  const numbers = representationOf(type) === 'exact' ? values.filter((value) => typeof value === 'number') : [];
  const range =
    numbers.length > 0 ? numbers.map((min) => ({ min, max: min })).reduce(spanning, { min: 0, max: 0 }) : undefined;
  return () => {
    const value = out.constant('result', js`${out.module.constant('results', () => js`${values as Value[]}`)}[${arm}]`);
    return values.includes(null) ? fromNullable(out, type, value, range) : scalarOf(type, value, undefined, range);
  };
}

export function compileCase(expr: Case, row: Row, out: FunctionWriter): Scalar {
  const { type, branches, otherwise } = expr;
  const search = searchOf(expr);
  return choose(type, out, (give, leave) => {
    if (search) {
      const arm = findArm(search, compileExpr(search.operand, row, out), out);
      const results = branches.slice(0, search.tests.length).map(({ result }) => result);
      const end = (value: Scalar): void => {
        give(value);
        out.line(leave);
      };
      const constant = tabulated(results, type, arm, out);
      if (constant) out.when(js`${arm} >= 0`, () => end(constant()));
      else {
        out.block(js`switch (${arm})`, () => {
          for (const [index, result] of results.entries())
            out.block(js`case ${index}:`, () => end(compileExpr(result, row, out)));
        });
      }
    }
    for (const { when, result } of branches.slice(search?.tests.length)) {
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
