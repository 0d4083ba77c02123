import { js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import { checked, floorQuotient, floorRemainder, INT64_LIMITS, wallClock } from '../../../codegen/values/ticks.js';
import { DATE32, type SqlType, TIMESTAMP, timestampType, timeType, withoutDictionary } from '../../types/sql-type.js';
import { type Call, type ScalarFunction, scalar } from '../definition.js';

/** A function of the moment at which the run began. `read` gets it in milliseconds, also as the session's clock shows it. */
function clockFunction(
  definition: Pick<ScalarFunction, 'name' | 'aliases' | 'summary' | 'example'>,
  returns: (zone: string | null) => SqlType,
  read: (instant: Bounded, local: () => Bounded) => Bounded,
): ScalarFunction {
  return scalar({
    ...definition,
    parameters: [],
    volatility: 'stable',
    infallible: true,
    resolve: (args, { timeZone }) =>
      args.length === 0 ? { args: [], returns: returns(timeZone), detail: timeZone } : undefined,
    compile(_, call: Call) {
      const instant = { code: js`Math.floor(${call.startTime()})`, range: { min: -9e12, max: 9e12 } };
      const type = timestampType('millisecond', call.detail as string | null);
      return read(instant, () => wallClock({ ...instant, type }, call));
    },
  });
}

export const now = clockFunction(
  {
    name: 'now',
    aliases: ['current_timestamp'],
    summary: "The moment at which the query began to run, in the session's time zone.",
    example: { sql: "now() > TIMESTAMP '2000-01-01 00:00:00'", result: 'true' },
  },
  (zone) => timestampType('nanosecond', zone),
  (instant) => exactProduct(instant, exactConstant(1e6)),
);

export const currentDate = clockFunction(
  {
    name: 'current_date',
    aliases: ['today'],
    summary: "The date on which the query began to run, in the session's time zone.",
    example: { sql: 'current_date() = CAST(now() AS DATE)', result: 'true' },
  },
  () => DATE32,
  (_, local) => floorQuotient(local(), 864e5),
);

export const currentTime = clockFunction(
  {
    name: 'current_time',
    summary: "The time of day at which the query began to run, in the session's time zone.",
    example: { sql: 'current_time() = CAST(now() AS TIME)', result: 'true' },
  },
  () => timeType('nanosecond'),
  (_, local) => exactProduct(floorRemainder(local(), 864e5), exactConstant(1e6)),
);

export const toLocalTime = scalar({
  name: 'to_local_time',
  summary: "What a clock in a timestamp's zone shows, as a timestamp without a zone.",
  example: { sql: "to_local_time('2024-05-17T10:00:00Z' AT TIME ZONE 'Europe/Oslo')", result: '2024-05-17T12:00:00' },
  parameters: ['expression'],
  resolve(args) {
    if (args.length !== 1) return undefined;
    const type = args[0].type.kind === 'null' ? TIMESTAMP : withoutDictionary(args[0].type);
    return type.kind === 'timestamp' ? { args: [type], returns: timestampType(type.unit) } : undefined;
  },
  compile: (_, call) => checked(wallClock(call.args[0], call), call.returns, INT64_LIMITS),
});
