// The keywords that DataFusion's dialect lacks. Each is one only in the shape of its own clause, so that a statement in
// which it is a name keeps its meaning.

import { MAX_NESTING } from '../plan/limits.js';
import { SqlParser as T } from './generated/SqlParser.js';
import type { Token } from './tokens.js';

const QUERY_START = /^(SELECT|WITH|VALUES|FROM|PIVOT|UNPIVOT)$/;
const STATEMENT_FOLLOWS = 'AS EXPLAIN ANALYZE VERBOSE CODE';
const AMOUNT = /^[\d.$?]/;

/** A statement's tokens, and their texts: words are in upper case, and a string is `'`. */
class Words {
  readonly tokens: readonly Token[];
  readonly #texts: readonly string[];
  #isChange: boolean | undefined;

  constructor(tokens: readonly Token[], texts: readonly string[]) {
    this.tokens = tokens;
    this.#texts = texts;
  }

  /** Whether the statement, or the one that it explains or prepares, changes a table. */
  get isChange(): boolean {
    this.#isChange ??= this.is(
      this.find(0, 'INSERT UPDATE DELETE MERGE SELECT FROM CREATE'),
      'INSERT UPDATE DELETE MERGE',
    );
    return this.#isChange;
  }

  at(index: number): string {
    return this.#texts[index] ?? '';
  }

  is(index: number, choices: string): boolean {
    return ` ${choices} `.includes(` ${this.at(index)} `);
  }

  /** The place after the bracket that closes the one at `start`. Without a bracket there, `start` itself. */
  skipBrackets(start: number): number {
    let [index, depth] = [start, 0];
    if (this.at(start) !== '(') return start;
    do {
      const text = this.at(index++);
      depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    } while (depth > 0 && depth <= MAX_NESTING && index < this.tokens.length);
    return index;
  }

  /** The first of these words from `start` on, outside brackets, or else the end of the enclosing bracket. */
  find(start: number, choices: string): number {
    let index = start;
    while (index < this.tokens.length && this.at(index) !== ')' && !this.is(index, choices)) {
      index = Math.max(index + 1, this.skipBrackets(index));
    }
    return index;
  }

  /** The place after `schema.table`, `function(...)` or `(query)`. */
  skipTable(start: number): number {
    let index = start;
    if (this.at(index) !== '(') for (index++; this.at(index) === '.'; ) index += 2;
    return this.skipBrackets(index);
  }

  /** Each IN that opens the values of a pivot's key. */
  markValueLists(start: number): void {
    const ends = 'IN USING GROUP ORDER LIMIT UNION INTERSECT EXCEPT PIVOT RETURNING |>';
    for (let index = this.find(start, ends); this.at(index) === 'IN'; index = this.find(index + 1, ends)) {
      if (this.at(index - 1) !== 'NOT') this.tokens[index].type = T.AMONG_;
    }
  }
}

