import type { Comparison, InList } from '../../src/plan/expr.js';
import { compareBytes, createTextSet, equalBytes, hasText } from '../../src/runtime/bytes/compare.js';
import { valueKey } from '../../src/runtime/compare.js';
import type { Exact, Value } from '../../src/runtime/value.js';
import { wordAt } from '../../src/runtime/words.js';
import { BOOLEAN, INT32 } from '../../src/types/sql-type.js';
import type { Code } from '../code/code.js';
import { join, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { ComparisonOperator } from '../values/comparison.js';
import { comparisonCode } from '../values/comparison.js';
import { isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { anyNull, booleanOf, nullOf, scalarOf, toOperand } from '../values/scalar.js';
import { equalsText, rangeArguments } from '../values/text.js';
import { equalWords, isUnsigned, lessWords } from '../values/words.js';
import { compileExpr } from './compile.js';
import { hasBytes, textRangeOf, wordsOfScalar } from './forms.js';
import type { Row } from './row.js';

const entryOf = ({ pooled }: Scalar): { code: Code } => ({ code: pooled?.entry as Code });

function sharePool(a: Scalar, b: Scalar): boolean {
  return a.pooled?.pool.input !== undefined && a.pooled.pool.input === b.pooled?.pool.input;
}

function compareTexts(operator: ComparisonOperator, a: Scalar, b: Scalar, out: FunctionWriter): Code {
  const ranges = (): Code => js`${rangeArguments(textRangeOf(a, out))}, ${rangeArguments(textRangeOf(b, out))}`;
  if (operator !== '=' && operator !== '<>')
    return comparisonCode(operator, INT32, { code: js`${compareBytes}(${ranges()})` }, { code: js`0` });
  const [subject, { constant }] = typeof a.constant === 'string' ? [b, a] : [a, b];
  const equal =
    typeof constant === 'string'
      ? equalsText(textRangeOf(subject, out), constant, out.module)
      : sharePool(a, b)
        ? js`(${entryOf(a).code} === ${entryOf(b).code} || ${equalBytes}(${ranges()}))`
        : js`${equalBytes}(${ranges()})`;
  return operator === '=' ? equal : js`(!${equal})`;
}

function compareInWords(operator: ComparisonOperator, a: Scalar, b: Scalar, out: FunctionWriter): Code {
  const [left, right] = [wordsOfScalar(a, out), wordsOfScalar(b, out)];
  if (operator === '=') return equalWords(left, right);
  if (operator === '<>') return js`(!${equalWords(left, right)})`;
  const [less, more] = operator.startsWith('<') ? [left, right] : [right, left];
  return lessWords(less, more, operator.endsWith('='), isUnsigned(a.type));
}

/** Compares two values of one type that are not NULL, in the form that they are in. */
export function compareScalars(operator: ComparisonOperator, a: Scalar, b: Scalar, out: FunctionWriter): Code {
  if (sharePool(a, b) && a.pooled?.pool.dictionary) return comparisonCode(operator, INT32, entryOf(a), entryOf(b));
  if (hasBytes(a) || hasBytes(b)) return compareTexts(operator, a, b, out);
  if (a.words || b.words) return compareInWords(operator, a, b, out);
  return comparisonCode(operator, a.type, toOperand(out, a), toOperand(out, b));
}

export function compileComparison({ operator, left, right }: Comparison, row: Row, out: FunctionWriter): Scalar {
  const [a, b] = [compileExpr(left, row, out), compileExpr(right, row, out)];
  if (operator === 'same' || operator === 'distinct') {
    const same = sameCode(a, b, out);
    return booleanOf(operator === 'same' ? same : js`(!${same})`);
  }
  const isNull = anyNull(out, [a, b]);
  if (a.constant === null || b.constant === null) return nullOf(BOOLEAN);
  const code = compareScalars(operator, { ...a, type: left.type }, b, out);
  return booleanOf(representationOf(left.type) === 'object' && isNull ? js`(!${isNull} && ${code})` : code, isNull);
}

/** IS NOT DISTINCT FROM. */
export function sameCode(a: Scalar, b: Scalar, out: FunctionWriter): Code {
  const equal = compareScalars('=', a, b, out);
  if (a.isNull && b.isNull) return js`(${a.isNull} ? ${b.isNull} : !${b.isNull} && ${equal})`;
  const isNull = a.isNull ?? b.isNull;
  return isNull ? js`(!${isNull} && ${equal})` : equal;
}

const SHORT_LIST = 4;
/** Bytes and words are compared in place with this many constants. */
const SHORT_STORED_LIST = 12;
const WIDEST_TABLE = 4096;

function isListed(scalar: Scalar, values: readonly Value[], out: FunctionWriter): Code {
  const { type } = scalar;
  const any = (test: (value: Value) => Code): Code =>
    values.length === 0 ? js`false` : js`(${join(values.map(test), js` || `)})`;
  if ((hasBytes(scalar) || scalar.words) && values.length <= SHORT_STORED_LIST)
    return any((constant) => compareScalars('=', scalar, { ...scalarOf(type, js`${constant}`), constant }, out));
  if (hasBytes(scalar)) {
    const set = out.module.hoist('list', js`${createTextSet}(${values})`);
    return js`${hasText}(${set}, ${rangeArguments(textRangeOf(scalar, out))})`;
  }
  const inSet = (code: Code): Code => js`${out.module.hoist('list', js`new Set(${values})`)}.has(${code})`;
  if (scalar.words) {
    // The low word rules out nearly every row, so only the others are made into bigints.
    const lows = out.module.hoist('list', js`new Set(${values.map((value) => wordAt(value as Exact, 0))})`);
    return js`(${lows}.has(${scalar.words[0]}) && ${inSet(scalar.code)})`;
  }

  const { code, range } = toOperand(out, scalar);
  const representation = representationOf(type);
  if (representation === 'object')
    return js`${out.module.hoist('list', js`new Set(${values}.map(${valueKey}))`)}.has(${valueKey}(${code}))`;
  if (values.length <= SHORT_LIST && !values.some((value) => Number.isNaN(value)))
    return any((value) => js`${code} === ${value}`);
  if (representation !== 'exact' || !isSafe(range) || range.max - range.min >= WIDEST_TABLE) return inSet(code);
  const offsets = values
    .map((value) => Number(value) - range.min)
    .filter((offset) => offset >= 0 && offset <= range.max - range.min);
  const table = js`${offsets}.reduce((table, offset) => table.fill(1, offset, offset + 1), new Uint8Array(${range.max - range.min + 1}))`;
  return js`(${out.module.hoist('list', table)}[${code} - ${range.min}] === 1)`;
}

export function compileInList({ operand, values }: InList, row: Row, out: FunctionWriter): Scalar {
  const scalar = compileExpr(operand, row, out);
  const present = values.filter((value) => value !== null);
  const found = isListed({ ...scalar, type: operand.type }, present, out);
  if (present.length === values.length) return booleanOf(found, scalar.isNull);
  const isFound = out.bind('found', found);
  return booleanOf(isFound, anyNull(out, [scalar, { isNull: js`(!${isFound})` }]));
}
