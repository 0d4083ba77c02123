// Exact totals. One that may outgrow a double is kept in limbs: doubles that count ones, 2^32s, 2^64s and so on.

import type { Code } from '../../../codegen/code/code.js';
import { join, js } from '../../../codegen/code/code.js';
import type { Bounded } from '../../../codegen/values/exact.js';
import type { Range } from '../../../codegen/values/range.js';
import { isInt32, isSafe, UNBOUNDED } from '../../../codegen/values/range.js';
import { isUnsigned, wordCount } from '../../../codegen/values/words.js';
import { carryLimbs, joinLimbs } from '../../runtime/aggregate/limbs.js';
import { addExact } from '../../runtime/exact.js';
import type { Accumulator, AggregateCall } from '../definition.js';

export interface Total {
  readonly accumulator: Accumulator;
  /** True if the accumulator takes the value's words. */
  readonly takesWords?: boolean;
  read(state: readonly Code[]): Bounded;
}

const plainTotal: Accumulator = {
  key: 'total',
  slots: [{ name: 'sum', kind: 'float64', start: js`0` }],
  update: ([total], [value]) => js`${total} += ${value};`,
  merge: ([total], [other]) => js`${total} += ${other};`,
};

/** Limbs are carried before their sizes add up to this, so that adding a word or another such limb is exact. */
const CARRY_AT = 2 ** 52;

function limbTotal(count: number, { type, range, hasWords }: AggregateCall['args'][number]): Total {
  const carry = (limbs: readonly Code[], value: Code = js`0`): Code =>
    js`${limbs} = ${carryLimbs}(${limbs}, ${value});`;
  const addAll = (limbs: readonly Code[], parts: readonly Code[]): Code => {
    const sizes = join(
      limbs.slice(0, Math.min(parts.length, count - 1)).map((limb) => js`Math.abs(${limb})`),
      js` + `,
    );
    const additions = parts.map((part, index) => js`${limbs[index]} += ${part};`);
    return join([...additions, js`if (${sizes} > ${CARRY_AT}) ${carry(limbs)}`], js`\n`);
  };
  const addWords: Accumulator['update'] = (limbs, words) =>
    addAll(
      limbs,
      words.map((word, index) => (index < words.length - 1 || isUnsigned(type) ? js`${word} >>> 0` : word)),
    );
  const addValue: Accumulator['update'] = (limbs, [value]) => {
    const isNumber = isSafe(range) ? js`` : js`typeof ${value} === "number" && `;
    return js`if (${isNumber}Math.abs(${limbs[0]} + ${value}) <= ${CARRY_AT}) ${limbs[0]} += ${value};\nelse ${carry(limbs, value)}`;
  };
  return {
    accumulator: {
      key: 'total in limbs',
      slots: Array.from({ length: count }, () => plainTotal.slots[0]),
      update: hasWords ? addWords : addValue,
      merge: addAll,
    },
    takesWords: hasWords,
    read(limbs) {
      const isSmall = join(
        limbs.slice(1).map((limb) => js`${limb} === 0`),
        js` && `,
      );
      return { code: js`(${isSmall} ? ${limbs[0]} : ${joinLimbs}(${limbs}))`, range: UNBOUNDED };
    },
  };
}

/** Adds in a double, and moves the total to `carry` just before it would stop being exact. */
function carryingTotal(range: Range): Total {
  const add = (total: Code, carry: Code, value: Code, isNumber: Code): Code =>
    js`if (${isNumber}Math.abs(${total} + ${value}) <= 9007199254740991) ${total} += ${value};
else { ${carry} = ${addExact}(${addExact}(${carry}, ${total}), ${value}); ${total} = 0; }`;
  const accumulator: Accumulator = {
    key: 'carrying total',
    slots: [...plainTotal.slots, { name: 'carry', kind: 'any', start: js`0` }],
    update: ([total, carry], [value]) =>
      add(total, carry, value, isSafe(range) ? js`` : js`typeof ${value} === "number" && `),
    merge: ([total, carry], [otherTotal, otherCarry]) => js`${add(total, carry, otherTotal, js``)}
${carry} = ${addExact}(${carry}, ${otherCarry});`,
  };
  return { accumulator, read: ([total, carry]) => ({ code: js`${addExact}(${carry}, ${total})`, range: UNBOUNDED }) };
}

export function totalOf({ args: [argument], maxRows, isCompact }: AggregateCall): Total {
  const { type, range } = argument;
  const plain = (bounds: Range): Total => ({
    accumulator: plainTotal,
    read: ([total]) => ({ code: total, range: bounds }),
  });
  if (type.kind === 'float') return plain(UNBOUNDED);
  const bounds = { min: Math.min(range.min, 0) * maxRows || 0, max: Math.max(range.max, 0) * maxRows || 0 };
  if (isSafe(bounds) && isSafe(range)) return plain(bounds);
  if (isCompact || wordCount(type) === 0) return carryingTotal(range);
  // The last limb has room for the carries of 2^52 rows.
  const words = argument.hasWords || !isSafe(range) ? wordCount(type) : isInt32(range) ? 1 : 2;
  return limbTotal(words + 1, argument);
}
