import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { isLambdaParameter } from '../../src/plan/expr.js';
import { columnsOf, exprKey, isVolatile, someExpr } from '../../src/plan/expr-tree.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import { entryResults, testEntries } from '../../src/runtime/engine/per-entry.js';
import { type Code, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { booleanOf, fromNullable, type Pool, type Scalar, scalarOf, toNullable } from '../values/scalar.js';
import { compileExpr } from './compile.js';
import { cellOf, type Row, valueCell } from './row.js';

/** A predicate on a larger dictionary is evaluated only for the entries that are met. */
const EAGER_ENTRIES = 65536;

/** The one column that an expression reads, if it is a string whose pool may have fewer entries than rows. */
function pooledInput(expr: Expr, row: Row): ColumnId | undefined {
  const columns = columnsOf(expr);
  if (columns.size !== 1) return undefined;
  const [id] = columns;
  const pool = row.get(id)?.pool;
  if (!pool || pool.plain || isVolatile(expr)) return undefined;
  return someExpr(expr, (part) => part.kind === 'column' && isLambdaParameter(part.id)) ? undefined : id;
}

/** Whether a predicate will cost one lookup in a table. */
export function isTestedPerEntry(expr: Expr, row: Row): boolean {
  const id = pooledInput(expr, row);
  return id !== undefined && isEager(expr, row.get(id)?.pool as Pool);
}

function isEager(expr: Expr, { dictionary }: Pool): boolean {
  return expr.type.kind === 'boolean' && dictionary !== undefined && dictionary.size <= EAGER_ENTRIES && !canFail(expr);
}

/** Evaluates an expression of one string column once for each entry of its pool, not once for each row. */
export function compilePerEntry(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  const isTrivial = (expr.kind === 'isNull' || expr.kind === 'cast') && expr.operand.kind === 'column';
  if (expr.kind === 'not' || (isTrivial && (expr.kind === 'isNull' || expr.type.kind === 'string'))) return undefined;
  const id = pooledInput(expr, row);
  if (id === undefined) return undefined;
  const input = cellOf(row, id).load(out);
  if (!input.pooled) return undefined;
  const { pool, entry } = input.pooled;
  const { module } = out;

  const hasNulls = input.isNull !== undefined;
  const { name, result, known } = module.once(`per entry ${hasNulls} ${exprKey(expr)}`, () => {
    let result = input;
    const name = module.define('ofEntry', js`text`, (inner) => {
      const text = hasNulls ? fromNullable(inner, input.type, js`text`) : scalarOf(input.type, js`text`);
      result = compileExpr(expr, new Map([[id, valueCell(text)]]), inner);
      inner.line(js`return ${toNullable(result)};`);
    });
    return { name, result, known: new Map<boolean, Code>() };
  });

  // A table of bytes has no room for a NULL of the predicate's own, only for that of its input.
  const isTable = isEager(expr, pool) && (!result.isNull || result.isNull.text === '(text === null)');
  const size = pool.dictionary?.size ?? 0;
  if (!known.has(isTable)) {
    const state = module.constant(
      'entries',
      () => js`{ pool: undefined, results: ${isTable ? js`new Uint8Array(${size + 1})` : js`[]`} }`,
    );
    module.begin.line(js`${state}.pool = undefined;`);
    known.set(isTable, state);
  }
  const state = known.get(isTable) as Code;
  const place = hasNulls ? js`(${input.isNull} ? ${pool.dictionary ? size : js`${pool.code}.size`} : ${entry})` : entry;

  if (isTable) {
    out.oncePerCall(state, () => out.atStart(js`${testEntries}(${state}, ${pool.code}, ${name}, ${hasNulls});`));
    const table = module.hoist('matches', js`${state}.results`);
    return booleanOf(js`(${table}[${place}] === 1)`, result.isNull && input.isNull);
  }
  const results = out.local('results', js`${entryResults}(${state}, ${pool.code})`);
  return out.once(`${results.text}[${place.text}]`, () => {
    const value = out.variable('value', js`${results}[${place}]`);
    out.line(js`if (${value} === undefined) ${value} = ${results}[${place}] = ${name}(${toNullable(input)});`);
    return result.isNull
      ? fromNullable(out, expr.type, value, result.range)
      : scalarOf(expr.type, value, undefined, result.range);
  });
}
