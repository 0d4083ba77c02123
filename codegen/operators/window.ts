import type { Window } from '../../src/plan/plan.js';
import { QueryError } from '../../src/runtime/errors.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer, Needs } from '../pipelines/produce.js';

export function produceWindow(_node: Window, _needs: Needs, _module: ModuleBuilder, _consume: Consumer): void {
  throw new QueryError('NOT_IMPLEMENTED', 'Window functions are not built yet');
}
