import { CommonToken, Token } from 'antlr4ng';
import { MAX_SQL_LENGTH } from '../plan/limits.js';
import { fail } from '../runtime/errors.js';
import { AsciiStream } from './ascii-stream.js';
import { SqlLexer } from './generated/SqlLexer.js';

export type { CommonToken };

/** The place just after the comment whose inside begins at `start`, or -1. */
function commentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(text);
    if (!mark) return -1;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

export function createToken(type: number, text: string, start: number): CommonToken {
  const token = CommonToken.fromType(type, text);
  token.start = start;
  token.stop = start + text.length - 1;
  return token;
}

let lexer: SqlLexer | undefined;

/** Every word comes as WORD. A quote or a comment that is not closed is one UNEXPECTED token, to the end of the text. */
export function tokenize(text: string): CommonToken[] {
  if (typeof text !== 'string') fail('SYNTAX', 'SQL must be given as a string');
  if (text.length > MAX_SQL_LENGTH) fail('LIMIT', `SQL text may be at most ${MAX_SQL_LENGTH} characters long`);
  const input = new AsciiStream(text);
  lexer ??= new SqlLexer(input);
  lexer.inputStream = input;
  const tokens: CommonToken[] = [];
  for (
    let token = lexer.nextToken() as CommonToken;
    token.type !== Token.EOF;
    token = lexer.nextToken() as CommonToken
  ) {
    const opening = text.slice(token.start, token.stop + 1);
    token.text = opening;
    let end = token.stop + 1;
    if (token.type === SqlLexer.COMMENT_START) end = commentEnd(text, end);
    else if (token.type === SqlLexer.NUMBER) {
      // The rest of `1__000` or `1._5` would pass for an alias.
      if (text[end] === '_' && /^_+(?![a-z_])/i.test(text.slice(end, end + 20))) {
        token.type = SqlLexer.UNEXPECTED;
        token.text = text.slice(token.start, end + 20).replace(/[^\d_.].*/s, '');
      } else token.text = opening.replaceAll('_', '');
    } else if (token.type === SqlLexer.DOLLAR_QUOTE_START) {
      const closing = text.indexOf(opening, end);
      token.type = SqlLexer.STRING;
      token.text = `'${text.slice(end, closing).replaceAll("'", "''")}'`;
      end = closing < 0 ? -1 : closing + opening.length;
    } else if (token.type === SqlLexer.UNEXPECTED && '\'"`'.includes(opening)) end = -1;
    if (end < 0) return [...tokens, createToken(SqlLexer.UNEXPECTED, text.slice(token.start), token.start)];
    token.stop = end - 1;
    input.seek(end);
    if (token.type !== SqlLexer.COMMENT_START) tokens.push(token);
  }
  return tokens;
}

export interface TokenRun {
  readonly tokens: CommonToken[];
  readonly terminated: boolean;
}

/** The tokens of each statement, without its semicolon. */
export function splitTokens(tokens: readonly CommonToken[]): TokenRun[] {
  const runs: TokenRun[] = [];
  let start = 0;
  for (let index = 0; index <= tokens.length; index++) {
    if (index < tokens.length && tokens[index].type !== SqlLexer.SEMICOLON) continue;
    if (index > start) runs.push({ tokens: tokens.slice(start, index), terminated: index < tokens.length });
    start = index + 1;
  }
  return runs;
}
