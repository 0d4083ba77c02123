// A CASE whose many arms compare one value with constants finds its arm without trying them in turn.
//
// The constants, sorted, cut the numbers into segments on which every comparison has one outcome:
//
//     below 3 | 3 | between | 8 | above 8         segment 2i + 1 is constant i
//        0      1      2      3      4
//
// A binary search gives the segment, and a table gives the first arm that holds there. Strings are looked up in a map.

import type { Case, Expr } from '../../src/plan/expr.js';
import { conjunctsOf, exprKey, isVolatile } from '../../src/plan/expr-tree.js';
import type { Value } from '../../src/runtime/value.js';
import { type Code, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';

const LEAST_ARMS = 24;
/** Integers within a range this wide address a table directly. */
const WIDEST_TABLE = 16_384;

/** One arm's condition: the operand is among `values`, if given, and passes all `bounds`. */
interface Test {
  readonly values?: readonly Value[];
  readonly bounds: readonly { readonly operator: string; readonly value: Value }[];
}

export interface Search {
  readonly operand: Expr;
  /** For the first arms of the CASE. The others are tried in turn. */
  readonly tests: readonly Test[];
}

export function searchOf({ branches }: Case): Search | undefined {
  if (branches.length < LEAST_ARMS) return undefined;
  const [first] = conjunctsOf(branches[0].when);
  const operand = first?.kind === 'comparison' ? first.left : first?.kind === 'inList' ? first.operand : undefined;
  // The first arm evaluates it for every row, so it may be one that can fail.
  if (!operand || isVolatile(operand)) return undefined;
  const tests: Test[] = [];
  for (const { when } of branches) {
    const test = testOf(when, operand);
    if (!test) break;
    tests.push(test);
  }
  return tests.length >= LEAST_ARMS ? { operand, tests } : undefined;
}

function testOf(when: Expr, operand: Expr): Test | undefined {
  const representation = representationOf(operand.type);
  const isText = representation === 'string';
  if (!isText && representation !== 'exact' && representation !== 'float') return undefined;
  const fits = (value: Value): boolean => (isText ? typeof value === 'string' : Number.isFinite(value));
  const isOperand = (expr: Expr): boolean => exprKey(expr) === exprKey(operand);
  if (when.kind === 'inList') {
    return isOperand(when.operand) && when.values.every(fits) ? { values: when.values, bounds: [] } : undefined;
  }
  const bounds: Test['bounds'][number][] = [];
  for (const part of conjunctsOf(when)) {
    if (part.kind !== 'comparison' || !isOperand(part.left) || part.right.kind !== 'literal') return undefined;
    const [{ operator }, { value }] = [part, part.right];
    if (!fits(value)) return undefined;
    if (operator === '=' && part === when) return { values: [value], bounds: [] };
    if (isText || !['<', '<=', '>', '>='].includes(operator)) return undefined;
    bounds.push({ operator, value });
  }
  return bounds.length > 0 ? { bounds } : undefined;
}

/** The number of the first arm that holds, or -1. */
export function findArm({ operand, tests }: Search, scalar: Scalar, out: FunctionWriter): Code {
  const found =
    representationOf(operand.type) === 'string' ? lookUp(tests, scalar, out) : bisect(tests, operand, scalar, out);
  return out.constant('arm', scalar.isNull ? js`(${scalar.isNull} ? -1 : ${found})` : found);
}

function lookUp(tests: readonly Test[], { code }: Scalar, out: FunctionWriter): Code {
  // Of entries with one key, a map keeps the last.
  const entries = tests.flatMap(({ values = [] }, arm) => values.map((value) => [value, arm])).reverse();
  return js`(${out.module.constant('arms', () => js`new Map(${entries})`)}.get(${code}) ?? -1)`;
}

function bisect(tests: readonly Test[], operand: Expr, scalar: Scalar, out: FunctionWriter): Code {
  const all = tests.flatMap(({ values = [], bounds }) => [...values, ...bounds.map(({ value }) => value)]);
  const points = [...new Set(all as number[])].sort((a, b) => a - b);
  const segments = new Map<Value, number>(points.map((point, index) => [point, 2 * index + 1]));
  const arms = new Int32Array(2 * points.length + 1).fill(-1);
  for (let arm = tests.length - 1; arm >= 0; arm--) {
    const { values, bounds } = tests[arm];
    for (const value of values ?? []) arms[segments.get(value) as number] = arm;
    let [from, to] = [0, values ? 0 : arms.length];
    for (const { operator, value } of bounds) {
      const segment = segments.get(value) as number;
      if (operator[0] === '<') to = Math.min(to, operator === '<' ? segment : segment + 1);
      else from = Math.max(from, operator === '>' ? segment + 1 : segment);
    }
    arms.fill(arm, from, to);
  }

  const { module } = out;
  const value = out.constant('sought', scalar.code);
  const [least, most] = [points[0], points[points.length - 1]];
  if (representationOf(operand.type) === 'exact' && most - least < Math.min(WIDEST_TABLE, 16 * points.length)) {
    let segment = 0;
    const direct = Array.from({ length: most - least + 1 }, (_, offset) => {
      segment = segments.get(least + offset) ?? segment + (segment % 2);
      return arms[segment];
    });
    const table = module.constant('arms', () => js`new Int32Array(${direct})`);
    return js`(${value} < ${least} ? ${arms[0]} : ${value} > ${most} ? ${arms[arms.length - 1]} : ${table}[${value} - ${least}])`;
  }
  const sorted = module.constant('points', () => js`new Float64Array(${points})`);
  const table = module.constant('arms', () => js`new Int32Array(${[...arms]})`);
  const [low, high] = [out.variable('low', js`0`), out.variable('high', js`${points.length}`)];
  const middle = out.names.fresh('middle');
  // NaN is less than nothing, so it ends above all constants, where SQL has it.
  out.line(js`while (${low} < ${high}) {
  const ${middle} = (${low} + ${high}) >> 1;
  if (${value} <= ${sorted}[${middle}]) ${high} = ${middle};
  else ${low} = ${middle} + 1;
}`);
  return js`${table}[2 * ${low} + (${low} < ${points.length} && ${value} === ${sorted}[${low}] ? 1 : 0)]`;
}
