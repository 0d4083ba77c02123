import { type Batch, type Column, valueAt } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import { type ColumnDefinition, UTF8 } from '../../types/sql-type.js';
import { takeRows } from '../columns/take.js';
import type { FormatContext } from '../file-format.js';
import { folderName } from '../table/partitions.js';

/** Rows are held back until they take about this much memory, so that each partition's come in large pieces. */
const HELD_BYTES = 2 ** 26;
const BYTES_PER_ARRAY = 200;

/** Sorts rows into their partition folders. */
export class Partitioner {
  readonly #keys: readonly {
    readonly name: string;
    readonly position: number;
    toText(column: Column, length: number): Column;
  }[];
  readonly #stored: readonly number[];
  #held = new Map<string, Batch[]>();
  #heldBytes = 0;

  /** `stored` are the positions of the columns that go into the files. */
  constructor(
    schema: readonly ColumnDefinition[],
    partitions: readonly number[],
    stored: readonly number[],
    cast: FormatContext['cast'],
  ) {
    this.#stored = stored;
    this.#keys = partitions.map((position) => {
      const { name, type } = schema[position];
      return { name, position, toText: type.kind === 'string' ? (column: Column) => column : cast(type, UTF8) };
    });
  }

  get isFull(): boolean {
    return this.#heldBytes > HELD_BYTES;
  }

  add({ length, columns }: Batch): void {
    let groups: [string, number[]][] = [['', Array.from({ length }, (_, row) => row)]];
    for (const { name, position, toText } of this.#keys) {
      const texts = toText(columns[position], length);
      groups = groups.flatMap(([folder, rows]) => {
        const byValue = new Map<Value, number[]>();
        for (const row of rows) {
          const text = valueAt(texts, row, false);
          if (!byValue.get(text)?.push(row)) byValue.set(text, [row]);
        }
        return [...byValue].map(([text, some]): [string, number[]] => [
          `${folder}${folderName(name, text as string | null)}/`,
          some,
        ]);
      });
    }
    for (const [folder, rows] of groups) {
      const picks = Int32Array.from(rows);
      const batch = {
        length: rows.length,
        columns: this.#stored.map((position) => takeRows(columns[position], picks)),
      };
      if (!this.#held.get(folder)?.push(batch)) this.#held.set(folder, [batch]);
    }
    for (const position of this.#stored) {
      const { values, pool } = columns[position];
      const text = pool ? Math.min(pool.bytes?.length ?? Infinity, pool.size * 64, length * 1024) : 0;
      this.#heldBytes += length * (Array.isArray(values) ? 64 : 8) + text + groups.length * BYTES_PER_ARRAY;
    }
  }

  /** Gives up what it holds, by folder. */
  release(): Map<string, Batch[]> {
    const held = this.#held;
    this.#held = new Map();
    this.#heldBytes = 0;
    return held;
  }
}
