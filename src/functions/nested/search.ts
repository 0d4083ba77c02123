import { type Code, js } from '../../../codegen/code/code.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import { valueKey } from '../../runtime/compare.js';
import { indexOfValue, listPosition, listPositions } from '../../runtime/nested/search.js';
import { keysIncludeAll, keysIncludeAny, keysOfList } from '../../runtime/nested/sets.js';
import { BOOLEAN, listType, UINT64 } from '../../types/sql-type.js';
import { scalar } from '../definition.js';
import { integer } from '../signature.js';
import { listSignature } from './list-signature.js';

/** The set of a list's elements. That of a literal is made once. */
function keysCode({ code, constant }: Operand, site: Site): Code {
  return constant ? site.hoist('keys', js`${keysOfList}(${constant})`) : js`${keysOfList}(${code})`;
}

const comparesLists = {
  infallible: true,
  resolve: listSignature({ args: ['list', 'list'], returns: BOOLEAN }),
} as const;

export const searchFunctions = [
  scalar({
    name: 'array_has',
    aliases: ['list_has', 'array_contains', 'list_contains'],
    summary: 'Whether a list holds a value.',
    example: { sql: 'array_has([1, NULL, 3], 2)', result: 'false' },
    spark: (call) =>
      ['int', 'string', 'date'].includes(call.types[1].kind) &&
      call.fill('IF($1 IS NULL OR $2 IS NULL, NULL, array_contains($1, $2) <=> TRUE)'),
    parameters: ['array', 'element'],
    infallible: true,
    resolve: listSignature({ args: ['list', 'element'], returns: BOOLEAN }),
    compile: ([list, element], call) =>
      call.args[0].constant
        ? js`${keysCode(call.args[0], call)}.has(${valueKey}(${element}))`
        : js`(${indexOfValue}(${list}, ${element}, 0) >= 0)`,
  }),
  scalar({
    name: 'array_has_all',
    aliases: ['list_has_all'],
    summary: 'Whether a list holds every element of another. Also written `list @> other`.',
    example: { sql: 'array_has_all([1, 2, 3], [3, 1])', result: 'true' },
    parameters: ['array', 'sub_array'],
    ...comparesLists,
    compile: ([, wanted], call) => js`${keysIncludeAll}(${keysCode(call.args[0], call)}, ${wanted})`,
  }),
  scalar({
    name: 'array_has_any',
    aliases: ['list_has_any', 'arrays_overlap'],
    summary: 'Whether two lists have an element in common.',
    example: { sql: 'array_has_any([1, 2], [2, 9])', result: 'true' },
    parameters: ['array1', 'array2'],
    ...comparesLists,
    compile(_, call) {
      const [hashed, probing] = call.args[0].constant ? call.args : [call.args[1], call.args[0]];
      return js`${keysIncludeAny}(${keysCode(hashed, call)}, ${probing.code})`;
    },
  }),
  scalar({
    name: 'array_position',
    aliases: ['list_position', 'array_indexof', 'list_indexof'],
    summary: 'The first position of a value, from `index` on, or NULL if it is not there. NULL finds NULL.',
    example: { sql: "array_position(['a', 'b', 'a'], 'a', 2)", result: '3' },
    parameters: ['array', 'element', 'index?'],
    nulls: 'handled',
    infallible: (types) => types.length === 2,
    resolve: listSignature({ args: ['list', 'element'], optional: [integer], returns: UINT64 }),
    compile: ([list, element, start]) => js`${listPosition}(${list}, ${element}, ${start ?? 1})`,
  }),
  scalar({
    name: 'array_positions',
    aliases: ['list_positions'],
    summary: 'All positions of a value. NULL finds NULL.',
    example: { sql: "array_positions(['a', 'b', 'a'], 'a')", result: '[1, 3]' },
    parameters: ['array', 'element'],
    nulls: 'handled',
    infallible: true,
    resolve: listSignature({ args: ['list', 'element'], returns: listType(UINT64) }),
    compile: ([list, element]) => js`${listPositions}(${list}, ${element})`,
  }),
];
