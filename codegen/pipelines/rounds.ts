import { type Code, join, js } from '../code/code.js';
import type { ModuleBuilder } from './module-builder.js';

/** When an operator sets its state up, and when it lets go of it. */
export interface Lifetime {
  setUp<T>(steps: () => T): T;
  tearDown(steps: () => void): void;
}

export const EACH_TIME: Lifetime = { setUp: (steps) => steps(), tearDown: (steps) => steps() };

/** State that lasts through all the rounds of a recursion. Make it just before the loop, and `end` it just after. */
export class Rounds implements Lifetime {
  readonly #module: ModuleBuilder;
  readonly #declare: (statement: Code) => void;
  readonly #flags: Code[] = [];
  readonly #endings: (() => void)[] = [];

  constructor(module: ModuleBuilder) {
    this.#module = module;
    this.#declare = module.steps.reserve();
  }

  /** The steps run in the first round that reaches them, which need not be the first. */
  setUp<T>(body: () => T): T {
    const { steps } = this.#module;
    const isSetUp = this.#module.freshName('isSetUp');
    this.#flags.push(js`${isSetUp} = false`);
    const results: T[] = [];
    steps.when(js`!${isSetUp}`, () => {
      results.push(body());
      steps.line(js`${isSetUp} = true;`);
    });
    return results[0];
  }

  tearDown(steps: () => void): void {
    this.#endings.push(steps);
  }

  end(): void {
    if (this.#flags.length > 0) this.#declare(js`let ${join(this.#flags)};`);
    for (const steps of this.#endings) steps();
  }
}
