import { generateConstants } from '../../codegen/pipelines/module.js';
import { toQueryError } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import type { EvaluateConstants } from './compiled-query.js';
import { instantiate } from './load.js';

interface Constants {
  begin(run: { readonly startTime: number }): void;
  readonly functions: readonly (() => Value)[];
}

export const evaluateConstants: EvaluateConstants = (exprs) => {
  if (exprs.every((expr) => expr.kind === 'literal')) return exprs.map(({ value }) => value);
  let loaded: Constants;
  try {
    const { source, externals } = generateConstants(exprs);
    loaded = instantiate<Constants>(source, { externals: Object.fromEntries(externals) });
    loaded.begin({ startTime: Date.now() });
  } catch (error) {
    // One of them failed before it ran, on a bad pattern perhaps. It must not take the others with it.
    return exprs.length === 1 ? [toQueryError(error)] : exprs.flatMap((expr) => evaluateConstants([expr]));
  }
  return loaded.functions.map((evaluate) => {
    try {
      return evaluate();
    } catch (error) {
      return toQueryError(error);
    }
  });
};
