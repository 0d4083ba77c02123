import { fail, QueryError } from '../../runtime/errors.js';

/** What Windows-1252 has in place of Latin-1's control codes. Some releases of Node decode them wrongly. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

const windows1252 = (byte: number): string => WINDOWS_1252[byte - 128] ?? String.fromCharCode(byte);

/** The length of the well-formed UTF-8 sequence at `at`, whose first byte is not ASCII, or 0. */
function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  if (length === 0 || at + length > end) return 0;
  const second = bytes[at + 1];
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let index = 2; index < length; index++) if ((bytes[at + index] & 0xc0) !== 0x80) return 0;
  return length;
}

/** The position of the first byte that is not UTF-8, or -1. */
export function firstStrayByte(bytes: Uint8Array, start: number, end: number): number {
  for (let at = start; at < end; ) {
    const length = bytes[at] < 128 ? 1 : sequenceLength(bytes, at, end);
    if (length === 0) return at;
    at += length;
  }
  return -1;
}

/** Decodes UTF-8, and any byte that is not UTF-8 as Windows-1252. */
export function decodeMixed(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  let from = start;
  for (let stray = firstStrayByte(bytes, from, end); stray >= 0; stray = firstStrayByte(bytes, from, end)) {
    text += utf8.decode(bytes.subarray(from, stray)) + windows1252(bytes[stray]);
    from = stray + 1;
  }
  return text + utf8.decode(bytes.subarray(from, end));
}

function isMostlyNotUtf8(head: Uint8Array): boolean {
  let balance = 0;
  for (let at = 0; at < head.length; at++) {
    if (head[at] < 128) continue;
    const length = sequenceLength(head, at, head.length);
    // The head may end inside a sequence.
    if (length === 0 && head.length > 1024 && at > head.length - 4) break;
    balance += length === 0 ? 1 : -1;
    at += Math.max(length - 1, 0);
  }
  return balance > 0;
}

function startsWith(head: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, index) => head[index] === byte);
}

export const hasUtf8Mark = (head: Uint8Array): boolean => startsWith(head, 0xef, 0xbb, 0xbf);

/** By its byte-order mark, or else by the zeros that ASCII text has in every other byte. */
function utf16Variant(head: Uint8Array): string | undefined {
  if (startsWith(head, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(head, 0xfe, 0xff)) return 'utf-16be';
  const zeros = [0, 0];
  const length = Math.min(head.length, 256);
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 4 && zeros[0] === 0) return 'utf-16le';
  return zeros[0] > length / 4 && zeros[1] === 0 ? 'utf-16be' : undefined;
}

/** The standard name of an encoding that the user gave. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label.replace(/^utf-?8-(sig|bom)$/i, 'utf-8').replace(/^utf16/i, 'utf-16')).encoding;
  } catch {
    return fail('PLAN', `The encoding '${label}' is not known. Try one such as utf-8, utf-16, windows-1252 or gbk`);
  }
}

/** A byte-order mark outweighs the `stated` encoding. */
export function detectEncoding(head: Uint8Array, stated: string | undefined, fileName: string): string {
  if (startsWith(head, 0xff, 0xfe, 0, 0) || startsWith(head, 0, 0, 0xfe, 0xff)) {
    fail('FORMAT', `${fileName} is in UTF-32, which cannot be read. Save it as UTF-8`);
  }
  if (startsWith(head, 0x50, 0x4b, 3, 4) || startsWith(head, 0xd0, 0xcf, 0x11, 0xe0)) {
    fail('FORMAT', `${fileName} is a workbook or a ZIP archive, not text. Unpack it, or save the sheet as CSV`);
  }
  if (hasUtf8Mark(head)) return 'utf-8';
  if (stated !== undefined && head[0] < 0xfe) return stated;
  return utf16Variant(head) ?? stated ?? (isMostlyNotUtf8(head) ? 'windows-1252' : 'utf-8');
}

function decoderOf(encoding: string): (bytes?: Uint8Array) => string {
  if (encoding === 'windows-1252') {
    const latin1 = new TextDecoder('latin1');
    return (bytes) => latin1.decode(bytes).replace(/[\x80-\x9f]/g, (unit) => windows1252(unit.charCodeAt(0)));
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

export async function* transcodeToUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  fileName: string,
): AsyncGenerator<Uint8Array> {
  const [decode, encoder] = [decoderOf(encoding), new TextEncoder()];
  let offset = 0;
  const convert = (bytes?: Uint8Array): Uint8Array => {
    try {
      return encoder.encode(decode(bytes));
    } catch (cause) {
      const place = bytes ? `somewhere between bytes ${offset} and ${offset + bytes.length}` : 'at its end';
      const message = `${fileName} is not valid ${encoding} ${place}. The encoding option names another encoding`;
      throw new QueryError('FORMAT', message, { cause });
    }
  };
  for await (const chunk of chunks) {
    yield convert(chunk);
    offset += chunk.length;
  }
  yield convert();
}
