import { QueryError } from '../../src/runtime/errors.js';
import {
  bytesAsText,
  castFailed,
  convertOrNull,
  integerAsBytes,
  textAsBoolean,
  textAsBytes,
  withLength,
} from '../../src/runtime/scalar/conversion.js';
import { decimalAsText } from '../../src/runtime/scalar/decimal.js';
import {
  bytesAsHex,
  floatAsText,
  listAsText,
  mapAsText,
  structAsText,
  unionAsText,
} from '../../src/runtime/scalar/value-text.js';
import { canCast, fieldSources, isTemporal } from '../../src/types/castability.js';
import {
  type BinaryType,
  isNested,
  type ListType,
  type SqlType,
  type StructType,
  UTF8,
  withoutDictionary,
} from '../../src/types/sql-type.js';
import { sameType, typeName } from '../../src/types/type-name.js';
import { type Code, join, js } from '../code/code.js';
import { type Attempt, exactCastCanFail, toExactType, toFloat } from './cast-number.js';
import type { Computed, Operand, Site } from './operand.js';
import { rangeOfType } from './range.js';
import { temporalCastCanFail, temporalCastCode } from './temporal-cast.js';

/** CAST of an operand that is not NULL. */
export function castCode(operand: Operand, to: SqlType, site: Site): Computed {
  const { code, range, partial, words } = attempt(operand, to, site, false);
  if (!partial) return { code, range, words };
  const from = operand.type.kind === 'string' ? 'string' : typeName(operand.type);
  return { code: js`(${code} ?? ${castFailed}(${textCode(operand, site)}, ${from}, ${typeName(to)}))`, range };
}

/** TRY_CAST of an operand that is not NULL. The code gives `null` for a value, or a part of one, that does not fit. */
export function lenientCastCode(operand: Operand, to: SqlType, site: Site): Computed {
  const { code, range } = attempt(operand, to, site, true);
  return { code, range };
}

/** Whether some value of `from` does not fit `to`. */
export function castCanFail(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'null' || keepsValues(from, to)) return false;
  if (isTemporal(from) || isTemporal(to))
    return temporalCastCanFail(withoutDictionary(from), withoutDictionary(to)) ?? true;
  if (to.kind === 'string') return from.kind === 'binary' || isNested(from);
  if (from.kind === 'list' && to.kind === 'list') {
    return (to.layout === 'fixed' && from.size !== to.size) || castCanFail(from.element, to.element);
  }
  switch (to.kind) {
    case 'boolean':
    case 'float':
      return from.kind === 'string' || from.kind === 'list';
    case 'int':
    case 'decimal':
      if (from.kind === 'int' || from.kind === 'decimal') return exactCastCanFail(from, to);
      return !(to.kind === 'int' && from.kind === 'boolean');
    case 'binary':
      return to.layout === 'fixed' || from.kind === 'list';
    default:
      return true;
  }
}

/** Whether a cast changes only the name of the type, so that its code is the operand's. */
export function keepsValues(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'string' && to.kind === 'string') return true;
  if (from.kind === 'binary' && to.kind === 'binary') return to.layout !== 'fixed' || from.size === to.size;
  if (from.kind === 'list' && to.kind === 'list') {
    if (to.layout === 'fixed' && from.size !== to.size) return false;
    return from.element.kind === 'null' || keepsValues(from.element, to.element);
  }
  if (from.kind === 'int' && to.kind === 'int') return !exactCastCanFail(from, to);
  return sameType(withoutDictionary(from), withoutDictionary(to));
}

function attempt(encoded: Operand, target: SqlType, site: Site, lenient: boolean): Attempt {
  const [from, to] = [withoutDictionary(encoded.type), withoutDictionary(target)];
  const operand = { ...encoded, type: from };
  const { code, range } = operand;
  if (from.kind === 'null' || keepsValues(from, to)) return { code, range };
  if (!canCast(from, to)) return unsupported(from, to);
  if (to.kind === 'string' && from.kind === 'binary') return { code: js`${bytesAsText}(${code})`, partial: true };
  if (to.kind === 'string' && !isTemporal(from)) return { code: textCode(operand, site) };
  if (isNested(from) || isNested(to)) return nestedAttempt(operand, to, site, lenient);
  if (isTemporal(from) || isTemporal(to)) return temporalCastCode(operand, to, site, lenient) ?? unsupported(from, to);
  switch (to.kind) {
    case 'boolean':
      return from.kind === 'string'
        ? { code: js`${textAsBoolean}(${code})`, partial: true }
        : { code: js`(${code} !== 0)` };
    case 'float':
      return toFloat(operand, to);
    case 'int':
    case 'decimal':
      return toExactType(operand, to);
    case 'binary':
      return toBinary(operand, to);
    default:
      return unsupported(from, to);
  }
}

