import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { isLambdaParameter } from '../../src/plan/expr.js';
import { columnsOf, exprKey, isVolatile, someExpr } from '../../src/plan/expr-tree.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import {
  createEntryTexts,
  entryRanges,
  entryResults,
  keepEntryText,
  testEntries,
} from '../../src/runtime/engine/per-entry.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { Pool, Scalar } from '../values/scalar.js';
import { booleanOf, fromNullable, pooledString, scalarOf, textScalar, toNullable } from '../values/scalar.js';
import { rangeArguments } from '../values/text.js';
import { compileExpr } from './compile.js';
import { textRangeOf } from './forms.js';
import type { Row } from './row.js';
import { cellOf, valueCell } from './row.js';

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

/** A function of a pool and one of its entries, where the pool's size stands for NULL. */
interface EntryFunction {
  readonly name: Code;
  /** What is known of its result. */
  readonly result: Scalar;
  /** Whether the result is NULL only if the input is. */
  readonly passesNulls: boolean;
}

/** With `texts`, a result goes there as UTF-8, and the function gives where it ends or else -1 for NULL. */
function defineEntryFunction(
  expr: Expr,
  id: ColumnId,
  input: Scalar,
  module: ModuleBuilder,
  texts?: Code,
): EntryFunction {
  let [result, passesNulls] = [input, true];
  const name = module.define('ofEntry', js`pool, entry`, (out) => {
    const isNull = input.isNull && out.constant('isNull', js`entry === pool.size`);
    const pooled = pooledString(input.type, { code: js`pool` }, js`entry`, isNull);
    const text = input.pooled?.pool.dictionary
      ? scalarOf(input.type, out.constant('text', pooled.code), isNull)
      : { ...pooled, pooled: undefined, bytes: textRangeOf(pooled, out) };
    result = compileExpr(expr, new Map([[id, valueCell(text)]]), out);
    passesNulls = !result.isNull || result.isNull === isNull;
    if (!texts) return out.line(js`return ${toNullable(result)};`);
    if (result.isNull) out.line(js`if (${result.isNull}) return -1;`);
    out.line(js`return ${keepEntryText}(${texts}, ${rangeArguments(textRangeOf(result, out))});`);
  });
  return { name, result, passesNulls };
}

/** A constant of the module that remembers results for one pool, and forgets them as each run begins. */
function entryState(module: ModuleBuilder, state: Code): Code {
  const name = module.constant('entries', () => state);
  module.begin.line(js`${name}.pool = undefined;`);
  return name;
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
  const size = pool.dictionary ? js`${pool.dictionary.size}` : out.local('size', js`${pool.code}.size`);
  const place = hasNulls ? out.bind('entry', js`(${input.isNull} ? ${size} : ${entry})`) : entry;
  const key = `per entry ${hasNulls} ${pool.input} ${exprKey(expr)}`;

  if (expr.type.kind === 'string' && out.prefersBytes) {
    const { state, name, result } = module.once(`${key} as bytes`, () => {
      const texts = entryState(module, js`${createEntryTexts}()`);
      return { state: texts, ...defineEntryFunction(expr, id, input, module, texts) };
    });
    const ranges = out.local('ranges', js`${entryRanges}(${state}, ${pool.code})`);
    return out.once(`${ranges.text}[${place.text}]`, () => {
      const [start, end] = [js`${ranges}[2 * ${place}]`, js`${ranges}[2 * ${place} + 1]`];
      out.when(js`${start} < 0`, () => {
        out.line(js`const from = ${state}.length;\n${end} = ${name}(${pool.code}, ${place});\n${start} = from;`);
      });
      const range = {
        bytes: module.hoist('bytes', js`${state}.bytes`),
        start: out.constant('from', start),
        end: out.constant('to', end),
      };
      const isNull = result.isNull && out.constant('isNull', js`${range.end} < 0`);
      return { ...textScalar(expr.type, range, isNull), determinedBy: { entry: place, size } };
    });
  }

  const { name, result, passesNulls } = module.once(key, () => defineEntryFunction(expr, id, input, module));
  // A table of bytes has no room for a NULL of the predicate's own, only for that of its input.
  if (isEager(expr, pool) && passesNulls) {
    const state = module.once(`${key} as table`, () =>
      entryState(module, js`{ pool: undefined, results: new Uint8Array(${size} + 1) }`),
    );
    out.oncePerCall(state, () => out.atStart(js`${testEntries}(${state}, ${pool.code}, ${name}, ${hasNulls});`));
    const table = module.hoist('matches', js`${state}.results`);
    return booleanOf(js`(${table}[${place}] === 1)`, result.isNull && input.isNull);
  }
  const state = module.once(`${key} as values`, () => entryState(module, js`{ pool: undefined, results: [] }`));
  const results = out.local('results', js`${entryResults}(${state}, ${pool.code})`);
  return out.once(`${results.text}[${place.text}]`, () => {
    const value = out.variable('value', js`${results}[${place}]`);
    out.line(js`if (${value} === undefined) ${value} = ${results}[${place}] = ${name}(${pool.code}, ${place});`);
    return result.isNull
      ? fromNullable(out, expr.type, value, result.range)
      : scalarOf(expr.type, value, undefined, result.range);
  });
}
