import { js } from '../../../codegen/code/code.js';
import { listSlice } from '../../runtime/nested/edit.js';
import { listAnyValue, listElement, listExtreme } from '../../runtime/nested/search.js';
import { scalar } from '../definition.js';
import { integer } from '../signature.js';
import { listSignature } from './list-signature.js';

const picksOne = {
  parameters: ['array'],
  nulls: 'partial',
  infallible: true,
  resolve: listSignature({ args: ['list'], returns: 'element' }),
} as const;

export const accessFunctions = [
  scalar({
    name: 'array_element',
    aliases: ['array_extract', 'list_element', 'list_extract'],
    summary: 'The element at a position, which counts from 1, or from -1 at the end. Also written `list[position]`.',
    example: { sql: "array_element(['a', 'b', 'c'], -1)", result: 'c' },
    parameters: ['array', 'index'],
    nulls: 'partial',
    infallible: true,
    resolve: listSignature({ args: ['list', integer], returns: 'element' }),
    compile: ([list, position]) => js`${listElement}(${list}, ${position})`,
  }),
  scalar({
    name: 'array_slice',
    aliases: ['list_slice'],
    summary: 'The elements from one position to another, both included. Also written `list[begin:end:stride]`.',
    example: { sql: 'array_slice([1, 2, 3, 4, 5], 2, -1, 2)', result: '[2, 4]' },
    parameters: ['array', 'begin', 'end', 'stride?'],
    infallible: (types) => types.length === 3,
    resolve: listSignature({ args: ['list', integer, integer], optional: [integer], returns: 'list' }),
    compile: ([list, begin, end, stride]) => js`${listSlice}(${list}, ${begin}, ${end}, ${stride ?? 1})`,
  }),
  scalar({
    name: 'array_any_value',
    aliases: ['list_any_value'],
    summary: 'The first element that is not NULL.',
    example: { sql: 'array_any_value([NULL, 4, 5])', result: '4' },
    ...picksOne,
    compile: ([list]) => js`${listAnyValue}(${list})`,
  }),
  scalar({
    name: 'array_max',
    aliases: ['list_max'],
    summary: 'The greatest element that is not NULL.',
    example: { sql: 'array_max([3, NULL, 7])', result: '7' },
    ...picksOne,
    compile: ([list]) => js`${listExtreme}(${list}, 1)`,
  }),
  scalar({
    name: 'array_min',
    aliases: ['list_min'],
    summary: 'The least element that is not NULL.',
    example: { sql: 'array_min([3, NULL, 7])', result: '3' },
    ...picksOne,
    compile: ([list]) => js`${listExtreme}(${list}, -1)`,
  }),
];
