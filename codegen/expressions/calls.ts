import type { Cast, FunctionCall, Lambda } from '../../src/plan/expr.js';
import { dataKey, isVolatile } from '../../src/plan/expr-tree.js';
import { isNested, type SqlType } from '../../src/types/sql-type.js';
import { Code, join, js } from '../code/code.js';
import { isAtom } from '../code/names.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { castCode, lenientCastCode } from '../values/cast.js';
import type { Computed, Operand, Site } from '../values/operand.js';
import { isSafe, rangeOfType } from '../values/range.js';
import { standIn } from '../values/representation.js';
import {
  anyNull,
  fromNullable,
  nullOf,
  type Scalar,
  scalarOf,
  textScalar,
  toNullable,
  toOperand,
  wordScalar,
} from '../values/scalar.js';
import { isUnsigned, signExtended, twoWordsOf, wordCount } from '../values/words.js';
import { compileExpr } from './compile.js';
import { hasBytes, textRangeOf } from './forms.js';
import { merged, type Row, valueCell } from './row.js';
import { compileTwofold, type Twofold, unite } from './usual-times.js';

/** The module as functions see it. */
export function siteOf({ module }: FunctionWriter): Site {
  return module.once('site', () => ({
    hoist: (name: string, code: Code) => module.hoist(name, code),
    freshName: (name: string) => module.freshName(name),
    isCompact: module.options.standalone,
    startTime: () => module.startTime(),
    external: (name: string, value: unknown) => module.external(name, value),
  }));
}

const OPERATOR_RESULTS: Record<string, string> = { '+': 'sum', '-': 'difference', '*': 'product', '/': 'quotient' };

function hasNoFixedSize(type: SqlType): boolean {
  return type.kind === 'string' || type.kind === 'binary' || isNested(type);
}

function compileOnBytes(
  call: FunctionCall,
  scalars: readonly Scalar[],
  shape: ResultShape,
  out: FunctionWriter,
): Scalar | undefined {
  const { skipWhen, type } = shape;
  const guarded = (code: Code): Code => (skipWhen ? js`(${skipWhen} ? 0 : ${code})` : code);
  const result = call.fn.onBytes?.({
    ...siteOf(out),
    args: scalars.map((scalar) => ({
      type: scalar.type,
      code: scalar.code,
      range: scalar.range,
      constant: scalar.constant,
    })),
    returns: type,
    detail: call.detail,
    bytes: (index) => textRangeOf(scalars[index], out),
    name: (hint, code) => out.constant(hint, guarded(code)),
    variable: (hint, code) => out.variable(hint, guarded(code)),
    scratch: () => out.module.scratchBytes(),
    shared: (key, create, fill) =>
      out.once(key, () => {
        const state = out.module.constant('state', () => create);
        out.line(js`${fill(state)};`);
        return state;
      }),
  });
  if (!result || 'code' in result) return result && nameResult(out, result, shape);
  return textScalar(type, result.text, anyNull(out, [{ isNull: skipWhen }, result]));
}

export function compileCall(call: FunctionCall, row: Row, out: FunctionWriter): Scalar {
  const { fn, args, type, detail } = call;
  const nulls = fn.nulls ?? 'strict';
  const skipsNulls = nulls === 'strict' || nulls === 'partial';
  const scalars = args.map((arg) =>
    arg.kind === 'lambda' ? compileLambda(arg, row, out) : compileExpr(arg, row, out),
  );
  if (skipsNulls && scalars.some(({ constant }) => constant === null)) return nullOf(type);

  out.module.hasCostlyCalls ||= [type, ...args.map((arg) => arg.type)].some(hasNoFixedSize);
  const shape = {
    type,
    hint: Object.hasOwn(OPERATOR_RESULTS, fn.name) ? OPERATOR_RESULTS[fn.name] : fn.name,
    skipWhen: skipsNulls ? anyNull(out, scalars) : undefined,
    mayGiveNull: nulls === 'partial' || nulls === 'handled',
    isVolatile: fn.volatility === 'volatile' || args.some((arg) => arg.kind === 'lambda' && isVolatile(arg)),
  };
  if (fn.onBytes && scalars.some(hasBytes)) {
    const key = [fn.name, type.kind, dataKey(detail), ...scalars.map((scalar) => toNullable(scalar).text)].join('\n');
    const result = out.once(key, () => compileOnBytes(call, scalars, shape, out));
    if (result) return { ...result, type };
  }
  const operands = scalars.map((scalar): Operand => {
    if (skipsNulls || !scalar.isNull) return toOperand(out, scalar);
    const operand = { type: scalar.type, code: out.bind('value', toNullable(scalar)), range: scalar.range };
    return scalar.constant === null ? { ...operand, constant: null } : operand;
  });
  const compile = (given: readonly Operand[]): Computed => {
    const codes = given.map(({ code }) => code);
    const compiled = fn.compile(codes, { ...siteOf(out), args: given, returns: type, detail });
    return compiled instanceof Code ? { code: compiled } : compiled;
  };
  return nameResult(out, shape.isVolatile ? compile(operands) : compileTwofold(operands, type, compile), shape);
}

