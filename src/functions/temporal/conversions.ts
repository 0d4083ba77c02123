import { type Code, js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import type { Computed, Operand } from '../../../codegen/values/operand.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import { temporalCastCode } from '../../../codegen/values/temporal-cast.js';
import {
  checked,
  floorQuotient,
  hasTicks,
  INT64_LIMITS,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  zoneCode,
} from '../../../codegen/values/ticks.js';
import { QueryError } from '../../runtime/errors.js';
import { divideExact } from '../../runtime/exact.js';
import {
  findTimeZone,
  formatDuration,
  formatInterval,
  formatIsoDuration,
  formatWithPattern,
  intervalNanos,
  makeDate,
  makeTime,
  parseTimestampWithPatterns,
  parseTimeWithPatterns,
  ticksOfFloat,
  wholeMicroseconds,
} from '../../runtime/temporal/index.js';
import {
  DATE32,
  decimalType,
  INT32,
  INT64,
  INTERVAL,
  isNumeric,
  type SqlType,
  TIMESTAMP,
  type TimestampType,
  type TimeUnit,
  timestampType,
  timeType,
  UTF8,
} from '../../types/sql-type.js';
import { type Argument, type Call, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, integer, signature, text } from '../signature.js';

const isInstant = (type: SqlType): boolean => type.kind === 'date' || type.kind === 'timestamp';
const instantSource: Accepts = (type) => (isNumeric(type) || isInstant(type) ? type : text(type));

/** A value, then any number of formats. Only text is read with the formats. */
function resolveParsing(args: readonly Argument[], source: Accepts, returns: SqlType): Resolution | undefined {
  return signature({ args: [source], repeated: text, returns })(args);
}

/** The parsing functions see NULLs, since a NULL format is passed over. */
function parsing(
  definition: Omit<ScalarFunction, 'kind' | 'parameters' | 'compile'>,
  convert: (value: Operand, formats: Code[], call: Call) => Code,
): ScalarFunction {
  return scalar({
    ...definition,
    parameters: ['expression', 'format...'],
    nulls: 'handled',
    compile([value, ...formats], call) {
      const converted = convert(call.args[0], formats, call);
      // An operand that has words is not NULL, and its code would make a bigint.
      return call.args[0].words ? converted : js`(${value} === null ? null : ${converted})`;
    },
  });
}

/** A call without formats is a cast, which the optimizer knows more about. */
function asCast(resolution: Resolution | undefined): Resolution | undefined {
  return resolution?.args.length === 1 ? { ...resolution, becomes: 'cast' } : resolution;
}

function cast(value: Operand, to: SqlType, call: Call): Code {
  return (temporalCastCode(value, to, call) as Computed).code;
}

function readTimestamp(value: Operand, formats: Code[], type: TimestampType, call: Call): Code {
  if (value.type.kind !== 'string' || formats.length === 0) return cast(value, type, call);
  return js`${parseTimestampWithPatterns}(${value.code}, ${formats}, ${ticksPerSecond(type)}, ${zoneCode(type.zone, call)})`;
}

function nanosOfSeconds(seconds: Operand): Code {
  let nanos: Bounded = exactProduct(seconds, exactConstant(1e9));
  if (seconds.type.kind === 'float') nanos = { code: js`${ticksOfFloat}(${seconds.code} * 1e9)`, range: UNBOUNDED };
  if (seconds.type.kind === 'decimal') {
    const factor = exactConstant(10n ** BigInt(Math.abs(seconds.type.scale)));
    nanos =
      seconds.type.scale <= 0
        ? exactProduct(nanos, factor)
        : { code: js`${divideExact}(${nanos.code}, ${factor.code})`, range: UNBOUNDED };
  }
  return checked(nanos, TIMESTAMP, INT64_LIMITS).code;
}

/** A number counts `counted` since 1970. */
function toTimestamp(name: string, unit: TimeUnit, counted: TimeUnit, example: string): ScalarFunction {
  return parsing(
    {
      name,
      summary: `A timestamp in ${unit}s, from a number of ${counted}s since 1970, or from text in RFC 3339 or the first of the formats that fits.`,
      example: { sql: `${name}(${example})`, result: '2024-05-17T10:30:00' },
      resolve: (args, { timeZone }) => resolveParsing(args, instantSource, timestampType(unit, timeZone)),
    },
    (value, formats, call) =>
      isNumeric(value.type) && counted !== unit
        ? nanosOfSeconds(value)
        : readTimestamp(value, formats, call.returns as TimestampType, call),
  );
}

const toDate = parsing(
  {
    name: 'to_date',
    summary:
      'A date, from a number of days since 1970, or from text in ISO 8601 or the first of the formats that fits.',
    example: { sql: "to_date('17.05.2024', '%d.%m.%Y')", result: '2024-05-17' },
    resolve(args) {
      const resolution = resolveParsing(args, instantSource, DATE32);
      return resolution && isNumeric(resolution.args[0]) ? resolution : asCast(resolution);
    },
  },
  (value, formats, call) => {
    if (value.type.kind !== 'string' || formats.length === 0) return cast(value, DATE32, call);
    const seconds = call.freshName('seconds');
    const read = readTimestamp(value, formats, timestampType('second'), call);
    return js`((${seconds}) => ${seconds} === null ? null : Math.floor(${seconds} / 86400))(${read})`;
  },
);

const toTime = parsing(
  {
    name: 'to_time',
    summary:
      'A time of day, from a timestamp, or from text such as `14:30:00` or in the first of the formats that fits.',
    example: { sql: "to_time('02:30 PM', '%I:%M %p')", result: '14:30:00' },
    resolve: (args) =>
      resolveParsing(
        args,
        (type) => (type.kind === 'timestamp' || type.kind === 'time' ? type : text(type)),
        timeType('nanosecond'),
      ),
  },
  (value, formats, call) =>
    value.type.kind === 'string'
      ? js`${parseTimeWithPatterns}(${value.code}, ${formats})`
      : cast(value, call.returns, call),
);

const toUnixtime = parsing(
  {
    name: 'to_unixtime',
    summary:
      'The whole seconds since 1970 of a date, a timestamp, or text in RFC 3339 or the first of the formats that fits.',
    example: { sql: "to_unixtime('2024-05-17T10:30:00Z')", result: '1715941800' },
    resolve(args, { timeZone }) {
      const resolution = resolveParsing(args, instantSource, INT64);
      return resolution && { ...resolution, detail: timeZone };
    },
  },
  (value, formats, call) => {
    if (value.type.kind === 'timestamp') return floorQuotient(value, ticksPerSecond(value.type)).code;
    const zone = value.type.kind === 'string' ? (call.detail as string | null) : null;
    return readTimestamp(value, formats, timestampType('second', zone), call);
  },
);

const fromUnixtime = scalar({
  name: 'from_unixtime',
  summary: 'The timestamp at a number of seconds since 1970, in the time zone that is given.',
  example: { sql: "from_unixtime(1715941800, 'Europe/Oslo')", result: '2024-05-17T12:30:00+02:00' },
  parameters: ['expression', 'timezone?'],
  infallible: true,
  resolve(args, { timeZone }) {
    const resolution = signature({ args: [integer], optional: [text], returns: TIMESTAMP })(args);
    if (!resolution) return undefined;
    const zone = args.length === 1 ? timeZone : args[1].constant;
    if (args.length === 2 && (typeof zone !== 'string' || !findTimeZone(zone))) {
      throw new QueryError(
        'PLAN',
        "The time zone of from_unixtime must be a literal such as 'Europe/Oslo' or '+02:00'",
      );
    }
    return { ...resolution, returns: timestampType('second', zone as string | null) };
  },
  compile: (_, { args: [{ code, range }] }) => ({ code, range }),
});

export const wholeMicrosecondsFunction = scalar({
  name: 'whole_microseconds',
  summary: 'A timestamp in microseconds. Unlike a cast, it is an error for one that has finer digits.',
  example: { sql: "whole_microseconds(TIMESTAMP '2024-05-17 10:30:00.000001')", result: '2024-05-17T10:30:00.000001' },
  parameters: ['timestamp'],
  resolve(args) {
    const type = args[0]?.type.kind === 'null' ? TIMESTAMP : args[0]?.type;
    if (args.length !== 1 || type.kind !== 'timestamp') return undefined;
    const returns = timestampType('microsecond', type.zone);
    return { args: [type], returns, ...(type.unit !== 'nanosecond' && { becomes: 'cast' as const }) };
  },
  compile: ([nanos]) => js`${wholeMicroseconds}(${nanos})`,
});

export const intervalLengthFunction = scalar({
  name: 'interval_nanoseconds',
  summary: 'The length of an interval, with 24 hours to a day and 30 days to a month.',
  example: { sql: "interval_nanoseconds(INTERVAL '1 day')", result: '86400000000000' },
  parameters: ['interval'],
  resolve: signature({
    args: [(type) => (type.kind === 'interval' || type.kind === 'null' ? INTERVAL : undefined)],
    returns: decimalType(38, 0),
  }),
  compile: ([interval]) => js`${intervalNanos}(${interval})`,
});

const field: Accepts = (type) => (integer(type) || text(type) ? INT32 : undefined);

const makeDateFunction = scalar({
  name: 'make_date',
  summary: 'The date with a year, a month and a day.',
  example: { sql: 'make_date(2024, 5, 17)', result: '2024-05-17' },
  parameters: ['year', 'month', 'day'],
  resolve: signature({ args: [field, field, field], returns: DATE32 }),
  compile: ([year, month, day]) => js`${makeDate}(${year}, ${month}, ${day})`,
});

const makeTimeFunction = scalar({
  name: 'make_time',
  summary: 'The time of day with an hour, a minute and a second.',
  example: { sql: 'make_time(10, 30, 5)', result: '10:30:05' },
  parameters: ['hour', 'minute', 'second'],
  resolve: signature({ args: [field, field, field], returns: timeType('second') }),
  compile: ([hour, minute, second]) => ({
    code: js`${makeTime}(${hour}, ${minute}, ${second})`,
    range: { min: 0, max: 86399 },
  }),
});

const printable: Accepts = (type) =>
  hasTicks(type) || type.kind === 'interval' ? type : type.kind === 'null' ? TIMESTAMP : undefined;

const toChar = scalar({
  name: 'to_char',
  aliases: ['date_format'],
  summary:
    "A date, time or timestamp as text, in a format of chrono's such as `%Y-%m-%d`. A duration's format is `pretty` or `iso8601`.",
  example: { sql: "to_char(DATE '2024-05-17', '%A %-d %B %Y')", result: 'Friday 17 May 2024' },
  parameters: ['expression', 'format'],
  resolve: signature({ args: [printable, text], returns: UTF8 }),
  compile([value, format], call) {
    const { type } = call.args[0];
    if (type.kind === 'interval') return js`${formatInterval}(${value}, ${type.unit})`;
    const perSecond = ticksPerSecond(type as TickType);
    if (type.kind === 'duration') {
      return js`(${format}.toLowerCase() === "iso8601" ? ${formatIsoDuration} : ${formatDuration})(${value}, ${perSecond})`;
    }
    if (ticksPerDay(type as TickType) === 1)
      return js`${formatWithPattern}(${value} * 86400, 1, ${format}, null, true)`;
    const zone = zoneCode(type.kind === 'timestamp' ? type.zone : null, call);
    return js`${formatWithPattern}(${value}, ${perSecond}, ${format}, ${zone}, ${type.kind !== 'time'})`;
  },
});

export const conversionFunctions: readonly ScalarFunction[] = [
  makeDateFunction,
  makeTimeFunction,
  toChar,
  toDate,
  toTime,
  toTimestamp('to_timestamp', 'nanosecond', 'second', "'17.05.2024 10:30', '%d.%m.%Y %H:%M'"),
  toTimestamp('to_timestamp_seconds', 'second', 'second', '1715941800'),
  toTimestamp('to_timestamp_millis', 'millisecond', 'millisecond', '1715941800000'),
  toTimestamp('to_timestamp_micros', 'microsecond', 'microsecond', '1715941800000000'),
  toTimestamp('to_timestamp_nanos', 'nanosecond', 'nanosecond', "'2024-05-17T12:30:00+02:00'"),
  toUnixtime,
  fromUnixtime,
];
