import { fail, QueryError } from '../errors.js';
import { toExact } from '../exact.js';
import type { Exact, Value } from '../value.js';

// A conversion gives null for a value that it cannot take. TRY_CAST keeps the null; CAST goes on to `castFailed`.

export function castFailed(shown: string, from: string, to: string): never {
  const brief = shown.length > 200 ? `${shown.slice(0, 200)}...` : shown;
  return fail('EXECUTION', `Cannot cast ${from} '${brief}' to ${to}`);
}

/** For the conversions that only know how to throw. */
export function convertOrNull(convert: (value: Value) => Value, value: Value): Value {
  try {
    return convert(value);
  } catch (error) {
    if (error instanceof QueryError && error.code === 'EXECUTION') return null;
    throw error;
  }
}

/** Rounds to the nearest half-precision float, ties to even. */
export function roundToHalf(value: number): number {
  const size = Math.abs(value);
  if (!(size < 65520)) return value * Infinity;
  // Adding a number whose last bit is worth one step makes the hardware do the rounding.
  const step = size < 1 / 16384 ? 2 ** -24 : 2 ** (31 - Math.clz32(size * 16384) - 24);
  const shift = step * 2 ** 52;
  return Math.sign(value) * (size + shift - shift);
}

/** Truncates toward zero. */
export function floatAsInteger(value: number): Exact | null {
  if (Math.abs(value) <= 9007199254740991) return Math.trunc(value) + 0;
  return Number.isFinite(value) ? BigInt(value) : null;
}

export function textAsInteger(text: string): Exact | null {
  const { length } = text;
  if (length === 0 || length > 15) return unusualTextAsInteger(text);
  let value = 0;
  for (let index = 0; index < length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return unusualTextAsInteger(text);
    value = value * 10 + digit;
  }
  return value;
}

function unusualTextAsInteger(text: string): Exact | null {
  if (!/^\s*[+-]?\d+\s*$/.test(text)) return null;
  const near = Number(text);
  if (Number.isSafeInteger(near)) return near + 0;
  return Number.isFinite(near) ? toExact(BigInt(text)) : null;
}

export function textAsFloat(text: string, bits: number): number | null {
  if (/^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i.test(text)) {
    return bits === 64 ? Number(text) : bits === 32 ? Math.fround(Number(text)) : roundToHalf(Number(text));
  }
  if (/^\s*[+-]?nan\s*$/i.test(text)) return Number.NaN;
  if (/^\s*[+-]?inf(?:inity)?\s*$/i.test(text)) return text.includes('-') ? -Infinity : Infinity;
  return null;
}

export function textAsBoolean(text: string): boolean | null {
  const word = text.trim().toLowerCase();
  if (word === '') return null;
  if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on' || word === '1') return true;
  if ('false'.startsWith(word) || 'no'.startsWith(word) || word === 'of' || word === 'off' || word === '0')
    return false;
  return null;
}

const encoder = /* @__PURE__ */ new TextEncoder();
const strictDecoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function textAsBytes(text: string): Uint8Array {
  // V8 keeps up to 64 bytes on its heap, which costs far less than a call to the encoder.
  if (text.length > 64) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0x7f) return encoder.encode(text);
    bytes[index] = unit;
  }
  return bytes;
}

export function bytesAsText(bytes: Uint8Array): string | null {
  try {
    // Browsers refuse to decode a view of shared memory.
    return strictDecoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice());
  } catch {
    return null;
  }
}

/** Two's complement, the least significant byte first. */
export function integerAsBytes(value: Exact, size: number): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigInt64(0, BigInt(value), true);
  return bytes.slice(0, size);
}

export function withLength<T extends ArrayLike<unknown>>(value: T, length: number): T | null {
  return value.length === length ? value : null;
}
