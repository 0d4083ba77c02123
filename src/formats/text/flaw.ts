import type { ErrorCode } from '../../runtime/errors.js';

/** What is wrong at an offset in a file's text. Parsers count no lines: `TextFile.explain` finds the place afterwards. */
export class Flaw extends Error {
  readonly offset: number;
  readonly code: ErrorCode;
  /** A CSV column's number and name. Without it, the column is that of the character. */
  readonly column: string | undefined;

  constructor(offset: number, cause: string, code: ErrorCode = 'FORMAT', column?: string) {
    super(cause);
    this.offset = offset;
    this.code = code;
    this.column = column;
  }
}

/** A piece of the input, fit for a message. */
export function excerpt(text: string): string {
  const brief = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return `'${brief.replace(/\p{Cc}/gu, (unit) => `\\x${unit.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;
}
