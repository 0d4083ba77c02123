/** Puts out the low words of signed 64-bit integers, and tells whether nothing was lost. */
export function narrowTwoWords(input: u32, out: u32, count: u32): bool {
  const end = out + (count << 2);
  // The rows that fill up the last turn lose nothing.
  memory.fill(input + (count << 3), 0, 32);
  let lost = i32x4.splat(0);
  for (; out < end; out += 16, input += 32) {
    const first = v128.load(input);
    const second = v128.load(input, 16);
    const low = v128.shuffle<i32>(first, second, 0, 2, 4, 6);
    lost = v128.or(lost, v128.xor(v128.shuffle<i32>(first, second, 1, 3, 5, 7), i32x4.shr_s(low, 31)));
    v128.store(out, low);
  }
  return !v128.any_true(lost);
}

/** The same for 128 bits. */
export function narrowFourWords(input: u32, out: u32, count: u32): bool {
  const end = out + (count << 2);
  memory.fill(input + (count << 4), 0, 64);
  let lost = i32x4.splat(0);
  for (; out < end; out += 16, input += 64) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const d = v128.load(input, 48);
    const first = v128.shuffle<i64>(a, b, 0, 2);
    const second = v128.shuffle<i64>(c, d, 0, 2);
    const low = v128.shuffle<i32>(first, second, 0, 2, 4, 6);
    const signs = i32x4.shr_s(low, 31);
    lost = v128.or(lost, v128.xor(v128.shuffle<i32>(first, second, 1, 3, 5, 7), signs));
    lost = v128.or(lost, v128.xor(v128.shuffle<i64>(a, b, 1, 3), v128.shuffle<i32>(signs, signs, 0, 0, 1, 1)));
    lost = v128.or(lost, v128.xor(v128.shuffle<i64>(c, d, 1, 3), v128.shuffle<i32>(signs, signs, 2, 2, 3, 3)));
    v128.store(out, low);
  }
  return !v128.any_true(lost);
}

/** Writes the least and the greatest of at least one integer to `out`. */
export function measureIntegers(input: u32, count: u32, out: u32): void {
  const end = input + (count << 2);
  let lows = v128.load32_splat(input);
  let highs = lows;
  v128.store(end, lows);
  for (; input < end; input += 16) {
    lows = i32x4.min_s(lows, v128.load(input));
    highs = i32x4.max_s(highs, v128.load(input));
  }
  lows = i32x4.min_s(lows, v128.shuffle<i32>(lows, lows, 2, 3, 0, 1));
  highs = i32x4.max_s(highs, v128.shuffle<i32>(highs, highs, 2, 3, 0, 1));
  store<i32>(out, min(i32x4.extract_lane(lows, 0), i32x4.extract_lane(lows, 1)));
  store<i32>(out, max(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 1)), 4);
}

function lowBits(input: u32, mask: i32): v128 {
  const masks = i32x4.splat(mask);
  return i16x8.narrow_i32x4_u(v128.and(v128.load(input), masks), v128.and(v128.load(input, 16), masks));
}

/** Keeps the low 16 bits of each integer. */
export function packShorts(input: u32, out: u32, count: u32): void {
  for (const end = input + (count << 2); input < end; input += 32, out += 16) v128.store(out, lowBits(input, 0xffff));
}

export function packBytes(input: u32, out: u32, count: u32): void {
  for (const end = input + (count << 2); input < end; input += 64, out += 16)
    v128.store(out, i8x16.narrow_i16x8_u(lowBits(input, 0xff), lowBits(input + 32, 0xff)));
}
