import { distinctNames } from '../../../codegen/values/converters.js';
import type { Value } from '../../runtime/value.js';
import { isNested, type NamedType, type SqlType } from '../../types/sql-type.js';
import { printerOf } from '../text/print.js';

type Printer = (value: Value) => string;
type Items = readonly Value[];

function presentPrinter(type: SqlType): Printer {
  switch (type.kind) {
    case 'string':
      return (text) => JSON.stringify(text);
    case 'boolean':
    case 'int':
    case 'decimal':
      return printerOf(type);
    case 'float': {
      // JSON has no NaN or infinities, and null would lose them.
      const print = printerOf(type);
      return (value) => (Number.isFinite(value) ? print(value) : `"${value}"`);
    }
    case 'list': {
      const element = jsonPrinter(type.element);
      return (list) => `[${(list as Items).map(element).join()}]`;
    }
    case 'struct': {
      const members = memberPrinters(type.fields);
      return (struct) => `{${members.map((print, position) => print((struct as Items)[position])).join()}}`;
    }
    case 'map': {
      const [key, value] = [(isNested(type.key) ? jsonPrinter : printerOf)(type.key), jsonPrinter(type.value)];
      return (map) =>
        `{${(map as Items[]).map((entry) => `${JSON.stringify(key(entry[0]))}:${value(entry[1])}`).join()}}`;
    }
    case 'union': {
      const members = type.fields.map((member) => jsonPrinter(member.type));
      return (union) => members[(union as Items)[0] as number]((union as Items)[1]);
    }
    default: {
      const print = printerOf(type);
      return (value) => JSON.stringify(print(value));
    }
  }
}

/** Prints any value of a type as JSON. Integers and decimals keep all their digits. */
export function jsonPrinter(type: SqlType): Printer {
  const print = presentPrinter(type);
  return (value) => (value === null ? 'null' : print(value));
}

/** Each prints a key and a value. A repeated name is numbered, since readers keep only one value of a key. */
function memberPrinters(fields: readonly NamedType[]): Printer[] {
  return distinctNames(fields.map(({ name }) => name)).map((name, position) => {
    const [key, print] = [`${JSON.stringify(name)}:`, jsonPrinter(fields[position].type)];
    return (value) => key + print(value);
  });
}
