import type { Comparison, Expr, InList, Literal, Parameter } from '../../src/plan/expr.js';
import { exprKey, isVolatile } from '../../src/plan/expr-tree.js';
import { valueKey } from '../../src/runtime/compare.js';
import { equalEntries } from '../../src/runtime/engine/byte-search.js';
import { QueryError } from '../../src/runtime/errors.js';
import { type Code, join, js } from '../code/code.js';
import { isAtom } from '../code/names.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { comparisonCode } from '../values/comparison.js';
import { rangeOfType } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import { anyNull, booleanOf, fromNullable, isTrue, nullOf, type Scalar, toOperand } from '../values/scalar.js';
import { compileCase, compileCoalesce, compileJunction } from './branches.js';
import { compileOnBytes } from './byte-tests.js';
import { compileCall, compileCast } from './calls.js';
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
      return compileOnBytes(expr, row, out) ?? compilePerEntry(expr, row, out) ?? compileOperation(expr, row, out);
  }
}

/** A column stays lazy. Anything else is computed now, so that it is computed once. */
export function compileCell(expr: Expr, row: Row, out: FunctionWriter): Cell {
  return expr.kind === 'column' ? cellOf(row, expr.id) : valueCell(compileExpr(expr, row, out));
}

/** Code that is true just if the predicate is: false and NULL are alike. */
export function compileCondition(predicate: Expr, row: Row, out: FunctionWriter): Code {
  return isTrue(compileExpr(predicate, row, out));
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
  return fromNullable(out, type, out.local(name, out.module.parameter(name, type)));
}

export function compileComparison({ operator, left, right }: Comparison, row: Row, out: FunctionWriter): Scalar {
  const [a, b] = [compileExpr(left, row, out), compileExpr(right, row, out)];
  if (operator === 'same' || operator === 'distinct') {
    const same = sameCode(a, b, out);
    return booleanOf(operator === 'same' ? same : js`(!${same})`);
  }
  const isNull = anyNull(out, [a, b]);
  if (a.constant === null || b.constant === null) return nullOf(booleanOf(js``).type);
  if (shareDictionary(a, b)) {
    return booleanOf(comparisonCode(operator, { kind: 'int', bits: 32, signed: true }, entryOf(a), entryOf(b)), isNull);
  }
  const code = comparisonCode(operator, left.type, toOperand(out, a), toOperand(out, b));
  return booleanOf(representationOf(left.type) === 'object' && isNull ? js`(!${isNull} && ${code})` : code, isNull);
}

const entryOf = ({ pooled }: Scalar): { code: Code } => ({ code: pooled?.entry as Code });

function shareDictionary(a: Scalar, b: Scalar): boolean {
  return a.pooled?.pool.dictionary !== undefined && a.pooled.pool.input === b.pooled?.pool.input;
}

/** Equality of two values that are not NULL. */
export function equalCode(a: Scalar, b: Scalar, out: FunctionWriter): Code {
  if (shareDictionary(a, b)) return js`(${entryOf(a).code} === ${entryOf(b).code})`;
  if (a.pooled?.pool.plain && b.pooled?.pool.plain) {
    return js`${equalEntries}(${a.pooled.pool.code}, ${a.pooled.entry}, ${b.pooled.pool.code}, ${b.pooled.entry})`;
  }
  if (representationOf(a.type) !== 'float') return comparisonCode('=', a.type, a, b);
  return comparisonCode('=', a.type, toOperand(out, a), toOperand(out, b));
}

/** IS NOT DISTINCT FROM. */
export function sameCode(a: Scalar, b: Scalar, out: FunctionWriter): Code {
  const equal = equalCode(a, b, out);
  if (a.isNull && b.isNull) return js`(${a.isNull} ? ${b.isNull} : !${b.isNull} && ${equal})`;
  const isNull = a.isNull ?? b.isNull;
  return isNull ? js`(!${isNull} && ${equal})` : equal;
}

const SHORT_LIST = 4;
const WIDEST_TABLE = 4096;

function compileInList({ operand, values }: InList, row: Row, out: FunctionWriter): Scalar {
  const scalar = compileExpr(operand, row, out);
  const { code, range } = toOperand(out, scalar);
  const present = values.filter((value) => value !== null);
  const representation = representationOf(operand.type);
  let found: Code;
  if (representation === 'object') {
    const keys = out.module.hoist('list', js`new Set(${present}.map(${valueKey}))`);
    found = js`${keys}.has(${valueKey}(${code}))`;
  } else if (present.length <= SHORT_LIST && !present.some((value) => Number.isNaN(value))) {
    const tests = present.map((value) => js`${code} === ${value}`);
    found = present.length === 0 ? js`false` : js`(${join(tests, js` || `)})`;
  } else if (
    representation === 'exact' &&
    Number.isSafeInteger(range.min) &&
    range.max - range.min < WIDEST_TABLE &&
    Number.isSafeInteger(range.max)
  ) {
    const offsets = present
      .map((value) => Number(value) - range.min)
      .filter((offset) => offset >= 0 && offset <= range.max - range.min);
    const table = js`${offsets}.reduce((table, offset) => table.fill(1, offset, offset + 1), new Uint8Array(${range.max - range.min + 1}))`;
    found = js`(${out.module.hoist('list', table)}[${code} - ${range.min}] === 1)`;
  } else {
    found = js`${out.module.hoist('list', js`new Set(${present})`)}.has(${code})`;
  }
  if (present.length === values.length) return booleanOf(found, scalar.isNull);
  const isFound = out.bind('found', found);
  return booleanOf(isFound, anyNull(out, [scalar, { isNull: js`(!${isFound})` }]));
}
