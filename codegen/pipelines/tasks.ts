// Steps that are written apart from `execute`, so that they can be taken many times and on any thread.

import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import type { RowStoreCode } from '../structures/row-store.js';
import type { ModuleBuilder } from './module-builder.js';
import { FunctionWriter } from './module-builder.js';
import type { PipelineWriter } from './pipeline.js';

/** A generator function of the module, with the pipelines that it runs and the stores that it has made. */
export interface Routine {
  readonly name: Code;
  readonly pipelines: PipelineWriter[];
  readonly stores: RowStoreCode[];
}

/** The steps that `body` writes go into a routine, which is called with `run` and `piece`. */
export function defineRoutine(module: ModuleBuilder, hint: string, body: () => void): Routine {
  const routine: Routine = { name: module.freshName(hint), pipelines: [], stores: [] };
  const { steps, routine: outer } = module;
  module.steps = new FunctionWriter(module);
  module.routine = routine;
  body();
  module.functions.push(module.steps.render(js`function* ${routine.name}(run, piece)`));
  module.steps = steps;
  module.routine = outer;
  return routine;
}

export function callRoutine(module: ModuleBuilder, { name, pipelines, stores }: Routine): void {
  module.routine?.pipelines.push(...pipelines);
  module.routine?.stores.push(...stores);
  module.steps.line(js`yield* ${name}(run);`);
}

/** Declares a `Task` under a name. */
export function declareTask(name: Code, routine: Routine, source: RowStoreCode, probes?: RowStoreCode): void {
  const names = (parts: readonly { name: Code }[]): Code[] => parts.map((part) => part.name);
  const task = {
    run: routine.name,
    source: source.name,
    pipelines: names(routine.pipelines),
    locals: names(routine.stores),
  };
  source.module.tasks.push({
    name,
    descriptor: js`const ${name} = ${probes ? { ...task, probes: probes.name } : task};`,
  });
}

/** Writes the steps that read a finished store: once, or for each piece of it if it may have gone to pages. */
export function forEachPiece(source: RowStoreCode, body: (rowsBefore?: Code) => void): void {
  const { module } = source;
  if (!source.sink?.paging) {
    body();
    return;
  }
  const name = module.freshName('task');
  declareTask(
    name,
    defineRoutine(module, `read_${source.hint}`, () => body(js`piece.rowsBefore`)),
    source,
  );
  module.steps.line(js`yield* run.eachPiece(${name});`);
}
