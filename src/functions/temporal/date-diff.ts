import { js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactDifference, exactProduct } from '../../../codegen/values/exact.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import {
  checked,
  floorQuotient,
  giveOrTakeADay,
  INT64_LIMITS,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  wallClock,
  zoneCode,
} from '../../../codegen/values/ticks.js';
import { floorOnWallClock, isoYearOfDays, monthsOfDays, yearOfDays } from '../../runtime/temporal/index.js';
import { INT64, type SqlType, timestampType } from '../../types/sql-type.js';
import { scalar } from '../definition.js';
import { type Accepts, signature, text } from '../signature.js';
import { checkUnit, compileByUnit, literalUnit } from './by-unit.js';
import { instant } from './named-parts.js';

/** What a unit counts of a date, and how many of those it takes. */
const CALENDAR: Readonly<Record<string, readonly [(days: number) => number, number]>> = {
  millennium: [yearOfDays, 1000],
  century: [yearOfDays, 100],
  decade: [yearOfDays, 10],
  year: [yearOfDays, 1],
  isoyear: [isoYearOfDays, 1],
  quarter: [monthsOfDays, 3],
  month: [monthsOfDays, 1],
};
const PER_DAY: Readonly<Record<string, number>> = {
  hour: 24,
  minute: 1440,
  second: 86400,
  millisecond: 864e5,
  microsecond: 864e8,
  nanosecond: 864e11,
};

const unitsOf = (type: SqlType): string[] => [
  ...(type.kind === 'time' ? [] : [...Object.keys(CALENDAR), 'week', 'day']),
  ...Object.keys(PER_DAY),
];

function truncated({ code, range }: Bounded, divisor: number): Bounded {
  if (divisor === 1) return { code, range };
  const bounds = { min: Math.trunc(range.min / divisor), max: Math.trunc(range.max / divisor) };
  return { code: js`(Math.trunc(${code} / ${divisor}) + 0)`, range: bounds };
}

/** The number of the year, the hour or other unit that a value lies in. For weeks, that of the day. */
function ordinal(unit: string, operand: Operand, site: Site): Bounded {
  const type = operand.type as TickType;
  const perDay = ticksPerDay(type);
  if (unit in PER_DAY) {
    if (perDay <= PER_DAY[unit]) return exactProduct(operand, exactConstant(PER_DAY[unit] / perDay));
    const stride = perDay / PER_DAY[unit];
    if (unit !== 'hour' || type.kind !== 'timestamp' || type.zone === null) return floorQuotient(operand, stride);
    // In some zones the hours begin at half past.
    const code = js`${floorOnWallClock}(${operand.code}, ${stride}, ${ticksPerSecond(type)}, ${zoneCode(type.zone, site)})`;
    return floorQuotient({ code, range: giveOrTakeADay(operand.range, type) }, stride);
  }
  const days = floorQuotient(wallClock(operand, site), perDay);
  if (!(unit in CALENDAR)) return days;
  const [count, size] = CALENDAR[unit];
  const range = { min: count(days.range.min), max: count(days.range.max) };
  return (unit === 'quarter' ? floorQuotient : truncated)({ code: js`${count}(${days.code})`, range }, size);
}

const time: Accepts = (type) => (type.kind === 'time' ? type : undefined);

export const dateDiff = scalar({
  name: 'date_diff',
  aliases: ['datediff'],
  summary:
    'How many times a year, month, day, hour or other unit begins between two points. Weeks are spans of seven days.',
  example: { sql: "date_diff('month', DATE '2024-01-31', DATE '2024-02-01')", result: '1' },
  parameters: ['part', 'start', 'end'],
  resolve(args) {
    const choices = [instant, time].map((accepts) => ({ args: [text, accepts, accepts], returns: INT64 }));
    const resolution = signature(...choices)(args);
    if (!resolution) return undefined;
    const [part, ...ends] = resolution.args;
    checkUnit('date_diff', literalUnit(args[0].constant), ends[0], unitsOf(ends[0]));
    // Each end keeps its own unit, so that neither can overflow, but both are read on one clock.
    const zone = ends.map((type) => (type.kind === 'timestamp' ? type.zone : null)).find((name) => name !== null);
    const inZone = (type: SqlType): SqlType =>
      timestampType(type.kind === 'timestamp' ? type.unit : 'millisecond', zone);
    return zone ? { ...resolution, args: [part, ...ends.map(inZone)] } : resolution;
  },
  compile(_, call) {
    const [, start, end] = call.args;
    return compileByUnit('date_diff', call, unitsOf(start.type), (unit) => {
      const difference = exactDifference(ordinal(unit, end, call), ordinal(unit, start, call));
      return checked(truncated(difference, unit === 'week' ? 7 : 1), INT64, INT64_LIMITS);
    });
  },
});
