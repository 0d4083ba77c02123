// The reference library, as WebAssembly. The build puts its code into this module, so that no bundler has a file to miss.

import { fail } from '../../runtime/errors.js';
import { viewOf } from '../bytes.js';
import type { NativeZstd } from '../files/platform.js';
import { ZSTD_CODE } from './generated/zstd-code.js';
import { Xxh64 } from './xxh64.js';

/** Emscripten shortened the names, so they hold only for the version that package.json pins. */
interface Exports {
  readonly f: WebAssembly.Memory;
  /** Runs the static constructors. */
  g(): void;
  /** ZSTD_isError */
  h(result: number): number;
  /** ZSTD_compressBound */
  i(size: number): number;
  /** ZSTD_compress */
  m(target: number, room: number, source: number, size: number, level: number): number;
  /** ZSTD_decompress */
  r(target: number, room: number, source: number, size: number): number;
  /** malloc */
  s(size: number): number;
  /** free */
  t(address: number): void;
}

const DEFAULT_LEVEL = 3;
/** In the byte after a frame's magic number (RFC 8878, 3.1.1.1.1). */
const HAS_CHECKSUM = 4;
const PAGE_BYTES = 65536;

const outOfMemory = (): never => fail('LIMIT', 'Zstandard has run out of memory');

async function instantiate(): Promise<NativeZstd> {
  const text = atob(ZSTD_CODE);
  const binary = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) binary[index] = text.charCodeAt(index);
  const grow = (size: number): boolean => {
    try {
      library.f.grow(Math.ceil(((size >>> 0) - library.f.buffer.byteLength) / PAGE_BYTES));
      return true;
    } catch {
      return false;
    }
  };
  // The other imports are what `abort` calls.
  const imports = { a: { a: outOfMemory, b: outOfMemory, c: outOfMemory, d: outOfMemory, e: grow } };
  const library = (await WebAssembly.instantiate(binary, imports)).instance.exports as unknown as Exports;
  library.g();

  /** Gives the result with `spare` bytes after it, or undefined for an error. */
  const transform = (
    input: Uint8Array,
    room: number,
    spare: number,
    call: (target: number, source: number) => number,
  ): Uint8Array | undefined => {
    const source = (input.length + room < 2 ** 31 && library.s(input.length + room + spare + 1)) || outOfMemory();
    const target = source + input.length;
    try {
      new Uint8Array(library.f.buffer).set(input, source);
      const size = call(target, source);
      return library.h(size) ? undefined : new Uint8Array(library.f.buffer).slice(target, target + size + spare);
    } finally {
      library.t(source);
    }
  };

  return {
    pack(input, level = DEFAULT_LEVEL) {
      const room = library.i(input.length);
      const compress = (target: number, source: number): number => library.m(target, room, source, input.length, level);
      const frame = transform(input, room, 4, compress) ?? outOfMemory();
      const hash = new Xxh64();
      hash.update(input);
      frame[4] |= HAS_CHECKSUM;
      viewOf(frame).setUint32(frame.length - 4, hash.lowWord(), true);
      return frame;
    },
    unpack: (input, size) =>
      transform(input, size, 0, (target, source) => library.r(target, size, source, input.length)),
  };
}

let loaded: Promise<NativeZstd> | undefined;

export function loadZstd(): Promise<NativeZstd> {
  loaded ??= instantiate();
  return loaded;
}
