// Dates and times in their one most common spelling, straight from bytes. Any other goes the general way.

/** No date from the years 1 to 9999 has this number. */
export const NOT_ISO = -(2 ** 30);

/** Days from 1 March to the first of each month. */
const MONTH_STARTS = new Int32Array([0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275]);
const MONTH_LENGTHS = new Int32Array([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);

/** The days since 1970 of the ten bytes `2024-01-31`. */
export function isoDate(view: DataView, at: number): number {
  const digits = view.getInt32(at, true) ^ 0x30303030;
  const middle = view.getInt32(at + 4, true) ^ 0x2d30302d;
  const last = view.getUint16(at + 8, true) ^ 0x3030;
  const others = ((middle >> 8) & 0xffff) | (last << 16);
  // A byte that was no digit is now above 9, so it has a high bit as it is or once 6 is added.
  if (((digits | others | (digits + 0x06060606) | (others + 0x06060606)) & 0xf0f0f0f0) | (middle & 0xff0000ff)) {
    return NOT_ISO;
  }
  const pairs = (digits * 10 + (digits >> 8)) | 0;
  return daysOf(
    (pairs & 255) * 100 + ((pairs >> 16) & 255),
    (others & 15) * 10 + ((others >> 8) & 15),
    (last & 15) * 10 + (last >> 8),
  );
}

function daysOf(year: number, month: number, day: number): number {
  if (month > 12 || day < 1 || day > MONTH_LENGTHS[month] || year === 0) return NOT_ISO;
  if (day === 29 && month === 2 && (year % 100 === 0 ? year % 400 : year & 3) !== 0) return NOT_ISO;
  const marchYear = year + ((month - 3) >> 31);
  const century = (marchYear * 5243) >> 19;
  return marchYear * 365 + (marchYear >> 2) - century + (century >> 2) + MONTH_STARTS[month] + day - 719469;
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 48;
  const ones = bytes[at + 1] - 48;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : 99;
}

/** The seconds since midnight of the nine bytes ` 09:05:30` or `T09:05:30`, or -1. */
export function isoTime(bytes: Uint8Array, at: number): number {
  if ((bytes[at] !== 32 && bytes[at] !== 84) || bytes[at + 3] !== 58 || bytes[at + 6] !== 58) return -1;
  const hour = twoDigits(bytes, at + 1);
  const minute = twoDigits(bytes, at + 4);
  const second = twoDigits(bytes, at + 7);
  return hour < 24 && minute < 60 && second < 60 ? hour * 3600 + minute * 60 + second : -1;
}
