import { js } from '../../../codegen/code/code.js';
import { listAnyMatch } from '../../runtime/nested/search.js';
import { BOOLEAN, type ListType, type SqlType } from '../../types/sql-type.js';
import { type Argument, type Resolution, scalar } from '../definition.js';
import { type Accepts, anything, truth } from '../signature.js';
import { asList, listMadeFrom } from './list-signature.js';

/** A `resolve` for a list and a lambda of one element. */
function overElements(accepts: Accepts, returns: (list: ListType, body: SqlType) => SqlType) {
  return (args: readonly Argument[]): Resolution | undefined => {
    if (args.length !== 2 || args[0].lambda || !args[1].lambda) return undefined;
    const list = asList(args[0].type);
    const body = list && accepts(args[1].lambda([list.element]));
    return list && body && { args: [list, body], returns: returns(list, body) };
  };
}

export const lambdaFunctions = [
  scalar({
    name: 'array_transform',
    aliases: ['list_transform'],
    summary: 'The result of a lambda for each element.',
    example: { sql: 'array_transform([1, 2, 3], x -> x * 10)', result: '[10, 20, 30]' },
    parameters: ['array', 'lambda'],
    takesLambda: true,
    resolve: overElements(anything, (list, body) => listMadeFrom(body, [list])),
    compile: ([list, lambda]) => js`${list}.map(${lambda})`,
  }),
  scalar({
    name: 'array_filter',
    aliases: ['list_filter'],
    summary: 'The elements for which a lambda is true.',
    example: { sql: 'array_filter([1, NULL, 3], x -> x > 1)', result: '[3]' },
    parameters: ['array', 'lambda'],
    takesLambda: true,
    resolve: overElements(truth, (list) => listMadeFrom(list.element, [list])),
    compile: ([list, lambda]) => js`${list}.filter(${lambda})`,
  }),
  scalar({
    name: 'array_any_match',
    aliases: ['any_match', 'list_any_match'],
    summary: 'Whether a lambda is true for some element. NULL if it is true for none and NULL for some.',
    example: { sql: 'array_any_match([1, 2, 3], x -> x > 2)', result: 'true' },
    parameters: ['array', 'predicate'],
    nulls: 'partial',
    takesLambda: true,
    resolve: overElements(truth, () => BOOLEAN),
    compile: ([list, lambda]) => js`${listAnyMatch}(${list}, ${lambda})`,
  }),
];
