import type { Cast, FunctionCall, Lambda } from '../../src/plan/expr.js';
import { isVolatile } from '../../src/plan/expr-tree.js';
import { isNested, type SqlType } from '../../src/types/sql-type.js';
import { Code, join, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { castCode, lenientCastCode } from '../values/cast.js';
import type { Computed, Operand, Site } from '../values/operand.js';
import { rangeOfType } from '../values/range.js';
import { standIn } from '../values/representation.js';
import { anyNull, fromNullable, nullOf, type Scalar, scalarOf, toNullable, toOperand } from '../values/scalar.js';
import { compileExpr } from './compile.js';
import { merged, type Row, valueCell } from './row.js';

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

export function compileCall({ fn, args, type, detail }: FunctionCall, row: Row, out: FunctionWriter): Scalar {
  const nulls = fn.nulls ?? 'strict';
  const skipsNulls = nulls === 'strict' || nulls === 'partial';
  const scalars = args.map((arg) =>
    arg.kind === 'lambda' ? compileLambda(arg, row, out) : compileExpr(arg, row, out),
  );
  if (skipsNulls && scalars.some(({ constant }) => constant === null)) return nullOf(type);

  out.module.hasCostlyCalls ||= [type, ...args.map((arg) => arg.type)].some(hasNoFixedSize);
  const operands = scalars.map((scalar): Operand => {
    if (skipsNulls || !scalar.isNull) return toOperand(out, scalar);
    const operand = { type: scalar.type, code: out.bind('value', toNullable(scalar)), range: scalar.range };
    return scalar.constant === null ? { ...operand, constant: null } : operand;
  });
  const codes = operands.map(({ code }) => code);
  const compiled = fn.compile(codes, { ...siteOf(out), args: operands, returns: type, detail });
  return nameResult(out, compiled instanceof Code ? { code: compiled } : compiled, {
    type,
    hint: Object.hasOwn(OPERATOR_RESULTS, fn.name) ? OPERATOR_RESULTS[fn.name] : fn.name,
    skipWhen: skipsNulls ? anyNull(out, scalars) : undefined,
    mayGiveNull: nulls === 'partial' || nulls === 'handled',
    isVolatile: fn.volatility === 'volatile' || args.some((arg) => arg.kind === 'lambda' && isVolatile(arg)),
  });
}

export function compileCast({ operand, type, lenient }: Cast, row: Row, out: FunctionWriter): Scalar {
  const scalar = compileExpr(operand, row, out);
  if (scalar.constant === null || operand.type.kind === 'null') return nullOf(type);
  if (operand.type.kind === 'string' && type.kind === 'string') return { ...scalar, type };
  const input = toOperand(out, { ...scalar, type: operand.type });
  const computed = (lenient ? lenientCastCode : castCode)(input, type, siteOf(out));
  if (computed.code.text === input.code.text) {
    return { type, code: input.code, isNull: scalar.isNull, range: computed.range ?? rangeOfType(type) };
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

function nameResult(out: FunctionWriter, { code, range }: Computed, shape: ResultShape): Scalar {
  const { type, hint, skipWhen, mayGiveNull } = shape;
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
