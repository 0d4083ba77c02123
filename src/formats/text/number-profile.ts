import { decimalType, FLOAT64, INT64, type SqlType, UINT64 } from '../../types/sql-type.js';
import { isLostAsFloat } from './numbers.js';

/** Finds the type that holds all of a column's numbers. */
export class NumberProfile {
  #hasFractions = false;
  #hasNegatives = false;
  #hasExponents = false;
  #exceedsFloat = false;
  #exceedsInt64 = false;
  #exceedsUint64 = false;
  #wholeDigits = 15;
  #scale = 0;

  /** Takes a number with at most 15 digits before the point, and no exponent. */
  addShort(isNegative: boolean, scale: number): void {
    if (isNegative) this.#hasNegatives = true;
    if (scale > 0) this.#hasFractions = true;
    if (scale > this.#scale) this.#scale = scale;
  }

  /** Takes any number as CAST spells it, also NaN and the infinities. */
  add(plain: string): void {
    const parts = /^[+-]?(\d*)(\.\d*)?$/.exec(plain);
    if (parts === null) this.#hasExponents = true;
    if (parts === null || parts[2] !== undefined) this.#hasFractions = true;
    if (parts === null) return;
    this.addShort(plain[0] === '-', (parts[2]?.length ?? 1) - 1);
    this.#wholeDigits = Math.max(this.#wholeDigits, parts[1].length);
    if (parts[1].length < 16 || parts[2] !== undefined) return;
    const value = parts[1].length > 20 ? 2n ** 64n : BigInt(plain);
    this.#exceedsFloat ||= isLostAsFloat(plain);
    this.#exceedsInt64 ||= value !== BigInt.asIntN(64, value);
    this.#exceedsUint64 ||= value !== BigInt.asUintN(64, value);
  }

  merge(other: NumberProfile): void {
    this.addShort(other.#hasNegatives, other.#scale);
    this.#hasFractions ||= other.#hasFractions;
    this.#hasExponents ||= other.#hasExponents;
    this.#exceedsFloat ||= other.#exceedsFloat;
    this.#exceedsInt64 ||= other.#exceedsInt64;
    this.#exceedsUint64 ||= other.#exceedsUint64;
    this.#wholeDigits = Math.max(this.#wholeDigits, other.#wholeDigits);
  }

  /** Undefined if only text keeps every integer exact. */
  type(): SqlType | undefined {
    if (this.#hasFractions && !this.#exceedsFloat) return FLOAT64;
    if (!this.#hasFractions && !this.#exceedsInt64) return INT64;
    if (!this.#hasFractions && !this.#exceedsUint64 && !this.#hasNegatives) return UINT64;
    return this.#hasExponents || this.#wholeDigits + this.#scale > 38 ? undefined : decimalType(38, this.#scale);
  }
}
