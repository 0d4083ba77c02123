import type { Field, Join } from '../../src/plan/plan.js';
import { columnIdsOf } from '../../src/plan/plan-tree.js';
import { clearIndex } from '../../src/runtime/engine/row-store.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { merged, narrowed, type Row, valueCell } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { type Consumer, type Needs, needsOf, produce } from '../pipelines/produce.js';
import type { JoinTable } from '../structures/join-table.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { beforeMultiplying } from '../structures/stage.js';
import { booleanOf } from '../values/scalar.js';
import { buildSide, type JoinSides, sidesOf } from './join-build.js';
import { byPartitions } from './join-partitions.js';
import { Probe, SECOND_MATCH } from './join-probe.js';

const asksForPresence = ({ type }: Join): boolean => type === 'semi' || type === 'anti' || type === 'mark';

/** Gives the probe side's rows to a consumer. `loops` says that one of them may have to go through many build rows. */
type ProbeSide = (loops: boolean, consume: Consumer) => void;

export function produceJoin(node: Join, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const sides = sidesOf(node, needs, module);
  const own = columnIdsOf(sides.probe);
  const probeNeeds = needsOf(
    sides.keys.map((key) => key.probe),
    [...sides.carried].filter((id) => own.has(id)),
  );
  const probeSideOf =
    (source: (consumer: Consumer) => void): ProbeSide =>
    (loops, consumer) => {
      const described: Consumer = (row, out) => {
        out.describe(`${node.type} join`, node);
        consumer(row, out);
      };
      source(loops ? (row, out) => beforeMultiplying(row, probeNeeds, out, described) : described);
    };
  const probeSide = probeSideOf((consumer) => produce(sides.probe, probeNeeds, module, consumer));

  const announce = module.steps.reserve();
  const built = buildSide(sides, module);
  if ('bitmap' in built) {
    probeSide(false, (row, out) => {
      const key = compileExpr(sides.keys[0].probe, row, out);
      byPresence(node, js`(${built.bitmap.test(out, key)} === 1)`, row, out, consume);
    });
  } else if (module.options.spill && sides.keys.length > 0) {
    byPartitions(sides, built.table, probeNeeds, module, announce, (source) =>
      joinWithTable(sides, built.table, probeSideOf(source), needs, module, consume),
    );
  } else {
    built.table.chain();
    joinWithTable(sides, built.table, probeSide, needs, module, consume);
  }
  built.release();
}

function joinWithTable(
  sides: JoinSides,
  table: JoinTable,
  probeSide: ProbeSide,
  needs: Needs,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const { node } = sides;
  if (asksForPresence(node) && sides.buildsLeft) {
    markBuildRows(sides, table, probeSide, module, consume);
  } else if (node.type === 'full' || (sides.buildsLeft && node.type !== 'inner')) {
    keepBuildRows(sides, table, probeSide, needs, module, consume);
  } else {
    probeSide(!sides.isUnique && (!asksForPresence(node) || sides.residual.length > 0), (row, out) => {
      const probe = new Probe(sides, table, row, out);
      if (asksForPresence(node)) byPresence(node, js`(${probe.first()} >= 0)`, row, out, consume);
      else if (node.type === 'inner') probe.each((joined) => consume(joined, out));
      else probe.eachOrNone((joined) => consume(joined, out));
    });
  }
}

/** Passes on a left row according to whether it has a match. */
function byPresence(node: Join, hasMatch: Code, row: Row, out: PipelineWriter, consume: Consumer): void {
  if (node.type === 'mark') {
    const marker = valueCell(booleanOf(out.constant('hasMatch', hasMatch)));
    consume(merged(row, new Map([[(node.marker as Field).id, marker]])), out);
    return;
  }
  out.line(node.type === 'anti' ? js`if (${hasMatch}) continue;` : js`if (!${hasMatch}) continue;`);
  consume(row, out);
}

/** A flag for each build row. Threads share the flags: they only ever set them. */
function createMarks(
  table: JoinTable,
  module: ModuleBuilder,
): { store: RowStoreCode; at(out: FunctionWriter, entry: Code): Code } {
  const store = new RowStoreCode(module, 'marks');
  module.steps.line(js`${clearIndex}(${store.name}, ${table.store.name}.count);`);
  return { store, at: (out, entry) => js`${store.array(out, 'index')}[${entry}]` };
}

/** Semi, anti and mark joins that build their left side: probes mark its rows, and then it is scanned. */
function markBuildRows(
  sides: JoinSides,
  table: JoinTable,
  probeSide: ProbeSide,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const marks = createMarks(table, module);
  probeSide(!sides.isUnique, (row, out) => {
    // Without a residual, a marked row of a chain with one key means that the whole chain has been marked.
    const leave = table.isDirect && sides.residual.length === 0 ? js`break` : js`continue`;
    new Probe(sides, table, row, out).each(
      (_, entry) => out.line(js`${marks.at(out, entry)} = 1;`),
      (entry) => js`if (${marks.at(out, entry)} === 1) ${leave};`,
    );
    out.sink = { store: new RowStoreCode(module, 'nothing') };
  });
  table.store.scan({ label: 'marked rows' }, (out, entry) => {
    byPresence(sides.node, js`(${marks.at(out, entry)} === 1)`, table.layout.read(entry), out, consume);
  });
  marks.store.clear();
}

/** Outer joins that keep their build side: its matches, and then its unmatched rows, meet in one stage. */
function keepBuildRows(
  sides: JoinSides,
  table: JoinTable,
  probeSide: ProbeSide,
  needs: Needs,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const { type } = sides.node;
  const marks = createMarks(table, module);
  const stage = new RowStoreCode(module, 'joined', true);
  let layout!: RowLayout;
  let next!: PipelineWriter;
  const feeds = { stage, next: () => next };

  probeSide(!sides.isUnique, (row, out) => {
    const mark = (entry: Code): void => {
      if (type === 'single') out.line(js`if (${marks.at(out, entry)} === 1) ${SECOND_MATCH}`);
      out.line(js`${marks.at(out, entry)} = 1;`);
    };
    const keep = (joined: Row): void => {
      const kept = narrowed(joined, needs);
      layout = new RowLayout(stage, kept, out, (id) => row.has(id));
      layout.append(out, kept);
    };
    const probe = new Probe(sides, table, row, out);
    if (type === 'full') probe.eachOrNone(keep, mark);
    else {
      probe.each((joined, entry) => {
        mark(entry);
        keep(joined);
      });
    }
    if (type === 'single') out.isShareable = false;
    out.feeds = feeds;
  });
  table.store.scan({ label: 'unmatched rows' }, (out, entry) => {
    out.line(js`if (${marks.at(out, entry)} === 1) continue;`);
    layout.append(out, table.layout.read(entry));
    out.feeds = feeds;
  });
  next = stage.pipeline({ label: 'joined rows' }, (out, entry) => consume(layout.read(entry), out));
  marks.store.clear();
}
