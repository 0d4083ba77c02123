// printf's `%-8.2f` and format's `{:<8.2f}` are two spellings of one kind of field.

import { fail } from '../errors.js';
import type { Exact } from '../value.js';
import { characterCount, characterOf, checkTextLength, leftOf } from './characters.js';
import { decimalAsText, divideRounding, exactPowerOfTen } from './decimal.js';

interface Field {
  readonly argument: number;
  readonly fill: string;
  /** `<`, `>` or `^`, `=` for zeros after the sign, or nothing. */
  readonly align: string;
  /** Holds any of `+`, ` `, `#` and `,`. */
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly style: string;
}

export interface Template {
  readonly name: string;
  readonly parts: readonly (string | Field)[];
}

const PERCENT = /%%|%(?:(\d+)\$)?()()([-+ #0,]*)(\d*)(?:\.(\d*))?(?:hh?|ll?|[Lzjt])?([diuxXobcsfFeEgG])|%/gu;
const BRACES =
  /\{\{|\}\}|\{(\d*)(?::(?:([^{}])?([<>^]))?([-+ ]?#?0?,?)(\d*,?)(?:\.(\d+))?([dxXobcsfFeEgG]?))?\}|[{}]/gu;

/** `name` is `printf` or `format`. */
export function parseTemplate(template: string, name: string): Template {
  const isPrintf = name === 'printf';
  const parts: (string | Field)[] = [];
  let [end, next] = [0, 0];
  for (const match of template.matchAll(isPrintf ? PERCENT : BRACES)) {
    const [all, position, fill, side, flags = '', width = '', precision, style = ''] = match;
    parts.push(template.slice(end, match.index));
    end = match.index + all.length;
    if (all.length === 1) fail('EXECUTION', `${name} cannot read the field at '${template.slice(match.index)}'`);
    if (all === all[0] + all[0]) {
      parts.push(all[0]);
      continue;
    }
    const align = side || (isPrintf && flags.includes('-') ? '<' : flags.includes('0') ? '=' : isPrintf ? '>' : '');
    const field = {
      argument: position ? Number(position) - Number(isPrintf) : next++,
      fill: fill || ' ',
      align,
      flags: flags + width.replace(/\d+/, ''),
      width: Number(width.replace(',', '')),
      precision: precision === undefined ? undefined : Number(precision),
      style,
    };
    checkTextLength(field.width + (field.precision ?? 0), name);
    parts.push(field);
  }
  return { name, parts: [...parts, template.slice(end)] };
}

/** A float of at least zero times a power of ten, rounded exactly, with ties to even as in C. */
function scaledFloat(value: number, power: number): bigint {
  let [whole, shift] = [value, 0n];
  for (; !Number.isInteger(whole); shift++) whole *= 2;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(power, 0));
  const denominator = (10n ** BigInt(Math.max(-power, 0))) << shift;
  const [quotient, rest] = [numerator / denominator, 2n * (numerator % denominator)];
  return rest > denominator || (rest === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** No double has more digits after the point. */
const MOST_PLACES = 1100;

function fixed(value: number, places: number): string {
  const isTie = (value * 2 ** (places + 1)) % 2 === 1;
  if (value < 1e21 && places <= 100 && !isTie) return value.toFixed(places);
  const computed = Math.min(places, MOST_PLACES);
  return decimalAsText(scaledFloat(value, computed), computed) + '0'.repeat(places - computed);
}

/** The digits of a float, of which there are `count`, and the power of ten of the first. */
function significant(value: number, count: number): [digits: string, exponent: number] {
  const computed = Math.min(count, MOST_PLACES);
  const exponent = Number(value.toExponential(30).split('e')[1]);
  const digits = String(scaledFloat(value, computed - 1 - exponent));
  return [digits.slice(0, computed).padEnd(count, '0'), digits.length > computed ? exponent + 1 : exponent];
}

function floatDigits(value: number, { style, precision, flags }: Field): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : 'inf';
  const form = style.toLowerCase();
  if (form === 'f') return fixed(value, precision ?? 6);
  const isShortest = form === '' && precision === undefined;
  const count = form === 'e' ? (precision ?? 6) + 1 : isShortest ? 16 : Math.max(precision ?? 6, 1);
  const [shortest, power] = value.toExponential().replace('.', '').split('e');
  const [digits, exponent] = isShortest ? [shortest, Number(power)] : significant(value, count);
  const trim = (text: string): string => text.replace(form === 'g' && !flags.includes('#') ? /\.?0*$/ : /\.$/, '');
  if (form === 'e' || exponent < -4 || exponent >= count) {
    const suffix = `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
    return trim(`${digits[0]}.${digits.slice(1)}`) + suffix;
  }
  const padded = exponent < 0 ? '0'.repeat(-exponent) + digits : digits.padEnd(exponent + (isShortest ? 2 : 1), '0');
  const point = Math.max(exponent, 0) + 1;
  return trim(`${padded.slice(0, point)}.${padded.slice(point)}`);
}

function decimalDigits(size: Exact, scale: number, field: Field): string {
  const { style, precision } = field;
  if (style === '' && precision === undefined) return decimalAsText(size, scale).replace(/(\.\d+?)0+$/, '$1');
  if (style.toLowerCase() !== 'f') return floatDigits(Number(decimalAsText(size, scale)), field);
  const places = precision ?? 6;
  if (places <= scale) return decimalAsText(divideRounding(size, exactPowerOfTen(scale - places)), places);
  return decimalAsText(size, scale) + (scale > 0 ? '' : '.') + '0'.repeat(places - Math.max(scale, 0));
}

/** What an argument is: `int`, `float`, `boolean`, `string`, or the scale of a decimal. */
export type FieldKind = string | number;

/** The sign and the base's prefix, and the digits. */
function numberText(given: Exact, kind: FieldKind, field: Field, name: string): [string, string] {
  const { style, flags, precision } = field;
  const isWhole = kind === 'int' || kind === 'boolean';
  const isUnsigned = isWhole && name === 'printf' && /[uxob]/i.test(style);
  const value = isUnsigned && given < 0 ? BigInt.asUintN(64, BigInt(given)) : given;
  const isNegative = value < 0 || Object.is(value, -0);
  const size = isNegative ? -value : value;
  let prefix = isNegative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  let digits: string;
  if (isWhole && !/[efg]/i.test(style)) {
    const base = { x: 16, o: 8, b: 2 }[style.toLowerCase()] ?? 10;
    digits = size.toString(base).padStart(precision ?? 0, '0');
    if (base !== 10 && flags.includes('#')) prefix += base !== 8 ? `0${style}` : digits[0] === '0' ? '' : '0';
  } else if (/[diuxobc]/i.test(style)) {
    return fail('EXECUTION', `${name} needs an integer for '${style}', not a number with a fraction`);
  } else if (kind === 'float') digits = floatDigits(size as number, field);
  else digits = decimalDigits(size, isWhole ? 0 : (kind as number), field);
  if (flags.includes(',')) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
  return [prefix, style !== '' && style < 'a' ? digits.toUpperCase() : digits];
}

function fieldText(value: Exact | string | boolean, kind: FieldKind, field: Field, name: string): string {
  const { style, precision, width, fill } = field;
  let [prefix, body] = ['', ''];
  const isText = style === 's' || (style === '' && (kind === 'string' || kind === 'boolean'));
  if (isText) {
    body = typeof kind === 'number' ? decimalAsText(value as Exact, kind) : String(value);
    if (precision !== undefined) body = leftOf(body, precision);
  } else if (kind === 'string') fail('EXECUTION', `${name} needs a number for '${style}', not '${value}'`);
  else if (style === 'c' && kind === 'int') body = characterOf(value as Exact);
  else [prefix, body] = numberText(typeof value === 'boolean' ? Number(value) : (value as Exact), kind, field, name);
  const room = width === 0 ? 0 : Math.max(width - prefix.length - characterCount(body), 0);
  const align = field.align || (isText ? '<' : '>');
  if (align === '=' && !isText) return prefix + '0'.repeat(room) + body;
  const before = align === '<' ? 0 : align === '^' ? room >> 1 : room;
  return fill.repeat(before) + prefix + body + fill.repeat(room - before);
}

export function fillTemplate(
  { name, parts }: Template,
  kinds: readonly FieldKind[],
  values: readonly (Exact | string | boolean)[],
): string {
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else if (part.argument in values) text += fieldText(values[part.argument], kinds[part.argument], part, name);
    else fail('EXECUTION', `${name} has more fields than values, of which it was given ${values.length}`);
    checkTextLength(text.length, name);
  }
  return text;
}
