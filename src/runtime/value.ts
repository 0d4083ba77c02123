/**
 * An integer of any size in its one canonical form: a `number` while it is a safe integer (never -0),
 * a `bigint` only beyond. So `===`, `<` and `Map` work on any mix of them.
 */
export type Exact = number | bigint;

/** All three Arrow interval types. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly nanos: Exact;
}

/**
 * A SQL value as generated code, helpers and literals hold it. Values are never mutated.
 *
 * | Type | Value |
 * |---|---|
 * | any NULL | `null` |
 * | boolean | `boolean` |
 * | integers | `Exact` |
 * | floats | `number`, already rounded to the type's width |
 * | decimal | `Exact`, unscaled |
 * | date | days since 1970 (32 bits) or milliseconds (64 bits) |
 * | time, timestamp, duration | `Exact` ticks of the type's unit |
 * | interval | `Interval` |
 * | string, binary | `string`, `Uint8Array` |
 * | list | array of elements |
 * | struct | array of fields, by position |
 * | map | array of `[key, value]` |
 * | union | `[position of the member, value]` |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Interval | readonly Value[];
