// A scalar in the form that hashing, comparing and storing work on, whichever form it came in.

import { appendText } from '../../src/runtime/bytes/buffer.js';
import { encodedPool } from '../../src/runtime/string-pool.js';
import type { Exact } from '../../src/runtime/value.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { isSafe } from '../values/range.js';
import type { Pool, Scalar } from '../values/scalar.js';
import type { TextRange } from '../values/text.js';
import { constantRange } from '../values/text.js';
import { splitExact, wordCount } from '../values/words.js';

/** Whether a string lies in bytes, so that making a JavaScript string of it would take decoding. */
export function hasBytes({ bytes, pooled }: Scalar): boolean {
  return bytes !== undefined || (pooled !== undefined && !pooled.pool.dictionary);
}

/** The buffer and the offsets of a pool's entries. */
export function encodingOf(pool: Pool, out: FunctionWriter): { encoded: Code; bytes: Code; offsets: Code } {
  // A dictionary's strings are encoded only if a run needs them so.
  const name = (hint: string, value: Code): Code =>
    pool.plain ? out.module.hoist(hint, value) : out.local(hint, value);
  const encoded = name('encoded', js`${encodedPool}(${pool.code})`);
  return { encoded, bytes: name('bytes', js`${encoded}.bytes`), offsets: name('offsets', js`${encoded}.offsets`) };
}

/** A string's UTF-8. The range is empty while the value is NULL. */
export function textRangeOf(scalar: Scalar, out: FunctionWriter): TextRange {
  const { code, isNull, pooled, constant } = scalar;
  if (constant !== undefined) return constantRange((constant as string | null) ?? '', out.module);
  const unlessNull = (hint: string, place: Code): Code =>
    out.bind(hint, isNull ? js`(${isNull} ? 0 : ${place})` : place);
  if (scalar.bytes) {
    const { bytes, start, end } = scalar.bytes;
    return { bytes, start: start.text === '0' ? start : unlessNull('from', start), end: unlessNull('to', end) };
  }
  if (pooled) {
    const { bytes, offsets } = encodingOf(pooled.pool, out);
    const start = unlessNull('from', js`${offsets}[${pooled.entry}]`);
    return { bytes, start, end: unlessNull('to', js`${offsets}[${pooled.entry} + 1]`) };
  }
  const encode = (name: (hint: string, value: Code) => Code): TextRange => {
    const bytes = out.module.scratchBytes();
    const end = js`${appendText}(${code}, ${bytes}, 0)`;
    return { bytes, start: js`0`, end: name('to', isNull ? js`(${isNull} ? 0 : ${end})` : end) };
  };
  const key = `bytes of ${code.text} ${isNull?.text}`;
  return scalar.isInvariant
    ? out.oncePerCall(key, () => encode((hint, value) => out.local(hint, value)))
    : out.once(key, () => encode((hint, value) => out.constant(hint, value)));
}

/** An exact value's words, as many as its type has. While it is NULL they may be anything. */
export function wordsOfScalar(scalar: Scalar, out: FunctionWriter): readonly Code[] {
  const { type, range, constant, isNull } = scalar;
  if (scalar.words) return scalar.words;
  const count = wordCount(type);
  if (constant !== undefined) return splitExact(scalar.code, range, count, (constant as Exact | null) ?? 0);
  if (scalar.isInvariant) return splitExact(scalar.code, range, count).map((word) => out.local('word', word));
  // The missing row of an outer join may hold anything.
  const value = out.bind('value', isNull && !isSafe(range) ? js`(${isNull} ? 0 : ${scalar.code})` : scalar.code);
  return splitExact(value, range, count).map((word) => out.bind('word', word));
}

/** Whether a value may be beyond 2^53 and is held as words where it is hashed, sorted or stored. */
export function takesWords({ type, range }: Pick<Scalar, 'type' | 'range'>, module: ModuleBuilder): boolean {
  // A bundle is better off small.
  return wordCount(type) > 0 && !isSafe(range) && !module.options.standalone;
}

/** Whether a string is held as UTF-8 where it is sorted or stored. */
export function takesBytes(scalar: Scalar, out: FunctionWriter): boolean {
  return scalar.type.kind === 'string' && (hasBytes(scalar) || out.prefersBytes);
}
