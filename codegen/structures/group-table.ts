import { reserveDirectGroups, reserveHashedGroups, reserveRecentGroups } from '../../src/runtime/engine/hash-tables.js';
import { type Code, join, js } from '../code/code.js';
import { sameCode } from '../expressions/comparisons.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { ordinalOf, type Scalar } from '../values/scalar.js';
import type { Place } from './aggregate-state.js';
import { hashCode, mixWords } from './hash.js';
import type { RowStoreCode, Slot } from './row-store.js';
import { ValueSlots, withOwnText } from './value-slots.js';

const SMALL_SPAN = 2048;
const LARGEST_SPAN = 2 ** 25;
/** Clearing a bucket is so much cheaper than hashing a row that this many may go unused for each row. */
const BUCKETS_PER_ROW = 8;

/** All the keys as one number from 0 to `span - 1`, if each has few enough values. */
export function packedKeys(keys: readonly Scalar[]): { code: Code; span: number } | undefined {
  let [code, span] = [js`0`, 1];
  for (const key of keys) {
    const ordinal = ordinalOf(key);
    if (!ordinal) return undefined;
    const digit = key.isNull ? js`(${key.isNull} ? ${ordinal.span} : ${ordinal.code})` : ordinal.code;
    const base = ordinal.span + (key.isNull ? 1 : 0);
    code = span === 1 ? digit : js`(${code} * ${base} + ${digit})`;
    span *= base;
    if (span > 2 ** 31) return undefined;
  }
  return { code, span };
}

/** Over fewer rows than this, a second pass through pages costs more than a table beyond the cache. */
const FORGETFUL_ROWS = 500_000;

const MOST_COMBINATIONS = 16384;

/** Like `packedKeys`, for keys among which are codes into a batch's pools, whose sizes are known only at run time. */
function batchCodes(keys: readonly Scalar[], out: FunctionWriter): { code: Code; span: Code } | undefined {
  let result: { code: Code; span: Code } | undefined;
  for (const key of keys) {
    const [ordinal, { pooled, determinedBy, isNull }] = [ordinalOf(key), key];
    if (!ordinal && !pooled && !determinedBy) return undefined;
    const size =
      determinedBy?.size ?? (ordinal ? js`${ordinal.span}` : out.local('size', js`${pooled?.pool.code}.size`));
    const value = ordinal?.code ?? (pooled?.entry as Code);
    const digit = determinedBy?.entry ?? (isNull ? js`(${isNull} ? ${size} : ${value})` : value);
    result = result
      ? { code: js`(${result.code} * (${size} + 1) + ${digit})`, span: js`${result.span} * (${size} + 1)` }
      : { code: digit, span: js`(${size} + 1)` };
  }
  return result;
}

export interface GroupOptions {
  /** Zero asks for hashing. */
  readonly estimatedRows: number;
  /** Whether groups may go to pages: those of a hashed table, and those of one that is addressed directly. */
  readonly pagesHashed?: boolean;
  readonly pagesDirect?: boolean;
  /** For each key, whether its string is copied where its row number in a table would do. */
  readonly copiesText?: readonly boolean[];
}

/** Finds or adds the group for some keys. Groups lie in their store in the order in which they were first met. */
export class GroupTable {
  readonly store: RowStoreCode;
  readonly keys: readonly ValueSlots[];
  /** No more groups than this are possible. */
  readonly span: number;
  readonly isDirect: boolean;
  readonly isPaged: boolean;
  /** It counts its searches, by which the runtime decides to keep only its recent groups in the index. */
  readonly #mayForget: boolean;
  /** The first int: the hash or, for the sake of pages, the bucket. */
  readonly #hash?: Slot;

  constructor(store: RowStoreCode, model: readonly Scalar[], out: FunctionWriter, options: GroupOptions) {
    const { estimatedRows, pagesHashed = false, pagesDirect = false } = options;
    const mostBuckets = Math.min(
      LARGEST_SPAN,
      SMALL_SPAN + BUCKETS_PER_ROW * estimatedRows,
      store.module.mostIndexBytes / 4,
    );
    this.store = store;
    this.span = packedKeys(model)?.span ?? Infinity;
    const isDirect = estimatedRows > 0 && this.span <= mostBuckets;
    this.isDirect = isDirect;
    this.isPaged = isDirect ? pagesDirect : pagesHashed;
    this.#mayForget =
      pagesHashed && !isDirect && (estimatedRows > FORGETFUL_ROWS || store.module.options.pagesEarly === true);
    this.#hash = isDirect && !pagesDirect ? undefined : store.addSlot('ints');
    this.keys = model.map(
      (key, index) => new ValueSlots(store, options.copiesText?.[index] ? withOwnText(key) : key, out),
    );
    store.growsIndex = true;
    store.reserve = (total) =>
      isDirect
        ? js`${reserveDirectGroups}(${store.name}, ${total}, ${this.span});`
        : js`${this.isPaged ? reserveRecentGroups : reserveHashedGroups}(${store.name}, ${total});`;
  }

