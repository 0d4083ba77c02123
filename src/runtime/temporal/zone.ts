import { fail } from '../errors.js';
import { addExact, subtractExact } from '../exact.js';
import type { Exact } from '../value.js';
import { floorDivide } from './ticks.js';

export interface TimeZone {
  /** Seconds east of Greenwich, at this many seconds since 1970. */
  offsetAt(seconds: number): number;
}

/** A stretch of time in which the offset changes at most once. */
interface Stretch {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** About six days. No zone has changed its offset twice within that time. */
const STRETCH_SECONDS = 524288;
const MOST_CACHED = 65536;
/** What a `Date` can hold. */
const MOST_SECONDS = 8.6e12;

const zones = /* @__PURE__ */ new Map<string, TimeZone>();

/** The offset of `UTC`, `Z`, `+05`, `+0530` or `+05:30` in seconds, and null for any other name. */
export function fixedOffset(name: string): number | null {
  if (/^(?:Z|UTC|GMT)$/i.test(name)) return 0;
  const match = /^([+-])([01]\d|2[0-3])(?::?([0-5]\d))?$/.exec(name);
  if (!match) return null;
  const seconds = Number(match[2]) * 3600 + Number(match[3] ?? 0) * 60;
  return match[1] === '-' ? 0 - seconds : seconds;
}

/** Null if the name is neither an offset nor in the IANA database. */
export function findTimeZone(name: string): TimeZone | null {
  let zone = zones.get(name) ?? null;
  if (zone === null) {
    const offset = fixedOffset(name);
    zone = offset === null ? namedZone(name) : { offsetAt: () => offset };
    if (zones.size > 2048) zones.clear();
    if (zone) zones.set(name, zone);
  }
  return zone;
}

export function timeZone(name: string): TimeZone {
  return (
    findTimeZone(name) ??
    fail(
      'EXECUTION',
      `Invalid time zone '${name}': give an offset such as +01:00, or an IANA name such as Europe/London`,
    )
  );
}

/** Intl also takes Java's abbreviations, in which `BST` is Bangladesh and `AST` Alaska, and names that IANA withdrew. */
function isOnlyKnownToIntl(name: string): boolean {
  return /^(?:(?![CEMW]ET|[EHM]ST|PRC|RO[CK]|UCT)[A-Z]{3}|SystemV\/.*|US\/Pacific-New|.*East-Saskatchewan)$/i.test(
    name,
  );
}

function namedZone(name: string): TimeZone | null {
  if (!/^[A-Za-z]/.test(name) || isOnlyKnownToIntl(name)) return null;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset', hour: 'numeric' });
  } catch {
    return null;
  }
  const ask = (seconds: number): number => {
    const match = /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(format.format(seconds * 1000));
    if (!match) return 0;
    const offset = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
    return match[1] === '+' ? offset : 0 - offset;
  };
  // Intl takes microseconds to answer, so it is asked once for each stretch.
  const stretches = new Map<number, Stretch>();
  const surveyed = (index: number): Stretch => {
    if (stretches.size >= MOST_CACHED) stretches.clear();
    return stretches.set(index, surveyStretch(ask, index * STRETCH_SECONDS)).get(index) as Stretch;
  };
  // The code for one row may ask several times.
  let lastIndex: number | undefined;
  let stretch: Stretch;
  return {
    offsetAt(seconds) {
      const index = Math.floor(Math.max(-MOST_SECONDS, Math.min(seconds, MOST_SECONDS)) / STRETCH_SECONDS) | 0;
      if (index !== lastIndex) {
        stretch = stretches.get(index) ?? surveyed(index);
        lastIndex = index;
      }
      return seconds < stretch.change ? stretch.before : stretch.after;
    },
  };
}

function surveyStretch(ask: (seconds: number) => number, start: number): Stretch {
  let [low, change] = [start, start + STRETCH_SECONDS];
  const [before, after] = [ask(low), ask(change)];
  while (before !== after && change - low > 1) {
    const middle = (low + change) / 2;
    if (ask(middle) === before) low = middle;
    else change = middle;
  }
  return { before, change, after };
}

/** What a clock in the zone shows at an instant. */
export function toWallClock(ticks: Exact, perSecond: number, zone: TimeZone): Exact {
  return addExact(ticks, zone.offsetAt(Number(floorDivide(ticks, perSecond))) * perSecond);
}

/** The instant at which a clock in the zone shows `ticks`. Null if it skips that time, or shows it twice. */
export function fromWallClock(ticks: Exact, perSecond: number, zone: TimeZone): Exact | null {
  const seconds = Number(floorDivide(ticks, perSecond));
  const before = zone.offsetAt(seconds - 86400);
  const after = zone.offsetAt(seconds + 86400);
  const fitsBefore = before === after || zone.offsetAt(seconds - before) === before;
  if (before !== after && fitsBefore === (zone.offsetAt(seconds - after) === after)) return null;
  return subtractExact(ticks, (fitsBefore ? before : after) * perSecond);
}

/** For calendar arithmetic: a skipped time moves on by the length of the gap, and a repeated one is the earlier. */
export function nearWallClock(ticks: Exact, perSecond: number, zone: TimeZone): Exact {
  return (
    fromWallClock(ticks, perSecond, zone) ??
    subtractExact(ticks, zone.offsetAt(Number(floorDivide(ticks, perSecond)) - 86400) * perSecond)
  );
}
