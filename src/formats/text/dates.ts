import { validDate } from '../../runtime/temporal/calendar.js';
import { MONTH_NAMES } from '../../runtime/temporal/pattern.js';

/** Which comes first in a date such as 01/02/2024. */
export type DateOrder = 'dmy' | 'mdy';

/** A date as people write it, perhaps with a time. */
export interface SpelledDate {
  /** Days since 1970 in each order; null where that gives no date. They are equal if the spelling leaves no choice. */
  readonly dmy: number | null;
  readonly mdy: number | null;
  /** The day and the month were told apart only by their order. */
  readonly isOrdered: boolean;
  readonly time?: SpelledTime;
}

export interface SpelledTime {
  readonly seconds: number;
  /** The digits after the point. */
  readonly fraction: string;
  /** In seconds east of UTC. */
  readonly offset: number | undefined;
}

const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)/;
const DAY_THEN_NAME = /^(?:[a-z]{3,9}, )?(\d\d?)(?:st|nd|rd|th|\.)?[ /-]([a-z]{3,9})\.?,?[ /-](\d{4})(?!\d)/i;
const NAME_THEN_DAY = /^(?:[a-z]{3,9},? )?([a-z]{3,9})\.?[ -](\d\d?)(?:st|nd|rd|th)?,?[ -](\d{4})(?!\d)/i;
const TIME =
  /^(?:T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?(?:\s?([AP])M)? ?(?:(Z|UTC|GMT)|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;

const MONTHS = new Map<string, number>([['sept', 9]]);
for (const [index, name] of MONTH_NAMES.entries()) {
  MONTHS.set(name.toLowerCase(), index + 1).set(name.slice(0, 3).toLowerCase(), index + 1);
}

function spelledTime(text: string): SpelledTime | undefined {
  const parts = TIME.exec(text);
  if (parts === null) return undefined;
  const [, hours, minutes, seconds = 0, fraction = '', half, utc, sign, offsetHours, offsetMinutes = 0] = parts;
  let hour = Number(hours);
  if (half ? hour < 1 || hour > 12 : hour > 23) return undefined;
  if (half) hour = (hour % 12) + (half.toUpperCase() === 'P' ? 12 : 0);
  const offset = sign ? Number(`${sign}60`) * (Number(offsetHours) * 60 + Number(offsetMinutes)) : utc ? 0 : undefined;
  return { seconds: hour * 3600 + Number(minutes) * 60 + Number(seconds), fraction, offset };
}

export function spelledDate(text: string): SpelledDate | undefined {
  if (text.length > 64) return undefined;
  const yearFirst = YEAR_FIRST.exec(text);
  const yearLast = yearFirst ? null : YEAR_LAST.exec(text);
  const match = yearFirst ?? yearLast ?? DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text);
  if (match === null) return undefined;
  let dmy: number | null;
  if (yearFirst) dmy = validDate(Number(match[1]), Number(match[3]), Number(match[4]));
  else if (yearLast) dmy = validDate(Number(match[4]), Number(match[3]), Number(match[1]));
  else {
    const [day, name] = match[1].length < 3 ? [match[1], match[2]] : [match[2], match[1]];
    dmy = validDate(Number(match[3]), MONTHS.get(name.toLowerCase()) ?? 0, Number(day));
  }
  const mdy = yearLast ? validDate(Number(match[4]), Number(match[1]), Number(match[3])) : dmy;
  if (dmy === null && mdy === null) return undefined;
  if (match[0].length === text.length) return { dmy, mdy, isOrdered: yearLast !== null };
  const time = spelledTime(text.slice(match[0].length));
  return time && { dmy, mdy, isOrdered: yearLast !== null, time };
}
