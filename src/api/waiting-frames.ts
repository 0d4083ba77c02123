// A step whose plan depends on a parameter's value, such as a zone or the name of a field, cannot be built when it is
// called. It gives a DataFrame that waits: one without a plan, which takes that step and all later ones again once
// `withParamValues`, or a run of the compiled query, has the values.

import { ValuesNeeded } from '../plan/builder/binder.js';
import { empty } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { DataFrame } from './data-frame.js';
import { Execution } from './execution.js';
import type { SessionState } from './session-state.js';
import type { Hints } from './template.js';

const NO_HINTS: Hints = new Map();

export class WaitingExecution extends Execution {
  /** What says which values are missing. Every action throws it. */
  readonly need: unknown;
  readonly #step: (hints: Hints) => DataFrame;
  /** A DataFrame that is read twice is built once. */
  #last: { readonly hints: Hints; readonly frame: DataFrame } | undefined;

  constructor(session: SessionState, need: unknown, step: (hints: Hints) => DataFrame) {
    super(session, empty(false));
    this.need = need;
    this.#step = step;
  }

  override get barePlan(): LogicalPlan {
    throw this.need;
  }

  /** It waits in turn if it needs further values. */
  frameFor(hints = NO_HINTS): DataFrame {
    if (this.#last?.hints === hints) return this.#last.frame;
    const { session } = this;
    const before = session.parameterHints;
    session.parameterHints = hints;
    try {
      this.#last = { hints, frame: this.#step(hints) };
      return this.#last.frame;
    } finally {
      session.parameterHints = before;
    }
  }
}

const STEPS = `select withColumn withColumnRenamed dropColumns fillNull unnestColumns unnestColumnsWithOptions filter
  aggregate unpivot sample window sort sortBy limit distinct distinctOn alias join joinOn joinUsing joinAsOf crossJoin
  union unionDistinct unionByName unionByNameDistinct intersect intersectDistinct except exceptDistinct describe`;

const mapDeep = (value: unknown, change: (item: unknown) => unknown): unknown =>
  Array.isArray(value) ? value.map((item) => mapDeep(item, change)) : change(value);

/** Makes each step give a waiting DataFrame where it would fail for want of values, its own or those of an input. */
export function letStepsWait(Frame: typeof DataFrame): void {
  const methods = Frame.prototype as unknown as Record<string, (...args: unknown[]) => DataFrame>;
  const built = (value: unknown, hints: Hints): unknown =>
    value instanceof Frame && value.execution instanceof WaitingExecution ? value.execution.frameFor(hints) : value;
  for (const name of STEPS.split(/\s+/)) {
    const step = methods[name];
    methods[name] = {
      [name](this: DataFrame, ...args: unknown[]): DataFrame {
        try {
          return step.apply(this, args);
        } catch (error) {
          if (!ValuesNeeded.of(error)) throw error;
          // The caller may change its arrays before the step is taken again.
          const given = mapDeep([this, ...args], (item) => item);
          const again = (hints: Hints): DataFrame => {
            const [frame, ...rest] = mapDeep(given, (item) => built(item, hints)) as unknown[];
            return step.apply(frame, rest);
          };
          return new Frame(new WaitingExecution(this.execution.session, error, again));
        }
      },
    }[name];
  }
}
