import { fail } from '../../runtime/errors.js';
import { COMPRESSIONS, type CompressionName, findCompression } from '../codecs/stream-codecs.js';
import type { FormatOptions } from '../file-format.js';
import { splitExtension } from '../format-list.js';
import { parseCompression, unknownCompression } from '../options.js';

/** Whether a path that does not exist yet names a file: it has an extension and no closing slash. */
export function isOneFile(path: string): boolean {
  return /[^\\/.]\.[^\\/.]+$/.test(path);
}

export interface ChosenCompression {
  readonly name: CompressionName;
  readonly level: number | undefined;
}

export function checkLevel(name: CompressionName, level: number | undefined): ChosenCompression {
  const [least, most] = COMPRESSIONS[name].levels;
  if (level !== undefined && (level < least || level > most))
    fail('PLAN', `The level of ${name} must be from ${least} to ${most}, not ${level}`);
  return { name, level };
}

/** How to compress a file as a whole: as the options say, or else as its extension does. */
export function wholeFileCompression(options: FormatOptions, path: string): ChosenCompression | undefined {
  const given = options.compression === undefined ? undefined : parseCompression(options.compression);
  if (given?.name === 'uncompressed') return undefined;
  const known = Object.keys(COMPRESSIONS);
  const name = !given
    ? splitExtension(path).compression
    : known.includes(given.name)
      ? (given.name as CompressionName)
      : (findCompression(({ extensions }) => extensions.includes(given.name)) ??
        unknownCompression(options.compression, [...known, 'uncompressed']));
  return name && checkLevel(name, given?.level ?? (options.compressionLevel as number | undefined));
}
