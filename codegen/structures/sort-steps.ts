import { dealRows, sortPiles, swapRows } from '../../src/runtime/aggregate/arrange.js';
import { sortRows } from '../../src/runtime/engine/sort.js';
import { partRows, sortPieces } from '../../src/runtime/engine/sort-pieces.js';
import { type Code, js } from '../code/code.js';
import { PipelineWriter } from '../pipelines/pipeline.js';
import { RowStoreCode } from './row-store.js';
import type { SortKeys } from './sort-keys.js';

/** Runs a statement over morsels of the store's positions, as a pipeline, so that threads can share it. */
function sortByMorsels(
  store: RowStoreCode,
  others: readonly RowStoreCode[],
  shareable: boolean,
  statement: Code,
): void {
  const { module } = store;
  const out = new PipelineWriter(module, { name: 'sort_pieces', maxRows: store.maxRows, shareable });
  out.describe('sort pieces');
  for (const used of [store, ...others]) out.reads(used);
  out.sink = { store: new RowStoreCode(module, 'nothing') };
  out.line(statement);
  module.steps.line(js`yield* run.scan(${out.name}, ${store.name}.count, run);`);
}

/** Writes the steps that put the rows' numbers, in order, into the store's index. */
export function sortIndex(store: RowStoreCode, keys: SortKeys, mayBeLarge: boolean): void {
  const { module, name } = store;
  if (!mayBeLarge || !module.options.threads || store.maxRows < (module.options.parallelRows ?? 0)) {
    module.steps.line(js`yield* ${sortRows}(${name}, ${keys.order});`);
    return;
  }
  const pieces = new RowStoreCode(module, 'pieces');
  pieces.widths.ints = 3;
  module.steps.line(js`yield* ${partRows}(${name}, ${pieces.name}, ${keys.order});`);
  sortByMorsels(store, [pieces], true, js`${sortPieces}(${name}, ${pieces.name}, start, end, ${keys.order});`);
  pieces.clear();
}

/** Writes the steps that put the rows themselves in order. */
export function sortInPlace(store: RowStoreCode, keys: SortKeys): void {
  const { module, name } = store;
  const [sorted, piles] = [new RowStoreCode(module, 'arranged'), new RowStoreCode(module, 'piles')];
  Object.assign(sorted.widths, store.widths);
  piles.widths.ints = 2;
  const stores = js`${name}, ${sorted.name}, ${piles.name}`;
  module.steps.line(js`yield* ${dealRows}(${stores}, ${keys.order});`);
  // What another thread writes to an array of objects, this one does not see.
  sortByMorsels(
    store,
    [sorted, piles],
    store.widths.objects === 0,
    js`${sortPiles}(${stores}, start, end, ${keys.order});`,
  );
  module.steps.line(js`${swapRows}(${name}, ${sorted.name});`);
  sorted.clear();
  piles.clear();
}
