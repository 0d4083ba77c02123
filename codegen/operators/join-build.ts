import { estimateRows } from '../../src/plan/properties/estimates.js';
import { compileExpr } from '../expressions/compile.js';
import { narrowed } from '../expressions/row.js';
import type { PhysicalJoin } from '../physical/plan.js';
import { largestScan } from '../physical/plan-range.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { produceInto } from '../pipelines/produce.js';
import { JoinTable } from '../structures/join-table.js';
import type { Domain } from '../structures/key-filter.js';
import { domainOf, KeyFilter } from '../structures/key-filter.js';
import { hintedKeys, hintKeys } from '../structures/scan-hints.js';
import type { Scalar } from '../values/scalar.js';

const SMALL_BITMAP = 65536;
const LARGEST_BITMAP = 2 ** 28;
const BITS_PER_SCANNED_ROW = 64;

/** A finished build side: a table or, where only the presence of a dense key matters, just a bitmap. */
export type Built = { readonly table: JoinTable } | { readonly bitmap: KeyFilter };

/** Writes the build side's pipelines, and makes the filters that the probe side's scans will test. */
export function buildSide(join: PhysicalJoin, module: ModuleBuilder): Built {
  const { node, keys, residual, buildsLeft, payload, keyFilters, maySpill } = join;
  const mostBits = Math.min(
    LARGEST_BITMAP,
    SMALL_BITMAP + BITS_PER_SCANNED_ROW * largestScan(node),
    8 * module.mostIndexBytes,
  );
  const bitmapDomain = (key: Scalar): Domain | undefined => domainOf(key, mostBits);
  const testsPresence =
    node.type === 'inner'
      ? join.isUnique && payload.size === 0
      : !buildsLeft && ['semi', 'anti', 'mark'].includes(node.type);

  const built = produceInto(join.build, module, (row, out): Built => {
    const values = keys.map((key) => compileExpr(key.build, row, out));
    const domain =
      testsPresence && keys.length === 1 && !keys[0].nullSafe && residual.length === 0 && bitmapDomain(values[0]);
    out.describe(domain ? 'build key bitmap' : join.range ? 'build sorted table' : 'build table', node);
    if (domain) {
      const bitmap = new KeyFilter(module, domain);
      bitmap.addAll(out, values[0]);
      for (const filter of keyFilters) module.keyFilters.set(filter, bitmap);
      return { bitmap };
    }
    for (const filter of keyFilters)
      module.keyFilters.set(filter, new KeyFilter(module, bitmapDomain(values[filter.key])));
    const table = new JoinTable(out, {
      keys: values,
      nullSafe: keys.map(({ nullSafe }) => nullSafe),
      payload: narrowed(row, payload),
      keepsAll: node.type === 'full' || (buildsLeft && node.type !== 'inner' && node.type !== 'semi'),
      storesKeys: keyFilters.length > 0 || hintedKeys(join).length > 0,
      estimatedRows: Math.max(estimateRows(node[buildsLeft ? 'left' : 'right']), 1),
      estimatedMatches: estimateRows(node),
      maySpill,
      range: join.range && { plan: join.range, row },
      prefersPieces: join.prefersPieces,
    });
    return { table };
  });
  hintKeys(join, built, module);
  return built;
}
