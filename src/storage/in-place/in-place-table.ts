// A table in memory that is scanned as a stream of slices of its own arrays. Nothing is encoded, and compiling looks
// only at a sample of its rows. That suits rows that may be read just once: see `src/api/in-place-scans.ts`.

import { isLikelyWide } from '../../../codegen/values/words.js';
import type { Assumptions, ScanRequest, StreamFacts, StreamSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { MORSEL_ROWS } from '../../runtime/engine/driver.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { type Chunk, chunkValueAt, mapRows, type Segment } from '../chunk.js';
import { estimateDistinctCount } from '../encoding/distinct.js';
import { mostDictionaryEntries } from '../encoding/encode.js';
import { readPassedColumns } from '../passed-data.js';
import { type Slice, SliceReader, slicesOf } from './slices.js';

const SAMPLE_ROWS = 64;

export interface InPlaceScan {
  readonly slices: readonly Slice[];
  /** For a `SliceReader`. */
  readonly asWords: readonly boolean[];
}

interface Survey extends StreamFacts {
  /** Whether the sample's values all rise, or all fall. */
  readonly trend: 'rising' | 'falling' | undefined;
  /** About the bytes of a row, and whether an encoding would be no more than a copy of them. */
  readonly rowBytes: number;
  readonly isIncompressible: boolean;
}

function bytesOfChunk({ values, pool, words = 1, length }: Chunk): number {
  if (values) return (ArrayBuffer.isView(values) ? values.BYTES_PER_ELEMENT * words : 8) * length;
  return 4 * length + (pool?.offsets ? pool.offsets[length] - pool.offsets[0] : 0);
}

const rises = (numbers: readonly number[]): boolean =>
  numbers.length > 1 && numbers.every((value, index) => index === 0 || value > numbers[index - 1]);

function survey({ type }: ColumnDefinition, chunks: readonly Chunk[], length: number): Survey {
  const count = Math.min(length, SAMPLE_ROWS);
  const rows = Array.from({ length: count }, (_, index) => Math.floor((index * (length - 1)) / Math.max(count - 1, 1)));
  const isNumber = type.kind !== 'string' && chunks.every(({ values }) => ArrayBuffer.isView(values));
  const numbers = (isNumber ? mapRows(chunks, rows, chunkValueAt) : []).filter((value) => value !== null).map(Number);
  const range = numbers.length > 0 && type.kind !== 'float' && { min: Math.min(...numbers), max: Math.max(...numbers) };
  const distinctCount = isNumber || type.kind === 'string' ? estimateDistinctCount(chunks, 2) : length;
  const isPlainText = type.kind === 'string' && chunks.every(({ values }) => !values);
  return {
    hasNulls: chunks.some(({ nulls }) => nulls),
    ...range,
    distinctCount,
    isPlainText,
    trend: rises(numbers) ? 'rising' : rises(numbers.toReversed()) ? 'falling' : undefined,
    rowBytes: chunks.reduce((total, chunk) => total + bytesOfChunk(chunk), 0) / Math.max(length, 1),
    // A small sample of skewed values finds far fewer than there are.
    isIncompressible: isPlainText
      ? distinctCount > mostDictionaryEntries(length) / 16
      : type.kind === 'float' || (isNumber && isLikelyWide(type, range || undefined)),
  };
}

export class InPlaceTable implements StreamSource {
  readonly kind = 'stream';
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
  readonly estimatedRows: number;
  /** Each run brings its own rows, of which nothing may be assumed. */
  readonly #isPassed: boolean;
  readonly #surveys = new Map<number, Survey>();
  readonly #chunks = new Map<number, readonly Chunk[]>();
  #rows: Segment | undefined;

  constructor(
    { name, schema }: Pick<StreamSource, 'name' | 'schema'>,
    rows: Segment,
    { isPassed }: { readonly isPassed: boolean },
  ) {
    this.name = name;
    this.schema = schema;
    this.estimatedRows = rows.length;
    this.#rows = rows;
    this.#isPassed = isPassed;
  }

  /** Once a query is compiled, it has no more use for passed rows. */
  forgetRows(): void {
    this.#rows = undefined;
    this.#chunks.clear();
  }

  facts(position: number): Survey | undefined {
    try {
      if (this.#rows && !this.#surveys.has(position))
        this.#surveys.set(position, survey(this.schema[position], this.#chunksAt(position), this.#rows.length));
    } catch (error) {
      // Passed data may lack a column that the optimizer asks about. If the query reads it, its scan says so.
      if (!this.#isPassed) throw error;
    }
    return this.#surveys.get(position);
  }

  assume(positions: readonly number[]): Assumptions {
    const hasNulls = (position: number): boolean => this.#isPassed || (this.facts(position) as Survey).hasNulls;
    return {
      maxRows: this.#isPassed ? 2 ** 32 : this.estimatedRows,
      columns: positions.map((position) => ({ hasNulls: hasNulls(position) })),
    };
  }

  async confirm(): Promise<object> {
    return {};
  }

  open(
    { columns, orders: [order] = [] }: ScanRequest,
    sliceRows: number,
    tables?: Readonly<Record<string, unknown>>,
  ): InPlaceScan {
    const { name, schema } = this;
    const passed = this.#isPassed ? readPassedColumns(name, tables?.[name], schema, columns).segment : undefined;
    const chunks = columns.map((position, index) => passed?.chunks(index) ?? this.#chunksAt(position));
    const slices = slicesOf(chunks, passed?.length ?? this.estimatedRows, sliceRows);
    if (order && this.facts(order.column)?.trend === (order.ascending ? 'falling' : 'rising')) slices.reverse();
    return { slices, asWords: columns.map((position) => isLikelyWide(schema[position].type, this.facts(position))) };
  }

  *scan(request: ScanRequest): Iterable<Batch> {
    const { slices, asWords } = this.open(request, MORSEL_ROWS);
    const reader = new SliceReader(asWords);
    for (const slice of slices) yield reader.batchOf(slice);
  }

  #chunksAt(position: number): readonly Chunk[] {
    if (!this.#chunks.has(position)) this.#chunks.set(position, (this.#rows as Segment).chunks(position));
    return this.#chunks.get(position) as readonly Chunk[];
  }
}
