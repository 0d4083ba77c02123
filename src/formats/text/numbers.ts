export type DecimalSeparator = '.' | ',';

const GROUPED: Record<DecimalSeparator, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}(?:([, '’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

const UNGROUPED: Record<DecimalSeparator, RegExp> = {
  '.': /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d+(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

export const NOT_FINITE = /^[+-]?(?:nan|inf|infinity)$/i;

/** Ledgers write `(5.25)` or `5.25-`. Without cents, that is as likely a footnote or an open range. */
function withLeadingMinus(text: string): string {
  if (text.charCodeAt(0) === 0x2212) return `-${text.slice(1)}`;
  const last = text[text.length - 1];
  if ((last !== ')' && last !== '-') || !/^(\(\d.*[.,]\d\d\)|\d.*[.,]\d\d-)$/.test(text)) return text;
  return `-${text.slice(last === ')' ? 1 : 0, -1)}`;
}

/** A number as CAST spells it: with a decimal point, and nothing between its thousands. Undefined for other text. */
export function plainNumber(text: string, separator: DecimalSeparator, mayBeGrouped: boolean): string | undefined {
  const signed = withLeadingMinus(text);
  if (UNGROUPED[separator].test(signed)) return separator === '.' ? signed : signed.replace(',', '.');
  if (!mayBeGrouped || !GROUPED[separator].test(signed)) return undefined;
  return separator === '.' ? signed.replace(/[^-\d.]/g, '') : signed.replace(/[^-\d,]/g, '').replace(',', '.');
}

/** Postcodes, account and telephone numbers: as a number, the text would lose its first character. */
export function isCode(plain: string): boolean {
  return /^-?0\d|^\+(?:0\d|\d{7,}$)/.test(plain);
}

/** An integer that the nearest double neither equals nor is printed as. */
export function isLostAsFloat(plain: string): boolean {
  if (plain.length < 16 || !/^[+-]?\d+$/.test(plain)) return false;
  const near = Number(plain);
  return !Number.isFinite(near) || (BigInt(near) !== BigInt(plain) && String(near) !== plain);
}
