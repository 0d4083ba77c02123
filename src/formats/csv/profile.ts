import { parseTimestampWithPatterns } from '../../runtime/temporal/parse-pattern.js';
import { orNull } from '../text/convert.js';
import { type SpelledDate, spelledDate } from '../text/dates.js';
import { NumberProfile } from '../text/number-profile.js';
import { type DecimalSeparator, isCode, NOT_FINITE, plainNumber } from '../text/numbers.js';
import { remembering } from '../text/remembering.js';
import { isoDate, isoTime, NOT_ISO } from './iso.js';
import type { Tokenizer } from './tokenizer.js';

/** What programs and spreadsheets write for a missing number or date. */
const MISSING_MARKERS = new Set(['NA', 'N/A', 'n/a', 'NULL', 'null', 'None', '\\N', '#N/A']);

/** So many values that are only text settle that a column is, and end the work on it. */
const ENOUGH_TEXT = 20;

/** A column's numbers as one of the decimal separators reads them. */
export class Reading {
  readonly numbers = new NumberProfile();
  /** A value that is a number only under the other separator. */
  misfit: string | undefined;
  /** A value with this separator in it that the other one cannot read. */
  proof: string | undefined;
  /** A value with something between its thousands. */
  grouped: string | undefined;
  /** Points or plain spaces stand between thousands, as they also do in addresses and telephone numbers. */
  isDoubtfullyGrouped = false;

  merge(other: Reading): void {
    this.numbers.merge(other.numbers);
    this.misfit ??= other.misfit;
    this.proof ??= other.proof;
    this.grouped ??= other.grouped;
    this.isDoubtfullyGrouped ||= other.isDoubtfullyGrouped;
  }
}

/** What the sampled values of one column look like. */
export class ColumnProfile {
  booleans = 0;
  numbers = 0;
  dates = 0;
  texts = 0;
  /** The first value that is only text. */
  firstText: string | undefined;
  hasCodes = false;
  /** `""`, which is an empty string in a column of text. */
  hasEmptyText = false;
  readonly markers = new Set<string>();
  readonly readings: Record<DecimalSeparator, Reading> = { '.': new Reading(), ',': new Reading() };
  /** A number that the two separators read differently. */
  twoWayNumber: string | undefined;
  hasTimes = false;
  hasNanoseconds = false;
  /** The dates whose time has `Z` or an offset. */
  instants = 0;
  /** A date such as 01/02/2024, and for each order whether some date rules it out. */
  orderedDate: string | undefined;
  readonly rulesOut = { dmy: false, mdy: false };
  /** The first of `patterns` that a value fitted. */
  pattern: string | undefined;
  readonly #dateOf = remembering(spelledDate);
  readonly #patterns: readonly string[];
  readonly #findsMarkers: boolean;

  constructor(patterns: readonly string[], findsMarkers: boolean) {
    this.#patterns = patterns;
    this.#findsMarkers = findsMarkers;
  }

  get isSettled(): boolean {
    return this.texts >= ENOUGH_TEXT;
  }

  /** Takes in the sample of the same column in another file. */
  merge(other: ColumnProfile): void {
    for (const count of ['booleans', 'numbers', 'dates', 'texts', 'instants'] as const) this[count] += other[count];
    for (const flag of ['hasCodes', 'hasEmptyText', 'hasTimes', 'hasNanoseconds'] as const) this[flag] ||= other[flag];
    for (const first of ['firstText', 'twoWayNumber', 'orderedDate', 'pattern'] as const) this[first] ??= other[first];
    for (const separator of ['.', ','] as const) this.readings[separator].merge(other.readings[separator]);
    for (const order of ['dmy', 'mdy'] as const) this.rulesOut[order] ||= other.rulesOut[order];
    for (const marker of other.markers) this.markers.add(marker);
  }

