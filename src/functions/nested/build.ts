import { type Code, js } from '../../../codegen/code/code.js';
import {
  listAppend,
  listConcat,
  listFlatten,
  listPrepend,
  listRepeat,
  listResize,
  listZip,
} from '../../runtime/nested/build.js';
import { commonType } from '../../types/coercion.js';
import { listType, NULL, type SqlType, structType } from '../../types/sql-type.js';
import { type Argument, type Resolution, scalar } from '../definition.js';
import { anything, integer, signature } from '../signature.js';
import { asList, depthOf, innermost, listMadeFrom, listSignature, sharedType } from './list-signature.js';

/** A list with fewer levels than the deepest is one element of the result. `detail` is how often each is wrapped. */
function resolveConcat(args: readonly Argument[]): Resolution | undefined {
  const lists = args.map(({ type }) => asList(type));
  if (lists.length === 0 || !lists.every((list) => list !== undefined)) return undefined;
  const depth = lists.reduce((most, list) => Math.max(most, depthOf(list)), 0);
  const missing = lists.map((list) => (innermost(list).kind === 'null' ? 0 : depth - depthOf(list)));
  const element = commonType(
    lists.map((list, index) => {
      let type: SqlType = list;
      for (let level = 0; level < missing[index]; level++) type = listType(type);
      return type.element;
    }),
  );
  if (!element) return undefined;
  const returns = listMadeFrom(element, lists);
  const unwrapped = (type: SqlType, levels: number): SqlType =>
    levels > 0 && type.kind === 'list' ? unwrapped(type.element, levels - 1) : type;
  return { args: missing.map((levels) => unwrapped(returns, levels)), returns, detail: missing };
}

function wrapped(list: Code, levels: number): Code {
  let code = list;
  for (let level = 0; level < levels; level++) code = js`[${code}]`;
  return levels === 0 ? list : js`(${list} === null ? null : ${code})`;
}

export const buildFunctions = [
  scalar({
    name: 'make_array',
    aliases: ['make_list'],
    summary: 'A list of the arguments, which `[a, b]` also makes.',
    example: { sql: 'make_array(1, NULL, 2.5)', result: '[1.0, NULL, 2.5]' },
    parameters: ['expression...'],
    nulls: 'absorbed',
    infallible: true,
    resolve(args) {
      if (args.some(({ lambda }) => lambda)) return undefined;
      const types = args.map(({ type }) => type);
      const element = sharedType(types, 'elements of a list');
      return { args: args.map(() => element), returns: listType(element) };
    },
    compile: (args) => js`${args}`,
  }),
  scalar({
    name: 'array_append',
    aliases: ['list_append', 'array_push_back', 'list_push_back'],
    summary: 'A list with one more element at its end. A NULL list counts as empty.',
    example: { sql: 'array_append([1, 2], 3)', result: '[1, 2, 3]' },
    parameters: ['array', 'element'],
    nulls: 'absorbed',
    infallible: true,
    resolve: listSignature({ args: ['list', 'element'], returns: 'list' }),
    compile: ([list, element]) => js`${listAppend}(${list}, ${element})`,
  }),
  scalar({
    name: 'array_prepend',
    aliases: ['list_prepend', 'array_push_front', 'list_push_front'],
    summary: 'A list with one more element at its start. A NULL list counts as empty.',
    example: { sql: 'array_prepend(0, [1, 2])', result: '[0, 1, 2]' },
    parameters: ['element', 'array'],
    nulls: 'absorbed',
    infallible: true,
    resolve: listSignature({ args: ['element', 'list'], returns: 'list' }),
    compile: ([element, list]) => js`${listPrepend}(${element}, ${list})`,
  }),
  scalar({
    name: 'array_concat',
    aliases: ['array_cat', 'list_concat', 'list_cat'],
    summary: 'The elements of several lists, one list after another. NULL only if all of them are.',
    example: { sql: 'array_concat([1], NULL, [2, 3])', result: '[1, 2, 3]' },
    parameters: ['array...'],
    nulls: 'handled',
    resolve: resolveConcat,
    compile: (lists, { detail }) =>
      js`${listConcat}(${lists.map((list, index) => wrapped(list, (detail as number[])[index]))})`,
  }),
  scalar({
    name: 'flatten',
    summary: 'Joins a list of lists into one, which removes one level.',
    example: { sql: 'flatten([[1, 2], NULL, [3]])', result: '[1, 2, 3]' },
    parameters: ['array'],
    resolve(args) {
      if (args.length !== 1) return undefined;
      const [{ type }] = args;
      if (type.kind === 'null') return { args: [type], returns: NULL, becomes: 'cast' };
      if (type.kind !== 'list') return undefined;
      const { element } = type;
      if (element.kind !== 'list') return { args: [type], returns: listMadeFrom(element, [type]), becomes: 'cast' };
      return { args: [type], returns: listMadeFrom(element.element, [type, element]) };
    },
    compile: ([lists]) => js`${listFlatten}(${lists})`,
  }),
  scalar({
    name: 'array_repeat',
    aliases: ['list_repeat'],
    summary: 'A list that holds one value `count` times.',
    example: { sql: "array_repeat('ho', 3)", result: '[ho, ho, ho]' },
    parameters: ['element', 'count'],
    nulls: 'handled',
    resolve: signature({ args: [anything, integer], returns: ([element]) => listMadeFrom(element, [element]) }),
    compile: ([element, count]) => js`${listRepeat}(${element}, ${count})`,
  }),
  scalar({
    name: 'array_resize',
    aliases: ['list_resize'],
    summary: 'A list cut to a size, or filled up to it with a value or NULL.',
    example: { sql: 'array_resize([1, 2], 4, 0)', result: '[1, 2, 0, 0]' },
    parameters: ['array', 'size', 'value?'],
    nulls: 'handled',
    resolve: listSignature({ args: ['list', integer], optional: ['element'], returns: 'list' }),
    compile: ([list, size, filler]) => js`${listResize}(${list}, ${size}, ${filler ?? null})`,
  }),
  scalar({
    name: 'arrays_zip',
    aliases: ['list_zip'],
    summary: 'A list of structs that pair up the elements of several lists. Shorter lists are filled up with NULL.',
    example: { sql: "arrays_zip([1, 2], ['a'])", result: '[{1: 1, 2: a}, {1: 2, 2: NULL}]' },
    parameters: ['array...'],
    nulls: 'handled',
    infallible: true,
    resolve: signature({
      args: [asList],
      repeated: asList,
      returns: (lists) =>
        listType(
          structType(lists.map((list, index) => ({ name: `${index + 1}`, type: asList(list)?.element ?? NULL }))),
        ),
    }),
    compile: (lists) => js`${listZip}(${lists})`,
  }),
];
