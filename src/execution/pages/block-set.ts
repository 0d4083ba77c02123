import { host } from '#host';
import type { Scratch } from '../host/host.js';
import type { QueryMemory } from '../query-memory.js';
import type { Block } from './block.js';
import { residentBytes, writeBlock } from './block.js';

/** Blocks that another thread has made, and what tells it that their buffers are free again. */
export interface Loan {
  readonly blocks: readonly Block[];
  giveBack(): void;
}

/** Closes the files of blocks that another thread has written. */
export function closeFiles(blocks: readonly Block[]): void {
  const descriptors = new Set(blocks.flatMap(({ place }) => ('descriptor' in place ? [place.descriptor] : [])));
  for (const descriptor of descriptors) host.scratch?.close(descriptor);
}

/** Blocks that are freed together. It keeps those of its own thread in memory while there is room, and in a file beyond. */
export class BlockSet {
  readonly blocks: Block[] = [];
  readonly #memory: QueryMemory;
  readonly #buffers: ArrayBufferLike[] = [];
  readonly #loans: Loan[] = [];
  #scratch: Scratch | undefined;
  /** What it has told the memory of, beyond its own buffers. */
  #counted: [lent: number, heap: number] = [0, 0];

  constructor(memory: QueryMemory) {
    this.#memory = memory;
  }

  /** Takes a block that this thread has just made in memory. */
  add(block: Block): void {
    const memory = this.#memory;
    const { buffer } = block.place as { buffer: ArrayBufferLike };
    const [, heap] = residentBytes(block);
    if (!host.scratch || memory.hasRoomForBlock(heap)) {
      this.blocks.push(block);
      this.#buffers.push(buffer);
      this.#count(0, heap);
      return;
    }
    try {
      this.#scratch ??= host.scratch.open();
      this.blocks.push(writeBlock(block, this.#scratch));
      memory.hasSpilled = true;
    } finally {
      memory.release(buffer);
    }
  }

  borrow(loan: Loan): void {
    this.#loans.push(loan);
    for (const block of loan.blocks) {
      this.blocks.push(block);
      this.#count(...residentBytes(block));
    }
  }

  #count(lent: number, heap: number): void {
    this.#counted = [this.#counted[0] + lent, this.#counted[1] + heap];
    this.#memory.addBlocks(lent, heap);
  }

  /** Leaves the file to the thread that takes the blocks, and gives the buffers, which it has only lent. */
  handOver(): ArrayBufferLike[] {
    this.#scratch = undefined;
    return this.#buffers.splice(0);
  }

  free(): void {
    this.blocks.length = 0;
    this.#count(-this.#counted[0], -this.#counted[1]);
    for (const buffer of this.#buffers.splice(0)) this.#memory.release(buffer);
    for (const { blocks, giveBack } of this.#loans.splice(0)) {
      closeFiles(blocks);
      giveBack();
    }
    this.#scratch?.close();
    this.#scratch = undefined;
  }
}
