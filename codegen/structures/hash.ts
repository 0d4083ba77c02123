import { foldExact, foldFloat, foldString, foldValue, poolHashes } from '../../src/runtime/engine/hashing.js';
import { type Code, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { isInt32, isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';

function fold({ type, code, range, pooled }: Scalar, out: FunctionWriter): Code {
  switch (representationOf(type)) {
    case 'boolean':
      return js`(${code} ? 1 : 0)`;
    case 'exact':
      if (isInt32(range)) return code;
      return isSafe(range) ? js`(${code} ^ Math.imul(${code} / 4294967296, 0x2c1b3c6d))` : js`${foldExact}(${code})`;
    case 'float':
      return js`${foldFloat}(${code})`;
    case 'string':
      if (!pooled) return js`${foldString}(${code})`;
      return js`${out.local('hashes', js`${poolHashes}(${pooled.pool.code})`)}[${pooled.entry}]`;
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