export function compileCast({ operand, type, lenient }: Cast, row: Row, out: FunctionWriter): Scalar {
  const scalar = compileExpr(operand, row, out);
  if (scalar.constant === null || operand.type.kind === 'null') return nullOf(type);
  if (operand.type.kind === 'string' && type.kind === 'string') return { ...scalar, type };
  const input = toOperand(out, { ...scalar, type: operand.type });
  const computed = compileTwofold([input], type, ([given]) =>
    (lenient ? lenientCastCode : castCode)(given, type, siteOf(out)),
  );
  if (computed.code.text === input.code.text) {
    const range = computed.range ?? rangeOfType(type);
    const count = wordCount(type);
    if (scalar.words && count >= scalar.words.length && !isSafe(range))
      return wordScalar(type, signExtended(scalar.words, count, isUnsigned(scalar.type)), scalar.isNull, range);
    return { type, code: input.code, isNull: scalar.isNull, range };
  }
  return nameResult(out, computed, {
    type,
    hint: 'cast',
    skipWhen: scalar.isNull,
    mayGiveNull: lenient,
    isVolatile: false,
  });
}

interface ResultShape {
  readonly type: SqlType;
  readonly hint: string;
  /** The code is not evaluated, and the result is NULL, while this holds. */
  readonly skipWhen: Code | undefined;
  readonly mayGiveNull: boolean;
  readonly isVolatile: boolean;
}

function nameResult(out: FunctionWriter, twofold: Twofold, shape: ResultShape): Scalar {
  const { type, hint, skipWhen, mayGiveNull } = shape;
  const bind = (part: Code): Code =>
    out.bind('word', skipWhen && !isAtom(part) ? js`(${skipWhen} ? 0 : ${part})` : part);
  const computed = unite(twofold, type, bind);
  const { code, range, rest } = computed;
  const inWords = twoWordsOf(computed);
  if (inWords && range && !isSafe(range) && wordCount(type) > 0) {
    const isNull =
      rest && mayGiveNull ? anyNull(out, [{ isNull: skipWhen }, { isNull: js`(${rest} === null)` }]) : skipWhen;
    return wordScalar(type, signExtended(inWords.split(bind).map(bind), wordCount(type)), isNull, range);
  }
  const guarded = skipWhen ? js`(${skipWhen} ? ${mayGiveNull ? null : standIn(type)} : ${code})` : code;
  const name = shape.isVolatile ? out.constant(hint, guarded) : out.bind(hint, guarded);
  return mayGiveNull ? fromNullable(out, type, name, range) : scalarOf(type, name, skipWhen, range);
}

function compileLambda({ parameters, body }: Lambda, row: Row, out: FunctionWriter): Scalar {
  const name = out.names.fresh('lambda');
  const names = parameters.map(() => out.names.fresh('item'));
  const writeBody = (): void => {
    const cells = parameters.map(
      ({ id, type }, index) => [id, valueCell(fromNullable(out, type, names[index]))] as const,
    );
    const result = compileExpr(body, merged(row, new Map(cells)), out);
    out.line(js`return ${toNullable(result)};`);
  };
  out.block(js`const ${name} = (${join(names)}) =>`, writeBody, js`;`);
  return scalarOf(body.type, name);
}
