import { QueryError } from '../runtime/errors.js';
import * as runtime from '../runtime/index.js';
import { machineLimits } from './query-memory.js';

const heapBytes = (): number => machineLimits().heap;

let loads = 0;

/**
 * Loads a generated factory and calls it. V8 folds a closure's constants into its code only while it is the only
 * closure of its function, and it caches functions by their source. So each load gets a name of its own.
 */
export function instantiate<Result>(source: string, inputs: object): Result {
  runtime.keepListsWithin(heapBytes);
  let load: () => (helpers: typeof runtime, inputs: object) => Result;
  try {
    load = new Function(`"use strict"; return (${source});\n//# sourceURL=sinter-query-${++loads}.js`) as typeof load;
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    const remedy = 'Bundle the query ahead of time with `sinter compile`, sinter-sql/esbuild or sinter-sql/aot';
    throw new QueryError('EXECUTION', `Code generation is forbidden here. ${remedy}`, { cause: error });
  }
  return load()(runtime, inputs);
}
