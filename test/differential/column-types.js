// The types of generated columns. A type has a `kind`, within which expressions mix freely, its names in both engines,
// a few `plain` and `awkward` values, and a `random` series.
//
// Integers, unscaled decimals and the nanoseconds of timestamps (of any unit) are bigints, and dates are days. Floats
// are short binary fractions, so that their sums are exact in any order.

import { hash } from './choices.js';
import {
  floorTo,
  nanosecondsAt,
  randomBits,
  randomCode,
  randomInteger,
  randomTime,
  randomTitle,
  randomUrl,
  randomUuid,
  randomWide,
  SECOND,
} from './random-values.js';

export const ZONES = ['UTC', 'Europe/Berlin', 'America/New_York', '+05:30'];
export const NANOSECONDS = { s: SECOND, ms: 1_000_000n, us: 1000n, ns: 1n };

const near = (power) => [-1n, 0n, 1n].flatMap((step) => [2n ** power + step, -(2n ** power) + step]);
const SMALL = [0n, 1n, 2n, 3n, 1n, 2n, -1n, 5n, 7n];
const signed = (bits) => (salt, index) => BigInt((hash(salt, index) | 0) >> (32 - bits));

/** `sql` names the type in both dialects. */
const named = (sql, arrow, type) => ({ sql, duckdb: sql, arrow, ...type });
const integer = (sql, arrow, awkward, random) => named(sql, arrow, { kind: 'int', plain: SMALL, awkward, random });

function decimal(bits, precision) {
  const limit = 10n ** BigInt(precision);
  return {
    kind: 'decimal',
    sql: bits === 128 ? `DECIMAL(${precision}, 2)` : undefined,
    duckdb: `DECIMAL(${precision}, 2)`,
    arrow: `Decimal${bits}(${precision}, 2)`,
    scale: 2,
    plain: [0n, 100n, 200n, 5n, 150n, -125n, 300n],
    awkward: [limit - 1n, limit - 1n, 1n - limit, 2n ** 31n % limit, 1n],
    random: (salt, index) => (randomBits(salt, index) % limit) * (index % 16 === 5 ? -1n : 1n),
  };
}

const text = (random) =>
  named('VARCHAR', 'Utf8', {
    kind: 'text',
    plain: ['a', 'b', 'ab', 'abc', 'B', 'ba'],
    awkward: ['', ' ', '%', "it's", 'é', '😀', '\uff5e', 'a😀b', '__proto__', 'a long text, of more than twelve bytes'],
    random,
  });

const PLAIN_TIMES = ['2020-01-01T00:00:00', '2020-01-01T00:00:01', '2020-01-31T23:30:00', '2020-02-29T12:00:00.5'];
/** Around 1970, the changes of the clocks, and 2^31 seconds. */
const AWKWARD_TIMES = [
  ...['1970-01-01T00:00:00', '2024-03-31T01:00:00', '2024-10-27T01:00:00', '2024-11-03T06:00:00'],
  ...['2024-03-30T01:30:00', '2024-10-26T00:30:00', '2038-01-19T03:14:08', '1960-01-01T00:00:00'],
];
/** Past 2^53 microseconds on both sides. The zones' rules are not compared that far out. */
const FAR_TIMES = ['2258-06-01T00:00:00', '1682-06-01T00:00:00'];

/** DuckDB holds these as counts of nanoseconds, since its own functions and zones know only microseconds. */
function timestamp(unit, zone) {
  const step = NANOSECONDS[unit];
  const edges = [...AWKWARD_TIMES, ...(zone ? [] : FAR_TIMES)].map(nanosecondsAt);
  return {
    kind: zone ? 'instant' : 'timestamp',
    sql: unit === 'ns' && !zone ? 'TIMESTAMP' : undefined,
    duckdb: 'HUGEINT',
    arrow: `Timestamp(${unit === 'us' ? 'µs' : unit}${zone ? `, "${zone}"` : ''})`,
    unit,
    zone,
    plain: PLAIN_TIMES.map((iso) => floorTo(nanosecondsAt(iso), step)),
    awkward: edges.flatMap((edge) => [edge, edge - step]),
    random: (salt, index) => floorTo(randomTime(salt, index), step),
  };
}

