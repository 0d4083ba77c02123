// Each puts out the positions of the rows that pass, and gives their number: see src/formats/parquet/selection.ts.

/** For each four rows' verdicts as bits, the positions of those that pass. */
const POSITIONS = memory.data(256, 16);
for (let bits: u32 = 0; bits < 16; bits++) {
  for (let row: u32 = 0, next: u32 = 0; row < 4; row++)
    if ((bits >> row) & 1) store<u32>(POSITIONS + (bits << 4) + (next++ << 2), row);
}

/** Of values that are `step` words apart, with a step of 1 or 2. */
export function selectIntegers(values: u32, step: u32, length: u32, least: i32, span: u32, kept: u32): u32 {
  const leasts = i32x4.splat(least);
  const spans = i32x4.splat(span);
  let out = kept;
  let row: u32 = 0;
  for (; row + 4 <= length; row += 4, values += step << 4) {
    let four = v128.load(values);
    if (step === 2) four = v128.shuffle<i32>(four, v128.load(values, 16), 0, 2, 4, 6);
    const bits = i32x4.bitmask(i32x4.le_u(i32x4.sub(four, leasts), spans));
    v128.store(out, i32x4.add(v128.load(bits << 4, POSITIONS), i32x4.splat(row)));
    out += popcnt(bits) << 2;
  }
  for (; row < length; row++, values += step << 2) {
    store<u32>(out, row);
    out += (<u32>(<u32>(load<i32>(values) - least) <= span)) << 2;
  }
  return (out - kept) >> 2;
}

/** The bit after the first `size` must be clear. */
export function selectKeys(values: u32, length: u32, bits: u32, base: i32, size: u32, kept: u32): u32 {
  let out = kept;
  for (let row: u32 = 0; row < length; row++) {
    const offset = min(<u32>(load<i32>(values + (row << 2)) - base), size);
    store<u32>(out, row);
    out += ((load<u32>(bits + ((offset >> 5) << 2)) >> offset) & 1) << 2;
  }
  return (out - kept) >> 2;
}
