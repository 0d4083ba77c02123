import type { ErrorCode } from '../../runtime/errors.js';
import type { FormatContext, FormatOptions } from '../file-format.js';

/** What is wrong at an offset in a file's text. Parsers count no lines: `TextFile.explain` finds the place afterwards. */
export class Flaw extends Error {
  readonly offset: number;
  readonly code: ErrorCode;
  /** A CSV column's number and name. Without it, the column is that of the character. */
  readonly column: string | undefined;
  /** Options that may mend it. */
  advice: FormatOptions | undefined;

  constructor(offset: number, cause: string, code: ErrorCode = 'FORMAT', column?: string) {
    super(cause);
    this.offset = offset;
    this.code = code;
    this.column = column;
  }

  /** The cause without its remedies, which follow in sentences of their own. */
  get summary(): string {
    return this.message.split(/\. (?=[A-Z][a-z]* )/)[0];
  }

  /** The first advice stands. */
  advising(options: FormatOptions | undefined): this {
    this.advice ??= options;
    return this;
  }
}

/** A piece of the input, fit for a message. */
export function excerpt(text: string): string {
  const brief = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return `'${brief.replace(/\p{Cc}/gu, (unit) => `\\x${unit.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;
}

/** The end of a message that advises these options. */
export function advised(context: Pick<FormatContext, 'advise'>, options: FormatOptions | undefined): string {
  return (options && context.advise?.(options)) ?? '';
}

/** Whether a piece of the input can stand whole in a message. */
export const isShowable = (text: string): boolean => excerpt(text) === `'${text}'`;
