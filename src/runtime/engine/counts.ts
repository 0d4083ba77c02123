import { fail } from '../errors.js';
import type { Exact } from '../value.js';

/** The value of a LIMIT or an OFFSET. */
export function rowCountOf(value: Exact | null, clause: string, whenNull: number): number {
  if (value !== null && value < 0) fail('PLAN', `${clause} must not be negative, but is ${value}`);
  return value === null ? whenNull : Number(value);
}

/** The most rounds of one recursive query. */
const MOST_ROUNDS = 10_000_000;

export function checkRounds(rounds: number, name: string): void {
  if (rounds > MOST_ROUNDS) fail('LIMIT', `The recursive query ${name} did not end within ${MOST_ROUNDS} rounds`);
}
