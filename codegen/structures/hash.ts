import { hashBytes } from '../../src/runtime/bytes/compare.js';
import { foldExact, foldFloat, foldString, foldValue } from '../../src/runtime/engine/hashing.js';
import { hashEntry, poolHashes } from '../../src/runtime/string-pool.js';
import { type Code, join, js } from '../code/code.js';
import { encodingOf, takesWords, textRangeOf, wordsOfScalar } from '../expressions/forms.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { isInt32, isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { rangeArguments } from '../values/text.js';

/** A word that only repeats the sign of the one below adds nothing, so a value folds alike in every width. */
function foldWords([low, high, ...upper]: readonly Code[]): Code {
  const parts = [low, js`Math.imul(${high} - (${low} >> 31), 0x2c1b3c6d)`];
  for (const [index, word] of upper.entries())
    parts.push(js`Math.imul(${word} ^ (${high} >> 31), ${index === 0 ? 0x27d4eb2f : 0x165667b1})`);
  return js`(${join(parts, js` ^ `)})`;
}

function foldText(scalar: Scalar, out: FunctionWriter): Code {
  const { pooled, folded } = scalar;
  if (folded?.of === scalar.code) return folded.code;
  if (out.module.options.standalone) return js`${foldString}(${scalar.code})`;
  if (!pooled) return js`${hashBytes}(${rangeArguments(textRangeOf(scalar, out))})`;
  const hashes = out.local('hashes', js`${poolHashes}(${pooled.pool.code})`);
  const { encoded } = encodingOf(pooled.pool, out);
  return js`(${hashes}[${pooled.entry}] || ${hashEntry}(${encoded}, ${hashes}, ${pooled.entry}))`;
}

/** Equal values of one type fold alike, whatever is known of them and whichever form they are in. */
function fold(scalar: Scalar, out: FunctionWriter): Code {
  const { type, code, range } = scalar;
  switch (representationOf(type)) {
    case 'boolean':
      return js`(${code} ? 1 : 0)`;
    case 'exact':
      if (isInt32(range)) return code;
      if (takesWords(scalar, out.module)) return foldWords(wordsOfScalar(scalar, out));
      if (!isSafe(range)) return js`${foldExact}(${code})`;
      return js`(${code} ^ Math.imul(Math.floor(${code} / 4294967296 + 0.5), 0x2c1b3c6d))`;
    case 'float':
      return js`${foldFloat}(${code})`;
    case 'string':
      return foldText(scalar, out);
    case 'object':
      return js`${foldValue}(${code})`;
  }
}

/** Mixes 32-bit words so that the high bits of the result are good. For one word it is one-to-one. */
export function mixWords(words: readonly Code[], out: FunctionWriter): Code {
  let hash: Code | undefined;
  for (const word of words) {
    hash = out.bind('mixed', js`Math.imul(${hash ? js`${hash} ^ (${hash} >>> 15) ^ ${word}` : word}, 0x9e3779b1)`);
  }
  return out.bind('hash', js`Math.imul(${hash} ^ (${hash} >>> 15), 0x85ebca6b)`);
}

export function hashCode(keys: readonly Scalar[], out: FunctionWriter): Code {
  const words = keys.map((key) => (key.isNull ? js`(${key.isNull} ? 0x5bd1e995 : ${fold(key, out)})` : fold(key, out)));
  return mixWords(words, out);
}
