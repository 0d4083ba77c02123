import { js } from '../../../codegen/code/code.js';
import { listDistinct, listExcept, listIntersect, listUnion } from '../../runtime/nested/sets.js';
import { scalar } from '../definition.js';
import { listSignature } from './list-signature.js';

const combinesLists = {
  parameters: ['array1', 'array2'],
  resolve: listSignature({ args: ['list', 'list'], returns: 'list' }),
} as const;

export const setFunctions = [
  scalar({
    name: 'array_distinct',
    aliases: ['list_distinct'],
    summary: 'The first occurrence of each element.',
    example: { sql: 'array_distinct([3, 1, 3, NULL, NULL])', result: '[3, 1, NULL]' },
    parameters: ['array'],
    resolve: listSignature({ args: ['list'], returns: 'list' }),
    compile: ([list]) => js`${listDistinct}(${list})`,
  }),
  scalar({
    name: 'array_union',
    aliases: ['list_union'],
    summary: 'The elements that are in either list, each once.',
    example: { sql: 'array_union([1, 2], [2, 3])', result: '[1, 2, 3]' },
    ...combinesLists,
    compile: ([a, b]) => js`${listUnion}(${a}, ${b})`,
  }),
  scalar({
    name: 'array_intersect',
    aliases: ['list_intersect'],
    summary: 'The elements that are in both lists, each once.',
    example: { sql: 'array_intersect([1, 2, 2], [2, 3])', result: '[2]' },
    ...combinesLists,
    compile: ([a, b]) => js`${listIntersect}(${a}, ${b})`,
  }),
  scalar({
    name: 'array_except',
    aliases: ['list_except'],
    summary: 'The elements of the first list that are not in the second, each once.',
    example: { sql: 'array_except([1, 1, 2], [2, 3])', result: '[1]' },
    ...combinesLists,
    compile: ([a, b]) => js`${listExcept}(${a}, ${b})`,
  }),
];
