/** For each distance below 16, the lanes that repeat so many bytes. */
const PATTERNS = memory.data(256, 16);
for (let lane: u32 = 16; lane < 256; lane++) store<u8>(PATTERNS + lane, (lane & 15) % (lane >> 4));

/**
 * Four words for each tag: a length, a mask and a base that make a distance of the next bytes, and the length as the
 * copy of a pair. A short literal has its length as its distance. Any element that needs care has a length that no
 * distance reaches.
 */
const TAGS = memory.data(4096, 16);
for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const length = lengthOf(tag);
  store<u32>(TAGS + (tag << 4), length > 32 || kind === 3 ? 0x7fffffff : length);
  store<u32>(TAGS + (tag << 4), kind === 1 ? 255 : kind === 2 ? 65535 : 0, 4);
  store<u32>(TAGS + (tag << 4), kind === 1 ? (tag >> 5) << 8 : kind === 0 ? length : 0, 8);
  store<u32>(TAGS + (tag << 4), length > 16 || kind === 0 || kind === 3 ? 0x7fffffff : length, 12);
}

function lengthOf(tag: u32): u32 {
  return (tag & 3) === 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
}

let inputReached: u32 = 0;
let outputReached: u32 = 0;

/** Unpacks the elements that start before `stop`, unless one is damaged. */
function unpackElements(stop: u32, inputEnd: u32, outputStart: u32, outputEnd: u32): bool {
  let input = inputReached;
  let output = outputReached;
  let tag = <u32>load<u8>(input);
  while (input < stop && output < outputEnd) {
    // Which kind of element comes next cannot be predicted, so the short ones of all kinds share one path.
    const kind = tag & 3;
    const upper = tag >> 2;
    const operand = load<u32>(input, 1);
    let length = load<u32>(tag << 4, TAGS);
    let distance = (operand & load<u32>(tag << 4, TAGS + 4)) + load<u32>(tag << 4, TAGS + 8);
    if (distance >= length && distance <= output - outputStart) {
      const from = select<u32>(output - distance, input + 1, kind);
      const second = v128.load(from, 16);
      v128.store(output, v128.load(from));
      v128.store(output, second, 16);
      output += length;
      tag = select<u32>(load<u8>(input + kind, 1), load<u8>(input + upper, 2), kind);
      input += select<u32>(kind + 1, upper + 2, kind);
      continue;
    }
    length = lengthOf(tag);
    if (kind === 0) {
      input++;
      if (upper >= 60) {
        length = (operand & (0xffffffff >>> ((63 - upper) << 3))) + 1;
        input += upper - 59;
      }
      if (input > inputEnd || length - 1 >= min(inputEnd - input, outputEnd - output)) return false;
      if (length > 256) memory.copy(output, input, length);
      else for (let done: u32 = 0; done < length; done += 16) v128.store(output + done, v128.load(input + done));
      input += length;
      output += length;
    } else {
      if (kind === 3) distance = operand;
      if (distance - 1 >= output - outputStart || length > outputEnd - output) return false;
      const from = output - distance;
      if (distance >= 16) {
        v128.store(output, v128.load(from));
        v128.store(output, v128.load(from, 16), 16);
        v128.store(output, v128.load(from, 32), 32);
        v128.store(output, v128.load(from, 48), 48);
      } else if (distance === 8) {
        const value = v128.load64_splat(from);
        v128.store(output, value);
        v128.store(output, value, 16);
        v128.store(output, value, 32);
        v128.store(output, value, 48);
      } else {
        const pattern = v128.swizzle(v128.load(from), v128.load(PATTERNS + (distance << 4)));
        const step = 15 - <u32>load<u8>(PATTERNS + (distance << 4), 15);
        for (let done: u32 = 0; done < length; done += step) v128.store(output + done, pattern);
      }
      input += select<u32>(5, kind + 1, kind === 3);
      output += length;
    }
    tag = <u32>load<u8>(input);
  }
  inputReached = input;
  outputReached = output;
  return true;
}

// A column of numbers is made of pairs: a short literal, which may be absent, and a short copy. Finding where the next
// one starts takes longer than moving its bytes, so that is worked out ahead, for a pair at every byte of a window.
const WINDOW: u32 = 1024;
/** The bytes of input that the pair takes, and that its literal takes. */
const PAIR_SIZES = memory.data(1024, 16);
const LITERAL_SIZES = memory.data(1024, 16);
/** No pair that starts in a window reads further beyond it. */
const MARGIN: u32 = 80;

function measurePairs(input: u32): void {
  const three = i8x16.splat(3);
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let at: u32 = 0; at < WINDOW; at += 16) {
    const tags = v128.load(input + at);
    const isLiteral = i8x16.eq(v128.and(tags, three), i8x16.splat(0));
    const literal = v128.and(i8x16.add(i8x16.shr_u(tags, 2), i8x16.splat(2)), isLiteral);
    const next = i8x16.add(literal, lanes);
    const beyond = v128.swizzle(v128.load(input + at, 16), i8x16.sub(next, i8x16.splat(16)));
    const kinds = v128.and(v128.or(v128.swizzle(tags, next), beyond), three);
    v128.store(at, i8x16.add(i8x16.add(literal, kinds), i8x16.splat(1)), PAIR_SIZES);
    v128.store(at, literal, LITERAL_SIZES);
  }
}

/** Stops at the end of the window or at any other element. */
function unpackPairs(window: u32, outputStart: u32, outputEnd: u32): void {
  let at = inputReached - window;
  let output = outputReached;
  do {
    const literal = <u32>load<u8>(at, LITERAL_SIZES);
    const input = window + at;
    const entry = (<u32>load<u8>(input + literal)) << 4;
    const length = load<u32>(entry, TAGS + 12);
    const distance = (load<u32>(input + literal, 1) & load<u32>(entry, TAGS + 4)) + load<u32>(entry, TAGS + 8);
    const to = output + literal - <u32>(literal !== 0);
    const from = to - distance;
    if (<i32>((16 - literal) | (distance - length) | (from - outputStart) | (outputEnd - to)) < 0) break;
    v128.store(output, v128.load(input, 1));
    v128.store(to, v128.load(from));
    output = to + length;
    at += <u32>load<u8>(at, PAIR_SIZES);
  } while (at < WINDOW);
  inputReached = window + at;
  outputReached = output;
}

/** After so many other elements in a window, pairs are not looked for in this many bytes. */
const MOST_OTHERS = 8;
const UNPAIRED_BYTES: u32 = 16384;

/** Unpacks the elements that follow a block's length, and tells whether they fill the output exactly. */
export function unpackSnappy(input: u32, inputEnd: u32, outputStart: u32, outputEnd: u32): bool {
  inputReached = input;
  outputReached = outputStart;
  while (inputReached < inputEnd && outputReached < outputEnd) {
    const window = inputReached;
    let others = window + WINDOW + MARGIN > inputEnd ? MOST_OTHERS : 0;
    if (others === 0) measurePairs(window);
    for (; others < MOST_OTHERS && inputReached < window + WINDOW; others++) {
      unpackPairs(window, outputStart, outputEnd);
      if (!unpackElements(inputReached + 1, inputEnd, outputStart, outputEnd)) return false;
    }
    const stop = min(inputReached + UNPAIRED_BYTES, inputEnd);
    if (others === MOST_OTHERS && !unpackElements(stop, inputEnd, outputStart, outputEnd)) return false;
  }
  return inputReached === inputEnd && outputReached === outputEnd;
}
