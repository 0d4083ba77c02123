import type { Accumulator } from '../../src/functions/definition.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { compareScalars } from '../expressions/comparisons.js';
import type { CompiledAggregate } from '../operators/aggregate-calls.js';
import { finishAggregate } from '../operators/aggregate-calls.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { Scalar } from '../values/scalar.js';
import { nullOf } from '../values/scalar.js';
import type { RowStoreCode, RowsView } from './row-store.js';
import { ValueSlots } from './value-slots.js';

const AREAS = { int32: 'ints', float64: 'floats', any: 'objects' } as const;

/** Where one group's state is. */
export interface Place {
  readonly rows: RowsView;
  readonly entry: Code;
}

/** One part of a group's state. */
interface Kept {
  /** The row counts only while this holds. */
  readonly condition: Code | undefined;
  start(out: FunctionWriter, place: Place): void;
  update(out: FunctionWriter, place: Place): void;
  merge(out: FunctionWriter, place: Place, other: Place): void;
}

function keepAccumulator(
  store: RowStoreCode,
  accumulator: Accumulator,
  aggregate: CompiledAggregate,
): Kept & { state(out: FunctionWriter, place: Place): Code[] } {
  const slots = accumulator.slots.map(({ kind }) => store.addSlot(AREAS[kind]));
  const state = (out: FunctionWriter, { rows, entry }: Place): Code[] =>
    slots.map((slot, index) => rows.at(out, slot, entry, accumulator.slots[index].name));
  return {
    condition: aggregate.condition,
    state,
    start(out, place) {
      for (const [index, target] of state(out, place).entries())
        out.line(js`${target} = ${accumulator.slots[index].start};`);
    },
    update: (out, place) =>
      out.line(accumulator.update(state(out, place), accumulator.countsRows ? [] : aggregate.args(out))),
    merge: (out, place, other) => out.line(accumulator.merge(state(out, place), state(out, other))),
  };
}

/** The least or greatest value, kept in the form that it comes in: as a code, as bytes or as words. */
function keepExtreme(
  store: RowStoreCode,
  aggregate: CompiledAggregate,
  pipeline: FunctionWriter,
): Kept & { read(out: FunctionWriter, place: Place, name: string): Scalar } {
  const { operator, value } = aggregate.extreme as NonNullable<CompiledAggregate['extreme']>;
  const slots = new ValueSlots(store, value, pipeline, true);
  const read = (out: FunctionWriter, { rows, entry }: Place, name = 'best'): Scalar =>
    slots.read(out, entry, name, rows);
  const offer = (out: FunctionWriter, place: Place, scalar: Scalar): void => {
    const [best, present] = [read(out, place), { ...scalar, isNull: undefined }];
    const wins =
      operator === 'any' ? js`${best.isNull}` : js`${best.isNull} || ${compareScalars(operator, present, best, out)}`;
    out.when(wins, () => slots.replace(out, place.entry, present, place.rows));
  };
  return {
    condition: aggregate.condition,
    read,
    start: (out, { rows, entry }) => slots.write(out, entry, nullOf(value.type), rows),
    update: (out, place) => offer(out, place, value),
    merge(out, place, other) {
      const theirs = read(out, other);
      out.when(js`!${theirs.isNull}`, () => offer(out, place, theirs));
    },
  };
}

/** The states of an operator's aggregates, each kept once, in the slots of a store. */
export class AggregateState {
  readonly #kept = new Map<string, Kept>();
  readonly #results = new Map<CompiledAggregate, (out: FunctionWriter, place: Place, name: string) => Scalar>();

  constructor(store: RowStoreCode, aggregates: readonly CompiledAggregate[], pipeline: FunctionWriter) {
    const once = <Part extends Kept>(key: readonly (string | undefined)[], create: () => Part): Part => {
      const text = key.join('\n');
      if (!this.#kept.has(text)) this.#kept.set(text, create());
      return this.#kept.get(text) as Part;
    };
    for (const aggregate of aggregates) {
      const { extreme, condition, argumentKey, type } = aggregate;
      if (extreme) {
        const kept = once([`extreme ${extreme.operator}`, condition?.text, argumentKey], () =>
          keepExtreme(store, aggregate, pipeline),
        );
        this.#results.set(aggregate, (out, place, name) => ({ ...kept.read(out, place, name), type }));
        continue;
      }
      const parts = aggregate.accumulators.map((accumulator) =>
        once([accumulator.key, condition?.text, accumulator.countsRows ? '' : argumentKey], () =>
          keepAccumulator(store, accumulator, aggregate),
        ),
      );
      this.#results.set(aggregate, (out, place, name) =>
        finishAggregate(
          aggregate,
          type,
          parts.map(({ state }) => state(out, place)),
          out,
          name,
        ),
      );
    }
  }

  start(out: FunctionWriter, place: Place): void {
    for (const kept of this.#kept.values()) kept.start(out, place);
  }

  update(out: FunctionWriter, place: Place): void {
    const byCondition = new Map<string | undefined, Kept[]>();
    for (const kept of this.#kept.values()) {
      const key = kept.condition?.text;
      if (!byCondition.get(key)?.push(kept)) byCondition.set(key, [kept]);
    }
    for (const group of byCondition.values()) {
      const updateAll = (): void => {
        for (const kept of group) kept.update(out, place);
      };
      const [{ condition }] = group;
      if (condition) out.when(condition, updateAll);
      else updateAll();
    }
  }

  merge(out: FunctionWriter, place: Place, other: Place): void {
    for (const kept of this.#kept.values()) kept.merge(out, place, other);
  }

  finish(out: FunctionWriter, aggregate: CompiledAggregate, place: Place, name: string): Scalar {
    return this.#results.get(aggregate)?.(out, place, name) as Scalar;
  }
}
