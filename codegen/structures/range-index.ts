// How a join finds its candidates by one or two bounds: see `src/runtime/engine/ranges.ts`. Each bound becomes
// `key <= limit` between doubles, negated where it is a lower one. The doubles may be rounded, but never out of order,
// so every match is a candidate. The join's condition alone decides which candidates match.

import type { Expr } from '../../src/plan/expr.js';
import type { Bound } from '../../src/plan/properties/bounds.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import {
  endOfRange,
  FAR,
  floatKey,
  lastInRange,
  rankOfText,
  rankTexts,
  sortRanges,
} from '../../src/runtime/engine/ranges.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import type { RangePlan } from '../physical/plan.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { isSafe } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import { anyNull, type Scalar } from '../values/scalar.js';
import { isUnsigned, nearCode } from '../values/words.js';
import { RowStoreCode, type Slot, slotAfter } from './row-store.js';
import { compileSortKeys, SortKeys } from './sort-keys.js';

/** Values that are no numbers all have one key, which leaves the search to exact comparisons. */
function nearValue({ type, code, range, words }: Scalar): Code {
  const representation = representationOf(type);
  if (representation !== 'exact') return representation === 'float' ? js`${floatKey}(${code})` : js`1`;
  if (words?.length === 2 && !isUnsigned(type)) return nearCode(words);
  return isSafe(range) ? code : js`Number(${code})`;
}

const signed = ({ isUpper }: Bound, value: Code): Code => (isUpper ? value : js`-${value}`);

/** Whether a value lies outside a span within which no difference wraps or is NaN. */
function isExtreme(value: Code, { type }: Scalar): Code {
  if (type.kind !== 'int' && type.kind !== 'timestamp') return js`(Math.abs(${value}) > 1e30)`;
  const sixteenth = 2 ** ((type.kind === 'int' ? type.bits : 64) - 5);
  return js`(${value} < ${-sixteenth} || ${value} > ${14.9 * sixteenth})`;
}

/**
 * Names `use` of the expressions' values, or `none` if one is NULL. They see rows here that the condition may never be
 * asked about, so an error gives `all`, and is left for the condition to raise.
 */
function evaluate(
  exprs: readonly Expr[],
  row: Row,
  out: FunctionWriter,
  [none, all]: readonly [number, number?],
  use: (values: Scalar[]) => Code,
): Code {
  const compute = (): Code => {
    const values = exprs.map((expr) => compileExpr(expr, row, out));
    const isNull = anyNull(out, values);
    return isNull ? js`${isNull} ? ${none} : ${use(values)}` : use(values);
  };
  if (all === undefined || !exprs.some(canFail)) return out.constant('bound', compute());
  const value = out.variable('bound', js`${all}`);
  out.block(js`try`, () => out.line(js`${value} = ${compute()};`), js` catch {}`);
  return value;
}

/** The build rows that one probe row has to look at. Each is a row's number, or -1 after the last. */
export interface Candidates {
  readonly head: Code;
  next(entry: Code): Code;
}

export class RangeIndex {
  readonly store: RowStoreCode;
  readonly #table: RowStoreCode;
  readonly #plan: RangePlan;
  readonly #keys: readonly Code[];
  readonly #slot: Slot;
  /** The bounds on strings, which are kept until their ranks are known. */
  readonly #texts = new Map<Bound, { readonly text: Code; readonly slot: Slot }>();
  /** For a nearest join, whose rows are in exact order with the nearest last. */
  readonly #sortKeys: SortKeys | undefined;

