// A join with a table takes three turns: it prepares the table, probes it, and finishes with the build rows. Usually the
// probes are fused into the pipeline that gives them. A join that may spill reads them from a stage instead. If its build
// side has gone to pages, that stage is held and goes to pages too, and the same three turns are taken for each piece.

import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { narrowed } from '../expressions/row.js';
import type { PhysicalJoin } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer } from '../pipelines/produce.js';
import { produce, produceInto } from '../pipelines/produce.js';
import { EACH_TIME, type Lifetime } from '../pipelines/rounds.js';
import { callRoutine, declareTask, defineRoutine } from '../pipelines/tasks.js';
import type { JoinTable } from '../structures/join-table.js';
import type { KeyFilter } from '../structures/key-filter.js';
import { copiedIfFew } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { beforeMultiplying, throughStage } from '../structures/stage.js';

export interface JoinPhases {
  /** Writes steps that come before any probe. */
  prepare?(): void;
  /** Whether one probe row may have to go through many build rows. */
  readonly loops: boolean;
  readonly probe: Consumer;
  /** Writes steps that come after the last. */
  finish?(): void;
}

/** Writes `body` to be run only if the build side has a row, for a join that gives nothing otherwise. */
export function unlessEmpty(
  { node, buildsLeft }: PhysicalJoin,
  hasRows: Code,
  module: ModuleBuilder,
  body: () => void,
): void {
  const needsRows = node.type === 'inner' || node.type === 'semi' || (buildsLeft && node.type !== 'full');
  if (needsRows && !module.options.standalone) module.steps.when(hasRows, body);
  else body();
}

/** A join's table lasts through the rounds of the recursion around it, if it is the same in all and stays in memory. */
export function lifetimeOf({ node, buildsLeft, maySpill }: PhysicalJoin, module: ModuleBuilder): Lifetime {
  const isKept = node.kept && buildsLeft === (node.build === 'left') && !maySpill;
  return (isKept && module.rounds.at(-1)) || EACH_TIME;
}

const described =
  ({ node }: PhysicalJoin, consume: Consumer): Consumer =>
  (row, out) => {
    out.describe(`${node.type} join`, node);
    consume(row, out);
  };

/** Gives the probe side's rows to a consumer, in the pipeline that gives them if that can take it. */
export function produceProbes(join: PhysicalJoin, module: ModuleBuilder, { loops, probe }: JoinPhases): void {
  const consume = described(join, probe);
  produce(join.probe, module, loops ? (row, out) => beforeMultiplying(row, join.probe.needs, out, consume) : consume);
}

function fillFilters({ keyFilters }: PhysicalJoin, table: JoinTable, module: ModuleBuilder): void {
  for (const filter of keyFilters) table.fill(module.keyFilters.get(filter) as KeyFilter, filter.key);
}

export function joinInMemory(join: PhysicalJoin, table: JoinTable, module: ModuleBuilder, phases: JoinPhases): void {
  unlessEmpty(join, js`${table.store.name}.count > 0`, module, () => {
    lifetimeOf(join, module).setUp(() => {
      fillFilters(join, table, module);
      table.chain();
    });
    phases.prepare?.();
    produceProbes(join, module, phases);
    phases.finish?.();
  });
}

export function joinInPieces(join: PhysicalJoin, table: JoinTable, module: ModuleBuilder, phases: JoinPhases): void {
  const { steps } = module;
  const task = module.freshName('task');
  const isHeld = steps.constant('isHeld', js`run.holdsProbes(${task})`);
  unlessEmpty(join, js`${isHeld} || ${table.store.name}.count > 0`, module, () => {
    const prepare = defineRoutine(module, 'prepareJoin', () => {
      table.chain();
      phases.prepare?.();
    });
    steps.when(isHeld, () => {
      for (const filter of join.keyFilters) module.keyFilters.get(filter)?.passAll();
    });
    steps.when(js`!${isHeld}`, () => {
      fillFilters(join, table, module);
      callRoutine(module, prepare);
    });

    const stage = new RowStoreCode(module, 'probes', 'stage');
    const hash = stage.addSlot('ints');
    stage.sink = { paging: js`{ kind: "rows" }` };
    const probes = produceInto(join.probe, module, (row, out) => {
      const keys = join.keys.map((key) => compileExpr(key.probe, row, out));
      const kept = narrowed(row, join.probe.needs);
      return throughStage(
        stage,
        table.isEager ? copiedIfFew(kept) : kept,
        out,
        described(join, phases.probe),
        (entry) =>
          out.line(js`if (${stage.name}.isHeld) ${stage.at(out, hash, entry)} = ${table.bucketOf(out, keys, entry)};`),
      );
    });
    const finish = defineRoutine(module, 'finishJoin', () => phases.finish?.());

    const piece = defineRoutine(module, 'joinPiece', () => {
      callRoutine(module, prepare);
      module.steps.block(js`while (piece.nextProbes())`, () => probes.step(js`${stage.name}.count`));
      callRoutine(module, finish);
    });
    declareTask(task, piece, table.store, stage);
    steps.line(js`yield* ${isHeld} ? run.eachPiece(${task}) : ${finish.name}(run);`);
  });
}
