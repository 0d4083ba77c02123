import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';

/** How the values of a type live in JavaScript. `src/runtime/value.ts` has the details. */
export type Representation = 'boolean' | 'exact' | 'float' | 'string' | 'object';

export function representationOf(type: SqlType): Representation {
  switch (type.kind) {
    case 'boolean':
    case 'float':
    case 'string':
      return type.kind;
    case 'int':
    case 'decimal':
    case 'date':
    case 'time':
    case 'timestamp':
    case 'duration':
      return 'exact';
    default:
      return 'object';
  }
}

/** What a variable holds while its null flag is set, so that it keeps one JavaScript type. */
export function standIn(type: SqlType): Code {
  return { boolean: js`false`, exact: js`0`, float: js`0`, string: js`""`, object: js`null` }[representationOf(type)];
}
