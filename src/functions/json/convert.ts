import { type Code, join, js } from '../../../codegen/code/code.js';
import { castCode, lenientCastCode, textCode } from '../../../codegen/values/cast.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import { rangeOfType } from '../../../codegen/values/range.js';
import {
  isJsonArray,
  jsonIntegerText,
  jsonListReader,
  jsonMapReader,
  jsonStructReader,
} from '../../runtime/json/nested.js';
import { jsonAt } from '../../runtime/json/path.js';
import { floatAsJson, jsonText, textAsJson } from '../../runtime/json/values.js';
import { canCast } from '../../types/castability.js';
import { type SqlType, UTF8, withoutDictionary } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Call, derived, scalar } from '../definition.js';
import { anything, signature, text } from '../signature.js';
import { byteDocument, documentCode } from './search.js';

const operandOf = (type: SqlType, code: Code): Operand => ({
  type: withoutDictionary(type),
  code,
  range: rangeOfType(type),
});

/** Which strings in a value are JSON already: this one, or those within each field of a struct, or a list's elements. */
export type JsonParts = boolean | readonly JsonParts[];

/** A function from a value or NULL to its JSON. */
function writerCode(type: SqlType, parts: JsonParts, site: Site): Code {
  const value = site.freshName('value');
  return site.hoist(
    'toJson',
    js`((${value}) => ${value} === null ? "null" : ${jsonCode(operandOf(type, value), parts, site)})`,
  );
}

function jsonCode(operand: Operand, parts: JsonParts, site: Site): Code {
  const { type, code } = operand;
  if (parts === true) return code;
  const writer = (part: SqlType, index = 0): Code => writerCode(part, parts ? parts[index] : false, site);
  switch (type.kind) {
    case 'boolean':
    case 'int':
      return textCode(operand, site);
    case 'decimal':
      return js`${textCode(operand, site)}.replace(/(\\.\\d+?)0+$/, "$1")`;
    case 'float':
      return js`${floatAsJson}(${code})`;
    case 'timestamp':
      return js`${textAsJson}(${textCode(operand, site)}.replace("T", " "))`;
    case 'list':
      return js`("[" + ${code}.map(${writer(type.element)}).join() + "]")`;
    case 'struct': {
      const members = type.fields.map(
        (field, index) => js`${`${textAsJson(field.name)}:`} + ${writer(field.type, index)}(${code}[${index}])`,
      );
      return js`("{" + ${members}.join() + "}")`;
    }
    case 'map': {
      const key = js`${textAsJson}(${textCode(operandOf(type.key, js`entry[0]`), site)})`;
      return js`("{" + ${code}.map((entry) => ${key} + ":" + ${writer(type.value)}(entry[1])).join() + "}")`;
    }
    case 'union':
      return js`${type.fields.map((field) => writer(field.type))}[${code}[0]](${code}[1])`;
    default:
      return js`${textAsJson}(${textCode(operand, site)})`;
  }
}

export const toJson = scalar({
  name: 'to_json',
  summary: 'A value as JSON.',
  example: { sql: "to_json({a: [1, NULL], b: 'x'})", result: '{"a":[1,null],"b":"x"}' },
  parameters: ['expression'],
  resolve: signature({ args: [anything], returns: UTF8 }),
  compile: (_, call) => jsonCode(call.args[0], (call.detail ?? false) as JsonParts, call),
});

export const asJson = derived({
  name: 'json',
  summary: 'A string that must be JSON, without its spaces, or any other value as JSON. Also written `value::JSON`.',
  example: { sql: "json('[1, 2]')", result: '[1,2]' },
  parameters: ['expression'],
  resolve(args) {
    const resolution = signature({ args: [(type) => text(type) ?? type], returns: UTF8 })(args);
    const whole = { call: 'json_extract', args: [0, { value: '$', type: UTF8 }] };
    return (
      resolution && {
        ...resolution,
        becomes: resolution.args[0].kind === 'string' ? whole : { call: 'to_json', args: [0] },
      }
    );
  },
});

export function canReadJsonAs(type: SqlType): boolean {
  if (type.kind === 'list') return canReadJsonAs(type.element);
  if (type.kind === 'struct') return type.fields.every((field) => canReadJsonAs(field.type));
  return type.kind === 'map' ? canReadJsonAs(type.key) && canReadJsonAs(type.value) : canCast(UTF8, type);
}

/** A `JsonReader` for a type. */
function readerCode(type: SqlType, lenient: boolean, site: Site): Code {
  const reader = (part: SqlType): Code => readerCode(part, lenient, site);
  const name = lenient ? null : typeName(type);
  switch (type.kind) {
    case 'list':
      return js`${jsonListReader}(${name}, ${reader(type.element)}, ${type.size})`;
    case 'struct': {
      const names = type.fields.map((field) => field.name);
      return js`${jsonStructReader}(${name}, ${names}, ${type.fields.map((field) => reader(field.type))})`;
    }
    case 'map':
      return js`${jsonMapReader}(${join([name, reader(type.key), reader(type.value)])})`;
    default: {
      const { code } = (lenient ? lenientCastCode : castCode)(operandOf(UTF8, js`text`), type, site);
      const read = type.kind === 'int' ? jsonIntegerText : jsonText;
      return js`((document, node) => { const text = ${read}(document, node); return text === null ? null : ${code}; })`;
    }
  }
}

export interface JsonCast {
  readonly type: SqlType;
  readonly lenient: boolean;
  /** True if text that is no JSON array becomes the one element of a list, as any other value does. */
  readonly wraps: boolean;
}

function castCodeOf(document: Code, call: Call): Code {
  const { type, lenient, wraps } = call.detail as JsonCast;
  const reader = call.hoist('fromJson', readerCode(type, lenient, call));
  const value = js`${jsonAt}(${document}, ${call.hoist('path', js`[]`)}, ${reader})`;
  if (!wraps) return lenient ? js`(${document}.flaw < 0 ? ${value} : null)` : value;
  return js`(${isJsonArray}(${document}) ? ${value} : ${(lenient ? lenientCastCode : castCode)(call.args[0], type, call).code})`;
}

/** A cast of JSON text. The builder calls it: it has no name in SQL. */
export const fromJson = scalar({
  name: 'from_json',
  summary: 'JSON as a value of a type.',
  parameters: ['json'],
  nulls: 'partial',
  resolve: () => undefined,
  sql: ([json], { cast, detail }) => cast(json, (detail as JsonCast).lenient),
  compile: ([json], call) => castCodeOf(documentCode(json, call), call),
  onBytes: (call) => ({ code: castCodeOf(byteDocument(call), call) }),
});
