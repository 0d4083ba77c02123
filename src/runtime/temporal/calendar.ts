// The proleptic Gregorian calendar on days since 1970, after Neri and Schneider, "Euclidean affine functions and
// their application to calendar algorithms" (2022). Years are counted from 1 March, so that the leap day comes last.
// One division is done in doubles, which serves any safe day number; the others are on small integers.

/** Days since 1 March, from 0 to 365. */
function dayOfMarchYear(days: number): number {
  const quarters = 4 * days + 2877875;
  return (((quarters - Math.floor(quarters / 146097) * 146097) | 3) % 1461) >> 2;
}

export function yearOfDays(days: number): number {
  const quarters = 4 * days + 2877875;
  const century = Math.floor(quarters / 146097);
  // January starts 306 days into the year, and 237 quarter days carry just those dates into the next one.
  return century * 100 + (((((quarters - century * 146097) | 3) + 237) / 1461) | 0);
}

export function monthOfDays(days: number): number {
  const month = ((5 * dayOfMarchYear(days) + 461) / 153) | 0;
  return month > 12 ? month - 12 : month;
}

export function quarterOfDays(days: number): number {
  return ((monthOfDays(days) + 2) / 3) | 0;
}

export function dayOfMonth(days: number): number {
  return ((((5 * dayOfMarchYear(days) + 461) % 153) / 5) | 0) + 1;
}

export function dayOfYear(days: number): number {
  return days - startOfYear(days) + 1;
}

/** Sunday is 0. */
export function dayOfWeek(days: number): number {
  return days + 4 - Math.floor((days + 4) / 7) * 7;
}

/** Monday is 1. */
export function isoDayOfWeek(days: number): number {
  return dayOfWeek(days) || 7;
}

/** An ISO week belongs to the year of its Thursday. */
export function isoYearOfDays(days: number): number {
  return yearOfDays(startOfWeek(days) + 3);
}

export function isoWeekOfDays(days: number): number {
  return ((dayOfYear(startOfWeek(days) + 3) + 6) / 7) | 0;
}

/** `month` may lie outside 1 to 12, and `day` outside the month: they carry. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const carry = Math.floor((month - 3) / 12);
  const marchYear = year + carry;
  const century = Math.floor(marchYear / 100);
  const leapDays = Math.floor(marchYear / 4) - century + Math.floor(century / 4);
  return marchYear * 365 + leapDays + (((153 * (month - 3 - carry * 12) + 2) / 5) | 0) + day - 719469;
}

/** Null if there is no such date. */
export function validDate(year: number, month: number, day: number): number | null {
  if (!(month >= 1 && month <= 12 && day >= 1 && Math.abs(year) <= 262142)) return null;
  const days = daysFromCivil(year, month, day);
  return day <= 28 || days < daysFromCivil(year, month + 1, 1) ? days : null;
}

export function startOfWeek(days: number): number {
  return Math.floor((days + 3) / 7) * 7 - 3;
}

export function startOfMonth(days: number): number {
  return days - dayOfMonth(days) + 1;
}

export function startOfQuarter(days: number): number {
  return daysFromCivil(yearOfDays(days), quarterOfDays(days) * 3 - 2, 1);
}

export function startOfYear(days: number): number {
  return daysFromCivil(yearOfDays(days), 1, 1);
}

/** A day that the target month lacks becomes its last one. */
export function addMonths(days: number, months: number): number {
  if (months === 0) return days;
  const year = yearOfDays(days);
  const month = monthOfDays(days) + months;
  return Math.min(daysFromCivil(year, month, dayOfMonth(days)), daysFromCivil(year, month + 1, 0));
}
