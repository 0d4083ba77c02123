// From definition levels of 0 and 1 to NULLs: see src/formats/parquet/nulls.ts.

export function markNulls(levels: u32, nulls: u32, count: u32): u32 {
  const end = nulls + count;
  let present: u32 = 0;
  for (; nulls + 16 <= end; nulls += 16, levels += 64) {
    const low = i16x8.narrow_i32x4_s(v128.load(levels), v128.load(levels, 16));
    const high = i16x8.narrow_i32x4_s(v128.load(levels, 32), v128.load(levels, 48));
    const bytes = i8x16.narrow_i16x8_s(low, high);
    present += popcnt(i8x16.bitmask(i16x8.shl(bytes, 7)));
    v128.store(nulls, v128.xor(bytes, i8x16.splat(1)));
  }
  for (; nulls < end; nulls++, levels += 4) {
    present += load<u32>(levels);
    store<u8>(nulls, load<u32>(levels) ^ 1);
  }
  return present;
}

export function sumLevels(levels: u32, count: u32): void {
  const zero = i32x4.splat(0);
  let before = zero;
  for (const end = levels + (count << 2); levels < end; levels += 16) {
    let sums = v128.load(levels);
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5));
    v128.store(levels, i32x4.add(sums, before));
    before = i32x4.add(before, v128.shuffle<i32>(sums, sums, 3, 3, 3, 3));
  }
}

/** For each four rows' NULLs as bits, the lanes that move their values apart. */
const SPREADS = memory.data(256, 16);
for (let nulls: u32 = 0; nulls < 16; nulls++) {
  for (let row: u32 = 0, next: u32 = 0; row < 4; row++) {
    store<u32>(SPREADS + (nulls << 4) + (row << 2), (nulls >> row) & 1 ? -1 : 0x03020100 + 0x04040404 * next++);
  }
}

export function spreadIntegers(values: u32, nulls: u32, length: u32, nullCount: u32): void {
  let next = values + ((length - nullCount) << 2);
  let row = length;
  while (row & 3) {
    const isNull = <u32>load<u8>(nulls + --row);
    next -= (isNull ^ 1) << 2;
    store<u32>(values + (row << 2), load<u32>(next) & (isNull - 1));
  }
  while (row > 0) {
    row -= 4;
    const bits = (load<u32>(nulls + row) * 0x10204080) >> 28;
    next -= (4 - popcnt(bits)) << 2;
    v128.store(values + (row << 2), v128.swizzle(v128.load(next), v128.load(bits << 4, SPREADS)));
  }
}

export function spreadLongs(values: u32, nulls: u32, length: u32, nullCount: u32): void {
  let next = values + ((length - nullCount) << 3);
  for (let row = length; row > 0; ) {
    const isNull = <u32>load<u8>(nulls + --row);
    next -= (isNull ^ 1) << 3;
    store<u64>(values + (row << 3), load<u64>(next) & (<u64>isNull - 1));
  }
}
