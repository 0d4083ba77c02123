import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { QueryError } from '../../runtime/errors.js';
import { BytesGone } from '../damage.js';
import type { FormatContext, InputFile } from '../file-format.js';
import {
  decodeMixed,
  detectEncoding,
  encodingNamed,
  firstStrayByte,
  hasUtf8Mark,
  transcodeToUtf8,
} from './encoding.js';
import { advised, Flaw } from './flaw.js';
import { type ByteFeed, TextWindow } from './window.js';

export const HEAD_BYTES = 1 << 16;
const WINDOW_BYTES = 1 << 20;

function chunkFeed(chunks: AsyncIterable<Uint8Array>, start: number): ByteFeed {
  const iterator = chunks[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array(0);
  let skip = start;
  return {
    async read(into) {
      while (rest.length === 0) {
        const next = await iterator.next();
        if (next.done) return 0;
        rest = next.value.subarray(skip);
        skip -= next.value.length - rest.length;
      }
      const piece = rest.subarray(0, into.length);
      into.set(piece);
      rest = rest.subarray(piece.length);
      return piece.length;
    },
    close: async () => void (await iterator.return?.()),
  };
}

function rangeFeed(file: InputFile, start: number, end: number): ByteFeed {
  let offset = start;
  return {
    async read(into) {
      if (offset >= end) return 0;
      const bytes = await file.read(offset, Math.min(into.length, end - offset), into);
      if (bytes.length === 0) throw new QueryError('IO', `${file.name} became shorter while it was being read`);
      if (bytes.buffer !== into.buffer) into.set(bytes);
      offset += bytes.length;
      return bytes.length;
    },
    close: async () => {},
  };
}

/** Gives the window to `use`, and closes it afterwards. */
export async function withWindow<T>(window: TextWindow, use: (window: TextWindow) => Promise<T> | T): Promise<T> {
  try {
    await window.advance();
    return await use(window);
  } finally {
    await window.close();
  }
}

/** Gives a file's text to `use`, and names the place of a flaw that it meets. */
export async function withText<T>(
  file: InputFile,
  context: FormatContext,
  use: (text: TextFile) => Promise<T>,
): Promise<T> {
  const text = await TextFile.open(file, context);
  try {
    return await use(text);
  } catch (error) {
    throw await text.explain(error);
  }
}

/** A file as UTF-8 text, whatever its encoding. Offsets count the bytes of that text. */
export class TextFile {
  readonly name: string;
  readonly encoding: string;
  /** Where the text starts, after a byte-order mark. */
  readonly start: number;
  /** Where the text ends, if it is stored as it is, so that it can be read from any offset. */
  readonly end: number | undefined;
  readonly #file: InputFile;
  readonly #context: FormatContext;
  #hasWarned = false;

  static async open(file: InputFile, context: FormatContext): Promise<TextFile> {
    const stated =
      context.options.encoding === undefined ? undefined : encodingNamed(context.options.encoding as string);
    const feed = file.compression || file.isSequential ? chunkFeed(file.chunks(), 0) : rangeFeed(file, 0, file.size);
    const head = await withWindow(new TextWindow(feed, 0, HEAD_BYTES), ({ bytes, end }) => bytes.subarray(0, end));
    const text = new TextFile(file, context, detectEncoding(head, stated, file.name), hasUtf8Mark(head) ? 3 : 0);
    if (stated === undefined && text.encoding === 'windows-1252') text.#warnOfEncoding('it was');
    return text;
  }

  private constructor(file: InputFile, context: FormatContext, encoding: string, start: number) {
    this.name = file.name;
    this.encoding = encoding;
    this.start = start;
    this.end = encoding === 'utf-8' && !file.compression && !file.isSequential ? file.size : undefined;
    this.#file = file;
    this.#context = context;
  }

  /** A guess at the length of the text. */
  get estimatedBytes(): number {
    return this.#file.size * (this.#file.compression ? 5 : 1);
  }

  /** Only stored text can be ended early. */
  window(start = this.start, end = this.end, capacity = WINDOW_BYTES): TextWindow {
    const file = this.#file;
    if (end !== undefined)
      return new TextWindow(rangeFeed(file, start, end), start, Math.min(capacity, Math.max(end - start, 0) + 1));
    const chunks = this.encoding === 'utf-8' ? file.chunks() : transcodeToUtf8(file.chunks(), this.encoding, file.name);
    return new TextWindow(chunkFeed(chunks, start), start, capacity);
  }

  /** Bytes of the window as a string. */
  decode({ bytes, offset }: TextWindow, start: number, end: number): string {
    const stray = firstStrayByte(bytes, start, end);
    if (stray < 0) return decodeUtf8(bytes, start, end);
    if (this.#context.options.encoding !== undefined) {
      throw new Flaw(
        offset + stray,
        `the byte 0x${bytes[stray].toString(16)} is not UTF-8, which the encoding option says`,
      );
    }
    this.#warnOfEncoding('the other bytes were');
    return decodeMixed(bytes, start, end);
  }

  #warnOfEncoding(subject: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#context.warn(
      `${this.name} is not all UTF-8, so ${subject} read as Windows-1252. If letters look wrong, set the encoding option${advised(this.#context, { encoding: 'iso-8859-15' })}`,
    );
  }

  /** The line and the column of an offset, counting from 1. It reads the file up to there. */
  placeOf(offset: number): Promise<{ line: number; column: number }> {
    return withWindow(this.window(), async (window) => {
      let [line, column, previous] = [1, 1, 0];
      for (; ; await window.advance()) {
        const { bytes } = window;
        const stop = Math.min(window.end, offset - window.offset);
        for (let at = 0; at < stop; at++) {
          const byte = bytes[at];
          if (byte === 13 || byte === 10) {
            if (byte === 13 || previous !== 13) line++;
            column = 1;
          } else if ((byte & 0xc0) !== 0x80) column++;
          previous = byte;
        }
        if (window.isLast || stop < window.end) return { line, column };
        window.position = window.end;
      }
    });
  }

  /** Turns a flaw into an error that names the file, the line and the column. Other errors pass. */
  async explain(error: unknown): Promise<unknown> {
    if (!(error instanceof Flaw)) return error;
    return new QueryError(
      error.code,
      `${this.name}, ${await this.describePlace(error)}: ${error.message}${advised(this.#context, error.advice)}`,
    );
  }

  /** The lines of a long pipe cannot be counted afterwards. */
  async describePlace({ offset, column: field }: Flaw): Promise<string> {
    try {
      const { line, column } = await this.placeOf(offset);
      return `line ${line}, column ${field ?? column}`;
    } catch (error) {
      if (!(error instanceof BytesGone)) throw error;
      return `byte ${offset + 1}${field ? `, column ${field}` : ''}`;
    }
  }
}
