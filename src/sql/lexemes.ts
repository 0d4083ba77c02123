// The values of single tokens: names, strings and numbers.

import type { ColumnNode, LiteralNode } from '../plan/builder/expr-node.js';
import { failAt } from '../plan/builder/place.js';
import { toExact } from '../runtime/exact.js';
import { BINARY, decimalType, FLOAT64, INT64, UINT64, UTF8 } from '../types/sql-type.js';
import { type NamesContext, type ObjectNameContext, SqlParser } from './generated/SqlParser.js';
import type { ParserRuleContext, TerminalNode } from './parse-tree.js';
import type { ObjectName, PlanningSettings } from './statement.js';
import type { Token } from './tokens.js';

export type ReadingSettings = Partial<PlanningSettings>;

export const firstToken = (context: ParserRuleContext): Token => context.start as Token;
export const placeOf = (context: ParserRuleContext): number => firstToken(context).start;
export const textOf = (token: Token): string => token.text as string;
export const wordOf = (node: TerminalNode): string => textOf(node.symbol).toLowerCase();

/** Gives the one of these words, in upper case, that a token is. */
export function requireWord(token: Token, ...words: string[]): string {
  const word = textOf(token).toUpperCase();
  return words.includes(word)
    ? word
    : failAt(token.start, 'SYNTAX', `Expected ${words.join(' or ')}, but found '${token.text}'`);
}

export function unquote(token: Token): string {
  const text = textOf(token);
  if (token.type !== SqlParser.STRING && token.type !== SqlParser.QUOTED_NAME) return text;
  const quote = text[text.length - 1];
  return text.slice(text.indexOf(quote) + 1, -1).replaceAll(quote + quote, quote);
}

export const isQuoted = ({ type }: Token): boolean => type === SqlParser.QUOTED_NAME || type === SqlParser.STRING;

/** Whether an unquoted name may find one that differs in case. */
export const matchesAnyCase = ({ foldNames, keepCase }: ReadingSettings): boolean => foldNames !== false || !!keepCase;

export function nameOfToken(token: Token, settings: ReadingSettings): string {
  if (isQuoted(token)) return unquote(token);
  return settings.foldNames === false ? textOf(token) : textOf(token).toLowerCase();
}

export const readName = (context: ParserRuleContext, settings: ReadingSettings): string =>
  nameOfToken(firstToken(context), settings);

export const readNames = (context: NamesContext | null, settings: ReadingSettings): string[] | undefined =>
  context?.name().map((name) => readName(name, settings));

export function readObjectName(context: ObjectNameContext, settings: ReadingSettings): ObjectName {
  const parts = context.name().map((name) => readName(name, settings));
  if (parts.length > 3)
    failAt(placeOf(context), 'PLAN', `A name has at most three parts, but '${parts.join('.')}' has ${parts.length}`);
  return parts;
}

export function columnNode(tokens: readonly Token[], settings: ReadingSettings): ColumnNode {
  const folded = matchesAnyCase(settings) && !isQuoted(tokens[tokens.length - 1]);
  return { kind: 'column', path: tokens.map((token) => nameOfToken(token, settings)), folded, at: tokens[0].start };
}

export const stringNode = (value: string, at?: number): LiteralNode => ({ kind: 'literal', type: UTF8, value, at });

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** `E'a\n'`, with PostgreSQL's escapes. */
export function readEscapedString(token: Token): LiteralNode {
  const pattern = /''|\\(?:([0-7]{1,3})|(x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))/gs;
  const value = textOf(token)
    .slice(2, -1)
    .replace(pattern, (whole, octal?: string, hex?: string, other?: string) => {
      if (!octal && !hex) return other === undefined ? "'" : (ESCAPES[other] ?? other);
      const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(`${hex}`.slice(1), 16);
      return code <= 0x10ffff
        ? String.fromCodePoint(code)
        : failAt(token.start, 'SYNTAX', `${whole} is not a character`);
    });
  return stringNode(value, token.start);
}

export function readHexString(token: Token): LiteralNode {
  const digits = textOf(token).replace(/^(0x|.')|'$/g, '');
  if (/[^\da-f]/i.test(digits)) failAt(token.start, 'SYNTAX', 'A binary literal may hold only hexadecimal digits');
  const pairs = (digits.length % 2 === 0 ? digits : `0${digits}`).match(/../g) ?? [];
  return {
    kind: 'literal',
    type: BINARY,
    value: Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)),
    at: token.start,
  };
}

const MOST_DIGITS = 76;

function decimalNode(text: string, at: number): LiteralNode {
  const [mantissa, exponent = '0'] = text.toLowerCase().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = `${whole}${fraction}`.replace(/^-?0*/, '');
  const scale = fraction.length - Number(exponent);
  const precision = Math.max(digits.length, scale, 1);
  if (precision > MOST_DIGITS || scale < -128) failAt(at, 'PLAN', `A decimal may have at most ${MOST_DIGITS} digits`);
  const value = toExact(BigInt(digits) * (text[0] === '-' ? -1n : 1n));
  return { kind: 'literal', type: decimalType(precision, scale), value, at };
}

/** An integer is an Int64 or else a UInt64, if it fits. Any other number is a Float64. */
export function numberNode(text: string, at: number, settings: ReadingSettings): LiteralNode {
  if (text.length <= 40 && /^-?\d+$/.test(text)) {
    if (text.length < 16) return { kind: 'literal', type: INT64, value: Number(text) + 0, at };
    const value = BigInt(text);
    if (BigInt.asIntN(64, value) === value) return { kind: 'literal', type: INT64, value: toExact(value), at };
    if (BigInt.asUintN(64, value) === value) return { kind: 'literal', type: UINT64, value, at };
  }
  return settings.floatsAsDecimals
    ? decimalNode(text, at)
    : { kind: 'literal', type: FLOAT64, value: Number(text), at };
}