  /** Takes in the most common values without decoding them. False for any other. */
  addBytes({ window, starts, ends }: Tokenizer, index: number): boolean {
    const { bytes, view } = window;
    const start = starts[index];
    const end = ends[index];
    if (this.#patterns.length > 0) return false;
    if (end - start >= 10 && isoDate(view, start) !== NOT_ISO) return this.#addIsoDate(bytes, start + 10, end);
    const first = bytes[start] === 45 ? start + 1 : start;
    let point = end;
    for (let at = first; at < end; at++) {
      if (bytes[at] === 46 && point === end) point = at;
      else if (bytes[at] < 48 || bytes[at] > 57) return false;
    }
    if (point - first > 15 || point === first || point === end - 1 || (bytes[first] === 48 && point - first > 1))
      return false;
    const usual = this.readings['.'];
    if (point === end) this.readings[','].numbers.addShort(first > start, 0);
    else if (usual.proof === undefined) return false;
    usual.numbers.addShort(first > start, Math.max(end - point - 1, 0));
    this.numbers++;
    return true;
  }

  /** `start` is after the date. A time may follow, to the microsecond. */
  #addIsoDate(bytes: Uint8Array, start: number, end: number): boolean {
    if (start < end) {
      const last = bytes[end - 1] === 90 ? end - 1 : end;
      const places = last - start - 10;
      if (places < -1 || places === 0 || places > 6 || isoTime(bytes, start) < 0) return false;
      if (places > 0 && bytes[start + 9] !== 46) return false;
      for (let at = start + 10; at < last; at++) if (bytes[at] < 48 || bytes[at] > 57) return false;
      this.hasTimes = true;
      if (last < end) this.instants++;
    }
    this.dates++;
    return true;
  }

  /** Takes in a value that is not empty and has no spaces around it. */
  add(text: string): void {
    if (this.#addPatterned(text)) return;
    const date = this.#dateOf(text);
    if (date) this.#addDate(date, text);
    else if (this.#addNumber(text)) return;
    else if (/^(true|false)$/i.test(text)) this.booleans++;
    else if (this.#findsMarkers && MISSING_MARKERS.has(text)) this.markers.add(text);
    else {
      this.texts++;
      this.firstText ??= text;
    }
  }

  #addPatterned(text: string): boolean {
    if (this.numbers > 0) return false;
    const patterns = this.pattern === undefined ? this.#patterns : [this.pattern];
    const pattern = patterns.find((each) => orNull(() => parseTimestampWithPatterns(text, [each], 1, null)) !== null);
    if (pattern === undefined) return false;
    this.pattern = pattern;
    this.hasTimes ||= /%[-_0]?[HIklTRrXcs+]/.test(pattern);
    if (/%[:#]*z|%\+/.test(pattern)) this.instants++;
    this.hasNanoseconds ||= pattern.includes('f') && /\d\.\d{7}/.test(text);
    this.dates++;
    return true;
  }

  #addNumber(text: string): boolean {
    const special = NOT_FINITE.test(text) ? text : undefined;
    const plain = { '.': special ?? plainNumber(text, '.', true), ',': special ?? plainNumber(text, ',', true) };
    if (plain['.'] === undefined && plain[','] === undefined) return false;
    this.numbers++;
    if (plain['.'] !== undefined && plain[','] !== undefined && plain['.'] !== plain[',']) this.twoWayNumber ??= text;
    for (const separator of ['.', ','] as const) {
      const [reading, number] = [this.readings[separator], plain[separator]];
      if (number === undefined) {
        reading.misfit ??= text;
        continue;
      }
      reading.numbers.add(number);
      // A hash such as 12e4567 is no number either.
      this.hasCodes ||= isCode(number) || (!special && !Number.isFinite(Number(number)));
      if (text.includes(separator) && plain[separator === '.' ? ',' : '.'] === undefined) reading.proof ??= text;
      if (special || plainNumber(text, separator, false) !== undefined) continue;
      reading.grouped ??= text;
      reading.isDoubtfullyGrouped ||= text.includes(' ') || (separator === ',' && text.includes('.'));
    }
    return true;
  }

  #addDate({ dmy, mdy, isOrdered, time }: SpelledDate, text: string): void {
    this.dates++;
    if (isOrdered) this.orderedDate ??= text;
    this.rulesOut.dmy ||= dmy === null;
    this.rulesOut.mdy ||= mdy === null;
    this.hasTimes ||= time !== undefined;
    if (time?.offset !== undefined) this.instants++;
    this.hasNanoseconds ||= time !== undefined && /[1-9]/.test(time.fraction.slice(6));
  }
}