const FIXED_TYPES = {
  int: integer('INT', 'Int32', [2n ** 31n - 1n, -(2n ** 31n), 65536n, 1000003n], signed(20)),
  bigint: integer(
    'BIGINT',
    'Int64',
    [...near(31n), ...near(32n), ...near(53n), 2n ** 63n - 1n, -(2n ** 63n)],
    randomInteger,
  ),
  code: text(randomCode),
  smallint: integer('SMALLINT', 'Int16', [32767n, -32768n, 255n, 256n], signed(16)),
  // Dense, but on both sides of a carry into the high word.
  serial: integer('BIGINT', 'Int64', near(62n), (_, index) => 2n ** 60n - 5n + BigInt(index)),
  count: integer('BIGINT', 'Int64', near(53n), (_, index) => BigInt(index)),
  unsigned: {
    kind: 'unsigned',
    sql: 'BIGINT UNSIGNED',
    duckdb: 'UBIGINT',
    arrow: 'UInt64',
    plain: [0n, 1n, 2n, 3n],
    awkward: [2n ** 32n, 2n ** 53n + 1n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 1n],
    random: randomBits,
  },
  double: named('DOUBLE', 'Float64', {
    kind: 'float',
    plain: [0, 1, 2, 0.5, -1.5, 3, 2.25],
    awkward: [NaN, -0, Infinity, -Infinity, 1024.125],
    random: (salt, index) => ((hash(salt, index) | 0) >> 10) / 8,
  }),
  decimal: decimal(128, 10),
  decimal32: decimal(32, 7),
  decimal64: decimal(64, 17),
  wide: named('DECIMAL(38, 4)', 'Decimal128(38, 4)', {
    kind: 'wide',
    scale: 4,
    plain: [0n, 10000n, 20000n, -15000n, 1n],
    awkward: [...near(53n), ...near(64n), 10n ** 38n - 1n, 1n - 10n ** 38n, 10n ** 36n + 1n],
    random: randomWide,
  }),
  uuid: text(randomUuid),
  url: text(randomUrl),
  title: text(randomTitle),
  boolean: named('BOOLEAN', 'Boolean', {
    kind: 'boolean',
    plain: [false, true],
    awkward: [true],
    random: (salt, index) => hash(salt, index) % 3 === 0,
  }),
  date: named('DATE', 'Date32', {
    kind: 'date',
    plain: [18262, 18263, 18321, 18628],
    awkward: [0, -1, -25567, 47482],
    random: (salt, index) => (hash(salt, index) % 40_000) - 5000,
  }),
  list: named('BIGINT[]', 'List(Int64)', {
    kind: 'list',
    plain: [[1n], [], [1n, 2n], [2n, 1n, 2n]],
    awkward: [[null], [null, 1n], [2n ** 63n - 1n, null, -(2n ** 53n) - 1n]],
    random: (salt, index) =>
      Array.from({ length: hash(salt, index) % 5 }, (_, place) =>
        (index + place) % 7 === 6 ? null : randomInteger(salt, index + place),
      ),
  }),
  struct: named('STRUCT(a BIGINT, b VARCHAR)', 'Struct("a": Int64, "b": Utf8)', {
    kind: 'struct',
    plain: [0n, 1n, 2n].flatMap((a) => ['a', 'b'].map((b) => ({ a, b }))),
    awkward: [null, 2n ** 53n + 1n].flatMap((a) => [null, ''].map((b) => ({ a, b }))),
    random: (salt, index) => ({
      a: index % 9 === 8 ? null : randomInteger(salt, index),
      b: index % 7 === 6 ? null : randomTitle(salt, index),
    }),
  }),
};

/** All types by name. A dataset's instants share one zone. */
export function columnTypes(zone) {
  const times = Object.keys(NANOSECONDS).flatMap((unit) => [
    [`timestamp_${unit}`, timestamp(unit)],
    [`instant_${unit}`, timestamp(unit, zone)],
  ]);
  return { ...FIXED_TYPES, ...Object.fromEntries(times) };
}

export const isTime = (kind) => kind === 'timestamp' || kind === 'instant';
export const isNested = (kind) => kind === 'list' || kind === 'struct';

/** A value that is neither NULL nor nested, as text that Sinter casts to its type. */
export function textOf(value, { kind, scale, zone }) {
  if (kind === 'date') return new Date(value * 86_400_000).toISOString().slice(0, 10);
  if (isTime(kind)) {
    const whole = floorTo(value, SECOND);
    const fraction = `.${String(value - whole).padStart(9, '0')}`.replace(/\.?0*$/, '');
    return `${new Date(Number(whole / 1_000_000n)).toISOString().slice(0, 19)}${fraction}${zone ? 'Z' : ''}`;
  }
  if (scale === undefined) return Object.is(value, -0) ? '-0.0' : String(value);
  const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
