// Dates and times of the years 0 to 9999 as text, in the manner of `put-numbers.ts`.

import { dayOfMonth, monthOfDays, yearOfDays } from '../../runtime/temporal/calendar.js';
import type { TimeZone } from '../../runtime/temporal/zone.js';
import { DECLINED, putQuad } from './put-numbers.js';

const [PLUS, DASH, POINT, COLON, LETTER_T, LETTER_Z] = [43, 45, 46, 58, 84, 90];
const [FIRST_DAY, LAST_DAY] = [-719528, 2932896];

function putPair(view: DataView, at: number, before: number, value: number): number {
  view.setUint8(at, before);
  return putQuad(view, at + 1, value, 2);
}

const CACHED_DAYS = 4096;
/** For each of the days last met: the day, and its ten bytes in three words. */
const dates = /* @__PURE__ */ new Int32Array(4 * CACHED_DAYS).fill(LAST_DAY + 1);

export function putDate(view: DataView, at: number, days: number): number {
  if (!(days >= FIRST_DAY && days <= LAST_DAY)) return DECLINED;
  const slot = 4 * (days & (CACHED_DAYS - 1));
  if (dates[slot] !== days) {
    putQuad(view, at, yearOfDays(days), 4);
    putPair(view, putPair(view, at + 4, DASH, monthOfDays(days)), DASH, dayOfMonth(days));
    dates[slot] = days;
    for (let word = 0; word < 3; word++) dates[slot + 1 + word] = view.getInt32(at + 4 * word, true);
  }
  view.setInt32(at, dates[slot + 1], true);
  view.setInt32(at + 4, dates[slot + 2], true);
  view.setInt32(at + 8, dates[slot + 3], true);
  return at + 10;
}

/** `seconds` are since midnight. The fraction has three, six or nine digits, or none. */
export function putTime(view: DataView, at: number, seconds: number, nanos: number): number {
  if (!(seconds >= 0 && seconds < 86400)) return DECLINED;
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  putQuad(view, at, hours, 2);
  let end = putPair(view, putPair(view, at + 2, COLON, minutes - hours * 60), COLON, (seconds - minutes * 60) | 0);
  if (nanos === 0) return end;
  view.setUint8(end++, POINT);
  for (let rest = nanos | 0; rest !== 0; ) {
    const head = (rest / 1e6) | 0;
    end = putQuad(view, end, head, 3);
    rest = ((rest - head * 1e6) * 1000) | 0;
  }
  return end;
}

export function putTimestamp(
  view: DataView,
  at: number,
  seconds: number,
  nanos: number,
  zone: TimeZone | null,
): number {
  const offset = zone === null ? 0 : zone.offsetAt(seconds);
  const days = Math.floor((seconds + offset) / 86400);
  if (offset % 60 !== 0 || putDate(view, at, days) === DECLINED) return DECLINED;
  view.setUint8(at + 10, LETTER_T);
  const end = putTime(view, at + 11, seconds + offset - days * 86400, nanos);
  if (zone === null) return end;
  view.setUint8(end, LETTER_Z);
  if (offset === 0) return end + 1;
  const minutes = Math.abs(offset) / 60;
  return putPair(view, putPair(view, end, offset < 0 ? DASH : PLUS, (minutes / 60) | 0), COLON, minutes % 60);
}
