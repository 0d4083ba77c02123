import { MAX_SQL_LENGTH } from '../plan/limits.js';
import { fail } from '../runtime/errors.js';
import { ACCEPTED, CLASS_COUNT, CLASSES, EDGES, SqlLexer } from './generated/lexer-table.js';

export const EOF = -1;

export interface Token {
  type: number;
  text: string;
  /** The offsets of its first and last code units in the script. */
  start: number;
  stop: number;
  /** Its place among the tokens that the parser was last given. */
  tokenIndex: number;
}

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

export function createToken(type: number, text: string, start: number): Token {
  return { type, text, start, stop: start + text.length - 1, tokenIndex: -1 };
}

const [SPACE, LETTER] = [0x20, 0x7f];

/** The longest token that begins at `start`. The grammar sees a code unit beyond ASCII as a space or as a letter. */
function tokenAt(text: string, start: number): Token {
  let type = 0;
  let end = start;
  for (let at = start, state = 1; at < text.length; ) {
    const unit = text.charCodeAt(at);
    state = EDGES[state * CLASS_COUNT + CLASSES[unit < LETTER ? unit : /\s/.test(text[at]) ? SPACE : LETTER]];
    if (state === 0) break;
    at++;
    if (ACCEPTED[state] === 0) continue;
    type = ACCEPTED[state];
    end = at;
  }
  return createToken(type, text.slice(start, end), start);
}

/** Every word comes as WORD. A quote or a comment that is not closed is one UNEXPECTED token, to the end of the text. */
export function tokenize(text: string): Token[] {
  if (typeof text !== 'string') fail('SYNTAX', 'SQL must be given as a string');
  if (text.length > MAX_SQL_LENGTH) fail('LIMIT', `SQL text may be at most ${MAX_SQL_LENGTH} characters long`);
  const tokens: Token[] = [];
  for (let end = 0; end < text.length; ) {
    const token = tokenAt(text, end);
    const opening = token.text;
    end = token.stop + 1;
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
    if (token.type !== SqlLexer.COMMENT_START && token.type !== SqlLexer.SPACE) tokens.push(token);
  }
  return tokens;
}

export interface TokenRun {
  readonly tokens: Token[];
  readonly terminated: boolean;
}

/** The tokens of each statement, without its semicolon. */
export function splitTokens(tokens: readonly Token[]): TokenRun[] {
  const runs: TokenRun[] = [];
  let start = 0;
  for (let index = 0; index <= tokens.length; index++) {
    if (index < tokens.length && tokens[index].type !== SqlLexer.SEMICOLON) continue;
    if (index > start) runs.push({ tokens: tokens.slice(start, index), terminated: index < tokens.length });
    start = index + 1;
  }
  return runs;
}