  /** Takes the table's first floats. Without `keepsAll`, it skips a build row that can match nothing. */
  constructor(table: RowStoreCode, plan: RangePlan, row: Row, out: FunctionWriter, keepsAll: boolean) {
    const { first, second, order } = plan;
    this.#table = table;
    this.#plan = plan;
    const keyOf = (bound: Bound): Code => {
      // These keys must be in the order of the rows, which an error's would not be.
      const isOrdered = order && bound === first;
      const text = bound.own.type.kind === 'string' && !isOrdered && out.variable('text', js`""`);
      if (text) this.#texts.set(bound, { text, slot: table.addSlot('objects') });
      const key = evaluate([bound.own], row, out, isOrdered ? [2 * FAR] : [2 * FAR, -FAR], ([own]) => {
        if (text) out.line(js`${text} = ${own.code};`);
        if (!bound.margin) return signed(bound, nearValue(own));
        const near = out.constant('near', nearValue(own));
        return js`${isExtreme(near, own)} ? ${-FAR} : ${signed(bound, near)}`;
      });
      if (!keepsAll) out.line(js`if (${key} > ${FAR}) continue;`);
      return key;
    };
    this.#keys = [first ? keyOf(first) : js`0`, ...(second ? [keyOf(second)] : [])];
    const reversed = order?.map((key) => ({ ...key, ascending: !key.ascending, nullsFirst: !key.nullsFirst }));
    this.#sortKeys = reversed && new SortKeys(table, compileSortKeys(reversed, row, out), out);
    this.#slot = table.addSlot('floats', this.#keys.length);
    this.store = new RowStoreCode(table.module, 'ranges');
    this.store.addSlot('floats', this.#keys.length);
    if (second) this.store.addSlot('ints', 2);
    this.store.addSlot('objects', this.#texts.size);
  }

  write(out: FunctionWriter, entry: Code): void {
    this.#sortKeys?.write(out, entry);
    for (const { text, slot } of this.#texts.values()) out.line(js`${this.#table.at(out, slot, entry)} = ${text};`);
    for (const [index, key] of this.#keys.entries())
      out.line(js`${this.#table.at(out, slotAfter(this.#slot, index), entry)} = ${key};`);
  }

  /** Writes the step that sorts the table. The index belongs to whichever routine that stands in. */
  sort(span: Code): void {
    const { module, name } = this.store;
    const order = this.#sortKeys?.order() ?? { words: 1, rest: [] };
    module.routine?.stores.push(this.store);
    const texts = [...this.#texts].map(([bound, { slot }]) => [
      slot.offset,
      this.#slot.offset + Number(bound !== this.#plan.first),
    ]);
    if (texts.length > 0) module.steps.line(js`${rankTexts}(${this.#table.name}, ${name}, ${texts});`);
    module.steps.line(js`yield* ${sortRanges}(${this.#table.name}, ${name}, ${order}, ${this.#slot.offset}${span});`);
  }

  #limitOf(bound: Bound, row: Row, out: FunctionWriter): Code {
    const { other, margin, isStrict } = bound;
    return evaluate(margin ? [other, margin.expr] : [other], row, out, [-Infinity, Infinity], ([value, width]) => {
      const isRanked = this.#texts.has(bound);
      const code = isRanked ? js`${rankOfText}(${this.store.array(out, 'objects')}, ${value.code})` : nearValue(value);
      // A quarter parts integers as far as doubles tell them apart, and changes nothing beyond.
      const excludes = isStrict && (isRanked || representationOf(other.type) === 'exact');
      if (!margin) return excludes ? js`${signed(bound, code)} - 0.25` : signed(bound, code);
      const [near, by] = [out.constant('near', code), out.constant('margin', js`${margin.sign} * ${nearValue(width)}`)];
      // The difference may be rounded to a Float32, and the three values to doubles.
      const widened = js`${signed(bound, near)} + ${by} + Math.abs(${by}) * 1e-6 + Math.abs(${near}) * 1e-15`;
      return js`${isExtreme(near, value)} ? Infinity : Math.max(${widened}, ${-FAR})`;
    });
  }

  /** `holds` compiles a test of the probe row and a build row. A `bucket` of -1 has no rows. */
  search(out: FunctionWriter, bucketCode: Code, row: Row, holds: (test: Expr, entry: Code) => Code): Candidates {
    const { first, second, order } = this.#plan;
    const [ends, keys] = [this.#table.array(out, 'index'), this.store.array(out, 'floats')];
    const bucket = out.constant('bucket', bucketCode);
    const start = out.constant('first', js`${bucket} > 0 ? ${ends}[${bucket} - 1] : 0`);
    const limit = first ? this.#limitOf(first, row, out) : js`0`;
    const end = out.variable(
      'last',
      js`${bucket} < 0 ? 0 : ${endOfRange}(${keys}, ${start}, ${ends}[${bucket}], ${limit})`,
    );
    if (order && first) {
      // Any number of rows whose keys tie with the limit may be beyond the bound.
      out.when(js`${end} > ${start} && ${keys}[${end} - 1] === ${limit}`, () => {
        const [low, at] = [out.variable('low', start), out.names.fresh('at')];
        out.block(js`for (let ${at} = ${end} - 1; ${low} < ${end}; ${at} = (${low} + ${end}) >>> 1)`, () =>
          out.line(js`if (${holds(first.test, at)}) ${low} = ${at} + 1; else ${end} = ${at};`),
        );
      });
    }
    const secondLimit = second && this.#limitOf(second, row, out);
    const next = (entry: Code): Code => {
      if (!secondLimit) return js`(${entry} > ${start} ? ${entry} - 1 : -1)`;
      const index = js`${keys}, ${this.store.array(out, 'ints')}, ${out.local('count', js`${this.store.name}.count`)}`;
      return js`(${entry} > ${start} ? ${lastInRange}(${index}, ${entry} - 1, ${secondLimit}) : -1)`;
    };
    return { head: next(end), next };
  }
}
