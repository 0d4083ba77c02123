// The same choices as src/formats/codecs/snappy-pack.ts makes, so that a file's bytes are the same on every host.

function putLiterals(start: u32, count: u32, out: u32): u32 {
  const stated = count - 1;
  const width: u32 = stated < 60 ? 0 : stated < 256 ? 1 : 2;
  store<u32>(out, width === 0 ? stated << 2 : ((59 + width) << 2) | (stated << 8));
  memory.copy(out + 1 + width, start, count);
  return out + 1 + width + count;
}

/** Packs one fragment, and gives the length of its elements. `table` has room for 2^14 positions. */
export function packSnappy(base: u32, length: u32, table: u32, outputStart: u32): u32 {
  const shift = max<u32>(18, clz(length) - 1);
  memory.fill(table, 0, 2 << (32 - shift));
  const end = base + length;
  const limit = end - 16;
  let out = outputStart;
  let literals = base;
  let misses: u32 = 32;
  for (let start = base + 1; start < limit; ) {
    const word = load<u32>(start);
    const slot = table + (((word * 0x1e35a7bd) >> shift) << 1);
    const earlier = base + <u32>load<u16>(slot);
    store<u16>(slot, start - base);
    if (load<u32>(earlier) !== word) {
      start += misses >> 5;
      misses += misses >> 5;
      continue;
    }
    const count = start - literals;
    if (count > 16) out = putLiterals(literals, count, out);
    else {
      store<u8>(out, (count - 1) << 2);
      v128.store(out, v128.load(literals), 1);
      out += count + <u32>(count !== 0);
    }
    const distance = start - earlier;
    let next = start + 4;
    let difference = load<u64>(next) ^ load<u64>(earlier, 4);
    while (difference === 0 && next < limit) {
      next += 8;
      difference = load<u64>(next) ^ load<u64>(next - distance);
    }
    next += <u32>ctz(difference) >> 3;
    // No word of a repeat starts in the margin.
    if (next >= limit) next = min(next, limit + ((start - limit) & 3));
    let left = next - start;
    for (; left > 64; left -= 64, out += 3) store<u32>(out, 254 | (distance << 8));
    const isShort = <u32>(left - 4 < 8) & <u32>(distance < 2048);
    const short = ((distance & 255) << 8) | ((distance >> 8) << 5) | ((left - 4) << 2) | 1;
    store<u32>(out, select<u32>(short, (distance << 8) | ((left - 1) << 2) | 2, isShort));
    out += 3 - isShort;
    literals = start = next;
    misses = 32;
  }
  return (literals < end ? putLiterals(literals, end - literals, out) : out) - outputStart;
}
