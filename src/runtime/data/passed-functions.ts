import { misfit, propertyOf } from './read-plain.js';

type Functions = Readonly<Record<string, unknown>>;

/**
 * Picks the users' functions that a bundled query calls: each is a function, or an aggregate's object. It gives the
 * same object while they stay the same, so that the query keeps its optimized code.
 */
export function functionPicker(
  wanted: readonly (readonly [name: string, isAggregate: boolean])[],
): (given?: Functions) => Functions {
  let picked: Functions = {};
  return (given = {}) => {
    const entries = wanted.map(([name, isAggregate]) => {
      const value = propertyOf(given, name) as { update?: unknown } | undefined;
      if (typeof (isAggregate ? value?.update : value) !== 'function') {
        misfit(
          value,
          `"${name}" in "functions"`,
          isAggregate ? 'an object with start, update and merge' : 'a function',
        );
      }
      return [name, value] as const;
    });
    if (entries.some(([name, value]) => picked[name] !== value)) picked = Object.fromEntries(entries);
    return picked;
  };
}