  /** `find` for the keys of a group that has this table's shape. There are at most `count` in one call. */
  findStored(out: FunctionWriter, { rows, entry }: Place, start: (group: Code) => void, count: Code): Code {
    const keys = this.keys.map((slots) => slots.read(out, entry, 'key', rows));
    const hash = this.isDirect ? undefined : out.constant('hash', rows.at(out, this.#hash as Slot, entry));
    return this.#search(out, keys, start, this.store.makeRoom(out, count), hash);
  }

  /** Gives the group's number. `start` fills the other slots of a new one. */
  find(out: FunctionWriter, keys: readonly Scalar[], start: (group: Code) => void): Code {
    const count = this.store.makeRoom(out);
    if (this.#mayForget) {
      const lookups = out.localVariable('lookups', js`0`);
      out.line(js`${lookups} = (${lookups} + 1) | 0;`);
      out.atEnd(js`${this.store.name}.lookups += ${lookups};`);
    }
    const hasBatchCodes = keys.some(
      ({ pooled, determinedBy }) => determinedBy || (pooled && pooled.pool.input === undefined),
    );
    const codes = hasBatchCodes ? batchCodes(keys, out) : undefined;
    if (!codes) return this.#search(out, keys, start, count);

    // Pools of a batch are mostly tiny. Each combination of their codes is then hashed once in a morsel.
    const known = out.module.scratch('knownGroups', MOST_COMBINATIONS);
    const isSmall = out.local('isSmall', js`${codes.span} <= ${MOST_COMBINATIONS}`);
    out.atStart(js`if (${isSmall}) ${known}.fill(0, 0, ${codes.span});`);
    const group = out.variable('group', js`${isSmall} ? ${known}[${codes.code}] - 1 : -1`);
    out.when(js`${group} < 0`, () => {
      out.line(js`${group} = ${this.#search(out, keys, start, count)};`);
      out.line(js`if (${isSmall}) ${known}[${codes.code}] = ${group} + 1;`);
    });
    return group;
  }

  #search(out: FunctionWriter, keys: readonly Scalar[], start: (group: Code) => void, count: Code, known?: Code): Code {
    const { store } = this;
    const index = store.array(out, 'index');
    const word = packedKeys(keys)?.code;
    const hash = this.isDirect ? undefined : (known ?? (word ? mixWords([word], out) : hashCode(keys, out)));
    const bucket = hash
      ? out.variable('bucket', js`${hash} >>> ${store.array(out, 'shift')}`)
      : out.bind('bucket', word as Code);
    const group = out.variable('group', js`${index}[${bucket}] - 1`);
    if (hash) {
      out.block(js`while (${group} >= 0)`, () => {
        const hasHash = js`${store.at(out, this.#hash as Slot, group)} === ${hash}`;
        // The hash of packed keys is one-to-one, so it says all.
        if (word) out.line(js`if (${hasHash}) break;`);
        else out.when(hasHash, () => out.line(js`if (${this.#hasKeys(out, group, keys)}) break;`));
        out.line(js`${bucket} = (${bucket} + 1) & (${index}.length - 1);`);
        out.line(js`${group} = ${index}[${bucket}] - 1;`);
      });
    }
    out.when(js`${group} < 0`, () => {
      out.line(js`${group} = ${count}++;`);
      out.line(js`${index}[${bucket}] = ${count};`);
      if (this.#hash) out.line(js`${store.at(out, this.#hash, group)} = ${hash ?? bucket};`);
      for (const [position, slots] of this.keys.entries()) slots.write(out, group, keys[position]);
      start(group);
    });
    return group;
  }

  #hasKeys(out: FunctionWriter, group: Code, keys: readonly Scalar[]): Code {
    const tests = this.keys.map((slots, position) => sameCode(slots.read(out, group, 'key'), keys[position], out));
    return join(tests, js` && `);
  }
}