function unsupported(from: SqlType, to: SqlType): never {
  throw new QueryError('TYPE', `Cannot cast ${typeName(from)} to ${typeName(to)}`);
}

function toBinary({ type, code }: Operand, to: BinaryType): Attempt {
  if (type.kind === 'int') return { code: js`${integerAsBytes}(${code}, ${type.bits / 8})` };
  const bytes = type.kind === 'string' ? js`${textAsBytes}(${code})` : code;
  return to.layout === 'fixed' ? { code: js`${withLength}(${bytes}, ${to.size})`, partial: true } : { code: bytes };
}

/** A function of one value, made once when the query is loaded. */
function functionOf(type: SqlType, site: Site, body: (value: Operand) => Code): Code {
  const name = site.freshName('value');
  return site.hoist('convert', js`((${name}) => ${body({ type, code: name, range: rangeOfType(type) })})`);
}

function nestedAttempt({ type: from, code }: Operand, to: SqlType, site: Site, lenient: boolean): Attempt {
  const converter = (source: SqlType, target: SqlType): Code =>
    functionOf(source, site, (value) => {
      if (source.kind === 'null') return js`null`;
      return js`(${value.code} === null ? null : ${(lenient ? lenientCastCode : castCode)(value, target, site).code})`;
    });
  const part = (value: Code, source: SqlType, target: SqlType): Code =>
    keepsValues(source, target) ? value : js`${converter(source, target)}(${value})`;

  if (from.kind === 'list' && to.kind === 'list') {
    const list = keepsValues(from.element, to.element) ? code : js`${code}.map(${converter(from.element, to.element)})`;
    return sized(list, from, to);
  }
  if (to.kind === 'list') return { code: js`[${part(code, from, to.element)}]` };
  if (from.kind === 'list') return { code: part(js`${code}[0]`, from.element, to), partial: true };
  if (from.kind === 'map' && to.kind === 'map') {
    const entry = functionOf(from, site, ({ code: pair }) => {
      // A key cannot be NULL, so its cast is never lenient.
      const key = functionOf(from.key, site, (value) => castCode(value, to.key, site).code);
      return js`[${key}(${pair}[0]), ${part(js`${pair}[1]`, from.value, to.value)}]`;
    });
    if (!lenient) return { code: js`${code}.map(${entry})` };
    return { code: js`${convertOrNull}(${functionOf(from, site, (map) => js`${map.code}.map(${entry})`)}, ${code})` };
  }
  if (from.kind === 'union' && to.kind === 'union') {
    const members = from.fields.map(({ type }, index) => converter(type, to.fields[index].type));
    return { code: js`[${code}[0], ${site.hoist('members', js`${members}`)}[${code}[0]](${code}[1])]` };
  }
  const [source, target] = [from as StructType, to as StructType];
  const fields = (fieldSources(source, target) ?? []).map((position, index) =>
    position < 0 ? null : part(js`${code}[${position}]`, source.fields[position].type, target.fields[index].type),
  );
  return { code: js`[${join(fields)}]` };
}

function sized(list: Code, from: ListType, to: ListType): Attempt {
  if (to.layout !== 'fixed' || from.size === to.size) return { code: list };
  return { code: js`${withLength}(${list}, ${to.size})`, partial: true };
}

/** Any value that is not NULL as `show` prints it. */
export function textCode(operand: Operand, site: Site): Code {
  const { type, code } = operand;
  const formatter = (inner: SqlType): Code => functionOf(inner, site, (value) => textCode(value, site));
  switch (type.kind) {
    case 'null':
      return js`"NULL"`;
    case 'string':
      return code;
    case 'boolean':
    case 'int':
      return js`("" + ${code})`;
    case 'float':
      return js`${floatAsText}(${code}, ${type.bits})`;
    case 'decimal':
      return js`${decimalAsText}(${code}, ${type.scale})`;
    case 'binary':
      return js`${bytesAsHex}(${code})`;
    case 'list':
      return js`${listAsText}(${code}, ${formatter(type.element)})`;
    case 'map':
      return js`${mapAsText}(${code}, ${formatter(type.key)}, ${formatter(type.value)})`;
    case 'struct':
    case 'union': {
      const names = site.hoist('names', js`${type.fields.map(({ name }) => name)}`);
      const formatters = site.hoist('formatters', js`${type.fields.map((field) => formatter(field.type))}`);
      return js`${type.kind === 'struct' ? structAsText : unionAsText}(${code}, ${names}, ${formatters})`;
    }
    default:
      return castCode(operand, UTF8, site).code;
  }
}
