import type { ColumnId } from '../../src/plan/expr.js';
import { bitmapOf, bucketsFor, mergeBitmaps } from '../../src/runtime/engine/hash-tables.js';
import { type Code, js } from '../code/code.js';
import type { Cell } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { isSafe, isWithin, type Range } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { hashCode } from './hash.js';
import { RowStoreCode } from './row-store.js';

const MOST_MASKED_WORDS = 2 ** 16;

/** A range of integer keys that is addressed directly. */
export interface Domain extends Range {
  readonly span: number;
}

/** The key's range, if it has at most `most` values. It starts at zero where that spares a subtraction cheaply. */
export function domainOf({ type, range }: Scalar, most: number): Domain | undefined {
  if (representationOf(type) !== 'exact' || !isSafe(range)) return undefined;
  const min = range.min > 0 && range.min <= (range.max - range.min) / 4 + 64 ? 0 : range.min;
  const span = range.max - min + 1;
  return span <= most ? { min, max: range.max, span } : undefined;
}

/** `use` of the key's offset in the domain, or `otherwise` for NULL or a key outside it. */
export function withinDomain(key: Scalar, domain: Domain, use: (offset: Code) => Code, otherwise: Code): Code {
  const found = use(domain.min === 0 ? key.code : js`(${key.code} - ${domain.min})`);
  const checked = isWithin(key.range, domain)
    ? found
    : js`(${key.code} >= ${domain.min} && ${key.code} <= ${domain.max} ? ${found} : ${otherwise})`;
  return key.isNull ? js`(${key.isNull} ? ${otherwise} : ${checked})` : checked;
}

/** The keys of a join's build side as bits: one for each key of a domain, which is exact, or else two from its hash. */
export class KeyFilter {
  readonly store: RowStoreCode;
  readonly domain: Domain | undefined;

  constructor(module: ModuleBuilder, domain: Domain | undefined) {
    this.store = new RowStoreCode(module, 'filter');
    this.domain = domain;
  }

  /** The length of the bitmap of a domain: a power of two unless it is large, so that any offset can be masked into it. */
  get #words(): number {
    const words = Math.ceil((this.domain as Domain).span / 32);
    return words <= MOST_MASKED_WORDS ? 2 ** Math.ceil(Math.log2(words)) : words;
  }

  /** Code that gives the bitmap, cleared on first use. Without a domain it is sized for `keyCount`. */
  bitmap(keyCount?: Code): Code {
    return js`${bitmapOf}(${this.store.name}, ${this.domain ? this.#words : js`${bucketsFor}(${keyCount} / 2)`})`;
  }

  add(out: FunctionWriter, key: Scalar, keyCount?: Code): void {
    const bits = out.local('bits', this.bitmap(keyCount));
    if (key.isNull) out.line(js`if (${key.isNull}) continue;`);
    if (this.domain) {
      const offset = this.domain.min === 0 ? key.code : out.bind('offset', js`(${key.code} - ${this.domain.min})`);
      out.line(js`${bits}[${offset} >>> 5] |= 1 << ${offset};`);
    } else {
      const hash = hashCode([{ ...key, isNull: undefined }], out);
      out.line(js`${bits}[${hash} >>> ${this.store.array(out, 'shift')}] |= (1 << ${hash}) | (1 << (${hash} >>> 5));`);
    }
  }

  /** Ends a pipeline by adding its keys to a filter with a domain. */
  addAll(out: PipelineWriter, key: Scalar): void {
    const body = js`${mergeBitmaps}(${this.store.name}, ${this.#words}, other.index);`;
    this.add(out, key);
    out.endIn(this.store, { merge: () => out.module.define('mergeFilters', js`other`, (inner) => inner.line(body)) });
  }

  /** Writes the step that lets every key through. */
  passAll(): void {
    this.store.module.steps.line(js`${this.bitmap(js`0`)}.fill(-1);`);
  }

  /** Like `test`, but NULL may pass. A scan then neither reads which rows are NULL nor branches on it. */
  screen(out: FunctionWriter, cell: Cell): Code {
    const { domain } = this;
    const hashes = !domain && cell.at?.column.hashes?.();
    if (hashes && cell.at)
      return this.#testHash(out, out.bind('hash', js`${hashes}[${cell.at.position.load(out).code}]`));
    const key = cell.load(out);
    if (!domain || !key.isNull || key.words || !isWithin(key.range, domain) || this.#words > MOST_MASKED_WORDS)
      return this.test(out, key);
    const offset = domain.min === 0 ? key.code : out.bind('offset', js`(${key.code} - ${domain.min})`);
    return js`((${this.store.array(out, 'index')}[(${offset} >>> 5) & ${this.#words - 1}] >>> ${offset}) & 1)`;
  }

  /** 1 if the key may be on the build side, else 0. */
  test(out: FunctionWriter, key: Scalar): Code {
    if (!this.domain) return this.#testHash(out, hashCode([key], out));
    const bits = this.store.array(out, 'index');
    return withinDomain(key, this.domain, (offset) => js`((${bits}[${offset} >>> 5] >>> ${offset}) & 1)`, js`0`);
  }

  #testHash(out: FunctionWriter, hash: Code): Code {
    const bits = this.store.array(out, 'index');
    const word = out.bind('word', js`${bits}[${hash} >>> ${this.store.array(out, 'shift')}]`);
    return js`((${word} >>> ${hash}) & (${word} >>> (${hash} >>> 5)) & 1)`;
  }
}

/** A filter as one scan tests it. `share` of the rows are expected to pass. */
export interface ScannedFilter {
  readonly id: ColumnId;
  readonly filter: KeyFilter;
  readonly share: number;
}
