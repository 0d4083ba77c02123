import { js } from '../../../codegen/code/code.js';
import { listCompact, listRemove, listReplace, listSort } from '../../runtime/nested/edit.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { integer, signature, text } from '../signature.js';
import { asList, listSignature } from './list-signature.js';

type Description = Pick<ScalarFunction, 'name' | 'aliases' | 'summary' | 'example'>;

/** How many occurrences are affected. `max` says that an argument tells. */
type Count = number | 'max';

function remover(count: Count, description: Description): ScalarFunction {
  const counted = count === 'max';
  return scalar({
    ...description,
    parameters: ['array', 'element', ...(counted ? ['max'] : [])],
    infallible: true,
    resolve: listSignature({ args: ['list', 'element', ...(counted ? [integer] : [])], returns: 'list' }),
    compile: ([list, element, most]) => js`${listRemove}(${list}, ${element}, ${most ?? count})`,
  });
}

function replacer(count: Count, description: Description): ScalarFunction {
  const counted = count === 'max';
  return scalar({
    ...description,
    parameters: ['array', 'from', 'to', ...(counted ? ['max'] : [])],
    nulls: 'handled',
    infallible: true,
    resolve: listSignature({ args: ['list', 'element', 'element', ...(counted ? [integer] : [])], returns: 'list' }),
    compile: ([list, from, to, most]) => js`${listReplace}(${list}, ${from}, ${to}, ${most ?? count})`,
  });
}

const shortens = {
  parameters: ['array'],
  infallible: true,
  resolve: listSignature({ args: ['list'], returns: 'list' }),
} as const;

export const editFunctions = [
  remover(1, {
    name: 'array_remove',
    aliases: ['list_remove'],
    summary: 'A list without the first occurrence of a value.',
    example: { sql: 'array_remove([1, 2, 1], 1)', result: '[2, 1]' },
  }),
  remover('max', {
    name: 'array_remove_n',
    aliases: ['list_remove_n'],
    summary: 'A list without the first `max` occurrences of a value.',
    example: { sql: 'array_remove_n([1, 2, 1, 1], 1, 2)', result: '[2, 1]' },
  }),
  remover(Infinity, {
    name: 'array_remove_all',
    aliases: ['list_remove_all'],
    summary: 'A list without any occurrence of a value.',
    example: { sql: 'array_remove_all([1, 2, 1], 1)', result: '[2]' },
  }),
  replacer(1, {
    name: 'array_replace',
    aliases: ['list_replace'],
    summary: 'A list with the first occurrence of a value, which may be NULL, replaced.',
    example: { sql: 'array_replace([1, 2, 1], 1, 9)', result: '[9, 2, 1]' },
  }),
  replacer('max', {
    name: 'array_replace_n',
    aliases: ['list_replace_n'],
    summary: 'A list with the first `max` occurrences of a value replaced.',
    example: { sql: 'array_replace_n([1, 1, 1], 1, 9, 2)', result: '[9, 9, 1]' },
  }),
  replacer(Infinity, {
    name: 'array_replace_all',
    aliases: ['list_replace_all'],
    summary: 'A list with every occurrence of a value replaced.',
    example: { sql: 'array_replace_all([NULL, 2, NULL], NULL, 0)', result: '[0, 2, 0]' },
  }),
  scalar({
    name: 'array_compact',
    aliases: ['list_compact'],
    summary: 'A list without its NULLs.',
    example: { sql: 'array_compact([1, NULL, 2])', result: '[1, 2]' },
    ...shortens,
    compile: ([list]) => js`${listCompact}(${list})`,
  }),
  scalar({
    name: 'array_pop_front',
    aliases: ['list_pop_front'],
    summary: 'A list without its first element.',
    example: { sql: 'array_pop_front([1, 2, 3])', result: '[2, 3]' },
    ...shortens,
    compile: ([list]) => js`${list}.slice(1)`,
  }),
  scalar({
    name: 'array_pop_back',
    aliases: ['list_pop_back'],
    summary: 'A list without its last element.',
    example: { sql: 'array_pop_back([1, 2, 3])', result: '[1, 2]' },
    ...shortens,
    compile: ([list]) => js`${list}.slice(0, -1)`,
  }),
  scalar({
    name: 'array_reverse',
    aliases: ['list_reverse'],
    summary: 'The elements in the opposite order.',
    example: { sql: 'array_reverse([1, 2, 3])', result: '[3, 2, 1]' },
    parameters: ['array'],
    infallible: true,
    resolve: signature({ args: [asList], returns: ([list]) => list }),
    compile: ([list]) => js`${list}.slice().reverse()`,
  }),
  scalar({
    name: 'array_sort',
    aliases: ['list_sort'],
    summary:
      "The elements in order: `'ASC'` or `'DESC'`, and `'NULLS FIRST'` or `'NULLS LAST'`, by default the former.",
    example: { sql: "array_sort([2, NULL, 3], 'DESC', 'NULLS LAST')", result: '[3, 2, NULL]' },
    parameters: ['array', 'desc?', 'nulls_first?'],
    infallible: (types) => types.length === 1,
    resolve: listSignature({ args: ['list'], optional: [text, text], returns: 'list' }),
    compile: ([list, order, nulls]) => js`${listSort}(${list}, ${order ?? 'ASC'}, ${nulls ?? 'NULLS FIRST'})`,
  }),
];
