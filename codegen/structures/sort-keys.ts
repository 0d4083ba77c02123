import type { SortKey } from '../../src/plan/expr.js';
import { stringWord } from '../../src/runtime/engine/sort.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { orderCode } from '../values/comparison.js';
import { isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import { ordinalOf, type Scalar, toOperand } from '../values/scalar.js';
import { ValueSlots } from './row-layout.js';
import type { RowStoreCode, Slot } from './row-store.js';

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

/** Turns keys into numbers that sort as they do, as far as that goes. Gives how many keys the words settle in full. */
function toWords(keys: readonly SortValue[], out: FunctionWriter): { words: Code[]; settled: number } {
  const words: Code[] = [];
  /** The span of the last word, while more digits may be packed into it. */
  let packed = Infinity;
  const addDigit = ({ scalar, ascending, nullsFirst }: SortValue, code: Code, span: number): void => {
    let digit = ascending || span === 1 ? code : js`(${span - 1} - ${code})`;
    if (scalar.isNull)
      digit = nullsFirst ? js`(${scalar.isNull} ? -1 : ${digit}) + 1` : js`(${scalar.isNull} ? ${span} : ${digit})`;
    const base = span + (scalar.isNull ? 1 : 0);
    if (base === 1) return;
    const fits = packed * base <= 2 ** 52;
    words.push(fits ? js`(${words.pop()}) * ${base} + (${digit})` : digit);
    packed = fits ? packed * base : base;
  };
  const addWord = ({ scalar, ascending }: SortValue, code: Code): void => {
    const word = ascending ? code : js`-${code}`;
    words.push(scalar.isNull ? js`(${scalar.isNull} ? 0 : ${word})` : word);
    packed = Infinity;
  };

  for (const [position, key] of keys.entries()) {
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
    } else {
      addDigit(key, js`0`, 1);
      const isSettled = representation === 'exact' && isSafe(scalar.range);
      if (representation === 'exact') addWord(key, isSettled ? scalar.code : js`Number(${scalar.code})`);
      if (representation === 'string') addWord(key, js`${stringWord}(${scalar.code})`);
      if (!isSettled) return { words, settled: position };
    }
  }
  return { words, settled: keys.length };
}

/** The slots by which a store's rows are sorted. They must be the store's first. */
export class SortKeys {
  /** The words of the current row. */
  readonly words: readonly Code[];
  /** The function that settles ties of the words, if they do not say all. */
  #compare: Code | undefined;
  readonly #store: RowStoreCode;
  readonly #wordSlots: readonly Slot[];
  readonly #rest: readonly (SortValue & { readonly slots: ValueSlots })[];

  constructor(store: RowStoreCode, keys: readonly SortValue[], out: FunctionWriter) {
    const { words, settled } = toWords(keys, out);
    this.words = words.map((word) => out.bind('word', word));
    this.#store = store;
    this.#wordSlots = words.map(() => store.addSlot('floats'));
    this.#rest = keys.slice(settled).map((key) => ({ ...key, slots: new ValueSlots(store, key.scalar) }));
  }

  /** Whether rows with equal words have equal keys. */
  get isSettled(): boolean {
    return this.#rest.length === 0;
  }

  write(out: FunctionWriter, entry: Code): void {
    for (const [index, slot] of this.#wordSlots.entries())
      out.line(js`${this.#store.at(out, slot, entry)} = ${this.words[index]};`);
    for (const { slots, scalar } of this.#rest) slots.write(out, entry, scalar);
    if (this.isSettled) return;
    this.#compare = out.module.define('compare', js`left, right`, (inner) => {
      for (const key of this.#rest)
        returnOrder(inner, key.slots.read(inner, js`left`), key.slots.read(inner, js`right`), key);
      inner.line(js`return 0;`);
    });
  }

  /** The last arguments of the runtime's sorting functions. */
  get order(): Code {
    return this.#compare ? js`${this.words.length}, ${this.#compare}` : js`${this.words.length}`;
  }
}
