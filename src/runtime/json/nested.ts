// JSON values as lists, structs and maps. Each part has a reader of its own, made for its type.

import { valueKey } from '../compare.js';
import { castFailed } from '../scalar/conversion.js';
import type { Value } from '../value.js';
import type { JsonDocument } from './document.js';
import { type JsonReader, jsonChildren, jsonKeys } from './path.js';
import { jsonSource, jsonText } from './values.js';

/** For a node that is not the container that a type needs. `typeName` is null in TRY_CAST. */
function misfit(document: JsonDocument, node: number, typeName: string | null): null {
  if (typeName === null || jsonText(document, node) === null) return null;
  return castFailed(jsonSource(document, node), 'JSON', typeName);
}

export function isJsonArray({ flaw, bytes, tape }: JsonDocument): boolean {
  return flaw < 0 && bytes[tape[0]] === 91;
}

export function jsonListReader(typeName: string | null, element: JsonReader<Value>, size?: number): JsonReader<Value> {
  return (document, node) => {
    const children = jsonChildren(document, node);
    const fits = document.bytes[document.tape[node]] === 91 && (size ?? children.length) === children.length;
    return fits ? children.map((child) => element(document, child)) : misfit(document, node, typeName);
  };
}

/** A field takes the member of its name or, as with columns, one that differs only in case. Without one it is NULL. */
export function jsonStructReader(
  typeName: string | null,
  names: readonly string[],
  fields: readonly JsonReader<Value>[],
): JsonReader<Value> {
  return (document, node) => {
    if (document.bytes[document.tape[node]] !== 123) return misfit(document, node, typeName);
    const children = jsonChildren(document, node);
    const keys = jsonKeys(document, node) as string[];
    return names.map((name, field) => {
      let index = keys.indexOf(name);
      if (index < 0) index = keys.findIndex((key) => key.toLowerCase() === name.toLowerCase() && !names.includes(key));
      return index < 0 ? null : fields[field](document, children[2 * index + 1]);
    });
  };
}

/** Of members with one key, the first counts, as it does for a path. */
export function jsonMapReader(
  typeName: string | null,
  key: JsonReader<Value>,
  value: JsonReader<Value>,
): JsonReader<Value> {
  return (document, node) => {
    if (document.bytes[document.tape[node]] !== 123) return misfit(document, node, typeName);
    const children = jsonChildren(document, node);
    const entries = new Map<Value, Value>();
    for (let index = 0; index < children.length; index += 2) {
      const name = key(document, children[index]);
      if (name === null) return null;
      if (!entries.has(valueKey(name))) entries.set(valueKey(name), [name, value(document, children[index + 1])]);
    }
    return [...entries.values()];
  };
}

/** For a cast to an integer, which `5.0` and `1e3` fit. */
export function jsonIntegerText(document: JsonDocument, node: number): string | null {
  const text = jsonText(document, node);
  return text?.endsWith('.0') && document.bytes[document.tape[node]] !== 34 ? text.slice(0, -2) : text;
}
