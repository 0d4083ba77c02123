import { keepAmongBest, standingsOf } from '../../src/runtime/aggregate/best-standings.js';
import { stringWord, textKey } from '../../src/runtime/engine/sort-parts.js';
import { type Code, js } from '../code/code.js';
import { hasBytes, textRangeOf } from '../expressions/forms.js';
import type { RankLimit } from '../physical/plan.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { RowStoreCode } from '../structures/row-store.js';
import type { SortValue } from '../structures/sort-keys.js';
import { representationOf } from '../values/representation.js';
import { ordinalOf, toOperand } from '../values/scalar.js';
import { rangeArguments } from '../values/text.js';
import { isUnsigned, nearCode } from '../values/words.js';

// The first few rows of each partition. A partition remembers the best keys that it has met, and a row that is worse
// than all of them is dropped before the sort. Ranks depend only on earlier rows, so those of the other rows stand.

/** A limit above this is used only if the partitions are so few that their best keys take little room. */
const SMALL_LIMIT = 10;
const MOST_KEPT_KEYS = 2 ** 22;

/** A number that never falls as a key moves later in the order. Different keys may share it. */
function standingOf({ scalar, ascending, nullsFirst }: SortValue, out: PipelineWriter): Code | undefined {
  const representation = representationOf(scalar.type);
  if (representation === 'object') return undefined;
  let rising = ordinalOf(scalar)?.code;
  if (!rising && hasBytes(scalar)) rising = js`${textKey}(${rangeArguments(textRangeOf(scalar, out))})`;
  if (!rising && scalar.words?.length === 2 && !isUnsigned(scalar.type)) rising = nearCode(scalar.words);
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
  if (4 * count * partition.span > out.module.mostIndexBytes) return undefined;
  const store = new RowStoreCode(out.module, 'standings', 'private');
  store.addSlot('ints');
  const best = out.localVariable('best', js`${standingsOf}(${store.name}, 0)`);
  const standing = out.constant('standing', js`Math.fround(${exact})`);
  const worst = out.constant('worst', js`${partition.code} * ${count}`);
  out.line(js`if (${worst} + ${count} > ${best}.length) ${best} = ${standingsOf}(${store.name}, ${worst} + ${count});
if (${standing} > ${best}[${worst}]) continue;
${keepAmongBest}(${best}, ${worst}, ${count}, ${standing}, ${isDense});`);
  return store;
}