function reshaping(words: Words, index: number): number | undefined {
  const isPivot = words.at(index) === 'PIVOT';
  const open = words.at(index + 2) === 'NULLS' ? index + 3 : index + 1;
  if (words.at(open) === '(' && !QUERY_START.test(words.at(open + 1))) {
    const keys = words.find(open + 1, 'FOR');
    if (words.at(keys) === 'FOR') {
      words.markValueLists(keys);
      return isPivot ? T.PIVOTED_ : T.UNPIVOTED_;
    }
  }
  const mayStartQuery =
    index === 0 ||
    words.is(index - 1, '( ) AS DESCRIBE SUMMARIZE EXPLAIN ANALYZE VERBOSE CODE UNION ALL NAME') ||
    words.is(index - 2, 'INTO OVERWRITE');
  if (!mayStartQuery) return undefined;
  if (!/^[('"`\p{L}_]/u.test(words.at(index + 1)) || words.is(index + 1, 'JOIN FROM WHERE AS AND OR')) return undefined;
  let next = words.skipTable(index + 1);
  if (words.at(next) === 'AS') next++;
  if (!words.is(next, 'ON USING GROUP')) next = words.skipBrackets(next + 1);
  if (!words.is(next, isPivot ? 'ON USING GROUP' : 'ON')) return undefined;
  if (isPivot) words.markValueLists(next);
  return isPivot ? T.PIVOT_ : T.UNPIVOT_;
}

function overview(words: Words, index: number): number | undefined {
  if (index === 0 || words.is(index - 1, 'EXPLAIN ANALYZE VERBOSE CODE')) {
    return words.at(index) === 'SUMMARIZE' ? T.SUMMARIZE_ : undefined;
  }
  if (words.at(index - 1) !== '(' || !words.is(index - 2, 'FROM JOIN , (')) return undefined;
  const next = words.at(index + 1) === 'TABLE' ? index + 2 : index + 1;
  const isTable = !words.is(next, '( )') && words.at(words.skipTable(next)) === ')';
  const isQuery = QUERY_START.test(words.at(words.at(next) === '(' ? next + 1 : next));
  return !isTable && !isQuery ? undefined : words.at(index) === 'SUMMARIZE' ? T.SUMMARIZE_ : T.DESCRIBED_;
}

/** `10`, `(10)` or `reservoir(10)` */
function startsSample(words: Words, index: number): boolean {
  const open = words.is(index, 'BERNOULLI SYSTEM RESERVOIR') ? index + 1 : index;
  return AMOUNT.test(words.at(words.at(open) === '(' ? open + 1 : index));
}

/** `WITH name [(columns)] AS (` */
function startsCommonTable(words: Words, index: number): boolean {
  const next = words.skipBrackets(index + 2);
  return words.at(next) === 'AS' && words.is(next + 1, '( NOT MATERIALIZED');
}

const when = (holds: boolean, type: number): number | undefined => (holds ? type : undefined);

/** `MATCHED BY SOURCE`, and the `BY NAME` of an INSERT or an UPDATE. */
function matching(words: Words, index: number): number | undefined {
  const isKeys = words.is(index - 1, 'ORDER GROUP PARTITION UNION INTERSECT EXCEPT ALL DISTINCT SELECT ,');
  return when(words.isChange && !isKeys && words.is(index + 1, 'NAME POSITION SOURCE TARGET'), T.BY_);
}

const RULES = new Map<string, (words: Words, index: number) => number | undefined>([
  ['PIVOT', reshaping],
  ['UNPIVOT', reshaping],
  ['SUMMARIZE', overview],
  ['DESCRIBE', overview],
  ['TABLESAMPLE', (words, at) => when(startsSample(words, at + 1), T.TABLESAMPLE_)],
  ['USING', (words, at) => when(words.at(at + 1) === 'SAMPLE' && startsSample(words, at + 2), T.USING_SAMPLE_)],
  [
    'PERCENT',
    (words, at) => when(AMOUNT.test(words.at(at - 1)) && words.is(at - 2, 'SAMPLE TABLESAMPLE ('), T.PERCENT_),
  ],
  ['REPEATABLE', (words, at) => when(words.at(at + 1) === '(' && AMOUNT.test(words.at(at + 2)), T.REPEATABLE_)],
  ['WITH', (words, at) => when(words.at(at + 1) === 'ORDINALITY' && !startsCommonTable(words, at), T.WITH_ORDINALITY_)],
  ['ASOF', (words, at) => when(words.at(at - 1) !== 'AS' && words.is(at + 1, 'JOIN LEFT INNER RIGHT FULL'), T.ASOF_)],
  [
    'MERGE',
    (words, at) =>
      when(
        words.at(at + 1) === 'INTO' && (at === 0 || words.is(at - 1, STATEMENT_FOLLOWS)) && words.isChange,
        T.MERGE_,
      ),
  ],
  [
    'ON',
    (words, at) =>
      when(words.at(at + 1) === 'CONFLICT' && words.at(words.skipBrackets(at + 2)) === 'DO', T.ON_CONFLICT_),
  ],
  ['DO', (words, at) => when(words.is(at - 1, 'CONFLICT ) THEN') && words.is(at + 1, 'NOTHING UPDATE'), T.DO_)],
  [
    'OR',
    (words, at) => when(words.at(at - 1) === 'INSERT' && words.at(at + 2) === 'INTO' && words.isChange, T.INSERT_OR_),
  ],
  ['BY', matching],
  [
    'RETURNING',
    (words, at) =>
      when(
        words.isChange && !words.is(at - 1, 'AS') && !words.is(at + 1, ', ) FROM') && at + 1 < words.tokens.length,
        T.RETURNING_,
      ),
  ],
  ['*', (words, at) => when(words.at(at + 1) === 'COLUMNS' && words.is(at - 1, '( , ['), T.UNPACK_)],
]);

/** Gives the added keywords their types. Other words are left as they are. */
export function markAddedKeywords(tokens: readonly Token[], texts: readonly string[]): void {
  const words = new Words(tokens, texts);
  for (let index = 0; index < texts.length; index++) {
    const rule = RULES.get(texts[index]);
    if (!rule || texts[index - 1] === '.' || texts[index + 1] === '.') continue;
    tokens[index].type = rule(words, index) ?? tokens[index].type;
  }
}
