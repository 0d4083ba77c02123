import { fail } from '../errors.js';
import { toExact } from '../exact.js';
import type { Interval } from '../value.js';

const SPELLINGS: Readonly<Record<string, string>> = {
  century: 'c cent centuries',
  decade: 'dec decs decades',
  year: 'y yr yrs years',
  quarter: 'qtr quarters',
  month: 'mon mons months',
  week: 'w weeks',
  day: 'd days',
  hour: 'h hr hrs hours',
  minute: 'm min mins minutes',
  second: 's sec secs seconds',
  millisecond: 'ms msec msecs msecond mseconds milliseconds',
  microsecond: 'us usec usecs usecond useconds microseconds',
  nanosecond: 'ns nsec nsecs nsecond nseconds nanoseconds',
};

/** The field of an interval that a unit counts in, and how many of that field's steps it is. */
const SIZES: Readonly<Record<string, readonly [field: number, steps: number]>> = {
  century: [0, 1200],
  decade: [0, 120],
  year: [0, 12],
  quarter: [0, 3],
  month: [0, 1],
  week: [1, 7],
  day: [1, 1],
  hour: [2, 36e11],
  minute: [2, 6e10],
  second: [2, 1e9],
  millisecond: [2, 1e6],
  microsecond: [2, 1e3],
  nanosecond: [2, 1],
};

let unitsBySpelling: Map<string, string> | undefined;

/** The singular name of a unit of time, in lower case. Any other word comes back in lower case. */
export function unitName(word: string): string {
  unitsBySpelling ??= new Map(
    Object.entries(SPELLINGS).flatMap(([unit, spellings]) => spellings.split(' ').map((spelling) => [spelling, unit])),
  );
  const lower = word.toLowerCase();
  return unitsBySpelling.get(lower) ?? lower;
}

/**
 * Reads amounts with units, such as `1 year 2.5 days`, and `04:05:06`. A last amount without a unit is in `defaultUnit`.
 * A fraction of a month counts 30 days to the month, and a fraction of a larger unit is cut to whole months.
 */
export function tryParseInterval(text: string, defaultUnit = 'second'): Interval | null {
  const term = /\s*([+-]?)(?:(\d+):([0-5]\d)(?::([0-5]\d))?|(\d*))(?:\.(\d{1,15}))?(?![\d.:])\s*([a-z]*)\s*/iy;
  const fields = [0n, 0n, 0n];
  const seen = new Set<string>();
  do {
    const match = term.exec(text);
    if (!match) return null;
    const [, sign, hours, minutes, seconds = '0', whole, fraction = '', word] = match;
    if (hours ? word !== '' : whole === '' && fraction === '') return null;
    if (!hours && word === '' && term.lastIndex < text.length) return null;
    const unit = hours ? 'second' : unitName(word || defaultUnit);
    if (!Object.hasOwn(SIZES, unit) || seen.has(unit)) return null;
    seen.add(unit);
    const digits = hours ? BigInt(hours) * 3600n + BigInt(minutes) * 60n + BigInt(seconds) : whole;
    addAmount(fields, unit, BigInt(`${sign}${digits}${fraction}`), 10n ** BigInt(fraction.length));
  } while (term.lastIndex < text.length);
  if (fields.some((value, field) => BigInt.asIntN(field === 2 ? 64 : 32, value) !== value)) return null;
  return { months: Number(fields[0]), days: Number(fields[1]), nanos: toExact(fields[2]) };
}

function addAmount(fields: bigint[], unit: string, numerator: bigint, denominator: bigint): void {
  const [first, steps] = SIZES[unit];
  const last = first === 0 && steps > 1 ? 0 : 2;
  let rest = numerator * BigInt(steps);
  for (let field = first; field <= last; field++) {
    fields[field] += rest / denominator;
    rest = (rest % denominator) * (field === 0 ? 30n : 86400000000000n);
  }
}

export function parseInterval(text: string, defaultUnit = 'second'): Interval {
  return tryParseInterval(text, defaultUnit) ?? fail('EXECUTION', `Invalid input syntax for type interval: '${text}'`);
}
