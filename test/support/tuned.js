import { tuning } from '../../dist/internals.js';

/** Changes the engine's sizes for the tests of the enclosing `describe`. */
export function tuned(changes) {
  const before = { ...tuning };
  beforeEach(() => void Object.assign(tuning, changes));
  afterEach(() => void Object.assign(tuning, before));
}
