import { valueKey } from '../compare.js';
import type { Value } from '../value.js';

/** The distinct keys themselves while they are few, and then the registers of a HyperLogLog. */
export type DistinctSketch = Set<Value> | Uint8Array;

const MOST_KEYS = 1024;
const INDEX_BITS = 14;
const REGISTERS = 16384;

const doubleBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The finalizer of MurmurHash3. */
function avalanche(seed: number): number {
  const once = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function observe(registers: Uint8Array, key: Value): void {
  let low = 0x811c9dc5 | 0;
  let high = 0;
  if (typeof key === 'number') {
    doubleBits.setFloat64(0, Number.isNaN(key) ? Number.NaN : key + 0);
    low = doubleBits.getInt32(0);
    high = doubleBits.getInt32(4);
  } else {
    const text = String(key);
    for (let index = 0; index < text.length; index++) {
      low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
      high = Math.imul(high + low, 0x9e3779b1) ^ (low >>> 15);
    }
  }
  const mixed = avalanche(high ^ avalanche(low + 0x7f4a7c15));
  const register = mixed >>> (32 - INDEX_BITS);
  const rank = Math.clz32(avalanche(low ^ avalanche(mixed + 0x165667b1))) + 1;
  if (rank > registers[register]) registers[register] = rank;
}

function toRegisters(sketch: DistinctSketch | null): Uint8Array {
  if (sketch instanceof Uint8Array) return sketch;
  const registers = new Uint8Array(REGISTERS);
  for (const key of sketch ?? []) observe(registers, key);
  return registers;
}

export function addToSketch(sketch: DistinctSketch | null, value: Value): DistinctSketch {
  if (sketch instanceof Uint8Array) {
    observe(sketch, valueKey(value));
    return sketch;
  }
  const keys = (sketch ?? new Set()).add(valueKey(value));
  return keys.size > MOST_KEYS ? toRegisters(keys) : keys;
}

export function mergeSketches(given: DistinctSketch | null, other: DistinctSketch | null): DistinctSketch | null {
  if (other instanceof Uint8Array) {
    const registers = toRegisters(given);
    for (let index = 0; index < REGISTERS; index++) registers[index] = Math.max(registers[index], other[index]);
    return registers;
  }
  let sketch = given;
  for (const key of other ?? []) sketch = addToSketch(sketch, key);
  return sketch;
}

/** Ertl, "New cardinality estimation algorithms for HyperLogLog sketches" (2017), which needs no table of biases. */
export function sketchEstimate(sketch: DistinctSketch | null): number {
  if (!(sketch instanceof Uint8Array)) return sketch?.size ?? 0;
  let empty = 0;
  let total = 0;
  for (let index = 0; index < REGISTERS; index++) {
    if (sketch[index] === 0) empty++;
    else total += 0.5 ** sketch[index];
  }
  let power = empty / REGISTERS;
  let sigma = power;
  for (let factor = 1; power > 1e-30 && power < 1; factor *= 2) {
    power *= power;
    sigma += power * factor;
  }
  return Math.round((REGISTERS * REGISTERS) / (2 * Math.LN2) / (total + REGISTERS * sigma));
}
