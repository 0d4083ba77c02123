import { type Code, js } from '../../../codegen/code/code.js';
import { rangeArguments } from '../../../codegen/values/text.js';
import {
  floorQuotient,
  floorRemainder,
  type TickType,
  ticksPerSecond,
  zoneCode,
} from '../../../codegen/values/ticks.js';
import { patternCache } from '../../runtime/scalar/pattern-cache.js';
import {
  compileStrftime,
  compileStrptime,
  failStrptime,
  strftime,
  strptime,
  strptimeAny,
  strptimeBytes,
} from '../../runtime/temporal/index.js';
import { listType, timestampType, UTF8 } from '../../types/sql-type.js';
import { type Call, type ScalarFunction, scalar } from '../definition.js';
import { compiledPattern, fixedText } from '../scalar/text-arguments.js';
import { type Accepts, signature, text } from '../signature.js';
import { instant } from './named-parts.js';

const writing = scalar({
  name: 'strftime',
  summary: "A date or a timestamp as text, in a format of DuckDB's. The format may also come first.",
  example: { sql: "strftime(DATE '2024-05-17', '%-d %b %Y')", result: '17 May 2024' },
  parameters: ['expression', 'format'],
  resolve(args) {
    const resolution = signature(
      { args: [instant, text], returns: UTF8 },
      { args: [text, instant], returns: UTF8 },
    )(args);
    return resolution?.args[0].kind === 'string'
      ? { ...resolution, becomes: { call: 'strftime', args: [1, 0] } }
      : resolution;
  },
  compile([value], call) {
    const type = call.args[0].type as TickType;
    const zone = type.kind === 'timestamp' ? type.zone : null;
    const pieces = compiledPattern(compileStrftime, call.args[1], fixedText(zone ?? ''), call);
    if (ticksPerSecond(type) < 1) return js`${strftime}(${pieces}, ${value} * 86400, 0, null)`;
    const [ticks, perSecond] = [call.args[0], ticksPerSecond(type)];
    const hasFraction = /%[fgn]/.test(String(call.args[1].constant ?? '%f'));
    const nanos = hasFraction ? js`${floorRemainder(ticks, perSecond).code} * ${1e9 / perSecond}` : 0;
    return js`${strftime}(${pieces}, Number(${floorQuotient(ticks, perSecond).code}), ${nanos}, ${zoneCode(zone, call)})`;
  },
});

const formats: Accepts = (type) => (type.kind === 'list' ? text(type.element) && listType(UTF8) : text(type));

function reading(name: string, summary: string, lenient?: ScalarFunction): ScalarFunction {
  const orFail = (read: Code, { args }: Call): Code =>
    lenient ? js`(${read} ?? ${failStrptime}(${args[0].code}, ${args[1].code}))` : read;
  return scalar({
    name,
    summary,
    example: {
      sql: `${name}('02/${lenient ? 29 : 30}/2024', '%m/%d/%Y')`,
      result: lenient ? '2024-02-29T00:00:00' : 'NULL',
    },
    parameters: ['text', 'format'],
    nulls: lenient ? 'strict' : 'partial',
    lenient,
    resolve(args, { timeZone }) {
      const { constant } = args[1] ?? {};
      const format = typeof constant === 'string' ? constant.replaceAll('%%', '') : '';
      const zone = /%z/i.test(format) ? (timeZone ?? 'UTC') : null;
      const returns = timestampType(format.includes('%n') ? 'nanosecond' : 'microsecond', zone);
      return signature({ args: [text, formats], returns })(args);
    },
    compile([value, format], call) {
      const perSecond = ticksPerSecond(call.returns as TickType);
      const read =
        call.args[1].type.kind === 'list'
          ? js`${strptimeAny}(${call.hoist('formats', js`${patternCache}(${compileStrptime})`)}, ${format}, ${value}, ${perSecond})`
          : js`${strptime}(${compiledPattern(compileStrptime, call.args[1], fixedText(''), call)}, ${value}, ${perSecond})`;
      return orFail(read, call);
    },
    onBytes(call) {
      if (call.args[1].type.kind === 'list') return undefined;
      const format = compiledPattern(compileStrptime, call.args[1], fixedText(''), call);
      const perSecond = ticksPerSecond(call.returns as TickType);
      return { code: orFail(js`${strptimeBytes}(${format}, ${rangeArguments(call.bytes(0))}, ${perSecond})`, call) };
    },
  });
}

const tryReading = reading('try_strptime', '`strptime`, but NULL for text that does not fit.');

export const formatFunctions: readonly ScalarFunction[] = [
  writing,
  reading('strptime', "A timestamp from text, in a format of DuckDB's or the first of a list that fits.", tryReading),
  tryReading,
];
