import { chainRows } from '../../src/runtime/engine/hash-tables.js';
import { type Code, join, js } from '../code/code.js';
import { parenthesized } from '../code/writer.js';
import { compareScalars, sameCode } from '../expressions/comparisons.js';
import type { Row } from '../expressions/row.js';
import type { PhysicalJoin, RangePlan } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { anyNull, type Scalar } from '../values/scalar.js';
import { hashCode, mixWords } from './hash.js';
import { type Domain, domainOf, type KeyFilter, withinDomain } from './key-filter.js';
import { RangeIndex } from './range-index.js';
import { copiedIfFew, RowLayout } from './row-layout.js';
import { RowStoreCode, type Slot } from './row-store.js';
import { ValueSlots, withOwnText } from './value-slots.js';

const SMALL_SPAN = 4096;
const LARGEST_SPAN = 2 ** 25;
const BUCKETS_PER_ROW = 32;
/** Few rows in a wide range are still addressed directly if they are probed often, and the buckets stay in the cache. */
const BUCKETS_PER_MATCH = 8;
const CACHED_SPAN = 2 ** 17;
/** A jump to a row of a larger table misses the cache for each column. */
const CACHED_ROWS = 500_000;

/** The number of a row that has a unique column is worth more, as a key of groups. */
const copiedUnlessKeyed = (payload: Row): Row =>
  [...payload.values()].some(({ at }) => at?.column.isUnique()) ? payload : copiedIfFew(payload);

export interface BuildSide {
  readonly keys: readonly Scalar[];
  /** For each key, whether NULL matches NULL. */
  readonly nullSafe: readonly boolean[];
  readonly payload: Row;
  /** Rows that can match nothing are kept, since the join gives its unmatched build rows. */
  readonly keepsAll: boolean;
  /** Keys are stored even where the bucket alone would tell them. */
  readonly storesKeys: boolean;
  readonly estimatedRows: number;
  readonly estimatedMatches: number;
  /** Its rows may go to pages, by their hashes. */
  readonly maySpill: boolean;
  readonly prefersPieces: PhysicalJoin['prefersPieces'];
  /** Its buckets are sorted for these bounds on the row, and not chained. */
  readonly range: { readonly plan: RangePlan; readonly row: Row } | undefined;
}

/** A join's build side: rows chained from buckets that are addressed by the key itself, or by its hash. */
export class JoinTable {
  readonly store: RowStoreCode;
  readonly layout: RowLayout;
  readonly range: RangeIndex | undefined;
  /** Whether its rows go to pages for the sake of the cache. */
  readonly isEager: boolean;
  readonly #module: ModuleBuilder;
  readonly #next: Slot;
  readonly #keys: readonly ValueSlots[];
  readonly #nullSafe: readonly boolean[];
  /** Without keys there is one bucket, which makes a nested loop. */
  readonly #domain: Domain | undefined;
  #afterChaining?: (step: Code) => void;

