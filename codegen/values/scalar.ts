import { textAt } from '../../src/runtime/bytes/buffer.js';
import { stringAt } from '../../src/runtime/string-pool.js';
import type { Value } from '../../src/runtime/value.js';
import { BOOLEAN, type SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { isAtom } from '../code/names.js';
import type { Writer } from '../code/writer.js';
import type { Operand } from './operand.js';
import { type Range, rangeOfType } from './range.js';
import { representationOf, standIn } from './representation.js';
import type { TextRange } from './text.js';
import { rangeArguments } from './text.js';
import { exactOf, isUnsigned, nearCode } from './words.js';

/** The pool that a column's codes point into. */
export interface Pool {
  readonly code: Code;
  /** For a pool that outlives the batch: which of the module's input columns has it. */
  readonly input?: number;
  /** If it is a sorted dictionary without repeats: its size and its array of strings. */
  readonly dictionary?: { readonly size: number; readonly strings: Code };
  /** True if it is a column's own UTF-8, in which each row has an entry to itself. */
  readonly plain?: boolean;
}

/** A SQL value in generated code. */
export interface Scalar {
  readonly type: SqlType;
  /** Has no effects and cannot throw. While `isNull` holds it gives a stand-in, which may lie outside `range`. */
  readonly code: Code;
  /** Absent if the value is never NULL. */
  readonly isNull?: Code;
  readonly range: Range;
  readonly constant?: Value;
  /** For a string that is still a code. `code` then decodes it, so it is best left unused. */
  readonly pooled?: { readonly pool: Pool; readonly entry: Code };
  /** For a string that is UTF-8. `code` then decodes it. While `isNull` holds the range may be anything. */
  readonly bytes?: TextRange;
  /** For a value that is held as words, as many as its type has. `code` then may make a bigint. */
  readonly words?: readonly Code[];
  /** Within one call of a pipeline, rows with the same `entry`, from 0 to `size`, have the same value. */
  readonly determinedBy?: { readonly entry: Code; readonly size: Code };
  /** In a bundle: a quicker way to `foldString` of the code `of`. */
  readonly folded?: { readonly of: Code; readonly code: Code };
  /** True if it is the same throughout a run, and is known at the top of a function. */
  readonly isInvariant?: boolean;
}

export function scalarOf(type: SqlType, code: Code, isNull?: Code, range: Range = rangeOfType(type)): Scalar {
  return { type, code, isNull, range };
}

export const booleanOf = (code: Code, isNull?: Code): Scalar => scalarOf(BOOLEAN, code, isNull);

export function nullOf(type: SqlType): Scalar {
  return { type, code: standIn(type), isNull: js`true`, range: { min: 0, max: 0 }, constant: null };
}

export function pooledString(type: SqlType, pool: Pool, entry: Code, isNull?: Code): Scalar {
  const decoded = pool.dictionary ? js`${pool.dictionary.strings}[${entry}]` : js`${stringAt}(${pool.code}, ${entry})`;
  const code = isNull ? js`(${isNull} ? "" : ${decoded})` : decoded;
  return { ...scalarOf(type, code, isNull), pooled: { pool, entry } };
}

export function textScalar(type: SqlType, bytes: TextRange, isNull?: Code): Scalar {
  const decoded = js`${textAt}(${rangeArguments(bytes)})`;
  return { ...scalarOf(type, isNull ? js`(${isNull} ? "" : ${decoded})` : decoded, isNull), bytes };
}

export function wordScalar(type: SqlType, words: readonly Code[], isNull?: Code, range?: Range): Scalar {
  return { ...scalarOf(type, exactOf(type, words), isNull, range), words };
}

/** From a variable that holds a value or `null`. */
export function fromNullable(out: Writer, type: SqlType, value: Code, range?: Range): Scalar {
  const code = representationOf(type) === 'object' ? value : out.bind('value', js`(${value} ?? ${standIn(type)})`);
  return scalarOf(type, code, js`(${value} === null)`, range);
}

/** The value, or `null`. */
export function toNullable({ code, isNull }: Scalar): Code {
  if (!isNull) return code;
  return isNull.text === 'true' ? js`null` : js`(${isNull} ? null : ${code})`;
}

/** A condition that holds if any of the values is NULL, or undefined if none can be. */
export function anyNull(out: Writer, scalars: readonly Pick<Scalar, 'isNull'>[]): Code | undefined {
  if (scalars.length === 1) return scalars[0].isNull;
  const flags = new Map<string, Code>();
  for (const { isNull } of scalars) if (isNull) flags.set(isNull.text, isNull);
  if (flags.size <= 1) return flags.values().next().value;
  return out.bind('isNull', js`(${join([...flags.values()], js` || `)})`);
}

export function isTrue({ code, isNull }: Scalar): Code {
  return isNull ? js`(!${isNull} && ${code})` : code;
}

export function isFalse({ code, isNull }: Scalar): Code {
  return isNull ? js`(!${isNull} && !${code})` : js`!${code}`;
}

/** For code that runs only when the value is not NULL. */
export function toOperand(out: Writer, { type, code, range, constant, words }: Scalar): Operand {
  if (words) return wordOperand(type, code, range, words);
  const atom = isAtom(code) ? code : out.bind('value', code);
  return constant === undefined || constant === null
    ? { type, code: atom, range }
    : { type, code: atom, range, constant };
}

/** Its `code` stays unnamed, so that no bigint is made unless that code is used. */
function wordOperand(type: SqlType, code: Code, range: Range, words: readonly Code[]): Operand {
  const [, high, ...upper] = words;
  const isSmall = isUnsigned(type) ? js`${high} >>> 21 === 0` : js`Math.abs(${high}) < 2097152`;
  const quick = { when: [...upper.map((word) => js`${word} === ${high} >> 31`), isSmall], code: nearCode(words) };
  const isSigned64 = upper.length === 0 && !isUnsigned(type);
  return { type, code, range, quick, words: isSigned64 ? { of: code, split: () => words } : undefined };
}

/** The value as an integer from 0 to `span - 1` that sorts as it does, if it has few enough values. NULL is left out. */
export function ordinalOf(scalar: Scalar): { code: Code; span: number } | undefined {
  const { type, code, range, pooled } = scalar;
  if (pooled?.pool.dictionary) return { code: pooled.entry, span: Math.max(pooled.pool.dictionary.size, 1) };
  if (type.kind === 'boolean') return { code: js`(${code} ? 1 : 0)`, span: 2 };
  const span = range.max - range.min + 1;
  const isSmall = Number.isSafeInteger(range.min) && Number.isSafeInteger(range.max) && span <= 2 ** 52;
  if (representationOf(type) !== 'exact' || !isSmall) return undefined;
  return { code: range.min === 0 ? code : js`(${code} - ${range.min})`, span };
}
