/** For each distance below 16, the lanes that repeat so many bytes. */
const PATTERNS = memory.data(256, 16);
for (let lane: u32 = 16; lane < 256; lane++) store<u8>(PATTERNS + lane, (lane & 15) % (lane >> 4));

/**
 * Three words for each tag: a length, and a mask and a base that make a distance of the next bytes. A short literal
 * has its length as its distance. Any element that needs care has a length that no distance reaches.
 */
const TAGS = memory.data(4096, 16);
for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const length = lengthOf(tag);
  store<u32>(TAGS + (tag << 4), length > 32 || kind === 3 ? 0x7fffffff : length);
  store<u32>(TAGS + (tag << 4), kind === 1 ? 255 : kind === 2 ? 65535 : 0, 4);
  store<u32>(TAGS + (tag << 4), kind === 1 ? (tag >> 5) << 8 : kind === 0 ? length : 0, 8);
}

function lengthOf(tag: u32): u32 {
  return (tag & 3) === 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
}

/** Unpacks the elements that follow a block's length, and tells whether they fill the output exactly. */
export function unpackSnappy(input: u32, inputEnd: u32, outputStart: u32, outputEnd: u32): bool {
  let output = outputStart;
  let tag = <u32>load<u8>(input);
  while (input < inputEnd && output < outputEnd) {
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
        for (let done: u32 = 0; done < length; done += 16) v128.store(output + done, v128.load(from + done));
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
  return input === inputEnd && output === outputEnd;
}
