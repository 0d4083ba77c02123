import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { narrowed } from '../expressions/row.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, type Needs, produce } from '../pipelines/produce.js';
import type { JoinTable } from '../structures/join-table.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import type { JoinSides } from './join-build.js';

/**
 * A join that may spill: the probe side is kept too, each row with its hash, and `join` is written inside a loop over
 * the partitions. `announce` writes a step before those of the build side.
 */
export function byPartitions(
  sides: JoinSides,
  table: JoinTable,
  needs: Needs,
  module: ModuleBuilder,
  announce: (step: Code) => void,
  join: (probeSide: (consume: Consumer) => void) => void,
): void {
  const store = new RowStoreCode(module, 'probes');
  const hash = store.addSlot('ints');
  const partitions = module.freshName('partitions');
  announce(js`const ${partitions} = run.spill.join(${table.store.name}, ${store.name});`);

  let layout!: RowLayout;
  produce(sides.probe, needs, module, (row, out) => {
    out.describe('keep probe side', sides.node);
    const keys = sides.keys.map((key) => compileExpr(key.probe, row, out));
    const kept = narrowed(row, needs);
    layout = new RowLayout(store, kept, out);
    const entry = store.append(out);
    out.line(js`${store.at(out, hash, entry)} = ${table.bucketOf(out, keys, entry)};`);
    layout.write(out, entry, kept);
  });

  module.steps.block(js`while (yield* ${partitions}.nextBuild())`, () => {
    table.chain();
    join((consume) =>
      module.steps.block(js`while (${partitions}.nextProbe())`, () =>
        store.scan({ label: 'probe side' }, (out, entry) => consume(layout.read(entry), out)),
      ),
    );
  });
  store.clear();
}
