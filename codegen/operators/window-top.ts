import { RANKS } from '../../src/functions/aggregate/window-functions.js';
import type { Expr } from '../../src/plan/expr.js';
import { conjunctsOf } from '../../src/plan/expr-tree.js';
import type { Window } from '../../src/plan/plan.js';
import { keepAmongBest, standingsOf } from '../../src/runtime/aggregate/best-standings.js';
import { stringWord } from '../../src/runtime/engine/sort.js';
import { type Code, js } from '../code/code.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { RowStoreCode } from '../structures/row-store.js';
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

/** Skips a row that cannot be within the limit. Each thread keeps the best standings of the rows that it has seen. */
export function requireAmongBest(
  { count, isDense }: RankLimit,
  key: SortValue,
  partition: { readonly code: Code; readonly span: number },
  out: PipelineWriter,
): RowStoreCode | undefined {
  const exact = standingOf(key, out);
  if (!exact || (count > SMALL_LIMIT && count * partition.span > MOST_KEPT_KEYS)) return undefined;
  const store = new RowStoreCode(out.module, 'standings');
  store.addSlot('ints');
  const best = out.localVariable('best', js`${standingsOf}(${store.name}, 0)`);
  const standing = out.constant('standing', js`Math.fround(${exact})`);
  const worst = out.constant('worst', js`${partition.code} * ${count}`);
  out.line(js`if (${worst} + ${count} > ${best}.length) ${best} = ${standingsOf}(${store.name}, ${worst} + ${count});
if (${standing} > ${best}[${worst}]) continue;
${keepAmongBest}(${best}, ${worst}, ${count}, ${standing}, ${isDense});`);
  return store;
}
