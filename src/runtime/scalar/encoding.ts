import { decodeUtf8 } from '../bytes/buffer.js';
import { fail } from '../errors.js';
import { bytesAsHex } from './value-text.js';

export function checkEncoding(format: string | null): void {
  if (format === 'hex' || format === 'base64' || format === 'base64pad') return;
  fail(
    'EXECUTION',
    `There is no encoding named ${format === null ? 'NULL' : `'${format}'`}: use base64, base64pad or hex`,
  );
}

export function encodeBytes(bytes: Uint8Array, format: string): string {
  checkEncoding(format);
  if (format === 'hex') return bytesAsHex(bytes);
  let latin1 = '';
  for (let start = 0; start < bytes.length; start += 4096) {
    latin1 += String.fromCharCode(...bytes.subarray(start, start + 4096));
  }
  const padded = btoa(latin1);
  return format === 'base64' ? padded.slice(0, Math.ceil((bytes.length * 4) / 3)) : padded;
}

export function decodeBytes(encoded: Uint8Array, format: string): Uint8Array {
  checkEncoding(format);
  const text = decodeUtf8(encoded, 0, encoded.length);
  const bytes = format === 'hex' ? hexAsBytes(text) : base64AsBytes(text);
  return bytes ?? fail('EXECUTION', `Cannot decode '${text.slice(0, 200)}' as ${format}`);
}

function hexAsBytes(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^0-9a-f]/i.test(text)) return undefined;
  const digit = (index: number): number => (text.charCodeAt(index) & 15) + (text.charCodeAt(index) > 64 ? 9 : 0);
  return new Uint8Array(text.length / 2).map((_, index) => 16 * digit(2 * index) + digit(2 * index + 1));
}

/** Padding may be left out. Bits that are left over must be zero, so that bytes have just one spelling. */
function base64AsBytes(text: string): Uint8Array | undefined {
  const digits = text.replace(/={1,2}$/, '');
  if (digits.length % 4 === 1 || /[^A-Za-z0-9+/]/.test(digits)) return undefined;
  const latin1 = atob(digits);
  return btoa(latin1).startsWith(digits) ? Uint8Array.from(latin1, (character) => character.charCodeAt(0)) : undefined;
}
