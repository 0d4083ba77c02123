// What a table's footers say of its columns. It starts from some of the files, and only ever widens. It may be out of
// date or untrue, so a scan that was compiled to rely on it compares it with the footers, and checks each batch.

import type { Assumptions, ColumnAssumption, StreamFacts } from '../../plan/table-source.js';
import type { Value } from '../../runtime/value.js';
import type { ColumnDefinition, SqlType } from '../../types/sql-type.js';
import { sharesValues } from '../columns/convert.js';
import type { FileReader } from '../file-format.js';
import type { ListedFile } from './input-file.js';
import { sourcesIn } from './merge-schemas.js';
import type { TableLayout } from './scan.js';

/** A file whose format states facts. It need not be open. */
export type Footer = Required<Pick<FileReader, 'schema' | 'estimatedRows' | 'facts'>>;

export const hasFacts = (reader: FileReader): reader is FileReader & Footer => reader.facts !== undefined;

const UNKNOWN: StreamFacts = { hasNulls: true };
const NO_VALUES = { min: Infinity, max: -Infinity, distinctCount: 0 };

/** The facts of a table's column within one file. */
export function factsInFile(file: Footer, table: readonly ColumnDefinition[], position: number): StreamFacts {
  const source = sourcesIn(table, file.schema)[position];
  if (source < 0) return { hasNulls: true, ...NO_VALUES };
  if (!sharesValues(file.schema[source].type, table[position].type)) return UNKNOWN;
  try {
    return file.facts(source) ?? UNKNOWN;
  } catch {
    // Damage is for a scan that reads the column to report.
    return UNKNOWN;
  }
}

export function factsOfValues(values: readonly Value[], { kind }: SqlType): StreamFacts {
  const distinct = new Set(values);
  const known = { hasNulls: distinct.delete(null), distinctCount: distinct.size };
  if (kind !== 'int' && kind !== 'date') return known;
  let { min, max } = NO_VALUES;
  for (const value of distinct) [min, max] = [Math.min(min, Number(value)), Math.max(max, Number(value))];
  return { ...known, min, max };
}

export function unite(a: StreamFacts, b: StreamFacts): StreamFacts {
  const hasNulls = a.hasNulls || b.hasNulls;
  const [min, max] = [Math.min(a.min ?? NaN, b.min ?? NaN), Math.max(a.max ?? NaN, b.max ?? NaN)];
  const areApart = (a.max ?? NaN) < (b.min ?? NaN) || (b.max ?? NaN) < (a.min ?? NaN);
  const counts = [a.distinctCount ?? NaN, b.distinctCount ?? NaN];
  const count = areApart ? counts[0] + counts[1] : Math.max(...counts);
  const isPlainText = a.isPlainText === true && b.isPlainText === true;
  const known = { hasNulls, isPlainText, distinctCount: Number.isNaN(count) ? undefined : count };
  return Number.isNaN(min) || Number.isNaN(max) ? known : { ...known, min, max };
}

/** Round figures, so that files that differ a little are served by the same code. Zero stands in for NULL. */
function assumptionOf({ hasNulls, min, max }: StreamFacts): ColumnAssumption {
  if (min === undefined || max === undefined) return { hasNulls };
  const [low, high] = hasNulls || min > max ? [Math.min(min, 0), Math.max(max, 0)] : [min, max];
  // Beyond 2^53 a bound is only near, and is checked against the values' high words.
  const magnitude = Math.max(-low, high);
  const isWide = magnitude > Number.MAX_SAFE_INTEGER;
  const least = isWide ? Math.max(2 ** 33, magnitude / 2 ** 30) : 1;
  const step = 2 ** Math.ceil(Math.log2(Math.max((high - low) / 16, least)));
  const margin = isWide ? step : 0;
  const range = {
    min: Math.floor(low / step) * step - margin + 0,
    max: (Math.floor(high / step) + 1) * step - 1 + margin,
  };
  if (!isWide) range.min = Math.max(range.min, Number.MIN_SAFE_INTEGER);
  return { hasNulls, range };
}

export function keeps(facts: StreamFacts, { hasNulls, range }: ColumnAssumption): boolean {
  if (facts.hasNulls && !hasNulls) return false;
  return !range || ((facts.min ?? -Infinity) >= range.min && (facts.max ?? Infinity) <= range.max);
}

export class TableFacts {
  readonly #derive: (position: number) => StreamFacts;
  readonly #known = new Map<number, StreamFacts>();
  #rows: number;

  /** `derive` gives a column's facts when they are first asked for. */
  constructor(rows: number, derive: (position: number) => StreamFacts) {
    this.#rows = rows;
    this.#derive = derive;
  }

  of(position: number): StreamFacts {
    if (!this.#known.has(position)) this.#known.set(position, this.#derive(position));
    return this.#known.get(position) as StreamFacts;
  }

  assume(positions: readonly number[]): Assumptions {
    return {
      maxRows: 2 ** Math.ceil(Math.log2(this.#rows + 1)),
      columns: positions.map((position) => assumptionOf(this.of(position))),
    };
  }

  widenRows(rows: number): void {
    this.#rows = Math.max(this.#rows, rows);
  }

  widen(position: number, facts: StreamFacts): void {
    this.#known.set(position, unite(this.of(position), facts));
  }
}

/** From the footers of some of the files, and the folders of all. */
export function initialFacts(
  { rows, footers }: { readonly rows: number; readonly footers: readonly Footer[] },
  files: readonly ListedFile[],
  { schema, partitions }: Pick<TableLayout, 'schema' | 'partitions'>,
  valuesOf: (file: ListedFile) => readonly Value[] | undefined,
): TableFacts {
  return new TableFacts(rows, (position) => {
    if (position >= schema.length) return UNKNOWN;
    const index = partitions.indexOf(position);
    if (index < 0) {
      const each = footers.map((footer) => factsInFile(footer, schema, position));
      const { distinctCount: count, ...all } = each.reduce(unite);
      // If the sampled files have values of their own, so have the others.
      const addsUp = count !== undefined && each.every(({ distinctCount = 0 }) => distinctCount < count);
      return { ...all, distinctCount: addsUp ? (count * files.length) / footers.length : count };
    }
    try {
      const values = files.map((file) => valuesOf(file)?.[index] ?? null);
      return factsOfValues(values, schema[position].type);
    } catch {
      return UNKNOWN;
    }
  });
}
