import { type Code, join, js } from '../../../codegen/code/code.js';
import type { Operand } from '../../../codegen/values/operand.js';
import { joinBytes, joinPresent } from '../../runtime/scalar/text.js';
import { commonType, widerLayout } from '../../types/coercion.js';
import { listType, type SqlType, withoutDictionary } from '../../types/sql-type.js';
import { type Argument, type Resolution, scalar } from '../definition.js';
import { joinedBytes } from './byte-forms.js';

/** Binaries stay binaries among themselves. Beside anything else, all becomes text. */
function resolveParts(args: readonly Argument[]): Resolution {
  const known = args.map(({ type }) => withoutDictionary(type)).filter(({ kind }) => kind !== 'null');
  const layout = widerLayout(...new Set(known.filter((type) => type.kind === 'string' || type.kind === 'binary')));
  const isBinary = known.length > 0 && known.every(({ kind }) => kind === 'binary');
  const returns: SqlType = { kind: isBinary ? 'binary' : 'string', layout };
  return { args: args.map(({ type }) => (type.kind === returns.kind ? type : returns)), returns };
}

function resolveLists(args: readonly Argument[]): Resolution | undefined {
  const type = commonType(args.map((argument) => argument.type));
  if (type?.kind !== 'list') return undefined;
  const returns = type.layout === 'fixed' ? listType(type.element) : type;
  return { args: args.map(() => returns), returns };
}

const orEmpty = ({ code, constant }: Operand): Code => (typeof constant === 'string' ? code : js`(${code} ?? "")`);

export const concatOperator = scalar({
  name: '||',
  summary: 'Joins two strings, or two binaries. Any other value beside a string becomes text. NULL if either side is.',
  example: { sql: "'route ' || 66", result: 'route 66' },
  spark: 'concat($*)',
  parameters: ['left', 'right'],
  operator: 'infix',
  infallible: true,
  resolve(args) {
    const isJoinable = ({ type }: Argument): boolean => type.kind === 'binary' || type.kind === 'null';
    const fits = args.some(({ type }) => type.kind === 'string') || args.every(isJoinable);
    return args.length === 2 && fits ? resolveParts(args) : undefined;
  },
  compile: ([a, b], { returns }) =>
    returns.kind === 'binary' ? js`${joinBytes}([], [${a}, ${b}])` : js`(${a} + ${b})`,
  onBytes: joinedBytes,
});

export const concat = scalar({
  name: 'concat',
  summary: 'Joins values as text, leaving out NULLs. Binaries give a binary, and lists a list.',
  example: { sql: "concat('a', NULL, 1)", result: 'a1' },
  spark: (call) => call.returns.kind === 'string' && call.fill("concat_ws('', $*)"),
  parameters: ['str', 'str_n...'],
  nulls: 'absorbed',
  infallible: true,
  resolve: (args) => (args.length === 0 ? undefined : (resolveLists(args) ?? resolveParts(args))),
  compile(parts, { args, returns }) {
    if (returns.kind === 'list') return js`${parts}.flatMap((list) => list ?? [])`;
    return returns.kind === 'binary' ? js`${joinBytes}([], ${parts})` : js`(${join(args.map(orEmpty), js` + `)})`;
  },
  onBytes: joinedBytes,
});

export const concatWithSeparator = scalar({
  name: 'concat_ws',
  summary: 'Joins values as text with a separator between them, leaving out NULLs.',
  example: { sql: "concat_ws('-', 'a', NULL, 1)", result: 'a-1' },
  spark: (call) => call.returns.kind === 'string' && call.fill('concat_ws($*)'),
  parameters: ['separator', 'str', 'str_n...'],
  nulls: 'handled',
  infallible: true,
  resolve: (args) => (args.length < 2 ? undefined : resolveParts(args)),
  compile: ([separator, ...parts], { returns }) =>
    js`(${separator} === null ? null : ${returns.kind === 'binary' ? joinBytes : joinPresent}(${separator}, ${parts}))`,
});
