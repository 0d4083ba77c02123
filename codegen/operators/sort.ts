import type { Sort } from '../../src/plan/plan.js';
import { keepFirstRows } from '../../src/runtime/engine/sort.js';
import { type Code, js } from '../code/code.js';
import { narrowed, type Row } from '../expressions/row.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { type Consumer, type Needs, needsOf, produce } from '../pipelines/produce.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { compileSortKeys, SortKeys } from '../structures/sort-keys.js';
import { sortIndex } from '../structures/sort-steps.js';
import { compileRowCount } from './limit.js';

/** Top-k: skips a row that comes after the last of the rows that were kept. */
function requireWithinBound(out: PipelineWriter, { name }: RowStoreCode, keys: SortKeys, fetch: Code): void {
  let isLater = js`${keys.isSettled}`;
  for (let index = keys.words.length - 1; index >= 0; index--) {
    const kept = js`${name}.floats[(${fetch} - 1) * ${name}.floatWidth + ${index}]`;
    const bound = out.local('bound', js`${name}.shift === 0 ? Infinity : ${kept}`);
    const word = keys.words[index];
    isLater = js`(${word} > ${bound} || (${word} === ${bound} && ${isLater}))`;
  }
  if (keys.words.length > 0) out.line(js`if ${isLater} continue;`);
}

const MOST_COPIED_COLUMNS = 8;

/** Sorted rows are read in no order of the table's, where each column would cost a cache miss of its own. */
function copiedIfFew(row: Row): Row {
  if (row.size > MOST_COPIED_COLUMNS) return row;
  return new Map([...row].map(([id, { load, pool }]) => [id, { load, pool }]));
}

export function produceSort(node: Sort, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const store = new RowStoreCode(module, 'sorted');
  const fetch = node.fetch && compileRowCount(node.fetch, 'LIMIT', module);
  const announce = module.steps.reserve();
  let keys!: SortKeys;
  let layout!: RowLayout;

  const below = needsOf(
    node.keys.map(({ expr }) => expr),
    needs,
  );
  produce(node.input, below, module, (row, out) => {
    out.describe(fetch ? 'top-k' : 'sort', node);
    keys = new SortKeys(store, compileSortKeys(node.keys, row, out), out);
    if (fetch) requireWithinBound(out, store, keys, fetch);
    const kept = fetch ? narrowed(row, needs) : copiedIfFew(narrowed(row, needs));
    layout = new RowLayout(store, kept, out);
    const entry = store.append(out);
    keys.write(out, entry);
    layout.write(out, entry, kept);
    if (fetch) out.atEnd(js`${keepFirstRows}(${store.name}, ${fetch}, ${keys.order});`);
    out.sink = store.unorderedSink();
  });

  const give = (count: Code | undefined): unknown =>
    store.scan({ label: 'sorted rows', sorted: true, count }, (out, entry) => consume(layout.read(entry), out));
  if (module.options.spill && !fetch) {
    const runs = module.freshName('runs');
    announce(js`const ${runs} = run.spill.sort(${store.name}, ${keys.order});`);
    module.steps.block(js`while (yield* ${runs}.next())`, () => give(js`${runs}.ready`));
  } else {
    sortIndex(store, keys, !fetch);
    give(fetch && js`Math.min(${store.name}.count, ${fetch})`);
  }
  store.clear();
}