  /** Writes the end of the build pipeline. */
  constructor(
    out: PipelineWriter,
    { keys, nullSafe, payload, keepsAll, storesKeys, maySpill, prefersPieces, range, ...sizes }: BuildSide,
  ) {
    const store = new RowStoreCode(out.module, 'table');
    this.store = store;
    this.#module = out.module;
    this.#nullSafe = nullSafe;
    const buckets = Math.max(
      BUCKETS_PER_ROW * sizes.estimatedRows,
      Math.min(CACHED_SPAN, BUCKETS_PER_MATCH * sizes.estimatedMatches),
    );
    const most =
      maySpill || prefersPieces === 'always'
        ? 0
        : Math.min(LARGEST_SPAN, SMALL_SPAN + buckets, out.module.mostIndexBytes / 4);
    if (keys.length === 0) this.#domain = { min: 0, max: 0, span: 1 };
    else if (keys.length === 1 && !nullSafe[0]) this.#domain = domainOf(keys[0], most);

    const matchesNothing = this.#hasNullKey(out, keys);
    if (matchesNothing && !keepsAll) out.line(js`if (${matchesNothing}) continue;`);
    const present = keepsAll ? keys : this.#withoutNulls(keys);
    this.#next = store.addSlot('ints');
    this.range = range && new RangeIndex(store, range.plan, range.row, out, keepsAll);
    this.#keys = this.#domain && !storesKeys ? [] : present.map((key) => new ValueSlots(store, withOwnText(key), out));
    const isReadAtRandom = !this.#domain && sizes.estimatedMatches >= sizes.estimatedRows / 2;
    const isLarge = out.sourceRows > CACHED_ROWS || out.module.options.allTablesLarge;
    const kept = isReadAtRandom && isLarge ? copiedUnlessKeyed(payload) : payload;
    this.layout = new RowLayout(store, kept, out);

    const entry = store.append(out);
    out.line(js`${store.at(out, this.#next, entry)} = ${this.bucketOf(out, present, entry)};`);
    for (const [position, slots] of this.#keys.entries()) slots.write(out, entry, present[position]);
    this.range?.write(out, entry);
    this.layout.write(out, entry, kept);
    this.isEager = prefersPieces !== 'never' && !this.#domain;
    out.endIn(store, {
      // Rows that come in order need no sorting, and a nearest join then settles ties alike on any number of threads.
      isOrdered: range !== undefined && !maySpill && !this.isEager,
      paging: maySpill || this.isEager ? js`{ kind: "build", isEager: ${this.isEager} }` : undefined,
    });
  }

  #hasNullKey(out: FunctionWriter, keys: readonly Scalar[]): Code | undefined {
    return anyNull(
      out,
      keys.filter((_, position) => !this.#nullSafe[position]),
    );
  }

  #withoutNulls(keys: readonly Scalar[]): Scalar[] {
    return keys.map((key, position) => (this.#nullSafe[position] ? key : { ...key, isNull: undefined }));
  }

  /** What a row with these keys has as its first int until the table is chained. */
  bucketOf(out: FunctionWriter, keys: readonly Scalar[], entry: Code): Code {
    if (keys.length === 0) return js`0`;
    // Rows with a NULL key go to a bucket past the domain, or are spread out so that they form no long chain.
    if (this.#domain) return withinDomain(keys[0], this.#domain, (offset) => offset, js`${this.#domain.span}`);
    const matchesNothing = this.#hasNullKey(out, keys);
    const hash = hashCode(keys, out);
    return matchesNothing ? js`${matchesNothing} ? ${mixWords([entry], out)} : ${hash}` : hash;
  }

  /** Writes the step that makes the table ready for probes. */
  chain(): void {
    const span = this.#domain ? js`, ${this.#domain.span + 1}` : js``;
    if (this.range) this.range.sort(span);
    else this.#module.steps.line(js`yield* ${chainRows}(${this.store.name}${span});`);
    this.#afterChaining = this.#module.steps.reserve();
  }

  /** A place for what was found for each entry of a pool, which is forgotten whenever the table is built anew. */
  headsByEntry(): Code {
    const heads = this.#module.constant('heads', () => js`{ pool: undefined, results: [] }`);
    this.#module.begin.line(js`${heads}.pool = undefined;`);
    this.#afterChaining?.(js`${heads}.pool = undefined;`);
    return heads;
  }

  /** Writes the step that fills a filter from one of the keys. */
  fill(filter: Pick<KeyFilter, 'add'>, position: number): void {
    const count = js`${this.store.name}.count`;
    const name = this.#module.define('fillFilter', js``, (out) => {
      const entry = out.names.fresh('entry');
      out.block(js`for (let ${entry} = 0; ${entry} < ${out.local('count', count)}; ${entry}++)`, () =>
        filter.add(out, this.#keys[position].read(out, entry, 'key'), count),
      );
    });
    this.#module.steps.line(js`${name}();`);
  }

  /** Whether every row of a chain has the keys that were looked up. */
  get isDirect(): boolean {
    return this.#domain !== undefined;
  }

  /** The first row that may have these keys, or -1. */
  first(out: FunctionWriter, keys: readonly Scalar[]): Code {
    const index = this.store.array(out, 'index');
    return this.inBucket(out, keys, (bucket) => js`${index}[${bucket}] - 1`);
  }

  /** `use` of the bucket of these keys, or -1 if they can match nothing. */
  inBucket(out: FunctionWriter, keys: readonly Scalar[], use: (bucket: Code) => Code): Code {
    if (keys.length === 0) return use(js`0`);
    if (this.#domain) return withinDomain(keys[0], this.#domain, use, js`-1`);
    const matchesNothing = this.#hasNullKey(out, keys);
    const head = use(js`${hashCode(keys, out)} >>> ${this.store.array(out, 'shift')}`);
    return matchesNothing ? js`(${matchesNothing} ? -1 : ${head})` : head;
  }

  next(out: FunctionWriter, entry: Code): Code {
    return this.store.at(out, this.#next, entry);
  }

  /** Skips a row of a chain that has other keys. */
  requireKeys(out: FunctionWriter, entry: Code, keys: readonly Scalar[]): void {
    if (this.#domain) return;
    const tests = this.#keys.map((slots, position) => {
      const stored = slots.read(out, entry, 'key');
      if (this.#nullSafe[position]) return sameCode(stored, keys[position], out);
      const equal = compareScalars('=', stored, keys[position], out);
      return stored.isNull ? js`!${stored.isNull} && ${equal}` : equal;
    });
    out.line(js`if (!${parenthesized(join(tests, js` && `))}) continue;`);
  }
}
