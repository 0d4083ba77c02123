import { ValuesNeeded } from '../plan/builder/binder.js';
import { parametersOf } from '../plan/builder/index.js';
import type { Execution } from './execution.js';
import { relink } from './relink.js';
import { type Binding, type Hints, Template } from './template.js';
import { WaitingExecution } from './waiting-frames.js';

/** A DataFrame as a statement that can be run with many values. */
export function frameTemplate(execution: Execution): Template {
  const { session } = execution;
  const isWaiting = execution instanceof WaitingExecution;
  const bind = (hints?: Hints): Binding => {
    const { plan } = isWaiting ? execution.frameFor(hints).execution : execution;
    const parameters = [...parametersOf(plan)];
    // Those that shaped the plan stand in it as literals, and are still given to each run.
    for (const [name, { type, holds }] of isWaiting && hints ? hints : [])
      if (holds === 'value' && !parameters.some((other) => other.name === name)) parameters.push({ name, type });
    return {
      statement: { kind: 'query', plan: relink(plan, session.catalog, 'query'), parameters },
      isCurrent: () => true,
      isRepeatable: true,
    };
  };
  return new Template(session, bind, isWaiting ? ValuesNeeded.of(execution.need)?.names : undefined);
}
