import { exactCastCanFail, limitsOf } from '../../../codegen/values/cast-number.js';
import type { DecimalType, IntType, SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { scaledDown } from './numbers.js';
import { cast, quoteText, raise, refuse, sharing } from './text.js';
import { convertedTimestamp, dateOf, midnightOf } from './time.js';
import { fromTicks, sparkType, ticksOf, wireType } from './types.js';

/** What JavaScript's `\s` matches, as Java spells it. */
const SPACES = '[\\t-\\r\\p{Z}\\uFEFF]*';

const failure = (to: SqlType, lenient: boolean): string =>
  lenient ? 'NULL' : raise(`A value is out of range for ${typeName(to)}`);

/** Casts the values that pass a test. */
function guarded(text: string, to: SqlType, lenient: boolean, test: (value: string) => string): string {
  return sharing([text], (x) => `IF(NOT (${test(x)}), ${failure(to, lenient)}, ${cast(x, sparkType(to))})`);
}

function toInteger(text: string, from: SqlType, to: IntType, lenient: boolean): string | undefined {
  const [min, max] = limitsOf(to);
  switch (from.kind) {
    case 'boolean':
      return cast(text, sparkType(to));
    case 'string': {
      const digits = `regexp_extract(${text}, ${quoteText(`^${SPACES}([+-]?[0-9]+)${SPACES}\\z`)}, 1)`;
      return to.signed ? cast(digits, sparkType(to), lenient) : undefined;
    }
    case 'float': {
      if (to.bits === 64 && !to.signed) return undefined;
      const lowest = to.bits === 64 ? `>= ${min}D` : `> ${min - 1n}D`;
      return guarded(cast(text, 'DOUBLE'), to, lenient, (x) => `${x} ${lowest} AND ${x} < ${max + 1n}D`);
    }
    case 'int':
    case 'decimal':
      // Spark would round on the way to the decimal that holds a UInt64.
      if (from.kind === 'decimal' && from.scale > 0 && !to.signed) return undefined;
      if (to.signed || !exactCastCanFail(from, to)) return cast(text, sparkType(to), lenient);
      return guarded(text, to, lenient, (x) => `${x} BETWEEN 0 AND ${max}BD`);
    case 'date':
      return toInteger(`unix_date(${text})`, { kind: 'int', bits: 32, signed: true }, to, lenient);
    case 'timestamp':
      return to.bits === 64 && to.signed ? ticksOf(text, from) : undefined;
    default:
      return undefined;
  }
}

/**
 * Below 15 digits the scaled float is rounded, and beyond that its shortest spelling. Java before 19 spells some floats
 * from 2^53 with digits to spare, so one of those that fits the type fails the query.
 */
function floatToDecimal(text: string, to: DecimalType, lenient: boolean): string | undefined {
  if (to.scale > 21) return undefined;
  const wholeDigits = to.precision - to.scale;
  return sharing([cast(text, 'DOUBLE')], (x) => {
    const scaled = `${x} * 1E${to.scale}D`;
    const rounded = scaledDown(scaled, { ...to, precision: Math.max(16, to.scale) }, 16);
    const inexact = raise(`Spark cannot cast a float from 2^53 to ${typeName(to)} exactly`);
    return [
      `CASE WHEN abs(${scaled}) < 1E15D THEN ${cast(rounded, sparkType(to), lenient)}`,
      ...(wholeDigits > 15 ? [`WHEN abs(${x}) BETWEEN ${2 ** 53}D AND 1E${wholeDigits}D THEN ${inexact}`] : []),
      `ELSE ${cast(cast(x, 'STRING'), sparkType(to), lenient)} END`,
    ].join(' ');
  });
}

function translated(text: string, from: SqlType, to: SqlType, lenient: boolean): string | undefined {
  const isExact = from.kind === 'int' || from.kind === 'decimal';
  switch (to.kind) {
    case 'boolean':
      return isExact || from.kind === 'float' ? `(${text} <> 0)` : undefined;
    case 'int':
      return toInteger(text, from, to, lenient);
    case 'decimal':
      if (from.kind === 'float') return floatToDecimal(text, to, lenient);
      return isExact ? cast(text, sparkType(to), lenient) : undefined;
    case 'float': {
      if (!isExact && from.kind !== 'float' && from.kind !== 'boolean') return undefined;
      return to.bits === 64 ? cast(text, 'DOUBLE') : cast(cast(text, 'DOUBLE'), 'FLOAT');
    }
    case 'string':
      return isExact || from.kind === 'boolean' || from.kind === 'date' ? cast(text, 'STRING') : undefined;
    case 'list':
      if (from.kind !== 'list' || to.layout === 'fixed') return undefined;
      return `transform(${text}, item -> ${castText('item', from.element, to.element, lenient)})`;
    case 'binary':
      return from.kind === 'string' && to.layout !== 'fixed' ? cast(text, 'BINARY') : undefined;
    case 'date':
      if (lenient) return undefined;
      if (from.kind === 'int') return `date_from_unix_date(${cast(text, 'INT')})`;
      return from.kind === 'timestamp' ? dateOf(text, from) : undefined;
    case 'timestamp':
      if (lenient) return undefined;
      if (from.kind === 'int') return fromTicks(cast(text, 'BIGINT'), to);
      if (from.kind === 'date') return midnightOf(text, to);
      return from.kind === 'timestamp' ? convertedTimestamp(text, from, to) : undefined;
    default:
      return undefined;
  }
}

/** The type's name without what only says how Arrow lays its values out. */
const logicalName = (type: SqlType): string =>
  typeName(type.dictionary ? { ...type, dictionary: undefined } : type).replace(/\bLarge|View\b/g, '');

export function castText(text: string, from: SqlType, to: SqlType, lenient: boolean): string {
  wireType(to);
  if (from.kind === 'null') return cast('NULL', sparkType(to));
  if (logicalName(from) === logicalName(to) && sparkType(from) === sparkType(to)) return text;
  return (
    translated(text, from, to, lenient) ?? refuse(`Spark casts ${typeName(from)} to ${typeName(to)} in another way`)
  );
}
