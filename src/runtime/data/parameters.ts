import { fail } from '../errors.js';
import type { Value } from '../value.js';
import { misfit, type PlainReader } from './read-plain.js';

/** A parameter's name, the subject of its errors, and its reader. */
export type ParameterSlot = readonly [name: string, where: string, read: PlainReader];

/** Takes an array, whose first item is `$1`, or an object. */
export function readParameters(given: unknown, slots: readonly ParameterSlot[]): Record<string, Value> {
  const source = (given ?? []) as Record<string, unknown>;
  if (typeof source !== 'object') misfit(source, 'Parameters', 'an array or an object');
  const isList = Array.isArray(source);
  const values: Record<string, Value> = Object.create(null);
  for (const [name, where, read] of slots) {
    const key = isList ? +name - 1 : name;
    if (!Object.hasOwn(source, key) || source[key] === undefined) fail('PLAN', `${where} has no value`);
    values[name] = read(source[key], where);
  }
  for (const key of Object.keys(source)) {
    const name = isList ? +key + 1 : key;
    if (!(name in values)) fail('PLAN', `The query has no parameter $${name}`);
  }
  return values;
}
