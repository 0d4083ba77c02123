/** For each distance below 16, the lanes that repeat so many bytes. */
const PATTERNS = memory.data(256, 16);
for (let lane: u32 = 16; lane < 256; lane++) store<u8>(PATTERNS + lane, (lane & 15) % (lane >> 4));

/** Unpacks the elements that follow a block's length, and tells whether they fill the output exactly. */
export function unpackSnappy(input: u32, inputEnd: u32, outputStart: u32, outputEnd: u32): bool {
  let output = outputStart;
  let tag = <u32>load<u8>(input);
  while (input < inputEnd && output < outputEnd) {
    // Which kind of element comes next cannot be predicted, so the short ones of all kinds share one path.
    const kind = tag & 3;
    const upper = tag >> 2;
    const operand = load<u32>(input, 1);
    let length = select<u32>((upper & 7) + 4, upper + 1, kind === 1);
    let distance = select<u32>(((tag >> 5) << 8) | (operand & 255), operand & 65535, kind === 1);
    const isOddCopy = u32(kind === 3) | u32(distance < length) | u32(distance > output - outputStart);
    if ((u32(length > 16) | (isOddCopy & u32(kind !== 0))) === 0) {
      v128.store(output, v128.load(select<u32>(output - distance, input + 1, kind)));
      output += length;
      input += select<u32>(kind + 1, upper + 2, kind);
    } else if (kind === 0) {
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
