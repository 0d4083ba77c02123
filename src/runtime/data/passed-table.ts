import { fail } from '../errors.js';
import type { Value } from '../value.js';
import { type ArrowDecoder, arrowValues, lengthOfChunks } from './arrow-cells.js';
import type { QuickReader } from './arrow-columns.js';
import { type ArrowVector, arrowBatchesOf } from './arrow-layout.js';
import { misfit, type PlainReader } from './read-plain.js';

/** `direct` names the typed array, if there is one, whose every value fits as it is. */
export type PassedColumn = readonly [
  name: string,
  nullable: boolean,
  read: PlainReader,
  decode: ArrowDecoder,
  quick?: QuickReader,
  direct?: string,
];

export interface PassedTable<Column = Value[]> {
  readonly length: number;
  /** The user's row objects, which the generated loop checks as it reads them. */
  readonly rows?: readonly Record<string, unknown>[];
  /** Empty if there are `rows`. */
  readonly columns: readonly Column[];
}

/** Checks what a user passed for a table against the columns that a query reads. */
export function passedTable(input: unknown, table: string, wanted: readonly PassedColumn[]): PassedTable {
  if (typeof input !== 'object' || input === null) misfit(input, table, 'passed in "tables"');
  const batches = arrowBatchesOf(input);
  const missing = (name: string): never => fail('TYPE', `${table} has no column "${name}"`);
  if (!batches && Array.isArray(input)) {
    for (let row = 0; row < input.length; row++) {
      if (!input[row]) misfit(input[row], `${table}: row ${row}`, 'an object');
    }
    for (const [name] of wanted) {
      if (input.length && !input.some((row) => name in Object(row))) missing(name);
    }
    return { length: input.length, rows: input, columns: [] };
  }
  const arrays = input as Record<string, (ArrayLike<unknown> & Partial<ArrowVector>) | undefined>;
  const length = batches
    ? lengthOfChunks(batches.map(({ data }) => data))
    : ((arrays[wanted[0]?.[0]] ?? Object.values(arrays)[0])?.length ?? 0);
  const columns = wanted.map(([name, nullable, read, decode, quick, direct]) => {
    const where = `${table}: column "${name}"`;
    const array = arrays[name];
    const chunks = batches
      ? batches.map(
          ({ schema, data }) => data.children[schema.fields.findIndex((field) => field.name === name)] ?? missing(name),
        )
      : (array ?? missing(name)).data;
    if (!batches && (typeof array !== 'object' || array.length !== length))
      misfit(array, where, `an array of ${length} values`);
    if (!chunks && direct && (array as Int32Array)[Symbol.toStringTag] === direct) return array as Value[];
    const values = chunks ? (quick?.(chunks, direct) as Value[]) || arrowValues(chunks, where, decode) : [];
    if (!chunks) for (let row = 0; row < length; row++) values.push(read((array as unknown[])[row], where));
    return nullable || !values.includes('strings' in values ? 0 : null) ? values : misfit(null, where, 'a value');
  });
  return { length, rows: undefined, columns };
}
