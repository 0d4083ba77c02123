// Where nearly every possible key is expected to occur, each has its row from the start, at the position of its packed
// number. A row of the input then goes straight to its group, with no index and no branch, and no key is stored.

import { repeatFirstRow, reserveRows, startIfEmpty } from '../../src/runtime/engine/row-store.js';
import { type Code, js } from '../code/code.js';
import { type Cell, lazyCell } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { booleanOf, ordinalOf, pooledString, type Scalar, scalarOf } from '../values/scalar.js';
import type { AggregateState } from './aggregate-state.js';
import { packedKeys } from './group-table.js';
import type { RowStoreCode, Slot } from './row-store.js';

/** So few rows cost next to nothing, even if they stay empty. */
const SMALL_SPAN = 1024;
/** Each thread has them all, and they never go to pages. */
const MOST_STATES = 2 ** 23;
const LEAST_FILLED_SHARE = 0.5;

export function areDense(keys: readonly Scalar[], aggregates: number, expectedGroups: number): boolean {
  const span = packedKeys(keys)?.span ?? Infinity;
  return span <= SMALL_SPAN || span <= Math.min(MOST_STATES / (aggregates + 1), expectedGroups / LEAST_FILLED_SHARE);
}

/** The inverse of `ordinalOf`. */
function valueOfOrdinal({ type, range, pooled }: Scalar, ordinal: Code, isNull: Code | undefined): Scalar {
  if (pooled?.pool.dictionary) return pooledString(type, pooled.pool, ordinal, isNull);
  if (type.kind === 'boolean') return booleanOf(js`(${ordinal} === 1)`, isNull);
  return scalarOf(type, range.min === 0 ? ordinal : js`(${ordinal} + ${range.min})`, isNull, range);
}

export class DenseGroups {
  readonly state: AggregateState;
  readonly #store: RowStoreCode;
  readonly #keys: readonly Scalar[];
  /** The row's position plus one, or zero while no row of the input has come to it. */
  readonly #mark: Slot;
  readonly #start: Code;

  /** Writes the end of the pipeline. `stateIn` adds the slots of the aggregates. */
  constructor(store: RowStoreCode, keys: readonly Scalar[], out: FunctionWriter, stateIn: () => AggregateState) {
    const { code, span } = packedKeys(keys) as NonNullable<ReturnType<typeof packedKeys>>;
    this.#store = store;
    this.#keys = keys;
    this.#mark = store.addSlot('ints');
    this.state = stateIn();
    store.maxRows = span;
    const start = out.module.define('startGroups', js``, (inner) => {
      inner.atStart(js`${reserveRows}(${store.name}, ${span});`);
      inner.line(js`${store.at(inner, this.#mark, js`0`)} = 0;`);
      this.state.start(inner, { rows: store, entry: js`0` });
      inner.line(js`${repeatFirstRow}(${store.name}, ${span});`);
    });
    this.#start = js`${startIfEmpty}(${store.name}, ${start});`;
    out.atStart(this.#start);
    const group = out.constant('group', code);
    out.line(js`${store.at(out, this.#mark, group)} = ${group} + 1;`);
    this.state.update(out, { rows: store, entry: group });
  }

  /** Writes the function that takes in some of another thread's rows. */
  merge(): Code {
    const store = this.#store;
    return store.module.define('mergeGroups', js`other`, (out) => {
      out.atStart(this.#start);
      const theirs = { rows: store.viewOf(js`other`), entry: out.names.fresh('entry') };
      const count = out.local('rows', js`other.count`);
      out.block(js`for (let ${theirs.entry} = 0; ${theirs.entry} < ${count}; ${theirs.entry}++)`, () => {
        const group = out.constant('group', js`${theirs.rows.at(out, this.#mark, theirs.entry)} - 1`);
        out.line(js`if (${group} < 0) continue;`);
        out.line(js`${store.at(out, this.#mark, group)} = ${group} + 1;`);
        this.state.merge(out, { rows: store, entry: group }, theirs);
      });
    });
  }

  /** Skips a row that is no group, and gives the keys of one that is. */
  keysAt(out: FunctionWriter, entry: Code): Cell[] {
    out.line(js`if (${this.#store.at(out, this.#mark, entry)} === 0) continue;`);
    const spans = this.#keys.map((key) => (ordinalOf(key) as { span: number }).span);
    const bases = this.#keys.map(({ isNull }, index) => spans[index] + (isNull ? 1 : 0));
    return this.#keys.map((key, index) => {
      const stride = bases.slice(index + 1).reduce((product, base) => product * base, 1);
      const leading = stride === 1 ? entry : js`((${entry} / ${stride}) | 0)`;
      const load = (inner: FunctionWriter): Scalar => {
        const digit = inner.constant('digit', index === 0 ? leading : js`${leading} % ${bases[index]}`);
        const isNull = key.isNull && inner.constant('isNull', js`${digit} === ${spans[index]}`);
        return valueOfOrdinal(key, isNull ? inner.constant('digit', js`${isNull} ? 0 : ${digit}`) : digit, isNull);
      };
      return lazyCell(load, key.pooled?.pool);
    });
  }
}
