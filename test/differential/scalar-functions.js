// Calls that both engines can answer, by the kind of their result. Each entry is `[weight, make]`, and `make` is handed:
//   of(kind)       an expression           simple(kind)   a column, for DuckDB's macros that repeat their argument
//   operand(kind)  a literal or `of`       piece()        a short literal cut from the data's text
//   pick(options), text(value) for a literal, and the dataset's zone

import { NANOSECONDS } from './column-types.js';
import { around, fork, quoted } from './dialects.js';
import { duckdbZone } from './duckdb.js';

const { s: SECOND } = NANOSECONDS;
const CLOCK_UNITS = { microsecond: 1000n, millisecond: 10n ** 6n, second: SECOND, minute: 60n * SECOND };
const CALENDAR_UNITS = ['day', 'day', 'week', 'month', 'quarter', 'year'];
const CLOCK_SPANS = { '1 second': 1n, '90 minutes': 5400n, '24 hours': 86_400n };
const CALENDAR_SPANS = ['1 day', '7 days', '1 month', '1 year', '13 months'];
const PARTS = ['year', 'quarter', 'month', 'week', 'day', 'doy', 'dow', 'hour', 'hour', 'minute'];
const DELIMITERS = ['/', ' ', '-', '?id=', 'a', '://', 'ab', 'о', '😀'];
const EXPRESSIONS = ['^a', '[0-9]+$', 'a.b', '^https?://([^/]+)/', '[а-я]+', '(ab)+', '^[^ ]+ [^ ]+$'];
const DATE_PARTS = ['year', 'month', 'day', 'dayofweek', 'dayofyear', 'week', 'isodow', 'yearweek', 'century'];
const JSON_PATHS = ["'n'", "'s'", "'$.l[1]'", "'$.l[#-1]'", "'l'", "'absent'"];
const COUNTS = [1, 2, 3, 0, 5, 12, 13, 30];

const call = (name, ...args) => `${name}(${args.join(', ')})`;
/** These have 32 bits in DataFusion and 64 in DuckDB, so arithmetic on them would wrap at different points. */
const widened = (sql) => `CAST(${sql} AS BIGINT)`;
const zoneOf = (kind, zone) => quoted(duckdbZone(kind === 'instant' ? zone : undefined));
const wallClock = (kind, zone) => (kind === 'instant' ? `wall_clock(#, ${zoneOf(kind, zone)})` : 'as_timestamp(#)');
const extreme = (kind) => [1, ({ of, operand, pick }) => call(pick(['greatest', 'least']), of(kind), operand(kind))];

/** A timestamp's count of nanoseconds. */
export const ticksOf = (sql) =>
  around(sql, `CAST(arrow_cast(#, 'Timestamp(ns, "UTC")') AS BIGINT)`, 'CAST(# AS BIGINT)');

export function truncated(sql, kind, { pick, zone }) {
  const unit = pick([...CALENDAR_UNITS, 'hour', 'hour', ...Object.keys(CLOCK_UNITS)]);
  const duckdb = CALENDAR_UNITS.includes(unit)
    ? `cut_to_calendar(#, '${unit}', ${zoneOf(kind, zone)})`
    : `cut_to_clock(#, ${CLOCK_UNITS[unit] ?? 3600n * SECOND}, ${zoneOf(kind, zone)})`;
  return around(sql, `date_trunc('${unit}', #)`, duckdb);
}

const timeFunctions = (kind) => [
  [5, (tools) => truncated(tools.simple(kind), kind, tools)],
  [
    2,
    ({ of, pick }) => {
      const [sign, span] = [pick(['+', '-']), pick(Object.keys(CLOCK_SPANS))];
      return around(of(kind), `(# ${sign} INTERVAL '${span}')`, `(# ${sign} ${CLOCK_SPANS[span] * SECOND})`);
    },
  ],
  [
    3,
    ({ simple, pick, zone }) => {
      const span = `${pick(['+', '-'])} INTERVAL '${pick(CALENDAR_SPANS)}'`;
      return around(simple(kind), `(# ${span})`, `moved(#, INTERVAL 0 DAY ${span}, ${zoneOf(kind, zone)})`);
    },
  ],
  [
    1,
    ({ simple, pick }) => {
      const span = pick(Object.keys(CLOCK_SPANS));
      return around(simple(kind), `date_bin(INTERVAL '${span}', #)`, `floored(#, ${CLOCK_SPANS[span] * SECOND})`);
    },
  ],
  extreme(kind),
];

const fromTimes = (make) => ['timestamp', 'instant'].map((kind) => [3, (tools) => make(kind, tools), kind]);

const onWallClock = (kind, { simple, zone }) => around(simple(kind), '#', wallClock(kind, zone));
const dateOf = (sql) => `CAST(${sql} AS DATE)`;
const documentOf = ({ of, simple }) => `to_json({n: ${of('int')}, s: ${of('text')}, l: [${simple('text')}, 'x']})`;
const chosen = (kind) => [1, ({ of, operand }) => call('if', of('boolean'), of(kind), operand(kind))];

