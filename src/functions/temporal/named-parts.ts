// `year(x)` and its kin.

import { js } from '../../../codegen/code/code.js';
import { exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import {
  checked,
  floorQuotient,
  hasTicks,
  INT64_LIMITS,
  type TickType,
  ticksPerDay,
} from '../../../codegen/values/ticks.js';
import { divideExact } from '../../runtime/exact.js';
import { endOfMonth, intervalNanos, intervalSeconds } from '../../runtime/temporal/index.js';
import { DATE32, FLOAT64, INT64, type SqlType, TIMESTAMP, timestampType, UTF8 } from '../../types/sql-type.js';
import { derived, type ExpandedCall, type Expansion, type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, integer, signature, text } from '../signature.js';

/** Text is read in microseconds, which reach further than a TIMESTAMP. */
export const instant: Accepts = (type) =>
  type.kind === 'date' || type.kind === 'timestamp' ? type : text(type) && timestampType('microsecond');
const temporal: Accepts = (type) => (hasTicks(type) || type.kind === 'interval' ? type : text(type) && TIMESTAMP);

const textOf = (value: string): Expansion => ({ value, type: UTF8 });
const partOf = (part: string): ExpandedCall => ({ call: 'date_part', args: [textOf(part), 0] });
const apply = (left: Expansion, call: string, value: number): ExpandedCall => ({
  call,
  args: [left, { value, type: INT64 }],
});

function ofOneValue(
  names: string,
  summary: string,
  result: string,
  [accepts, returns]: readonly [Accepts, SqlType],
  expansion: (type: SqlType) => ExpandedCall,
): ScalarFunction {
  const [name, ...aliases] = names.split(' ');
  return derived({
    name,
    aliases,
    summary,
    example: { sql: `${name}(TIMESTAMP '2024-05-17 10:30:05')`, result },
    parameters: ['expression'],
    resolve(args) {
      const resolution = signature({ args: [accepts], returns })(args);
      return resolution && { ...resolution, becomes: expansion(resolution.args[0]) };
    },
  });
}

/** For each unit of the clock: how many a day has, and the seconds after which it starts again. */
const CYCLES: Readonly<Record<string, readonly [perDay: number, seconds: number] | undefined>> = {
  hour: [24, 86400],
  minute: [1440, 3600],
  second: [86400, 60],
  millisecond: [864e5, 60],
  microsecond: [864e8, 60],
  nanosecond: [864e11, 60],
};

function part(names: string, result: number, unit = names.split(' ')[0], summary = `The ${unit}.`): ScalarFunction {
  return ofOneValue(names, summary, String(result), [temporal, INT64], (type) => {
    const cycle = CYCLES[unit];
    if (type.kind !== 'duration' || !cycle) return partOf(unit);
    // `date_part` gives a duration's total hours. These give what is left over from the larger unit.
    const perDay = ticksPerDay(type);
    const rest = apply({ cast: 0, type: INT64 }, '%', (perDay / 86400) * cycle[1]);
    return perDay < cycle[0] ? apply(rest, '*', cycle[0] / perDay) : apply(rest, '/', perDay / cycle[0]);
  });
}

/** The first century has the years 1 to 100, and the one before it is the century -1. */
const era = scalar({
  name: 'era',
  summary: 'The number of the span of years that a year lies in.',
  parameters: ['year', 'length'],
  sql: ([year, length]) => `CASE WHEN ${year} > 0 THEN (${year} - 1) / ${length} + 1 ELSE ${year} / ${length} - 1 END`,
  infallible: true,
  resolve: signature({ args: [integer, integer], returns: INT64 }),
  compile: ([year, length]) => js`(${year} > 0 ? Math.ceil(${year} / ${length}) : Math.trunc(${year} / ${length}) - 1)`,
});

const eraOf = (name: string, length: number, result: string): ScalarFunction =>
  ofOneValue(name, `The ${name}.`, result, [instant, INT64], () => ({
    call: era,
    args: [partOf('year'), { value: length, type: INT64 }],
  }));

const nameOf = (name: string, format: string, result: string): ScalarFunction =>
  ofOneValue(name, 'The name in English.', result, [instant, UTF8], () => ({
    call: 'strftime',
    args: [0, textOf(format)],
  }));

const monthEnd = scalar({
  name: 'month_end',
  summary: 'The last day of the month of a date.',
  parameters: ['date'],
  infallible: true,
  resolve: () => ({ args: [DATE32], returns: DATE32 }),
  sql: ([date]) => `last_day(${date})`,
  compile: ([days], { args: [{ range }] }) => ({
    code: js`${endOfMonth}(${days})`,
    range: { min: range.min, max: range.max + 30 },
  }),
});

const intervalEpoch = scalar({
  name: 'interval_epoch',
  summary: 'The seconds of an interval, in which a year has 365.25 days.',
  parameters: ['interval'],
  sql: ([span]) => `epoch(${span})`,
  infallible: true,
  resolve: signature({ args: [temporal], returns: FLOAT64 }),
  compile: ([span]) => js`(${intervalSeconds}(${span}) + Math.trunc(${span}.months / 12) * 453600)`,
});

function epochIn(name: string, unit: string, digits: number): ScalarFunction {
  const wanted = 86400 * 10 ** digits;
  const back = { args: [integer], returns: timestampType('millisecond') };
  return scalar({
    name,
    summary: `The whole ${unit}s since 1970, or in a span${digits === 3 ? '. Of an integer, the timestamp' : ''}.`,
    example: { sql: `${name}(DATE '1970-01-02')`, result: String(wanted) },
    parameters: ['expression'],
    resolve(args) {
      // A parameter is left without a type, so that its value decides.
      if (args.length === 1 && args[0].type.kind === 'null')
        return { args: [], returns: INT64, becomes: { literal: null } };
      const resolution = signature({ args: [temporal], returns: INT64 }, ...(digits === 3 ? [back] : []))(args);
      return resolution?.returns === back.returns ? { ...resolution, becomes: 'cast' } : resolution;
    },
    compile([value], { args: [operand] }) {
      const isInterval = operand.type.kind === 'interval';
      const ticks = isInterval ? { code: js`${intervalNanos}(${value})`, range: UNBOUNDED } : operand;
      const perDay = isInterval ? 864e11 : ticksPerDay(operand.type as TickType);
      if (perDay <= wanted) return checked(exactProduct(ticks, exactConstant(wanted / perDay)), INT64, INT64_LIMITS);
      const step = perDay / wanted;
      if (ticks.range.min >= 0 && !isInterval) return floorQuotient(ticks, step);
      const range = { min: Math.floor(ticks.range.min / step) - 4, max: Math.ceil(ticks.range.max / step) + 4 };
      return checked({ code: js`${divideExact}(${ticks.code}, ${step})`, range }, INT64, INT64_LIMITS);
    },
  });
}

export const namedParts: readonly ScalarFunction[] = [
  part('year', 2024),
  part('quarter', 2),
  part('month', 5),
  part('week weekofyear', 20, 'week', 'The ISO week.'),
  part('isoyear', 2024, 'isoyear', 'The year of the ISO week.'),
  part('day dayofmonth', 17),
  part('dayofyear', 138, 'doy', 'The day of the year.'),
  part('dayofweek weekday', 5, 'dow', 'From 0 for Sunday to 6.'),
  part('isodow', 5, 'isodow', 'From 1 for Monday to 7.'),
  part('hour', 10),
  part('minute', 30),
  part('second', 5),
  ...['millisecond', 'microsecond', 'nanosecond'].map((unit, index) =>
    part(unit, 5 * 1000 ** (index + 1), unit, `The ${unit} of the minute.`),
  ),
  ofOneValue('yearweek', 'The ISO year and week.', '202420', [instant, INT64], () => ({
    call: '+',
    args: [apply(partOf('isoyear'), '*', 100), partOf('week')],
  })),
  ofOneValue('decade', 'The decade.', '202', [temporal, INT64], () => apply(partOf('year'), '/', 10)),
  eraOf('century', 100, '21'),
  eraOf('millennium', 1000, '3'),
  nameOf('dayname', '%A', 'Friday'),
  nameOf('monthname', '%B', 'May'),
  ofOneValue('last_day', 'The last day of the month.', '2024-05-31', [instant, DATE32], () => ({
    call: monthEnd,
    args: [0],
  })),
  ofOneValue('epoch', 'The seconds since 1970, or in a span.', '1715941805.0', [temporal, FLOAT64], (type) =>
    type.kind === 'interval' ? { call: intervalEpoch, args: [0] } : partOf('epoch'),
  ),
  epochIn('epoch_ms', 'millisecond', 3),
  epochIn('epoch_us', 'microsecond', 6),
  epochIn('epoch_ns', 'nanosecond', 9),
];
