/** Puts out the low words of signed 64-bit integers, and tells whether nothing was lost. */
export function narrowLongs(input: u32, out: u32, count: u32): bool {
  const end = out + (count << 2);
  let lost = i32x4.splat(0);
  for (; out + 16 <= end; out += 16, input += 32) {
    const first = v128.load(input);
    const second = v128.load(input, 16);
    const low = v128.shuffle<i32>(first, second, 0, 2, 4, 6);
    lost = v128.or(lost, v128.xor(v128.shuffle<i32>(first, second, 1, 3, 5, 7), i32x4.shr_s(low, 31)));
    v128.store(out, low);
  }
  for (; out < end; out += 4, input += 8) {
    const low = load<i32>(input);
    if (load<i32>(input, 4) !== low >> 31) return false;
    store<i32>(out, low);
  }
  return !v128.any_true(lost);
}

/** Integers of 1 to 16 bytes, the highest first, as four words each. */
export function reverseWords(input: u32, width: u32, out: u32, count: u32): void {
  const lanes = i8x16.sub(i8x16.splat(<i8>(width - 1)), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  const beyond = i8x16.lt_s(lanes, i8x16.splat(0));
  for (const end = out + (count << 4); out < end; out += 16, input += width) {
    const signs = v128.and(i8x16.lt_s(v128.load8_splat(input), i8x16.splat(0)), beyond);
    v128.store(out, v128.or(v128.swizzle(v128.load(input), lanes), signs));
  }
}

/** Of values that are `step` words apart, with a step of 1 or 2. */
export function areWithin(input: u32, step: u32, count: u32, least: i32, most: i32): bool {
  const end = input + ((count * step) << 2);
  let lows = i32x4.splat(least);
  let highs = i32x4.splat(most);
  for (; input + 16 <= end; input += 16) {
    lows = i32x4.min_s(lows, v128.load(input));
    highs = i32x4.max_s(highs, v128.load(input));
  }
  for (; input < end; input += step << 2) if (load<i32>(input) < least || load<i32>(input) > most) return false;
  const moved = v128.or(v128.xor(lows, i32x4.splat(least)), v128.xor(highs, i32x4.splat(most)));
  return !v128.any_true(v128.and(moved, i64x2.splat(step === 1 ? -1 : 0xffffffff)));
}

let reached: u32 = 0;

/** Where in its input `copyTexts` stopped. */
export function textsReached(): u32 {
  return reached;
}

/**
 * Copies strings that each follow their length to `out`, from the offset at `offsets` on, and notes where each ends.
 * It stops at one that goes beyond the input or the room, and gives the number that it copied.
 */
export function copyTexts(input: u32, inputEnd: u32, out: u32, room: u32, offsets: u32, count: u32): u32 {
  let offset = load<u32>(offsets);
  let done: u32 = 0;
  for (; done < count && input + 4 <= inputEnd; done++) {
    const length = load<u32>(input);
    if (length > inputEnd - input - 4 || length > room - offset) break;
    let at: u32 = 0;
    do {
      v128.store(out + offset + at, v128.load(input + at, 4));
      v128.store(out + offset + at, v128.load(input + at, 20), 16);
      v128.store(out + offset + at, v128.load(input + at, 36), 32);
      at += 48;
    } while (at < length);
    input += length + 4;
    offset += length;
    store<u32>(offsets + (done << 2), offset, 4);
  }
  reached = input;
  return done;
}
