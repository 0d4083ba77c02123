import { js } from '../../../codegen/code/code.js';
import { floatAsPlainText, listJoin, splitIntoList } from '../../runtime/nested/text.js';
import { listType, UTF8 } from '../../types/sql-type.js';
import { scalar } from '../definition.js';
import { signature, text } from '../signature.js';
import { formatterCode } from './formatter.js';
import { asList, depthOf, innermost } from './list-signature.js';

export const textFunctions = [
  scalar({
    name: 'array_to_string',
    aliases: ['list_to_string', 'array_join', 'list_join'],
    summary:
      'The innermost elements as text, with a delimiter between them. NULLs are left out, or shown as `null_string`.',
    example: { sql: "array_to_string([1, NULL, 3], '-', '?')", result: '1-?-3' },
    parameters: ['array', 'delimiter', 'null_string?'],
    nulls: 'handled',
    resolve: signature({ args: [asList, text], optional: [text], returns: UTF8 }),
    compile([list, delimiter, nullText], call) {
      const { type } = call.args[0];
      const item = innermost(type);
      const format =
        item.kind === 'float'
          ? call.hoist('format', js`((value) => ${floatAsPlainText}(value, ${item.bits}))`)
          : formatterCode(item, call);
      return js`${listJoin}(${list}, ${delimiter}, ${nullText ?? null}, ${depthOf(type)}, ${format})`;
    },
  }),
  scalar({
    name: 'string_to_array',
    aliases: ['string_to_list'],
    summary:
      'Splits a string at a delimiter, or into characters if that is NULL. Parts equal to `null_str` become NULL.',
    example: { sql: "string_to_array('a,-,c', ',', '-')", result: '[a, NULL, c]' },
    parameters: ['str', 'delimiter', 'null_str?'],
    nulls: 'handled',
    infallible: true,
    resolve: signature({ args: [text, text], optional: [text], returns: ([string]) => listType(string) }),
    compile: ([string, delimiter, nullText]) => js`${splitIntoList}(${string}, ${delimiter}, ${nullText ?? null})`,
  }),
];
