import { RANKS } from '../../src/functions/aggregate/window-functions.js';
import type { Expr } from '../../src/plan/expr.js';
import { conjunctsOf } from '../../src/plan/expr-tree.js';
import type { Window } from '../../src/plan/plan.js';
import { keepAmongBest } from '../../src/runtime/aggregate/best-standings.js';
import { stringWord } from '../../src/runtime/engine/sort.js';
import { type Code, js } from '../code/code.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { RowStoreCode } from '../structures/row-store.js';
import type { SortValue } from '../structures/sort-keys.js';
import { representationOf } from '../values/representation.js';
import { ordinalOf, toOperand } from '../values/scalar.js';

// The first few rows of each partition. A partition remembers the best keys that it has met, and a row that is worse
// than all of them is dropped before the sort. Ranks depend only on earlier rows, so those of the other rows stand.

export interface RankLimit {
  readonly count: number;
  /** Whether rows that tie count as one. */
  readonly isDense: boolean;
}

const LARGEST_LIMIT = 128;
/** A limit above this is used only if the partitions are so few that their best keys take little room. */
const SMALL_LIMIT = 10;
const MOST_KEPT_KEYS = 2 ** 22;

const isWhole = ({ type }: Expr): boolean => type.kind === 'int' || (type.kind === 'decimal' && type.scale === 0);

/** The bound that a predicate puts on one of the window's ranks, if the window computes nothing but ranks. */
export function rankLimitOf({ functions, orderBy }: Window, predicate: Expr): RankLimit | undefined {
  if (orderBy.length === 0 || !functions.every(({ expr }) => RANKS.has(expr.fn))) return undefined;
  for (const test of conjunctsOf(predicate)) {
    if (test.kind !== 'comparison') continue;
    const isFlipped = test.left.kind === 'literal';
    const [side, bound] = isFlipped ? [test.right, test.left] : [test.left, test.right];
    const column = side.kind === 'cast' ? side.operand : side;
    const rank = column.kind === 'column' && functions.find(({ field }) => field.id === column.id);
    if (!rank || bound.kind !== 'literal' || typeof bound.value !== 'number' || !isWhole(bound)) continue;
    const isStrict = test.operator === (isFlipped ? '>' : '<');
    if (!isStrict && test.operator !== '=' && test.operator !== (isFlipped ? '>=' : '<=')) continue;
    const count = Math.max(bound.value - (isStrict ? 1 : 0), 1);
    if (count <= LARGEST_LIMIT) return { count, isDense: RANKS.get(rank.expr.fn) === 'dense' };
  }
  return undefined;
}

/** A number that never falls as a key moves later in the order. Different keys may share it. */
function standingOf({ scalar, ascending, nullsFirst }: SortValue, out: PipelineWriter): Code | undefined {
  const representation = representationOf(scalar.type);
  if (representation === 'object') return undefined;
  let rising = ordinalOf(scalar)?.code;
  if (!rising) {
    const { code } = toOperand(out, scalar);
    if (representation === 'float') rising = js`(${code} === ${code} ? ${code} : Infinity)`;
    else rising = representation === 'string' ? js`${stringWord}(${code})` : js`Number(${code})`;
  }
  const standing = ascending ? rising : js`(0 - ${rising})`;
  return scalar.isNull ? js`(${scalar.isNull} ? ${nullsFirst ? -Infinity : Infinity} : ${standing})` : standing;
}

export class RankFilter {
  readonly #limit: RankLimit;
  readonly #standing: Code;

  constructor(limit: RankLimit, standing: Code) {
    this.#limit = limit;
    this.#standing = standing;
  }

  static of(limit: RankLimit, key: SortValue, out: PipelineWriter): RankFilter | undefined {
    const standing = standingOf(key, out);
    return standing && new RankFilter(limit, out.bind('standing', standing));
  }

  /** Gives each partition in `store` its best standings, worst first. */
  addSlots(store: RowStoreCode, mostPartitions: number) {
    const { count, isDense } = this.#limit;
    if (count > SMALL_LIMIT && count * mostPartitions > MOST_KEPT_KEYS) return undefined;
    const [worst] = Array.from({ length: count }, () => store.addSlot('floats'));
    const first = (entry: Code): Code => js`${entry} * ${store.widths.floats} + ${worst.offset}`;
    return {
      start: (out: PipelineWriter, entry: Code): void =>
        out.line(
          js`for (let slot = 0; slot < ${count}; slot++) ${store.array(out, 'floats')}[${first(entry)} + slot] = Infinity;`,
        ),
      admit: (out: PipelineWriter, entry: Code): void => {
        out.line(js`if (${this.#standing} > ${store.at(out, worst, entry)}) continue;`);
        out.line(
          js`${keepAmongBest}(${store.array(out, 'floats')}, ${first(entry)}, ${count}, ${this.#standing}, ${isDense});`,
        );
      },
    };
  }
}
