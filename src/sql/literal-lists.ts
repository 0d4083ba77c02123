import { SqlParser as T } from './generated/SqlParser.js';
import { createToken, type Token } from './tokens.js';

interface LiteralList extends Token {
  items: readonly Token[];
}

const LITERALS = new Set([T.NUMBER, T.STRING, T.NULL, T.TRUE, T.FALSE]);
/** After these a bracket opens a row or a list, never the arguments of a call or a type. */
const OPENERS = new Set([T.IN, T.VALUES, T.COMMA]);

/** The items of `1, 'a', -2)` and the place of its bracket. A minus becomes part of its number. */
function scanList(tokens: readonly Token[], start: number): { items: Token[]; end: number } | undefined {
  const items: Token[] = [];
  for (let index = start; index + 1 < tokens.length; index += 2) {
    let item = tokens[index];
    if (item.type === T.MINUS && tokens[index + 1].type === T.NUMBER) {
      item = createToken(T.NUMBER, `-${tokens[++index].text}`, item.start);
    }
    if (!LITERALS.has(item.type)) return undefined;
    items.push(item);
    const next = tokens[index + 1]?.type;
    if (next !== T.COMMA) return next === T.RP && items.length > 1 ? { items, end: index + 1 } : undefined;
  }
  return undefined;
}

/** Makes one token of each list of plain literals, so that long IN lists and VALUES need no parse tree. */
export function packLiteralLists(tokens: readonly Token[]): Token[] {
  const packed: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    packed.push(tokens[index]);
    const list = tokens[index].type === T.LP && OPENERS.has(tokens[index - 1]?.type) && scanList(tokens, index + 1);
    if (!list) continue;
    const [first] = list.items;
    packed.push(Object.assign(createToken(T.LITERALS_, `${first.text}`, first.start), { items: list.items }));
    index = list.end - 1;
  }
  return packed;
}

export const literalsIn = (token: Token): readonly Token[] | undefined => (token as Partial<LiteralList>).items;
