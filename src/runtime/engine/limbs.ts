// In a store, an exact value of unknown range takes two or three doubles. A safe integer is the first alone.
// A bigint is their sum: its nearest double, then the nearest to what is left, and so on.

export function toLimbs(value: bigint): [number, number, number] {
  const first = Number(value);
  const rest = value - BigInt(first);
  const second = Number(rest);
  return [first, second, Number(rest - BigInt(second))];
}

/** The missing row of an outer join is read too, and may hold anything. */
export function fromLimbs(first: number, second: number, third = 0): bigint {
  const isWhole = Number.isInteger(first) && Number.isInteger(second) && Number.isInteger(third);
  return isWhole ? BigInt(first) + BigInt(second) + BigInt(third) : 0n;
}
