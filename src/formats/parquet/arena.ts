// Each thread has one block of memory for the pages and vectors of its scans. It is used again and again, since fresh
// memory costs a page fault for every 4 KB, and it never grows, so views of it stay valid. It is the kernels' memory too.
//
//   | the kernels' tables | scratch | buffers, each aligned and followed by padding | never given out |
//
// A buffer that finds no room is an ordinary array, and is worked on by JavaScript.

import { KERNEL_CODE } from './generated/kernel-code.js';

/** See kernels/parquet. A result that tells whether is 0 or 1. */
export interface Kernels {
  unpackSnappy(input: number, inputEnd: number, output: number, outputEnd: number): number;
  packSnappy(input: number, length: number, table: number, output: number): number;
  unpackCodes(at: number, bit: number, width: number, table: number, size: number, out: number, count: number): number;
  unpackRuns(at: number, end: number, width: number, table: number, size: number, out: number, count: number): number;
  runsReached(): number;
  markNulls(levels: number, nulls: number, count: number): number;
  sumLevels(levels: number, count: number): void;
  spreadIntegers(values: number, nulls: number, length: number, nullCount: number): void;
  spreadLongs(values: number, nulls: number, length: number, nullCount: number): void;
  selectIntegers(values: number, step: number, length: number, least: number, span: number, kept: number): number;
  selectKeys(values: number, length: number, bits: number, base: number, size: number, kept: number): number;
  narrowLongs(input: number, out: number, count: number): number;
  reverseWords(input: number, width: number, out: number, count: number): void;
  areWithin(input: number, step: number, count: number, least: number, most: number): number;
  copyTexts(input: number, inputEnd: number, out: number, room: number, offsets: number, count: number): number;
  textsReached(): number;
}

export const BATCH_ROWS = 16384;
export const MOST_KERNEL_CODE_BITS = 20;
const WASM_PAGE_BYTES = 2 ** 16;
/** Only what has been used takes up real memory. */
const ARENA_BYTES = 96 * 2 ** 20;
/** Hosts that forbid WebAssembly have little memory too. */
const PLAIN_ARENA_BYTES = 8 * 2 ** 20;
const PADDING = 64;

/** Tests run the kernels' twins, and make the arena overflow. */
export const arenaTuning = { usesKernels: true, mostBufferBytes: Infinity };

let memory: ArrayBuffer | undefined;
let kernels: Kernels | undefined;
let loading: Promise<void> | undefined;
let scratch: Int32Array | undefined;
/** In the order of their addresses. No two touch. */
const gaps: { start: number; end: number }[] = [];

async function load(): Promise<void> {
  try {
    const pages = ARENA_BYTES / WASM_PAGE_BYTES;
    const env = { memory: new WebAssembly.Memory({ initial: pages, maximum: pages }) };
    const code = Uint8Array.from(atob(KERNEL_CODE), (character) => character.charCodeAt(0));
    kernels = (await WebAssembly.instantiate(code, { env })).instance.exports as unknown as Kernels;
    memory = env.memory.buffer;
    scratch = new Int32Array(memory, WASM_PAGE_BYTES, BATCH_ROWS);
    gaps.push({ start: WASM_PAGE_BYTES + scratch.byteLength + PADDING, end: ARENA_BYTES - WASM_PAGE_BYTES });
  } catch {
    memory = new ArrayBuffer(PLAIN_ARENA_BYTES);
    gaps.push({ start: 0, end: PLAIN_ARENA_BYTES });
  }
}

/** Gives a promise until the arena is there. */
export function loadArena(): Promise<void> | undefined {
  loading ??= load();
  return memory ? undefined : loading;
}

/** The kernels, if there are any and they can reach these arrays, at their `byteOffset`s. */
export function kernelsFor(first: ArrayBufferView, second = first): Kernels | undefined {
  return first.buffer === memory && second.buffer === memory && arenaTuning.usesKernels ? kernels : undefined;
}

/** A batch of words that the kernels reach, if there are kernels. It is never held across a call or an await. */
export const arenaScratch = (): Int32Array => scratch as Int32Array;

function take(size: number): number {
  const index = gaps.findIndex(({ start, end }) => end - start >= size);
  if (index < 0) return -1;
  const { start, end } = gaps[index];
  if (start + size === end) gaps.splice(index, 1);
  else gaps[index].start += size;
  return start;
}

function giveBack(start: number, end: number): void {
  let index = 0;
  while (index < gaps.length && gaps[index].start < start) index++;
  const last = gaps[index]?.start === end ? gaps.splice(index, 1)[0].end : end;
  if (gaps[index - 1]?.end === start) gaps[index - 1].end = last;
  else gaps.splice(index, 0, { start, end: last });
}

type Sizes = Map<number, number>;

function giveBackAll(sizes: Sizes): void {
  for (const [start, size] of sizes) giveBack(start, start + size);
  sizes.clear();
}

/** A stream may be dropped without being closed. */
const dropped = typeof FinalizationRegistry === 'function' ? new FinalizationRegistry(giveBackAll) : undefined;

interface ArrayKind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** Where decoders get their arrays, which may hold anything. */
export interface Space {
  /** `old` is given up first, so its content is lost. */
  allocate<T extends ArrayBufferView>(kind: ArrayKind<T>, length: number, old?: ArrayBufferView): T;
  free(array: ArrayBufferView): void;
}

export const HEAP: Space = { allocate: (kind, length) => new kind(length), free() {} };

/** One scan's share of the arena. */
export class ScanSpace implements Space {
  /** By their addresses. */
  readonly #sizes: Sizes = new Map();

  constructor() {
    dropped?.register(this, this.#sizes, this);
  }

  allocate<T extends ArrayBufferView>(kind: ArrayKind<T>, length: number, old?: ArrayBufferView): T {
    if (old) this.free(old);
    const size = (Math.ceil((length * kind.BYTES_PER_ELEMENT) / PADDING) + 1) * PADDING;
    const start = size > arenaTuning.mostBufferBytes ? -1 : take(size);
    if (start < 0) return new kind(length);
    this.#sizes.set(start, size);
    return new kind(memory as ArrayBuffer, start, length);
  }

  /** Once only, since its address may then be another's. */
  free({ buffer, byteOffset }: ArrayBufferView): void {
    if (buffer !== memory) return;
    giveBack(byteOffset, byteOffset + (this.#sizes.get(byteOffset) as number));
    this.#sizes.delete(byteOffset);
  }

  /** None of its arrays may be used after this. */
  release(): void {
    giveBackAll(this.#sizes);
    dropped?.unregister(this);
  }
}
