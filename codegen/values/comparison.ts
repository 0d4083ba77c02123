import { compareFloats, compareStrings, compareValues } from '../../src/runtime/compare.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import type { Operand } from './operand.js';
import { representationOf } from './representation.js';

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

const OPERATORS: Record<ComparisonOperator, Code> = {
  '=': js`===`,
  '<>': js`!==`,
  '<': js`<`,
  '<=': js`<=`,
  '>': js`>`,
  '>=': js`>=`,
};

type Compared = Pick<Operand, 'code' | 'constant'>;

/** Negative, zero or positive, for two values that are not NULL. `nullOrder` places the NULLs inside them. */
export function orderCode(type: SqlType, a: Code, b: Code, nullOrder: 1 | -1 = -1): Code {
  switch (representationOf(type)) {
    case 'float':
      return js`${compareFloats}(${a}, ${b})`;
    case 'string':
      return js`${compareStrings}(${a}, ${b})`;
    case 'object':
      return js`${compareValues}(${a}, ${b}, ${nullOrder})`;
    default:
      return js`(${a} < ${b} ? -1 : ${a} > ${b} ? 1 : 0)`;
  }
}

/** Compares two values of one type that are not NULL. Each may be written more than once. */
export function comparisonCode(operator: ComparisonOperator, type: SqlType, left: Compared, right: Compared): Code {
  const [a, b] = [left.code, right.code];
  const direct = js`(${a} ${OPERATORS[operator]} ${b})`;
  const ordered = (): Code => js`(${orderCode(type, a, b)} ${OPERATORS[operator]} 0)`;
  switch (representationOf(type)) {
    case 'float':
      return floatComparison(operator, left, right) ?? direct;
    case 'string': {
      const sortsAsUtf16 = ({ constant }: Compared): boolean =>
        typeof constant === 'string' && !/[\ud800-\uffff]/.test(constant);
      return operator === '=' || operator === '<>' || sortsAsUtf16(left) || sortsAsUtf16(right) ? direct : ordered();
    }
    case 'object':
      return ordered();
    default:
      return direct;
  }
}

/** NaN equals itself and is the largest float. Gives undefined where JavaScript's operator already agrees. */
function floatComparison(operator: ComparisonOperator, left: Compared, right: Compared): Code | undefined {
  const [a, b] = [left.code, right.code];
  const mayBeNaN = ({ constant }: Compared): boolean => typeof constant !== 'number' || Number.isNaN(constant);
  switch (operator) {
    case '=':
      return mayBeNaN(left) && mayBeNaN(right) ? js`(${a} === ${b} || (${a} !== ${a} && ${b} !== ${b}))` : undefined;
    case '<>':
      return mayBeNaN(left) && mayBeNaN(right) ? js`(${a} !== ${b} && (${a} === ${a} || ${b} === ${b}))` : undefined;
    case '<':
      if (!mayBeNaN(right)) return undefined;
      return mayBeNaN(left) ? js`(!(${a} >= ${b}) && ${a} === ${a})` : js`!(${a} >= ${b})`;
    case '<=':
      if (!mayBeNaN(right)) return undefined;
      return mayBeNaN(left) ? js`(${a} <= ${b} || ${b} !== ${b})` : js`!(${a} > ${b})`;
    case '>':
      return floatComparison('<', right, left);
    case '>=':
      return floatComparison('<=', right, left);
  }
}
