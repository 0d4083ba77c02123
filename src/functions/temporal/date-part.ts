import { type Code, js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import type { Computed, Operand, Site } from '../../../codegen/values/operand.js';
import { type Range, UNBOUNDED } from '../../../codegen/values/range.js';
import {
  checked,
  floorQuotient,
  floorRemainder,
  hasTicks,
  INT32_LIMITS,
  INT64_LIMITS,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  wallClock,
} from '../../../codegen/values/ticks.js';
import { twoWordsOf } from '../../../codegen/values/words.js';
import { divideExact, remainderExact } from '../../runtime/exact.js';
import {
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  fractionalSeconds,
  intervalSeconds,
  isoDayOfWeek,
  isoWeekOfDays,
  isoYearOfDays,
  monthOfDays,
  quarterOfDays,
  yearOfDays,
} from '../../runtime/temporal/index.js';
import { FLOAT64, INT32, INT64, type SqlType, TIMESTAMP, UTF8, withoutDictionary } from '../../types/sql-type.js';
import { scalar } from '../definition.js';
import { text } from '../signature.js';
import { checkUnit, compileByUnit, literalUnit } from './by-unit.js';

/** Each part's helper and its range. A part without a range never falls as the date grows. */
const CALENDAR_PARTS: Readonly<Record<string, readonly [(days: number) => number, Range?]>> = {
  year: [yearOfDays],
  isoyear: [isoYearOfDays],
  quarter: [quarterOfDays, { min: 1, max: 4 }],
  month: [monthOfDays, { min: 1, max: 12 }],
  week: [isoWeekOfDays, { min: 1, max: 53 }],
  day: [dayOfMonth, { min: 1, max: 31 }],
  doy: [dayOfYear, { min: 1, max: 366 }],
  dow: [dayOfWeek, { min: 0, max: 6 }],
  isodow: [isoDayOfWeek, { min: 1, max: 7 }],
};

/** How many of each unit a day has, and at which count the part starts again. Parts below a second include the seconds. */
const CLOCK_PARTS: Readonly<Record<string, readonly [perDay: number, cycle: number]>> = {
  hour: [24, 24],
  minute: [1440, 60],
  second: [86400, 60],
  millisecond: [864e5, 6e4],
  microsecond: [864e8, 6e7],
  nanosecond: [864e11, 6e10],
};

function partsOf(type: SqlType): string[] {
  const clock = [...Object.keys(CLOCK_PARTS), 'epoch'];
  if (type.kind === 'time') return clock;
  if (type.kind === 'date' || type.kind === 'timestamp') return [...Object.keys(CALENDAR_PARTS), ...clock];
  if (type.kind !== 'interval' || type.unit === 'dayTime') return ['week', 'day', ...clock];
  return type.unit === 'yearMonth' ? ['year', 'month', 'epoch'] : ['year', 'month', 'week', 'day', ...clock];
}

function calendarPart(part: string, days: Bounded): Bounded {
  const [helper, range] = CALENDAR_PARTS[part];
  return {
    code: js`${helper}(${days.code})`,
    range: range ?? { min: helper(days.range.min), max: helper(days.range.max) },
  };
}

function clockPart(part: string, ticks: Bounded, type: TickType): Bounded {
  const [perDay, cycle] = CLOCK_PARTS[part];
  const ticksPerPart = ticksPerDay(type) / perDay;
  if (ticksPerDay(type) === 1) return exactConstant(0);
  if (ticksPerPart < 1) {
    return exactProduct(floorRemainder(ticks, ticksPerSecond(type) * 60), exactConstant(perDay / ticksPerDay(type)));
  }
  return floorRemainder(floorQuotient(ticks, ticksPerPart), cycle);
}

/** The whole units in a span, toward zero. */
function wholeUnits(ticks: Code, perDay: number, unitsPerDay: number): Bounded {
  if (unitsPerDay > perDay) return exactProduct({ code: ticks, range: UNBOUNDED }, exactConstant(unitsPerDay / perDay));
  return { code: js`${divideExact}(${ticks}, ${perDay / unitsPerDay})`, range: UNBOUNDED };
}

/** A duration has one field, so its hours, minutes and seconds are totals. */
function durationPart(part: string, ticks: Code, type: TickType): Bounded {
  const perDay = ticksPerDay(type);
  if (part === 'week') return { code: js`${divideExact}(${ticks}, ${perDay * 7})`, range: UNBOUNDED };
  return wholeUnits(ticks, perDay, part === 'day' ? 1 : CLOCK_PARTS[part][0]);
}

function intervalPart(part: string, interval: Code): Code {
  if (part === 'year') return js`((${interval}.months / 12) | 0)`;
  if (part === 'month') return js`((${interval}.months % 12) | 0)`;
  if (part === 'week') return js`((${interval}.days / 7) | 0)`;
  if (part === 'day') return js`${interval}.days`;
  const [perDay, cycle] = CLOCK_PARTS[part];
  const total = wholeUnits(js`${interval}.nanos`, 864e11, perDay).code;
  return part === 'hour' ? total : js`${remainderExact}(${total}, ${cycle})`;
}

function extract(part: string, operand: Operand, site: Site): Computed {
  const { type, code } = operand;
  if (!hasTicks(type)) return { code: part === 'epoch' ? js`${intervalSeconds}(${code})` : intervalPart(part, code) };
  if (part === 'epoch' && twoWordsOf(operand) && operand.range.min > 2 ** 53 && ticksPerSecond(type) === 1e9) {
    return { code: js`(${floorQuotient(operand, 1e9).code} + ${floorRemainder(operand, 1e9).code} / 1e9)` };
  }
  if (part === 'epoch') {
    return {
      code:
        ticksPerDay(type) === 1 ? js`(${code} * 86400)` : js`${fractionalSeconds}(${code}, ${ticksPerSecond(type)})`,
    };
  }
  if (type.kind === 'duration') {
    const total = durationPart(part, code, type);
    return part === 'nanosecond' ? checked(total, INT64, INT64_LIMITS) : checked(total, INT32, INT32_LIMITS);
  }
  const local = wallClock(operand, site);
  if (part in CLOCK_PARTS) return clockPart(part, local, type);
  return checked(calendarPart(part, floorQuotient(local, ticksPerDay(type))), INT32, INT32_LIMITS);
}

export const datePart = scalar({
  name: 'date_part',
  aliases: ['datepart'],
  summary:
    'A part of a date, time, timestamp or interval: year, isoyear, quarter, month, week, day, doy, dow, isodow, hour, minute, second, millisecond, microsecond, nanosecond or epoch. Also written `EXTRACT(part FROM value)`.',
  example: { sql: "date_part('month', DATE '2024-05-17')", result: '5' },
  spark: (call) => call.datePart(literalUnit(call.constants[0])),
  parameters: ['part', 'expression'],
  // Only a literal part is cast to Utf8, and only in seconds can a timestamp's year outgrow an Int32.
  infallible: ([part, type]) =>
    part.kind === 'string' &&
    part.layout === 'plain' &&
    type.kind !== 'duration' &&
    !(type.kind === 'timestamp' && type.unit === 'second'),
  resolve(args) {
    if (args.length !== 2 || !text(withoutDictionary(args[0].type))) return undefined;
    const given = withoutDictionary(args[1].type);
    const type = text(given) ? TIMESTAMP : given;
    if (!hasTicks(type) && type.kind !== 'interval') return undefined;
    const part = literalUnit(args[0].constant);
    checkUnit('date_part', part, type, partsOf(type));
    if (part === undefined) return { args: [{ kind: 'string', layout: 'large' }, type], returns: FLOAT64 };
    return { args: [UTF8, type], returns: part === 'epoch' ? FLOAT64 : part === 'nanosecond' ? INT64 : INT32 };
  },
  compile(_, call) {
    const operand = call.args[1];
    const result = compileByUnit('date_part', call, partsOf(operand.type), (part) => extract(part, operand, call));
    return call.returns.kind === 'float' ? js`Number(${result.code})` : result;
  },
});
