// The RLE and bit-packing hybrid: see src/formats/parquet/hybrid.ts.

/**
 * For each width, two halves of a group of eight codes. Each has the lanes that bring a code's bytes into a word, and
 * the factors that move the code to the top of it.
 */
const GROUPS = memory.data(21 * 64, 16);
for (let width: u32 = 1; width <= 20; width++) {
  for (let code: u32 = 0; code < 8; code++) {
    const bit = code * width - (code < 4 ? 0 : (width >> 1) << 3);
    const at = GROUPS + (width << 6) + ((code >> 2) << 5) + ((code & 3) << 2);
    store<u32>(at, 0x03020100 + 0x01010101 * (bit >> 3));
    store<u32>(at, 1 << (32 - width - (bit & 7)), 16);
  }
}

/** Unpacks whole groups, and tells whether no code is above `last`. */
function unpackGroups(input: u32, width: u32, last: u32, out: u32, end: u32): bool {
  const lowLanes = v128.load(width << 6, GROUPS);
  const lowFactors = v128.load(width << 6, GROUPS + 16);
  const highLanes = v128.load(width << 6, GROUPS + 32);
  const highFactors = v128.load(width << 6, GROUPS + 48);
  let most = i32x4.splat(0);
  for (; out < end; out += 32, input += width) {
    const low = i32x4.shr_u(i32x4.mul(v128.swizzle(v128.load(input), lowLanes), lowFactors), 32 - width);
    const later = v128.load(input + (width >> 1));
    const high = i32x4.shr_u(i32x4.mul(v128.swizzle(later, highLanes), highFactors), 32 - width);
    most = i32x4.max_s(most, i32x4.max_s(low, high));
    v128.store(out, low);
    v128.store(out, high, 16);
  }
  return !v128.any_true(i32x4.gt_s(most, i32x4.splat(last)));
}

function lookUp(table: u32, out: u32, end: u32): void {
  for (; out < end; out += 16) {
    store<u32>(out, load<u32>(table + (load<u32>(out) << 2)));
    store<u32>(out, load<u32>(table + (load<u32>(out, 4) << 2)), 4);
    store<u32>(out, load<u32>(table + (load<u32>(out, 8) << 2)), 8);
    store<u32>(out, load<u32>(table + (load<u32>(out, 12) << 2)), 12);
  }
}

/**
 * Unpacks codes of 1 to 20 bits, and puts out what `table` has for each, or without one the codes themselves.
 * Tells whether all are below `size`.
 */
export function unpackCodes(input: u32, bit: u32, width: u32, table: u32, size: u32, out: u32, count: u32): bool {
  const end = out + (count << 2);
  while (out < end) {
    const groups = (end - out) >> 5;
    if ((bit & 7) === 0 && groups > 0) {
      if (!unpackGroups(input + (bit >> 3), width, size - 1, out, out + (groups << 5))) return false;
      if (table) lookUp(table, out, out + (groups << 5));
      out += groups << 5;
      bit += (groups * width) << 3;
    } else {
      const code = (load<u32>(input + (bit >> 3)) >> (bit & 7)) & ((1 << width) - 1);
      if (code >= size) return false;
      store<u32>(out, table ? load<u32>(table + (code << 2)) : code);
      out += 4;
      bit += width;
    }
  }
  return true;
}

let reached: u32 = 0;

/** Where in its input `unpackRuns` stopped. */
export function runsReached(): u32 {
  return reached;
}

/** The same for whole runs. It stops at one that is damaged or has too many values, and gives the number put out. */
export function unpackRuns(input: u32, inputEnd: u32, width: u32, table: u32, size: u32, start: u32, count: u32): u32 {
  const end = start + (count << 2);
  let out = start;
  while (input < inputEnd) {
    const first = <u32>load<u8>(input);
    const header = first < 128 ? first : (first & 127) | ((<u32>load<u8>(input, 1)) << 7);
    const body = input + 1 + (first >> 7);
    const next = body + (header & 1 ? (header >> 1) * width : (width + 7) >> 3);
    const stop = out + ((header >> 1) << (header & 1 ? 5 : 2));
    if (header >= 16384 || next > inputEnd || stop > end) break;
    if (header & 1) {
      if (!unpackGroups(body, width, size - 1, out, stop)) break;
      if (table) lookUp(table, out, stop);
    } else {
      const code = load<u32>(body) & ((1 << width) - 1);
      if (code >= size) break;
      const values = i32x4.splat(table ? load<u32>(table + (code << 2)) : code);
      do {
        v128.store(out, values);
        v128.store(out, values, 16);
        v128.store(out, values, 32);
        v128.store(out, values, 48);
        out += 64;
      } while (out < stop);
    }
    out = stop;
    input = next;
  }
  reached = input;
  return (out - start) >> 2;
}
