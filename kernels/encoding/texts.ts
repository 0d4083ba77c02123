// The codes of the texts that a dictionary has met, in a table with open addressing. A slot has the text's length plus
// one, the address of its copy and its code. Texts are read 32 bytes at a time, so a short one takes no loop.

const SLOT_BITS = 13;
const SLOT_BYTES: u32 = 16;
const TABLE_BYTES: u32 = SLOT_BYTES << SLOT_BITS;
const COPIES_BYTES: u32 = 1 << 18;
const MIXER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

let table: u32 = 0;
let copies: u32 = 0;
let remembered: u32 = 0;

/** There must be room at this address for the table and the copies. */
export function forgetTexts(at: u32): void {
  table = at;
  copies = at + TABLE_BYTES;
  remembered = 0;
  memory.fill(table, 0, TABLE_BYTES);
}

/** Sixteen bytes, of which those after the first `length` are zero. */
function masked(at: u32, length: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(at), i8x16.lt_s(lanes, i8x16.splat(<i8>min(length, 16))));
}

function firstOffset(hash: u64): u32 {
  return <u32>(hash >> (64 - SLOT_BITS)) * SLOT_BYTES;
}

/** The slot that has a text, or else the empty one where it belongs. */
function slotOf(text: u32, length: i32): u32 {
  if (length > 7) return slotOfLong(text, length);
  const word = load<u64>(text) & (((<u64>1) << (length << 3)) - 1);
  let offset = inline.always(firstOffset((word + length) * MIXER));
  for (; load<i32>(table + offset) !== 0; offset = (offset + SLOT_BYTES) & (TABLE_BYTES - 1)) {
    if (load<i32>(table + offset) === length + 1 && load<u64>(load<u32>(table + offset, 4)) === word) break;
  }
  return table + offset;
}

function slotOfLong(text: u32, length: i32): u32 {
  let hash = <u64>length;
  let at = 0;
  do {
    const first = inline.always(masked(text + at, length - at));
    const second = inline.always(masked(text + at + 16, length - at - 16));
    const both = v128.xor(first, i64x2.add(i64x2.shl(second, 5), i64x2.shr_u(second, 29)));
    hash = (rotl(hash, 23) ^ i64x2.extract_lane(both, 0)) * MIXER;
    hash = (rotl(hash, 31) ^ i64x2.extract_lane(both, 1)) * MIXER;
    at += 32;
  } while (at < length);
  let offset = inline.always(firstOffset(hash));
  for (; load<i32>(table + offset) !== 0; offset = (offset + SLOT_BYTES) & (TABLE_BYTES - 1)) {
    if (load<i32>(table + offset) !== length + 1) continue;
    const copy = load<u32>(table + offset, 4);
    let differences = i32x4.splat(0);
    at = 0;
    do {
      differences = v128.or(differences, v128.xor(inline.always(masked(text + at, length - at)), v128.load(copy + at)));
      differences = v128.or(
        differences,
        v128.xor(inline.always(masked(text + at + 16, length - at - 16)), v128.load(copy + at, 16)),
      );
      at += 32;
    } while (at < length);
    if (!v128.any_true(differences)) break;
  }
  return table + offset;
}

/**
 * Writes the codes of the rows from `row` on, and gives the first whose text is new, or else `count`. `texts` holds the
 * bytes from the first of the `offsets` to the last. A row that has a 1 among the `nulls` gets 0.
 */
export function findCodes(texts: u32, offsets: u32, nulls: u32, out: u32, row: u32, count: u32): u32 {
  const first = load<u32>(offsets);
  const size = load<u32>(offsets + (count << 2)) - first;
  for (; row < count; row++) {
    const start = load<u32>(offsets + (row << 2)) - first;
    const end = load<u32>(offsets + (row << 2), 4) - first;
    let code = 0;
    if (load<u8>(nulls + row) === 0) {
      if (start > end || end > size) break;
      const slot = inline.always(slotOf(texts + start, end - start));
      if (load<i32>(slot) === 0) break;
      code = load<i32>(slot, 8);
    }
    store<i32>(out + (row << 2), code);
  }
  return row;
}

/** For a text that is new. Tells whether there was room. */
export function rememberText(text: u32, length: i32, code: i32): bool {
  const room = (max(length, 1) + 31) & ~31;
  if (++remembered > 1 << (SLOT_BITS - 2) || copies + room > table + TABLE_BYTES + COPIES_BYTES) return false;
  const slot = slotOf(text, length);
  memory.fill(copies, 0, room);
  memory.copy(copies, text, length);
  store<i32>(slot, length + 1);
  store<u32>(slot, copies, 4);
  store<i32>(slot, code, 8);
  copies += room;
  return true;
}
