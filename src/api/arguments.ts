import { fail } from '../runtime/errors.js';

/** A list that is given as an array or as separate arguments. */
export type ListOf<T> = (T | readonly T[])[];

export function flatten<T>(list: Readonly<ListOf<T>>): T[] {
  return list.flat() as T[];
}

/** One item, or an array of them. */
export function toList<T>(items: T | readonly T[] | undefined): T[] {
  return items === undefined ? [] : flatten([items]);
}

/** Says what a user passed, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text '${value.length > 60 ? `${value.slice(0, 60)}...` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a Promise (is an await missing?)';
  return Array.isArray(value) ? 'an array' : `an object of type ${value.constructor?.name ?? 'Object'}`;
}

export function rejectArgument(what: string, expected: string, value: unknown): never {
  return fail('TYPE', `${what} must be ${expected}, not ${describeValue(value)}`);
}

export function requireText(what: string, value: unknown): string {
  return typeof value === 'string' ? value : rejectArgument(what, 'a string', value);
}

export function requireFunction<T>(what: string, value: T): T {
  return typeof value === 'function' ? value : rejectArgument(what, 'a function', value);
}

export function requireObject<T>(what: string, value: T): NonNullable<T> {
  return typeof value === 'object' && value !== null ? value : rejectArgument(what, 'an object', value);
}

export function requireCount(what: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  return rejectArgument(what, `a whole number, ${least} or more`, value);
}

export function requireFlag<T extends boolean | undefined>(what: string, value: T): T {
  return value === undefined || value === null || typeof value === 'boolean'
    ? value
    : rejectArgument(what, 'true or false', value);
}

/** Whether these are what `map` and its like give a callback: an item, its index and its array. */
const isCallback = (args: ArrayLike<unknown>): boolean =>
  args.length === 3 && typeof args[1] === 'number' && Object.is((args[2] as unknown[] | undefined)?.[args[1]], args[0]);

/** What is wrong with a call that has more than `most` arguments, if anything. */
export function surplusOf(name: string, args: ArrayLike<unknown>, most: number): string | undefined {
  const given = Array.from(args).findLastIndex((arg) => arg !== undefined) + 1;
  if (given <= most || isCallback(args)) return undefined;
  return `${name} takes ${most === 0 ? 'no arguments' : `at most ${most} argument${most > 1 ? 's' : ''}`}, but is given ${given}`;
}

export function requireNoSurplus(name: string, args: ArrayLike<unknown>, most: number): void {
  const surplus = args.length > most && surplusOf(name, args, most);
  if (surplus) fail('PLAN', surplus);
}
