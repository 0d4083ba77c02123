import { type Code, type Helper, js } from '../../../codegen/code/code.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import { patternCache } from '../../runtime/scalar/pattern-cache.js';
import { INT32, INT64, isNested, type SqlType, UTF8 } from '../../types/sql-type.js';
import { type Accepts, text } from '../signature.js';

/** A string, or bytes that must be UTF-8. */
export const textOrUtf8: Accepts = (type) => (type.kind === 'binary' ? UTF8 : text(type));

/** Any flat value, as its text. */
export const printable: Accepts = (type) => text(type) ?? (isNested(type) ? undefined : UTF8);

export const sameAsFirst = ([first]: readonly SqlType[]): SqlType => first;

/** Arrow counts within a large string in 64 bits. */
export const lengthType = ([first]: readonly SqlType[]): SqlType =>
  'layout' in first && first.layout === 'large' ? INT64 : INT32;

/** No JavaScript engine has longer strings. */
export const LENGTHS = { min: 0, max: 2 ** 31 - 1 };

export type TextOperand = Pick<Operand, 'code' | 'constant'>;

export const fixedText = (constant: string): TextOperand => ({ code: js`${constant}`, constant });

/** What `compile` makes of a pattern and its option: once if both are literals, else once for each distinct pair. */
export function compiledPattern(compile: Helper, pattern: TextOperand, option: TextOperand, site: Site): Code {
  if (typeof pattern.constant === 'string' && typeof option.constant === 'string') {
    return site.hoist('pattern', js`${compile}(${pattern.constant}, ${option.constant})`);
  }
  return js`${site.hoist('patterns', js`${patternCache}(${compile})`)}(${pattern.code}, ${option.code})`;
}
