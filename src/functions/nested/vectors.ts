import { type Helper, js } from '../../../codegen/code/code.js';
import {
  cosineDistance,
  euclideanDistance,
  innerProduct,
  vectorAdd,
  vectorNormalize,
  vectorProduct,
  vectorScale,
  vectorSum,
} from '../../runtime/nested/vectors.js';
import { FLOAT64, type SqlType } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, double, signature } from '../signature.js';
import { asList, listMadeFrom } from './list-signature.js';

type Description = Pick<ScalarFunction, 'name' | 'aliases' | 'summary' | 'example'>;

const vectorLike = (sources: readonly SqlType[]): SqlType => listMadeFrom(FLOAT64, sources);

const vector: Accepts = (type) => {
  const list = asList(type);
  return list && double(list.element) && vectorLike([list]);
};

function elementwise(sign: 1 | -1, description: Description): ScalarFunction {
  return scalar({
    ...description,
    parameters: ['array1', 'array2'],
    resolve: signature({ args: [vector, vector], returns: vectorLike }),
    compile: ([a, b]) => js`${vectorAdd}(${a}, ${b}, ${sign}, ${description.name})`,
  });
}

function ofOne(helper: Helper, returns: SqlType | typeof vectorLike, description: Description): ScalarFunction {
  return scalar({
    ...description,
    parameters: ['array'],
    nulls: 'partial',
    infallible: true,
    resolve: signature({ args: [vector], returns }),
    compile: ([list]) => js`${helper}(${list})`,
  });
}

function measure(helper: Helper, description: Description): ScalarFunction {
  return scalar({
    ...description,
    parameters: ['array1', 'array2'],
    nulls: 'partial',
    resolve: signature({ args: [vector, vector], returns: FLOAT64 }),
    compile: ([a, b]) => js`${helper}(${a}, ${b}, ${description.name})`,
  });
}

export const vectorFunctions = [
  elementwise(1, {
    name: 'array_add',
    aliases: ['list_add'],
    summary: 'The sums of the elements of two lists of one length.',
    example: { sql: 'array_add([1, 2], [10, NULL])', result: '[11.0, NULL]' },
  }),
  elementwise(-1, {
    name: 'array_subtract',
    aliases: ['list_subtract'],
    summary: 'The differences of the elements of two lists of one length.',
    example: { sql: 'array_subtract([10, 20], [1, 2])', result: '[9.0, 18.0]' },
  }),
  scalar({
    name: 'array_scale',
    aliases: ['list_scale'],
    summary: 'Each element times a number.',
    example: { sql: 'array_scale([1, 3], 0.5)', result: '[0.5, 1.5]' },
    parameters: ['array', 'scalar'],
    infallible: true,
    resolve: signature({ args: [vector, double], returns: vectorLike }),
    compile: ([list, factor]) => js`${vectorScale}(${list}, ${factor})`,
  }),
  ofOne(vectorNormalize, vectorLike, {
    name: 'array_normalize',
    aliases: ['list_normalize'],
    summary: 'A vector scaled to length 1. NULL if it holds a NULL or only zeros.',
    example: { sql: 'array_normalize([0, -2])', result: '[0.0, -1.0]' },
  }),
  ofOne(vectorSum, FLOAT64, {
    name: 'array_sum',
    aliases: ['list_sum'],
    summary: 'The sum of the elements that are not NULL, as a float.',
    example: { sql: 'array_sum([1, NULL, 2.5])', result: '3.5' },
  }),
  ofOne(vectorProduct, FLOAT64, {
    name: 'array_product',
    aliases: ['list_product'],
    summary: 'The product of the elements that are not NULL, as a float.',
    example: { sql: 'array_product([3, NULL, 2.5])', result: '7.5' },
  }),
  measure(innerProduct, {
    name: 'inner_product',
    aliases: ['dot_product'],
    summary: 'The dot product of two vectors. NULL if either holds a NULL.',
    example: { sql: 'inner_product([1, 2], [0.5, 3])', result: '6.5' },
  }),
  measure(euclideanDistance, {
    name: 'array_distance',
    aliases: ['list_distance'],
    summary: 'The Euclidean distance between two vectors. NULL if either holds a NULL.',
    example: { sql: 'array_distance([0, 0], [1.5, 2])', result: '2.5' },
  }),
  measure(cosineDistance, {
    name: 'cosine_distance',
    summary: 'One minus the cosine of the angle between two vectors. NULL if either holds a NULL or only zeros.',
    example: { sql: 'cosine_distance([2, 0], [-5, 0])', result: '2.0' },
  }),
];
