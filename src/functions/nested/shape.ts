import { js } from '../../../codegen/code/code.js';
import { listCardinality, listDimensions, listLength } from '../../runtime/nested/shape.js';
import { BOOLEAN, listType, UINT64 } from '../../types/sql-type.js';
import { scalar } from '../definition.js';
import { integer, signature } from '../signature.js';
import { asList, depthOf } from './list-signature.js';

const range = { min: 0, max: Number.MAX_SAFE_INTEGER };

export const shapeFunctions = [
  scalar({
    name: 'array_length',
    aliases: ['list_length'],
    summary: 'The number of elements. A dimension below the first is measured on the first element.',
    example: { sql: 'array_length([[1, 2, 3], [4, 5, 6]], 2)', result: '3' },
    parameters: ['array', 'dimension?'],
    nulls: 'partial',
    infallible: true,
    resolve: signature({ args: [asList], optional: [integer], returns: UINT64 }),
    compile: ([list, dimension], { args }) => ({
      code: dimension ? js`${listLength}(${list}, ${dimension}, ${depthOf(args[0].type)})` : js`${list}.length`,
      range,
    }),
  }),
  scalar({
    name: 'cardinality',
    summary: 'The number of innermost elements of a list, or of entries of a map.',
    example: { sql: 'cardinality([[1, 2], [3]])', result: '3' },
    parameters: ['array'],
    infallible: true,
    resolve: signature({ args: [(type) => (type.kind === 'map' ? type : asList(type))], returns: UINT64 }),
    compile([list], { args }) {
      const depth = depthOf(args[0].type);
      return { code: depth > 1 ? js`${listCardinality}(${list}, ${depth})` : js`${list}.length`, range };
    },
  }),
  scalar({
    name: 'array_dims',
    aliases: ['list_dims'],
    summary: 'The length of each dimension. NULL for an empty list.',
    example: { sql: 'array_dims([[1, 2, 3], [4, 5, 6]])', result: '[2, 3]' },
    parameters: ['array'],
    nulls: 'partial',
    infallible: true,
    resolve: signature({ args: [asList], returns: listType(UINT64) }),
    compile: ([list], { args }) => js`${listDimensions}(${list}, ${depthOf(args[0].type)})`,
  }),
  scalar({
    name: 'array_ndims',
    aliases: ['list_ndims'],
    summary: 'The number of dimensions.',
    example: { sql: 'array_ndims([[1], [2], [3]])', result: '2' },
    parameters: ['array'],
    infallible: true,
    resolve: signature({ args: [asList], returns: UINT64 }),
    compile: (_, { args }) => ({ code: js`${depthOf(args[0].type)}`, range }),
  }),
  scalar({
    name: 'empty',
    aliases: ['array_empty', 'list_empty'],
    summary: 'Whether a list has no elements.',
    example: { sql: 'empty([NULL])', result: 'false' },
    parameters: ['array'],
    infallible: true,
    resolve: signature({ args: [asList], returns: BOOLEAN }),
    compile: ([list]) => js`(${list}.length === 0)`,
  }),
];
