import { js } from '../../../codegen/code/code.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import { checked, giveOrTakeADay, limitsOf, ticksPerSecond } from '../../../codegen/values/ticks.js';
import { multiplyExact } from '../../runtime/exact.js';
import {
  BUCKET_ORIGIN_DAY,
  bucketInZone,
  bucketTicks,
  lateWallClock,
  timeZone,
  toWallClock,
} from '../../runtime/temporal/index.js';
import type { Interval } from '../../runtime/value.js';
import { INTERVAL, TIMESTAMP, type TimestampType, timestampType } from '../../types/sql-type.js';
import { derived, type ExpandedCall, type Expansion, scalar } from '../definition.js';
import { type Accepts, anything, signature, text } from '../signature.js';
import { instant } from './named-parts.js';

const span: Accepts = (type) =>
  type.kind === 'interval' || type.kind === 'duration' || text(type) ? INTERVAL : undefined;

/** The third argument is an origin in nanoseconds, or a zone. */
const bucket = scalar({
  name: 'time_bucket',
  summary: 'The start of a bucket of any width.',
  parameters: ['width', 'timestamp', 'origin'],
  sql: (args) => `time_bucket(${args.join(', ')})`,
  resolve: signature({ args: [anything, anything, anything], returns: ([, type]) => type }),
  compile([width, ticks, origin], { args, returns }) {
    const type = returns as TimestampType;
    const code =
      args[2].type.kind === 'string'
        ? js`${bucketInZone}(${width}, ${ticks}, ${ticksPerSecond(type)}, ${timeZone}(${origin}))`
        : js`${bucketTicks}(${width}, ${ticks}, ${ticksPerSecond(type)}, ${origin})`;
    return checked({ code, range: UNBOUNDED }, type, limitsOf(type));
  },
});

export const timeBucket = derived({
  name: 'time_bucket',
  summary:
    '`date_bin` from Monday, 3 January 2000, or from the first of that month. The last argument is another origin, an interval that shifts the bins, or a time zone.',
  example: { sql: "time_bucket(INTERVAL '1 week', DATE '2024-05-17')", result: '2024-05-13' },
  parameters: ['width', 'expression', 'origin?'],
  resolve(args) {
    const last: Accepts = (type) => text(type) ?? span(type) ?? instant(type);
    const resolution = signature({ args: [span, instant], optional: [last], returns: ([, type]) => type })(args);
    if (!resolution) return undefined;
    const [, given, third] = resolution.args;
    const type = given.kind === 'timestamp' ? given : timestampType('millisecond');
    const value: Expansion = { cast: 1, type };
    const isZone = third?.kind === 'string' && type.zone !== null;
    let origin: Expansion = { value: multiplyExact(BUCKET_ORIGIN_DAY, 864e11), type: TIMESTAMP };
    if (third && third.kind !== 'interval') origin = isZone ? 2 : { cast: 2, type: { ...type, unit: 'nanosecond' } };
    const call = !isZone && (args[0].constant as Interval | undefined)?.months === 0 ? 'date_bin' : bucket;
    const from = (start: Expansion): ExpandedCall => ({ call, args: [0, start, origin] });
    const becomes =
      third?.kind === 'interval' ? { call: '+', args: [from({ call: '-', args: [value, 2] }), 2] } : from(value);
    return { ...resolution, becomes };
  },
});

export const inTimeZone = scalar({
  name: 'timezone',
  summary:
    'Of a timestamp with a zone, the wall clock in another. Of one without, the instant when that zone shows it. `AT TIME ZONE` means this unless its zone is a constant or a parameter.',
  example: { sql: "timezone('Europe/Oslo', TIMESTAMP '2024-05-17 12:00:00')", result: '2024-05-17T10:00:00Z' },
  parameters: ['zone', 'timestamp'],
  resolve(args, settings) {
    const timestamp: Accepts = (type) => (type.kind === 'date' ? timestampType('microsecond') : instant(type));
    const resolution = signature({ args: [text, timestamp], returns: TIMESTAMP })(args);
    if (!resolution) return undefined;
    const { unit, zone } = resolution.args[1] as TimestampType;
    return { ...resolution, returns: timestampType(unit, zone === null ? (settings.timeZone ?? 'UTC') : null) };
  },
  compile([zone, ticks], { args, returns }) {
    const type = returns as TimestampType;
    const code = js`${type.zone === null ? toWallClock : lateWallClock}(${ticks}, ${ticksPerSecond(type)}, ${timeZone}(${zone}))`;
    return checked({ code, range: giveOrTakeADay(args[1].range, type) }, type, limitsOf(type));
  },
});
