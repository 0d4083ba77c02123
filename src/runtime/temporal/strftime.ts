// DuckDB's formats. They are chrono's, but for the specifiers that are spelled out here.

import { formatOffset, zeroPadded } from './format.js';
import { formatWithPattern } from './format-pattern.js';
import { failPattern } from './pattern.js';
import type { TimeZone } from './zone.js';

const SHORTHANDS: Readonly<Record<string, string | undefined>> = {
  '%c': '%Y-%m-%d %H:%M:%S',
  '%x': '%Y-%m-%d',
  '%F': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%h': '%b',
};

/** The specifiers of a format, and the characters between them. */
export function strftimeItems(format: string): string[] {
  const items: string[] = format.replace(/%./gs, (item) => SHORTHANDS[item] ?? item).match(/%-?.?|./gsu) ?? [];
  const unknown = items.find((item) => !/^([^%]+|%-?[deyjmHIMS]|%[%aAbBwuYGVUWpfgnzZ])$/.test(item));
  return unknown ? failPattern(format, `there is no ${unknown}`) : items;
}

type Piece = (days: number, second: number, nanos: number, offset: number | undefined) => string;

const CACHED_DAYS = 2048;

/** A part of a format that depends on the date alone is written once for each day. */
function datePiece(format: string): Piece {
  const keys = new Float64Array(CACHED_DAYS).fill(0.5);
  const texts = new Array<string>(CACHED_DAYS).fill('');
  // Here a year beyond 9999 has no plus.
  const unpadded = format.replace(/%./gs, (item) => (item === '%Y' ? '%-Y' : item));
  return (days) => {
    const slot = days & (CACHED_DAYS - 1);
    if (keys[slot] !== days) {
      texts[slot] = formatWithPattern(
        days * 86400,
        1,
        days > 2932896 || days < -719528 ? unpadded : format,
        null,
        true,
      );
      keys[slot] = days;
    }
    return texts[slot];
  };
}

function clockPiece(format: string): Piece {
  const minutes = new Array<string[] | undefined>(1440).fill(undefined);
  const step = format.includes('S') ? 1 : 60;
  return (_, second) => {
    const minute = (second / 60) | 0;
    minutes[minute] ??= new Array<string>(60 / step).fill('');
    const texts = minutes[minute];
    const slot = step === 1 ? second - 60 * minute : 0;
    texts[slot] ||= formatWithPattern(second, 1, format, null, true);
    return texts[slot];
  };
}

function otherPiece(specifier: string, zoneName: string): Piece {
  if (specifier === 'Z') return () => zoneName;
  if (specifier === 'z') return (_, __, ___, offset) => formatOffset(offset ?? 0, ':').replace(/:00$/, '');
  const digits = specifier === 'g' ? 3 : specifier === 'f' ? 6 : 9;
  const unit = 10 ** (9 - digits);
  return (_, __, nanos) => zeroPadded(Math.floor(nanos / unit), digits);
}

export function compileStrftime(format: string, zoneName: string): Piece[] {
  const runs: { kind: string; text: string }[] = [];
  for (const item of strftimeItems(format)) {
    const last = runs.at(-1);
    const isText = item[0] !== '%' || item === '%%';
    const kind = /^%[fgnzZ]/.test(item) ? 'other' : /^%-?[HIMSp]/.test(item) ? 'clock' : 'date';
    if (last && last.kind !== 'other' && (isText || last.kind === kind)) last.text += item;
    else runs.push({ kind, text: item });
  }
  return runs.map(({ kind, text }) =>
    kind === 'other' ? otherPiece(text[1], zoneName) : kind === 'date' ? datePiece(text) : clockPiece(text),
  );
}

/** `utc` is in whole seconds. */
export function strftime(pieces: readonly Piece[], utc: number, nanos: number, zone: TimeZone | null): string {
  const offset = zone?.offsetAt(utc);
  const local = utc + (offset ?? 0);
  const days = Math.floor(local / 86400);
  const second = (local - days * 86400) | 0;
  let text = '';
  for (let index = 0; index < pieces.length; index++) text += pieces[index](days, second, nanos, offset);
  return text;
}
