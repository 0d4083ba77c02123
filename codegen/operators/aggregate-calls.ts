import type { Accumulator, AggregateCode } from '../../src/functions/definition.js';
import type { AggregateExpr, Expr } from '../../src/plan/expr.js';
import { literal } from '../../src/plan/expr-tree.js';
import { valueKey } from '../../src/runtime/compare.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { siteOf } from '../expressions/calls.js';
import { compileCondition, compileExpr } from '../expressions/compile.js';
import { takesBytes, takesWords, wordsOfScalar } from '../expressions/forms.js';
import type { Row } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { returnOrder } from '../structures/sort-keys.js';
import { standIn } from '../values/representation.js';
import { anyNull, fromNullable, type Scalar, scalarOf, toNullable } from '../values/scalar.js';

/** One aggregate of the current row. */
export interface CompiledAggregate extends AggregateCode {
  readonly type: SqlType;
  /** The row counts only while this holds. */
  readonly condition: Code | undefined;
  /** Tells the arguments apart from other aggregates'. */
  readonly argumentKey: string;
  /** Present if a group is better off keeping the winning value as it comes than running the accumulators. */
  readonly extreme?: { readonly operator: '<' | '>' | 'any'; readonly value: Scalar };
  /** Writes what it takes to have the arguments in variables. */
  args(out: FunctionWriter): Code[];
}

/** `groupsHaveRows` is false for the one group of an aggregate without keys. */
export function compileAggregate(
  expr: AggregateExpr,
  row: Row,
  out: FunctionWriter,
  { maxRows, groupsHaveRows }: { maxRows: number; groupsHaveRows: boolean },
): CompiledAggregate {
  const { fn, filter, type, detail } = expr;
  const passes = filter && out.bind('passes', compileCondition(filter, row, out));
  // An argument must not fail on a row that the filter leaves out.
  const compile = (arg: Expr): Scalar => {
    if (!filter || arg.kind === 'column' || arg.kind === 'literal') return compileExpr(arg, row, out);
    const otherwise = literal(null, arg.type);
    return compileExpr(
      { kind: 'case', type: arg.type, branches: [{ when: filter, result: arg }], otherwise },
      row,
      out,
    );
  };
  const scalars = expr.args.map(compile);
  const seesNulls = fn.nulls === 'handled';
  const isNull = anyNull(out, seesNulls ? scalars.slice(0, expr.ignoreNulls ? 1 : 0) : scalars);
  const conditions = [...(passes ? [passes] : []), ...(isNull ? [js`!${isNull}`] : [])];

  const orderBy = fn.ordered ? expr.orderBy : [];
  const distinct = expr.distinct && !fn.ignoresDuplicates;
  const isCollected = distinct || orderBy.length > 0;
  const args = scalars.map(({ type, range, constant, words }) => ({
    type,
    range,
    hasWords: words !== undefined && !isCollected,
    ...(constant !== undefined && { constant }),
  }));
  const neverEmpty = groupsHaveRows && conditions.length === 0;
  let code = fn.compile({ ...siteOf(out), args, returns: type, detail, maxRows, neverEmpty });
  if (isCollected) code = collected(code, { ...expr, orderBy, distinct }, out);
  const [value] = scalars;
  const isStored = fn.extreme && (value.pooled || takesBytes(value, out) || takesWords(value, out.module));
  const inputs = [...scalars, ...orderBy.map(({ expr: key }) => compile(key))];
  return {
    ...code,
    type,
    extreme: fn.extreme && isStored ? { operator: fn.extreme, value } : undefined,
    condition: conditions.length > 0 ? join(conditions, js` && `) : undefined,
    argumentKey: inputs.map((input) => `${input.type.kind} ${toNullable(input).text}`).join(),
    args: (inner) =>
      code.takesWords
        ? [...wordsOfScalar(value, inner)]
        : inputs.map((input, index) =>
            seesNulls || index >= scalars.length
              ? inner.bind('value', toNullable(input))
              : inner.bind('value', input.code),
          ),
  };
}

/** The aggregate's value, from the states of its accumulators. */
export function finishAggregate(
  aggregate: AggregateCode,
  type: SqlType,
  states: readonly (readonly Code[])[],
  out: FunctionWriter,
  name = 'result',
): Scalar {
  const { code, isNull, range } = aggregate.finish(states);
  if (isNull === 'value') return fromNullable(out, type, out.constant(name, code), range);
  const flag = isNull && out.constant('isNull', isNull);
  return scalarOf(type, out.constant(name, flag ? js`${flag} ? ${standIn(type)} : ${code}` : code), flag, range);
}

/** DISTINCT and ORDER BY: keeps each group's rows, and runs the aggregate itself over them at the end. */
function collected(
  inner: AggregateCode,
  { args, orderBy, distinct, type }: AggregateExpr,
  { module }: FunctionWriter,
): AggregateCode {
  const isBare = args.length === 1 && orderBy.length === 0;
  const compare =
    orderBy.length > 0 &&
    module.define('compare', js`left, right`, (out) => {
      for (const [index, key] of orderBy.entries()) {
        const side = (item: Code): Scalar =>
          fromNullable(out, key.expr.type, out.constant('key', js`${item}[${args.length + index}]`));
        returnOrder(out, side(js`left`), side(js`right`), key);
      }
      out.line(js`return 0;`);
    });

  let shape!: Scalar;
  const finish = module.define('aggregateAll', js`kept`, (out) => {
    const states = inner.accumulators.map(({ slots }) => slots.map(({ name, start }) => out.variable(name, start)));
    const items = distinct ? js`kept?.values() ?? []` : js`kept ?? []`;
    out.block(js`for (const item of ${compare ? js`[...(${items})].sort(${compare})` : items})`, () => {
      const values = args.map((_, index) => out.constant('value', isBare ? js`item` : js`item[${index}]`));
      for (const [index, accumulator] of inner.accumulators.entries())
        out.line(accumulator.update(states[index], values));
    });
    shape = finishAggregate(inner, type, states, out);
    out.line(js`return ${toNullable(shape)};`);
  });

  const addNew = (kept: Code, key: Code, item: Code): Code =>
    js`if (!(${kept} ??= new Map()).has(${key})) ${kept}.set(${key}, ${item});`;
  const keeper: Accumulator = {
    key: `kept ${distinct} ${args.length}`,
    slots: [{ name: 'kept', kind: 'any', start: js`null` }],
    update([kept], values) {
      const item = isBare ? values[0] : js`${values}`;
      if (!distinct) return js`(${kept} ??= []).push(${item});`;
      return js`{ const key = ${valueKey}(${args.length === 1 ? values[0] : values.slice(0, args.length)}); ${addNew(kept, js`key`, item)} }`;
    },
    merge: ([kept], [other]) =>
      distinct
        ? js`for (const [key, item] of ${other} ?? []) ${addNew(kept, js`key`, js`item`)}`
        : js`for (const item of ${other} ?? []) (${kept} ??= []).push(item);`,
  };
  return {
    accumulators: [keeper],
    finish: ([[kept]]) => ({ code: js`${finish}(${kept})`, isNull: shape.isNull && 'value', range: shape.range }),
  };
}
