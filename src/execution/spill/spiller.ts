import type { Steps } from '../../runtime/engine/driver.js';
import type { RowStore, StoredRows } from '../../runtime/engine/row-store.js';
import type { CompareRows } from '../../runtime/engine/sort.js';
import type { QueryMemory } from '../query-memory.js';
import { SpilledGroups, SpilledJoin } from './partitions.js';
import { SortedRuns } from './sorted-runs.js';
import { bytesOf } from './spill-file.js';

/**
 * The part of the budget that one operator's rows may take. An array that doubles is there three times for a
 * moment, a sort needs room beside the rows, several operators are at work at once, and V8 lets garbage grow to a
 * multiple of the live objects.
 */
const OPERATOR_SHARE = 1 / 12;
/** Past this part of the budget, operators spill before they have reached their share. */
const CROWDED = 1 / 2;

interface Spillable {
  readonly store: RowStore;
  /** Once its rows are being read, they stay. */
  readonly isFilling: boolean;
  spill(): Steps;
  close(): void;
}

/** What code that was generated to spill sees as `run.spill`. */
export class Spiller {
  readonly #memory: QueryMemory;
  /** An operator in a loop starts afresh with the same store. */
  readonly #operators = new Map<RowStore, Spillable>();

  constructor(memory: QueryMemory) {
    this.#memory = memory;
  }

  get #share(): number {
    return OPERATOR_SHARE * Math.min(this.#memory.budget, this.#memory.heapBudget);
  }

  #watch(operator: Spillable): void {
    this.#operators.get(operator.store)?.close();
    this.#operators.set(operator.store, operator);
  }

  sort(store: RowStore, words: number, compare?: CompareRows): SortedRuns {
    const runs = new SortedRuns(store, this.#share, words, compare);
    this.#watch(runs);
    return runs;
  }

  groups(store: RowStore, merge: (other: StoredRows) => void): SpilledGroups {
    const groups = new SpilledGroups(store, this.#share, merge);
    this.#watch(groups.rows);
    return groups;
  }

  join(build: RowStore, probe: RowStore): SpilledJoin {
    const join = new SpilledJoin(build, probe, this.#share);
    this.#watch(join.build);
    this.#watch(join.probe);
    return join;
  }

  /** Between two morsels: spills what has grown too large. */
  *relieve(): Steps {
    for (const operator of this.#operators.values()) {
      const most = this.#memory.used > CROWDED * this.#memory.budget ? this.#share / 16 : this.#share;
      if (operator.isFilling && bytesOf(operator.store) > most) yield* operator.spill();
    }
  }

  /** Passes on a scan's steps, with a chance to spill after each. */
  *during(scan: Steps): Steps {
    for (let step = scan.next(); !step.done; ) {
      if (step.value === undefined) yield* this.relieve();
      step = scan.next(yield step.value);
    }
  }

  close(): void {
    for (const operator of this.#operators.values()) operator.close();
  }
}
