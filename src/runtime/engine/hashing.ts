import type { Exact, Value } from '../value.js';

// Each function folds a value into 32 bits, which generated code then mixes. Equal values fold alike whatever is
// known of them, so the two sides of a join may be compiled differently.

export function foldExact(value: Exact): number {
  if (typeof value !== 'number') return foldWide(value);
  return (value | 0) === value ? value : value ^ Math.imul((value - (value | 0)) / 4294967296, 0x2c1b3c6d);
}

function foldWide(value: bigint): number {
  return Number(BigInt.asIntN(32, value % 4294967291n));
}

const float = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ (() => new Int32Array(float.buffer))();

export function foldFloat(value: number): number {
  if (Number.isNaN(value)) return 1;
  float[0] = value + 0;
  return halves[0] ^ Math.imul(halves[1] ^ (halves[1] >>> 16), 0x2c1b3c6d);
}

export function foldString(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

export function foldValue(value: Value): number {
  if (typeof value === 'string') return foldString(value);
  if (typeof value === 'number') return foldFloat(value);
  if (typeof value === 'bigint') return foldExact(value);
  if (typeof value !== 'object' || value === null) return Number(value);
  const parts: ArrayLike<Value> = 'months' in value ? [value.months, value.days, value.nanos] : value;
  let hash = parts.length;
  for (let index = 0; index < parts.length; index++) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ foldValue(parts[index]), 0x9e3779b1);
  }
  return hash;
}
