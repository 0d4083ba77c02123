import type { SortKey } from '../../src/plan/expr.js';
import { compareBytes } from '../../src/runtime/bytes/compare.js';
import { stringWord, textPart, valuePart, wordPart } from '../../src/runtime/engine/sort-parts.js';
import type { Code } from '../code/code.js';
import { js, member } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { takesBytes, takesWords, textRangeOf, wordsOfScalar } from '../expressions/forms.js';
import type { Row } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { orderCode } from '../values/comparison.js';
import { isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { ordinalOf, toNullable, toOperand } from '../values/scalar.js';
import { rangeArguments } from '../values/text.js';
import { isUnsigned } from '../values/words.js';
import type { RowStoreCode, Slot } from './row-store.js';
import { slotAfter } from './row-store.js';

export interface SortValue {
  readonly scalar: Scalar;
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

export function compileSortKeys(keys: readonly SortKey[], row: Row, out: FunctionWriter): SortValue[] {
  return keys.map(({ expr, ascending, nullsFirst }) => ({
    scalar: compileExpr(expr, row, out),
    ascending,
    nullsFirst,
  }));
}

/** Writes statements that return how two rows compare on one key, unless they tie. */
export function returnOrder(
  out: FunctionWriter,
  a: Scalar,
  b: Scalar,
  { ascending, nullsFirst }: Omit<SortValue, 'scalar'>,
): void {
  const [first, second] = ascending ? [a, b] : [b, a];
  const values = orderCode(
    a.type,
    toOperand(out, first).code,
    toOperand(out, second).code,
    nullsFirst === ascending ? -1 : 1,
  );
  const [early, late] = nullsFirst ? [b, a] : [a, b];
  const order = out.constant(
    'order',
    a.isNull ? js`${a.isNull} || ${b.isNull} ? ${early.isNull} - ${late.isNull} : ${values}` : values,
  );
  out.line(js`if (${order} !== 0) return ${order};`);
}

/** What rows are compared by, in turn: a number, a string as UTF-8, or a value on the heap. */
type Level = { readonly word: Code } | ({ readonly form: 'text' | 'value' } & SortValue);

/** Turns keys into numbers that sort as they do, as far as that goes. Keys with few values share one number. */
function levelsOf(keys: readonly SortValue[], out: FunctionWriter): Level[] {
  const levels: Level[] = [];
  /** The span of the last word, while more digits may be packed into it. */
  let packed = Infinity;
  const pack = (digit: Code, base: number): void => {
    if (base === 1) return;
    const fits = packed * base <= 2 ** 52;
    levels.push({ word: fits ? js`(${(levels.pop() as { word: Code }).word}) * ${base} + (${digit})` : digit });
    packed = fits ? packed * base : base;
  };
  const directed = ({ ascending }: SortValue, code: Code, span: number): Code =>
    ascending || span === 1 ? code : js`(${span - 1} - ${code})`;
  /** A key's first digit, which also places NULL. */
  const addDigit = (key: SortValue, code: Code, span: number): void => {
    const [{ isNull }, digit] = [key.scalar, directed(key, code, span)];
    if (!isNull) pack(digit, span);
    else pack(key.nullsFirst ? js`(${isNull} ? -1 : ${digit}) + 1` : js`(${isNull} ? ${span} : ${digit})`, span + 1);
  };
  const unlessNull = ({ scalar }: SortValue, code: Code): Code =>
    scalar.isNull ? js`(${scalar.isNull} ? 0 : ${code})` : code;
  const add = (level: Level): void => {
    levels.push(level);
    packed = Infinity;
  };
  const addWord = (key: SortValue, code: Code): void =>
    add({ word: unlessNull(key, key.ascending ? code : js`-${code}`) });

  for (const key of keys) {
    const { scalar } = key;
    const ordinal = ordinalOf(scalar);
    const representation = representationOf(scalar.type);
    if (ordinal) {
      addDigit(key, ordinal.code, ordinal.span);
    } else if (representation === 'float') {
      const { code } = toOperand(out, scalar);
      const finite = js`${code} - ${code} === 0`;
      addDigit(key, js`(${finite} ? 1 : ${code} < 0 ? 0 : ${code} > 0 ? 2 : 3)`, 4);
      addWord(key, js`(${finite} ? ${code} : 0)`);
    } else if (takesWords(scalar, out.module)) {
      const [top, ...lower] = wordsOfScalar(scalar, out).toReversed();
      addDigit(key, isUnsigned(scalar.type) ? js`(${top} >>> 0)` : js`(${top} + 2147483648)`, 2 ** 32);
      for (const half of lower.flatMap((word) => [js`(${word} >>> 16)`, js`(${word} & 65535)`]))
        pack(unlessNull(key, directed(key, half, 65536)), 65536);
    } else {
      addDigit(key, js`0`, 1);
      const isSettled = representation === 'exact' && isSafe(scalar.range);
      const isText = takesBytes(scalar, out);
      if (representation === 'exact') addWord(key, isSettled ? scalar.code : js`Number(${scalar.code})`);
      if (representation === 'string' && !isText) addWord(key, js`${stringWord}(${toOperand(out, scalar).code})`);
      if (!isSettled) add({ ...key, form: isText ? 'text' : 'value' });
    }
  }
  return levels;
}

/** The slots by which a store's rows are sorted. They must be the store's first floats. */
export class SortKeys {
  /** The leading words of the current row. */
  words: readonly Code[] = [];
  readonly #store: RowStoreCode;
  readonly #levels: (Level & { readonly slot: Slot })[] = [];

  constructor(store: RowStoreCode, keys: readonly SortValue[], out: FunctionWriter) {
    this.#store = store;
    this.add(keys, out);
  }

  /** Adds keys that settle the ties of those so far. */
  add(keys: readonly SortValue[], out: FunctionWriter): void {
    const store = this.#store;
    const added = levelsOf(keys, out).map((level) =>
      'word' in level
        ? { word: out.bind('word', level.word), slot: store.addSlot('floats') }
        : { ...level, slot: level.form === 'text' ? store.addText(level.scalar) : store.addSlot('objects') },
    );
    this.#levels.push(...added);
    const leading = this.#levels.findIndex((level) => !('word' in level));
    this.words = this.#levels
      .slice(0, leading < 0 ? undefined : leading)
      .map((level) => (level as { word: Code }).word);
  }

  /** Whether rows with equal leading words have equal keys. */
  get isSettled(): boolean {
    return this.words.length === this.#levels.length;
  }

  get isEmpty(): boolean {
    return this.#levels.length === 0;
  }

  write(out: FunctionWriter, entry: Code): void {
    const store = this.#store;
    for (const level of this.#levels) {
      if ('word' in level) out.line(js`${store.at(out, level.slot, entry)} = ${level.word};`);
      else if (level.form === 'text') store.writeText(out, level.slot, entry, textRangeOf(level.scalar, out));
      else out.line(js`${store.at(out, level.slot, entry)} = ${toNullable(level.scalar)};`);
    }
  }

  /** A `SortOrder`. A `last` float, which must follow those of the keys, settles their ties. */
  order(last?: Slot): Code {
    const { widths, module } = this.#store;
    const partOf = (level: Level & { readonly slot: Slot }): Code => {
      const { offset } = level.slot;
      if ('word' in level) return js`${wordPart}(${widths.floats}, ${offset})`;
      const sign = level.ascending ? 1 : -1;
      if (level.form === 'text') return js`${textPart}(${widths.ints}, ${offset}, ${sign})`;
      return js`${valuePart}(${widths.objects}, ${offset}, ${sign}, ${level.nullsFirst === level.ascending ? -1 : 1})`;
    };
    const levels = last ? [...this.#levels, { word: js``, slot: last }] : this.#levels;
    const words = this.isSettled ? levels.length : this.words.length;
    return module.constant('order', () => js`${{ words, rest: levels.slice(words).map(partOf) }}`);
  }

  /**
   * Whether the current row surely does not come before the stored row `bound`, which is there only if the store is cut.
   * With `hasMore`, further keys will settle a tie.
   */
  isBeyond(out: FunctionWriter, bound: Code, hasMore = false): Code {
    const { name } = this.#store;
    const stored = (otherwise: number, { area, offset }: Slot): Code => {
      const width = area === 'ints' ? js`${name}.intWidth` : js`${name}.floatWidth`;
      return out.local(
        'bound',
        js`${name}.isCut ? ${name}${member(area)}[${bound} * ${width} + ${offset}] : ${otherwise}`,
      );
    };
    const next = this.#levels[this.words.length];
    let isLater = js`${this.isSettled && !hasMore}`;
    if (next && 'form' in next && next.form === 'text') {
      const kept = js`${out.local('text', js`${name}.text`)}, ${stored(0, next.slot)}, ${stored(0, slotAfter(next.slot))}`;
      const order = js`${compareBytes}(${rangeArguments(textRangeOf(next.scalar, out))}, ${kept})`;
      isLater = js`(${out.local('isCut', js`${name}.isCut`)} && ${order} ${next.ascending ? js`>` : js`<`} 0)`;
    }
    if (this.isEmpty) return hasMore ? js`false` : out.local('isCut', js`${name}.isCut`);
    for (let index = this.words.length - 1; index >= 0; index--) {
      const [word, kept] = [this.words[index], stored(Infinity, this.#levels[index].slot)];
      isLater = js`(${word} > ${kept} || (${word} === ${kept} && ${isLater}))`;
    }
    return isLater;
  }
}
