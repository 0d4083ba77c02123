import { MAX_NESTING } from '../plan/limits.js';
import { markAddedKeywords } from './added-keywords.js';
import { SqlParser as T } from './generated/SqlParser.js';
import { bracketIntervalSums } from './interval-sums.js';
import { createToken, type Token } from './tokens.js';

/** The text of the token at a distance from a word: in upper case for a word, and empty beyond the statement. */
type Near = (distance: number) => string;
type Condition = (near: Near) => boolean;

const at =
  (distance: number, texts: string): Condition =>
  (near) =>
    texts.includes(` ${near(distance)} `);
const before = (texts: string): Condition => at(1, ` ${texts} `);
const after = (texts: string): Condition => at(-1, ` ${texts} `);

const startsJoin = before('JOIN OUTER SEMI ANTI');
const isComparison = after('= == <> != < <= > >=');
const startsQuery = (text: string): boolean => ['SELECT', 'WITH', 'VALUES', 'FROM', '('].includes(text);
const isLiteral = (text: string): boolean => /^['\d.]/.test(text);
const expectsValue = after('SELECT DISTINCT WHERE BY AND OR NOT ON WHEN THEN ELSE , ( + - / = <> != < <= > >=');

/** These words are keywords only beside certain others. Anywhere else they are names. */
const CONDITIONS: Readonly<Record<string, Condition>> = {
  ALL: (near) => !isComparison(near),
  ANTI: before('JOIN'),
  ARRAY: before('['),
  AT: (near) => near(1) === 'TIME' && near(2) === 'ZONE',
  BY: after('ORDER GROUP PARTITION PARTITIONED UNION INTERSECT EXCEPT ALL DISTINCT'),
  CAST: before('('),
  ESCAPE: (near) => /^(E?'|[$?])/i.test(near(1)),
  FETCH: before('FIRST NEXT'),
  FILTER: (near) => near(1) === '(' && near(2) === 'WHERE',
  FULL: startsJoin,
  GROUP: (near) => near(1) === 'BY' || near(-1) === 'WITHIN',
  GROUPING: before('SETS'),
  IGNORE: before('NULLS'),
  INTERVAL: (near) => isLiteral(near(1)) || (near(1) === '-' && isLiteral(near(2)) && UNITS.test(near(3))),
  LEFT: startsJoin,
  LIMIT: (near) => !expectsValue(near),
  NULLS: (near) => before('FIRST LAST')(near) || after('IGNORE RESPECT')(near),
  OFFSET: (near) => !expectsValue(near),
  ORDER: (near) => near(1) === 'BY' || near(-1) === 'WITH',
  OUTER: before('JOIN'),
  OVER: after(') NULLS'),
  PARTITION: before('BY'),
  PRECISION: after('DOUBLE'),
  RESPECT: before('NULLS'),
  RIGHT: startsJoin,
  SEMI: before('JOIN'),
  SIMILAR: before('TO'),
  TRY_CAST: before('('),
  UNSIGNED: (near) => /^(\)|(TINY|SMALL|BIG)?INT(EGER|[248])?)$/.test(near(-1)),
  VALUES: before('( ROW'),
  VARYING: after('CHAR CHARACTER'),
  WINDOW: at(2, ' AS '),
  WITHIN: before('GROUP'),
  WITHOUT: before('TIME'),
};

const UNITS = /^((YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(MILLI|MICRO|NANO)?SECOND|DECADE)S?|CENTURY|CENTURIES)$/;

const isUnit: Condition = (near) =>
  isLiteral(near(-1)) && (near(-2) === 'INTERVAL' || (near(-2) === '-' && near(-3) === 'INTERVAL'));

/** The tokens that a word of another spelling can become. */
function specialType(word: string, near: Near): number | undefined {
  switch (word) {
    case 'NOT':
      return before('IN BETWEEN LIKE ILIKE SIMILAR')(near) ? T.NEGATED_ : undefined;
    case 'BOTH':
    case 'LEADING':
    case 'TRAILING':
      return near(-1) === '(' && near(-2) === 'TRIM' && near(1) !== ')' ? T.TRIM_SIDE_ : undefined;
    case 'ARRAY':
    case 'STRUCT':
      return near(1) === '<' ? T.GENERIC_ : undefined;
    case 'EXCEPT':
      return near(-1) === '*' && near(1) === '(' && !startsQuery(near(2)) ? T.EXCLUDE : undefined;
    case 'IGNORE':
    case 'RESPECT':
      return near(1) === 'NULLS' && near(-1) === ')' && near(2) !== ')' && near(2) !== 'ORDER'
        ? T.NULL_TREATMENT_
        : undefined;
    case 'TEMP':
      return before('TABLE VIEW')(near) ? T.TEMPORARY : undefined;
    default:
      return near(-2) === 'INTERVAL' || near(-3) === 'INTERVAL'
        ? isUnit(near) && UNITS.test(word)
          ? T.UNIT_
          : undefined
        : undefined;
  }
}

let keywords: Map<string, number> | undefined;

/** The grammar's `tokens` block, which follows the lexer's own tokens. */
export function keywordTypes(): Map<string, number> {
  keywords ??= new Map(
    T.symbolicNames.flatMap((name, type) => (name && type > T.UNEXPECTED && !name.endsWith('_') ? [[name, type]] : [])),
  );
  return keywords;
}

/** After AS a word is a name, unless it begins the statement or the query that is being defined. */
const followsAs = (word: string, near: Near): boolean =>
  (startsQuery(word) && !before('FROM , ) ')(near)) ||
  (near(1) !== '' && ['INSERT', 'UPDATE', 'DELETE', 'COPY', 'EXPLAIN', 'CREATE'].includes(word)) ||
  (word === 'NOT' && near(1) === 'MATERIALIZED');

function typeOfWord(word: string, near: Near): number {
  const previous = near(-1);
  if (previous === '.' || near(1) === '.') return T.WORD;
  const special = specialType(word, near);
  if (special !== undefined) return special;
  const type = keywordTypes().get(word);
  if (type === undefined || (previous === 'AS' && !followsAs(word, near))) return T.WORD;
  return CONDITIONS[word]?.(near) === false ? T.WORD : type;
}

/** `FROM VALUES (1), (2) t` gets its brackets here, so that the parser need not tell a next row from a next table. */
function bracketValues(tokens: Token[]): Token[] {
  const isBare = ({ type }: Token, index: number): boolean =>
    type === T.VALUES && (tokens[index - 1]?.type === T.FROM || tokens[index - 1]?.type === T.JOIN);
  if (!tokens.some(isBare)) return tokens;
  const bracketed: Token[] = [];
  /** The depths at which such lists are open. */
  const open: number[] = [];
  let depth = 0;
  tokens.forEach((token, index) => {
    if (isBare(token, index)) {
      bracketed.push(createToken(T.LP, '(', token.start));
      open.push(depth);
    }
    bracketed.push(token);
    if (token.type === T.LP) depth++;
    if (token.type !== T.RP || --depth !== open.at(-1)) return;
    const opensRow = tokens[index + 2]?.type === T.LP || tokens[index + 2]?.type === T.ROW;
    if (tokens[index + 1]?.type === T.COMMA && opensRow && tokens[index + 3]?.type !== T.SELECT) return;
    bracketed.push(createToken(T.RP, ')', token.start));
    open.pop();
  });
  return bracketed;
}

/** Marks the first and the last word of `INTERVAL (n) DAY`, which may be any distance apart. */
function markComputedInterval(tokens: readonly Token[], texts: readonly string[], start: number): void {
  if (texts[start + 1] !== '(' || ['::', 'AS', '.'].includes(texts[start - 1])) return;
  let end = start + 2;
  for (let depth = 1; depth > 0 && depth <= MAX_NESTING && end < texts.length; end++) {
    if (texts[end] === '(') depth++;
    else if (texts[end] === ')') depth--;
  }
  if (texts[end - 1] !== ')' || !UNITS.test(texts[end] ?? '')) return;
  tokens[start].type = T.INTERVAL;
  tokens[end].type = T.UNIT_;
}

/** Settles what depends on a token's neighbours: keywords, the numbers of `?`, `>>` in a type, a comma before FROM. */
export function classify(written: readonly Token[]): Token[] {
  const tokens = bracketIntervalSums(
    written,
    (word) => UNITS.test(word),
    (word) => expectsValue(() => word),
  );
  const texts = tokens.map(({ type, text = '' }) =>
    type === T.WORD ? text.toUpperCase() : type === T.STRING ? "'" : text,
  );
  markAddedKeywords(tokens, texts);
  const classified: Token[] = [];
  let [position, placeholders, openAngles] = [0, 0, 0];
  const near: Near = (distance) => texts[position + distance] ?? '';
  for (; position < tokens.length; position++) {
    const token = tokens[position];
    const text = texts[position];
    if (text === 'INTERVAL') markComputedInterval(tokens, texts, position);
    if (token.type === T.WORD) token.type = typeOfWord(text, near);
    else if (text === '?') token.text = `?${++placeholders}`;
    else if (text === ',' && near(1) === 'FROM' && near(-1) !== ',') continue;

    if (token.type === T.GENERIC_) openAngles++;
    if (openAngles > 0 && text === '>') openAngles--;
    if (openAngles > 1 && text === '>>') {
      classified.push(createToken(T.GT, '>', token.start), createToken(T.GT, '>', token.start + 1));
      openAngles -= 2;
    } else classified.push(token);
  }
  return bracketValues(classified);
}

const NEVER_NAMES = new Set([
  T.LITERALS_,
  T.AMONG_,
  T.UNPACK_,
  T.SELECT,
  T.FROM,
  T.WHERE,
  T.AS,
  T.AND,
  T.OR,
  T.NOT,
  T.NEGATED_,
  T.NULL,
  T.JOIN,
  T.UNION,
  T.BY,
  T.WHEN,
  T.THEN,
  T.ON,
  T.IN,
  T.IS,
  T.DISTINCT,
]);

/** Whether a keyword may be read as a name where it fits in no other way. */
export const mayBeName = ({ type }: Token): boolean => type > T.UNEXPECTED && !NEVER_NAMES.has(type);

const NEVER_BARE_ALIASES =
  /^(ANTI|BETWEEN|CASE|CROSS|ELSE|END|EXCEPT|FETCH|FULL|GROUP|HAVING|I?LIKE|INNER|INTERSECT|INTO|LATERAL|LEFT|LIMIT|NATURAL|OFFSET|ORDER|OUTER|QUALIFY|RIGHT|SEMI|USING|WITH)$/i;

/** Without AS, such a word is rather the start of a clause that was left unfinished, as in `FROM t LIMIT`. */
export const mayBeBareAlias = (token: Token): boolean => !NEVER_BARE_ALIASES.test(token.text ?? '');
