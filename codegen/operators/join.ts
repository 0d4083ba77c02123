import type { Field, Join } from '../../src/plan/plan.js';
import { hasBits } from '../../src/runtime/engine/hash-tables.js';
import { clearIndex } from '../../src/runtime/engine/row-store.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import { merged, narrowed, valueCell } from '../expressions/row.js';
import type { PhysicalJoin } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import type { JoinTable } from '../structures/join-table.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { booleanOf } from '../values/scalar.js';
import { buildSide } from './join-build.js';
import type { JoinPhases } from './join-phases.js';
import { joinInMemory, joinInPieces, lifetimeOf, produceProbes, unlessEmpty } from './join-phases.js';
import { Probe, SECOND_MATCH } from './join-probe.js';

const asksForPresence = ({ type }: Join): boolean => type === 'semi' || type === 'anti' || type === 'mark';

export function produceJoin(join: PhysicalJoin, module: ModuleBuilder, consume: Consumer): void {
  const lifetime = lifetimeOf(join, module);
  const built = lifetime.setUp(() => buildSide(join, module));
  if ('bitmap' in built) {
    const { bitmap } = built;
    const probe: Consumer = (row, out) => {
      const key = compileExpr(join.keys[0].probe, row, out);
      byPresence(join.node, js`(${bitmap.test(out, key)} === 1)`, row, out, consume);
    };
    module.steps.line(js`${bitmap.bitmap()};`);
    unlessEmpty(join, js`${hasBits}(${bitmap.store.name}.index)`, module, () =>
      produceProbes(join, module, { loops: false, probe }),
    );
    lifetime.tearDown(() => bitmap.store.clear());
    return;
  }
  const { table } = built;
  (table.store.sink?.paging ? joinInPieces : joinInMemory)(join, table, module, phasesOf(join, table, module, consume));
  lifetime.tearDown(() => {
    for (const filter of join.keyFilters) module.keyFilters.get(filter)?.store.clear();
    table.range?.store.clear();
    table.store.clear();
  });
}

function phasesOf(join: PhysicalJoin, table: JoinTable, module: ModuleBuilder, consume: Consumer): JoinPhases {
  const { node, buildsLeft, seemsUnique, residual } = join;
  if (asksForPresence(node) && buildsLeft) return markBuildRows(join, table, module, consume);
  if (node.type === 'full' || (buildsLeft && node.type !== 'inner')) return keepBuildRows(join, table, module, consume);
  return {
    loops: !seemsUnique && (!asksForPresence(node) || residual.length > 0),
    probe(row, out) {
      const probe = new Probe(join, table, row, out);
      if (asksForPresence(node)) byPresence(node, js`(${probe.first()} >= 0)`, row, out, consume);
      else if (node.type === 'inner') probe.each((joined) => consume(joined, out));
      else probe.eachOrNone((joined) => consume(joined, out));
    },
  };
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
class Marks {
  readonly store: RowStoreCode;
  readonly #table: JoinTable;

  constructor(table: JoinTable, module: ModuleBuilder) {
    this.store = new RowStoreCode(module, 'marks');
    this.#table = table;
  }

  /** Writes the step that clears them. They belong to whichever routine that stands in. */
  start(): void {
    const { module, name } = this.store;
    module.routine?.stores.push(this.store);
    module.steps.line(js`${clearIndex}(${name}, ${this.#table.store.name}.count);`);
  }

  at(out: FunctionWriter, entry: Code): Code {
    return js`${this.store.array(out, 'index')}[${entry}]`;
  }
}

/** Semi, anti and mark joins that build their left side: probes mark its rows, and then it is scanned. */
function markBuildRows(join: PhysicalJoin, table: JoinTable, module: ModuleBuilder, consume: Consumer): JoinPhases {
  const marks = new Marks(table, module);
  return {
    prepare: () => marks.start(),
    loops: !join.seemsUnique,
    probe(row, out) {
      // Without a residual, a marked row of a chain with one key means that the whole chain has been marked.
      const leave = table.isDirect && join.residual.length === 0 ? js`break` : js`continue`;
      new Probe(join, table, row, out).each(
        (_, entry) => out.line(js`${marks.at(out, entry)} = 1;`),
        (entry) => js`if (${marks.at(out, entry)} === 1) ${leave};`,
      );
      out.endIn(new RowStoreCode(module, 'nothing'));
    },
    finish() {
      table.store.scan({ label: 'marked rows' }, (out, entry) => {
        byPresence(join.node, js`(${marks.at(out, entry)} === 1)`, table.layout.read(entry), out, consume);
      });
      marks.store.clear();
    },
  };
}

/** Outer joins that keep their build side: its matches, and then its unmatched rows, meet in one stage. */
function keepBuildRows(join: PhysicalJoin, table: JoinTable, module: ModuleBuilder, consume: Consumer): JoinPhases {
  const { type } = join.node;
  const marks = new Marks(table, module);
  const stage = new RowStoreCode(module, 'joined', 'stage');
  let layout: RowLayout;
  return {
    prepare: () => marks.start(),
    loops: !join.seemsUnique,
    probe(row, out) {
      const mark = (entry: Code): void => {
        if (type === 'single') out.line(js`if (${marks.at(out, entry)} === 1) ${SECOND_MATCH}`);
        out.line(js`${marks.at(out, entry)} = 1;`);
      };
      const keep = (joined: Row): void => {
        const kept = narrowed(joined, join.needs);
        layout = new RowLayout(stage, kept, out, { nullable: (id) => row.has(id) });
        layout.append(out, kept);
      };
      const probe = new Probe(join, table, row, out);
      if (type === 'full') probe.eachOrNone(keep, mark);
      else {
        probe.each((joined, entry) => {
          mark(entry);
          keep(joined);
        });
      }
      if (type === 'single') out.isShareable = false;
      out.endIn(stage);
    },
    finish() {
      table.store.scan({ label: 'unmatched rows' }, (out, entry) => {
        out.line(js`if (${marks.at(out, entry)} === 1) continue;`);
        layout.append(out, table.layout.read(entry));
        out.endIn(stage);
      });
      stage.pipeline({ label: 'joined rows' }, (out, entry) => consume(layout.read(entry), out));
      marks.store.clear();
    },
  };
}
