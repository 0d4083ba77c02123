// The options of each built-in format, as types. docs/formats.md and docs/text-formats.md say what they mean.

import type { WriteOptions } from './data-frame-actions.js';
import type { ReadOptions } from './file-tables.js';
import type * as tables from './generated/format-options.js';
import type { Overlap } from './row-types.js';

/** Without the index signature, which would let a misspelt option pass. */
type Named<Options> = { [Key in keyof Options as string extends Key ? never : Key]: Options[Key] };

/** SQL's spellings, as in `has_header`, `'format.quote'` and `'compression::name'`. They are checked when they are used. */
type OtherSpelling = `${string}${'_' | '.' | '::'}${string}`;

interface Reading extends Named<ReadOptions> {}
interface Writing extends Omit<Named<WriteOptions>, 'overwrite'> {}

export interface CsvReadOptions extends Reading, tables.CsvReading {}
export interface JsonReadOptions extends Reading, tables.JsonReading {}
export interface ParquetReadOptions extends Reading, tables.ParquetReading {}
export interface ArrowReadOptions extends Reading, tables.ArrowReading {}
export interface AvroReadOptions extends Reading, tables.AvroReading {}

export interface CsvWriteOptions extends Writing, tables.CsvWriting {}
export interface JsonWriteOptions extends Writing, tables.JsonWriting {}
export interface ParquetWriteOptions extends Writing, tables.ParquetWriting {}
export interface ArrowWriteOptions extends Writing, tables.ArrowWriting {}
export interface AvroWriteOptions extends Writing, tables.AvroWriting {}

/** The options that are certain to be refused when they are used. */
type Refused<Options, Given> = {
  [Key in keyof Given]-?: Key extends keyof Options
    ? Overlap<Given[Key], Options[Key]> extends true
      ? never
      : Key
    : Key extends OtherSpelling | Capitalize<Key & string>
      ? never
      : Key;
}[keyof Given];

/** A format's options, or anything that may turn out to be: `ReadOptions`, a count in a `string`, another spelling. */
export type OrOpen<Options, Given> =
  Options | (string extends keyof Given ? Given : [Refused<Options, Given>] extends [never] ? Given : never);