/** What the dialect has taken from DuckDB, which therefore needs no macros. */
const BORROWED = {
  int: [
    [2, ({ of, pick }) => call(pick(DATE_PARTS), of('date')), 'date'],
    [2, ({ of, pick }) => call('date_diff', quoted(pick([...CALENDAR_UNITS, 'hour'])), of('date'), of('date')), 'date'],
    [1, ({ of }) => call('epoch_ms', of('date')), 'date'],
    ...fromTimes((kind, tools) => call(tools.pick([...DATE_PARTS, 'hour', 'second']), onWallClock(kind, tools))),
    ...fromTimes((kind, tools) => {
      const unit = tools.pick([...CALENDAR_UNITS, ...(kind === 'timestamp' ? ['hour', 'second'] : [])]);
      return call('date_diff', quoted(unit), onWallClock(kind, tools), onWallClock(kind, tools));
    }),
    [1, ({ of, pick, text }) => call('len', call('string_split', of('text'), text(pick(DELIMITERS)))), 'text'],
    [1, ({ of, pick }) => call('len', call('regexp_extract_all', of('text'), quoted(pick(EXPRESSIONS)))), 'text'],
    [1, ({ simple }) => `TRY(CAST(${simple('int')} AS SMALLINT))`],
    [1, ({ simple }) => `TRY(1000 / ${widened(simple('int'))})`],
    [1, (tools) => widened(`(${documentOf(tools)} ->> 'n')`)],
    chosen('int'),
  ],
  text: [
    [3, (tools) => `CAST((${documentOf(tools)} ${tools.pick(['->', '->>'])} ${tools.pick(JSON_PATHS)}) AS VARCHAR)`],
    [1, ({ of, pick }) => call('regexp_extract', of('text'), quoted(pick(EXPRESSIONS)))],
    [1, ({ of }) => call('printf', "'%s:%,d'", of('text'), of('int'))],
    [1, ({ of }) => call('format', "'{:+} {}'", of('int'), of('text'))],
    [1, ({ of, pick }) => call(pick(['dayname', 'monthname']), of('date')), 'date'],
    ...fromTimes((kind, tools) =>
      call('strftime', onWallClock(kind, tools), tools.pick(["'%c.%f'", "'%b %-d, %I %p'"])),
    ),
    chosen('text'),
  ],
  date: [
    [1, ({ of }) => call('last_day', of('date'))],
    [1, ({ of, pick }) => call('time_bucket', `INTERVAL '${pick(CALENDAR_SPANS)}'`, of('date'))],
    [1, ({ of, pick }) => dateOf(`${of('date')} + INTERVAL (${of('int')} % 50) ${pick(['DAY', 'MONTH'])}`)],
    [1, ({ of }) => dateOf(call('try_strptime', call('strftime', of('date'), "'%d/%m/%Y'"), "'%m/%d/%Y'"))],
    ...fromTimes((kind, tools) => call('last_day', onWallClock(kind, tools))),
  ],
};

