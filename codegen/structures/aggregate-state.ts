import type { Accumulator } from '../../src/functions/definition.js';
import { type Code, js } from '../code/code.js';
import { type CompiledAggregate, finishAggregate } from '../operators/aggregate-calls.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { Scalar } from '../values/scalar.js';
import type { RowStoreCode, Slot } from './row-store.js';

const AREAS = { int32: 'ints', float64: 'floats', any: 'objects' } as const;

interface Kept {
  readonly accumulator: Accumulator;
  readonly slots: readonly Slot[];
  readonly aggregate: CompiledAggregate;
}

/** Where one group's state is: gives an assignable expression for a slot. */
export type Place = (slot: Slot, hint: string) => Code;

/** The accumulators of an operator's aggregates, each kept once, in the slots of a store. */
export class AggregateState {
  readonly #kept: Kept[];
  readonly #parts = new Map<CompiledAggregate, Kept[]>();

  constructor(store: RowStoreCode, aggregates: readonly CompiledAggregate[]) {
    const byKey = new Map<string, Kept>();
    for (const aggregate of aggregates) {
      const parts = aggregate.accumulators.map((accumulator) => {
        const key = [
          accumulator.key,
          aggregate.condition?.text,
          accumulator.countsRows ? '' : aggregate.argumentKey,
        ].join('\n');
        if (!byKey.has(key)) {
          byKey.set(key, {
            accumulator,
            aggregate,
            slots: accumulator.slots.map(({ kind }) => store.addSlot(AREAS[kind])),
          });
        }
        return byKey.get(key) as Kept;
      });
      this.#parts.set(aggregate, parts);
    }
    this.#kept = [...byKey.values()];
  }

  start(out: FunctionWriter, place: Place): void {
    for (const kept of this.#kept) {
      const state = stateOf(kept, place);
      for (const [index, { start }] of kept.accumulator.slots.entries()) out.line(js`${state[index]} = ${start};`);
    }
  }

  update(out: FunctionWriter, place: Place): void {
    const byCondition = new Map<string | undefined, Kept[]>();
    for (const kept of this.#kept) {
      const key = kept.aggregate.condition?.text;
      if (!byCondition.has(key)) byCondition.set(key, []);
      byCondition.get(key)?.push(kept);
    }
    for (const group of byCondition.values()) {
      const updateAll = (): void => {
        for (const kept of group) {
          const { accumulator, aggregate } = kept;
          out.line(accumulator.update(stateOf(kept, place), accumulator.countsRows ? [] : aggregate.args(out)));
        }
      };
      const { condition } = group[0].aggregate;
      if (condition) out.when(condition, updateAll);
      else updateAll();
    }
  }

  merge(out: FunctionWriter, place: Place, other: Place): void {
    for (const kept of this.#kept) out.line(kept.accumulator.merge(stateOf(kept, place), stateOf(kept, other)));
  }

  finish(out: FunctionWriter, aggregate: CompiledAggregate, place: Place, name: string): Scalar {
    const states = (this.#parts.get(aggregate) as Kept[]).map((kept) => stateOf(kept, place));
    return finishAggregate(aggregate, aggregate.type, states, out, name);
  }
}

function stateOf({ accumulator, slots }: Kept, place: Place): Code[] {
  return slots.map((slot, index) => place(slot, accumulator.slots[index].name));
}
