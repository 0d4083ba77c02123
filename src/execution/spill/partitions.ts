import type { Steps } from '../../runtime/engine/driver.js';
import { appendRows, clearRows, gatherRows, type RowStore, type StoredRows } from '../../runtime/engine/row-store.js';
import { type Chunk, SpillFile } from './spill-file.js';

const PARTITION_BITS = 6;
const PARTITIONS = 1 << PARTITION_BITS;
/** Rows that share a key cannot be parted, so splitting has to stop. */
const DEEPEST_SPLIT = 3;

type Partition = Chunk[];

const createPartitions = (length = PARTITIONS): Partition[] => Array.from({ length }, () => []);
const bytesOfPartition = (partition: Partition): number => partition.reduce((total, { bytes }) => total + bytes, 0);

/** Rows whose first int is a hash, which go to a file by that hash. */
export class PartitionedRows {
  readonly store: RowStore;
  isFilling = true;
  hasSpilled = false;
  readonly partitions = createPartitions();
  readonly #file = new SpillFile();

  constructor(store: RowStore) {
    this.store = store;
  }

  *spill(): Steps {
    this.hasSpilled = true;
    yield* this.#scatter(this.store, this.partitions, 0);
    clearRows(this.store);
  }

  /** Parts a partition again, by other bits of the hash. */
  *split(partition: Partition, depth: number, count: number): Steps<Partition[]> {
    const parts = createPartitions(count);
    for (const chunk of partition) yield* this.#scatter(chunk.read(), parts, depth);
    return parts;
  }

  *#scatter(rows: StoredRows, into: readonly Partition[], depth: number): Steps {
    const members = into.map((): number[] => []);
    for (let row = 0; row < rows.count; row++) {
      const hash = rows.ints[row * this.store.intWidth];
      const bits = Math.imul(hash ^ (hash >>> 16), 0x2c1b3c6d) >>> (32 - PARTITION_BITS * (depth + 1));
      members[(bits % PARTITIONS) % into.length].push(row);
    }
    const source = { ...this.store, ...rows };
    for (const [partition, list] of members.entries()) {
      if (list.length > 0) into[partition].push(this.#file.write(gatherRows(source, Int32Array.from(list))));
      yield;
    }
  }

  close(): void {
    this.#file.close();
  }
}

/** Goes through the partitions of some sides together, splitting those in which the first side is too large. */
class PartitionQueue {
  readonly #sides: readonly PartitionedRows[];
  readonly #share: number;
  #pending: { readonly parts: readonly Partition[]; readonly depth: number }[] | undefined;

  constructor(sides: readonly PartitionedRows[], share: number) {
    this.#sides = sides;
    this.#share = share;
  }

  #add(bySide: readonly (readonly Partition[])[], depth: number): void {
    for (let index = 0; index < bySide[0].length; index++) {
      const parts = bySide.map((partitions) => partitions[index]);
      if (parts.some((part) => part.length > 0)) this.#pending?.push({ parts, depth });
    }
  }

  *next(): Steps<readonly Partition[] | undefined> {
    if (!this.#pending) {
      this.#pending = [];
      for (const side of this.#sides) yield* side.spill();
      this.#add(
        this.#sides.map(({ partitions }) => partitions),
        0,
      );
    }
    for (let item = this.#pending.pop(); item; item = this.#pending.pop()) {
      const { parts, depth } = item;
      const shares = bytesOfPartition(parts[0]) / this.#share;
      if (depth === DEEPEST_SPLIT || shares <= 1) return parts;
      // Every chunk is cut into this many, and tiny chunks are slow.
      const count = Math.min(2 ** Math.ceil(Math.log2(1.5 * shares)), PARTITIONS);
      const split: Partition[][] = [];
      for (const [index, side] of this.#sides.entries()) split.push(yield* side.split(parts[index], depth + 1, count));
      this.#add(split, depth + 1);
    }
    return undefined;
  }
}

/** Groups that were spilled in part, which come back whole, one partition at a time. */
export class SpilledGroups {
  readonly rows: PartitionedRows;
  readonly #merge: (other: StoredRows) => void;
  readonly #queue: PartitionQueue;

  constructor(store: RowStore, share: number, merge: (other: StoredRows) => void) {
    this.rows = new PartitionedRows(store);
    this.#merge = merge;
    this.#queue = new PartitionQueue([this.rows], share);
  }

  /** Fills the store with the next groups, and tells whether there are any. */
  *next(): Steps<boolean> {
    const { rows } = this;
    const isFirst = rows.isFilling;
    rows.isFilling = false;
    if (!rows.hasSpilled) return isFirst;
    if (!isFirst) clearRows(rows.store);
    const parts = yield* this.#queue.next();
    for (const chunk of parts?.[0] ?? []) {
      this.#merge(chunk.read());
      yield;
    }
    return parts !== undefined;
  }
}

/** A join whose two sides meet partition by partition. */
export class SpilledJoin {
  readonly build: PartitionedRows;
  readonly probe: PartitionedRows;
  readonly #queue: PartitionQueue;
  #chunks: Chunk[] = [];
  /** The probe store holds rows that never left memory and have not been given yet. */
  #hasOwnRows = false;

  constructor(build: RowStore, probe: RowStore, share: number) {
    this.build = new PartitionedRows(build);
    this.probe = new PartitionedRows(probe);
    this.#queue = new PartitionQueue([this.build, this.probe], share);
  }

  /** Fills the build store with its next partition, and tells whether there is one. */
  *nextBuild(): Steps<boolean> {
    const { build, probe } = this;
    const isFirst = build.isFilling;
    build.isFilling = probe.isFilling = false;
    if (!build.hasSpilled) {
      this.#chunks = probe.partitions.flat();
      this.#hasOwnRows = true;
      return isFirst;
    }
    if (!isFirst) clearRows(build.store);
    const parts = yield* this.#queue.next();
    for (const chunk of parts?.[0] ?? []) {
      appendRows(build.store, chunk.read());
      yield;
    }
    this.#chunks = parts?.[1] ?? [];
    return parts !== undefined;
  }

  /** Fills the probe store with the next rows for that partition, and tells whether there are any. */
  nextProbe(): boolean {
    if (this.#hasOwnRows) {
      this.#hasOwnRows = false;
      return true;
    }
    clearRows(this.probe.store);
    const chunk = this.#chunks.pop();
    if (chunk) appendRows(this.probe.store, chunk.read());
    return chunk !== undefined;
  }
}
