import { canFail } from '../../src/plan/properties/fallibility.js';
import { keepFirstRows, MOST_TOP_ROWS, sortRows } from '../../src/runtime/engine/sort.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { narrowed } from '../expressions/row.js';
import type { PhysicalSort } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer } from '../pipelines/produce.js';
import { produceInto } from '../pipelines/produce.js';
import { forEachPiece } from '../pipelines/tasks.js';
import { copiedIfFew, RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { hintLeaders } from '../structures/scan-hints.js';
import { compileSortKeys, SortKeys } from '../structures/sort-keys.js';
import { requireAll } from './filter.js';
import { compileRowCount } from './limit.js';

export function produceSort(
  { node, needs, input, skip, lateFilters = [] }: PhysicalSort,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const store = new RowStoreCode(module, 'sorted');
  const fetch = node.fetch && compileRowCount(node.fetch, 'LIMIT', module);
  const first = skip && compileRowCount(skip, 'OFFSET', module);

  const fetchCount = node.fetch?.kind === 'literal' ? node.fetch.value : undefined;
  const note = hintLeaders(node, module);
  const { layout, order } = produceInto(input, module, (row, out) => {
    out.describe(fetch ? 'top-k' : 'sort', node);
    // In a top-k the first key rules out nearly all rows, so the others are not even loaded.
    const isSplit = typeof fetchCount === 'number' && fetchCount <= MOST_TOP_ROWS;
    const leading = isSplit && !node.keys.slice(1).some(({ expr }) => canFail(expr)) ? 1 : node.keys.length;
    const hasMore = leading < node.keys.length;
    const values = compileSortKeys(node.keys.slice(0, leading), row, out);
    const keys = new SortKeys(store, values, out);
    if (fetch) out.line(js`if (${keys.isBeyond(out, js`(${fetch} - 1)`, hasMore)}) continue;`);
    if (hasMore) {
      keys.add(compileSortKeys(node.keys.slice(leading), row, out), out);
      out.line(js`if (${keys.isBeyond(out, js`(${fetch} - 1)`)}) continue;`);
    }
    requireAll(lateFilters, row, out);
    note(out, values[0]?.scalar);
    const kept = fetch ? narrowed(row, needs) : copiedIfFew(narrowed(row, needs));
    const layout = new RowLayout(store, kept, out);
    const entry = store.append(out);
    keys.write(out, entry);
    layout.write(out, entry, kept);
    const order = keys.order();
    if (fetch) out.atEnd(js`${keepFirstRows}(${store.name}, ${fetch}, ${order});`);
    const paging = js`{ kind: "sort", order: ${order}, bounds: () => [${first ?? 0}, ${fetch ?? Infinity}] }`;
    out.endIn(store, { paging: out.mayPage ? paging : undefined });
    return { layout, order };
  });

  if (node.fetch?.kind === 'literal' && node.fetch.value !== null)
    store.maxRows = Math.min(store.maxRows, Number(node.fetch.value));
  forEachPiece(store, (rowsBefore) => {
    const within = (position: Code): Code => (rowsBefore ? js`${position} - ${rowsBefore}` : position);
    module.steps.line(js`yield* ${sortRows}(${store.name}, ${order});`);
    const range = {
      start: first && js`Math.max(${within(first)}, 0)`,
      end: fetch && js`Math.min(${store.name}.count, ${within(fetch)})`,
    };
    store.scan({ label: 'sorted rows', sorted: true, ...range }, (out, entry) => consume(layout.read(entry), out));
  });
  store.clear();
}