/** A third element names a kind that the scope must have for the call to be worth making. */
export const SCALAR_FUNCTIONS = {
  int: [
    [2, ({ of }) => widened(call('length', of('text'))), 'text'],
    [1, ({ of }) => widened(call(fork('octet_length', 'strlen'), of('text'))), 'text'],
    [1, ({ of, piece }) => widened(call('strpos', of('text'), piece())), 'text'],
    [1, ({ of }) => widened(call('ascii', of('text'))), 'text'],
    [2, ({ of, pick }) => widened(`EXTRACT(${pick(PARTS.slice(0, 7))} FROM ${of('date')})`), 'date'],
    ...fromTimes((kind, { simple, pick, zone }) =>
      widened(`EXTRACT(${pick(PARTS)} FROM ${around(simple(kind), '#', wallClock(kind, zone))})`),
    ),
    ...fromTimes((kind, { of }) => ticksOf(of(kind))),
    [
      2,
      ({ of, operand, pick }) => {
        const [left, right] = [of('int'), operand('int')];
        return `${fork('', 'wrapped')}(CAST(${left} AS ${fork('BIGINT', 'HUGEINT')}) ${pick(['+', '-', '*'])} ${right})`;
      },
    ],
    [1, ({ of, operand, pick }) => `(${widened(of('int'))} ${pick(['&', '|'])} ${operand('int')})`],
    [1, ({ of, pick }) => `(${widened(of('int'))} >> ${pick([1, 31, 32, 33, 60])})`],
    [1, ({ of, pick }) => `(${of('int')} ${pick(['%', '/'])} ${pick([1000, 4294967296n, 10n ** 18n + 9n])})`],
    [1, ({ of }) => call('abs', widened(of('int')))],
    [2, ({ of }) => `TRY_CAST(${of('unsigned')} AS BIGINT)`, 'unsigned'],
    extreme('int'),
    ...BORROWED.int,
  ],
  unsigned: [[1, ({ of }) => `TRY_CAST(${of('int')} AS ${fork('BIGINT UNSIGNED', 'UBIGINT')})`], extreme('unsigned')],
  float: [[2, ({ of, pick }) => call(pick(['abs', 'floor', 'ceil', 'round', 'trunc']), of('float'))], extreme('float')],
  decimal: [[1, ({ of }) => call('abs', of('decimal'))], extreme('decimal')],
  wide: [
    [1, ({ of }) => call('abs', of('wide'))],
    [1, ({ of }) => `(-${of('wide')})`],
    [1, ({ of, pick }) => `CAST(${of(pick(['int', 'decimal']))} AS DECIMAL(38, 4))`],
    extreme('wide'),
  ],
  text: [
    [3, ({ of }) => call(fork('lower', 'full_lower'), of('text'))],
    [2, ({ of }) => call(fork('upper', 'full_upper'), of('text'))],
    [3, ({ of, pick }) => call('substr', of('text'), pick([1, 2, 3, 9, 14]), pick(COUNTS))],
    [1, ({ of, pick }) => call('substr', of('text'), pick([1, 2, 5, 13, 40]))],
    [2, ({ of, pick }) => call(pick(['left', 'right']), of('text'), pick([...COUNTS, -1, -4]))],
    [3, ({ of, pick, text }) => call('split_part', of('text'), text(pick(DELIMITERS)), pick([1, 2, 3, 4, -1, -2]))],
    // Without a second argument DuckDB trims other spaces too.
    [2, ({ of, pick }) => `${pick(['trim', 'ltrim', 'rtrim'])}(${of('text')}${fork('', ", ' '")})`],
    [1, ({ of, pick, piece }) => call(pick([fork('btrim', 'trim'), 'ltrim', 'rtrim']), of('text'), piece())],
    [2, ({ of, operand }) => call('concat', of('text'), operand('text'), operand('text'))],
    [1, ({ of, operand, text }) => call('concat_ws', text('–'), of('text'), operand('text'))],
    [
      2,
      ({ of, piece, pick, text }) => call('replace', of('text'), piece(), text(pick(['', 'x', 'éé', 'a longer one']))),
    ],
    [1, ({ of, pick, text }) => call(pick(['lpad', 'rpad']), of('text'), pick(COUNTS), text(pick(['*', 'é😀'])))],
    [1, ({ of, pick }) => call('repeat', of('text'), pick([2, 0, 3]))],
    [1, ({ of, text }) => call('translate', of('text'), text('aоé/'), text('😀o'))],
    // DuckDB's own keeps a letter and its marks together.
    [1, ({ of }) => around(of('text'), 'reverse(#)', "array_to_string(list_reverse(string_split(#, '')), '')")],
    [1, ({ of }) => call('md5', of('text'))],
    [
      1,
      ({ of, pick }) => call('regexp_replace', of('text'), quoted(pick(EXPRESSIONS)), "'<>'", ...pick([[], ["'g'"]])),
    ],
    [1, ({ of }) => `CAST(${of('int')} AS VARCHAR)`],
    [1, ({ simple }) => `CAST(${simple('wide')} AS VARCHAR)`, 'wide'],
    [1, ({ of }) => `CAST(${of('unsigned')} AS VARCHAR)`, 'unsigned'],
    [1, ({ of }) => `CAST(${of('date')} AS VARCHAR)`, 'date'],
    extreme('text'),
    ...BORROWED.text,
  ],
  boolean: [
    [2, ({ of, piece, pick }) => call(pick(['starts_with', 'ends_with', 'contains']), of('text'), piece()), 'text'],
    [1, ({ of, pick }) => call(fork('regexp_like', 'regexp_matches'), of('text'), quoted(pick(EXPRESSIONS))), 'text'],
    [1, ({ of }) => call('isnan', of('float'))],
  ],
  date: [
    [2, ({ of, pick }) => `CAST(${of('date')} + INTERVAL '${pick(CALENDAR_SPANS)}' AS DATE)`],
    ...fromTimes((kind, { simple, zone }) => `CAST(${around(simple(kind), '#', wallClock(kind, zone))} AS DATE)`),
    extreme('date'),
    ...BORROWED.date,
  ],
  timestamp: [
    ...timeFunctions('timestamp'),
    [2, ({ simple }) => around(simple('date'), 'CAST(# AS TIMESTAMP)', 'as_count(CAST(# AS TIMESTAMP))'), 'date'],
  ],
  instant: timeFunctions('instant'),
};

/** `subject LIKE pattern` or ILIKE. A backslash escapes in Sinter unasked. */
export function like(subject, pattern, { isNegated, ignoresCase }) {
  const side = (sql) => (ignoresCase ? around(sql, '#', 'folded(#)') : sql);
  const operator = ignoresCase ? fork('ILIKE', 'LIKE') : 'LIKE';
  return `${side(subject)} ${isNegated ? 'NOT ' : ''}${operator} ${side(pattern)}${fork('', " ESCAPE '\\'")}`;
}
