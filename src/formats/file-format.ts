import type { ScanRequest, StreamFacts } from '../plan/table-source.js';
import type { Batch, Column } from '../runtime/column.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** An open file, `Uint8Array` or `Blob`. Whoever opened it closes it: a format never does. */
export interface InputFile {
  /** What to call it in messages. */
  readonly name: string;
  /** In bytes, as stored. */
  readonly size: number;
  /** Only for `sequential` formats: the file is a pipe that is still flowing, so `size` is a guess. Read it from the start. */
  readonly isSequential?: boolean;
  /** Set if a format's `compressible` file is compressed as a whole. Only `chunks`, from the start, can then read it. */
  readonly compression?: string;
  /**
   * Stored bytes, fewer than asked for only at the end of the file. They may be put at the start of `into`, which must
   * have room for them, or be a view of the caller's own data: never write to the result.
   */
  read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array>;
  /**
   * Only a file for which each read is a round trip has this. It starts to fetch the ranges, neighbours merged and
   * several at once, and serves reads within them from memory until the function that it gives is called.
   */
  prefetch?(ranges: readonly ByteRange[]): () => void;
  /** The decompressed content from `start` on, in pieces of about a megabyte that may be kept, but not written to. */
  chunks(start?: number): AsyncIterable<Uint8Array>;
}

/** Where a format writes one file. The bytes may be used again once the promise has settled. */
export interface OutputFile {
  readonly name: string;
  write(bytes: Uint8Array): Promise<void>;
}

/**
 * What an option holds. Text from SQL is converted to it, and `any` is passed on as it came.
 * A list of strings is a choice, made without regard to case.
 */
export type OptionKind = 'boolean' | 'integer' | 'number' | 'string' | 'any' | readonly string[];

/** By camelCase name: SQL's `'format.has_header'` arrives as `hasHeader`, and `'compression::a'` as `compression::a`. */
export type FormatOptions = Readonly<Record<string, unknown>>;

/** Converts a column as CAST does, into arrays of its own. */
export type ColumnCast = (column: Column, length: number) => Column;

export interface FormatContext {
  readonly options: FormatOptions;
  /** Tells the user of doubtful input. Each message is passed on once for a table. */
  warn(message: string): void;
  /** A sentence to end a message with: the call that reads the same table with these options too. */
  advise?(options: FormatOptions): string;
  cast(from: SqlType, to: SqlType): ColumnCast;
  /** The session's time zone, if it has one. */
  readonly timeZone?: string;
  readonly signal?: AbortSignal;
}

/** Where a scan with `ignoreErrors` notes its bad rows. */
export interface PassedOver {
  /** False once no more of them will be described. */
  readonly wantsPlaces: boolean;
  add(describe: () => string): void;
}

export interface ReadContext extends FormatContext {
  readonly passedOver?: PassedOver;
  /**
   * The table's columns, without those of its partition folders. It is absent while the schema is being inferred.
   * A format whose files state no types should give these; the others may ignore it.
   */
  readonly tableSchema?: readonly ColumnDefinition[];
  /** The user stated `tableSchema`. Otherwise it was merged from the schemas of all files. */
  readonly declared: boolean;
  /** What the format's `TableInference` found beside the columns. */
  readonly findings?: unknown;
  /** @internal Where a format may keep what it has parsed, for as long as the table lives. */
  readonly kept?: Map<string, unknown>;
}

export interface InferredTable {
  readonly columns: readonly ColumnDefinition[];
  /** Plain data, which comes back in the `ReadContext` of each scan. */
  readonly findings?: unknown;
}

/** Finds the columns of a table from all its files. */
export interface TableInference {
  /** Gives an estimate of the file's rows. */
  add(file: InputFile): Promise<number>;
  /** `place` is what to call the files in messages. */
  finish(place: string): InferredTable;
}

export interface FileScan extends ScanRequest {
  /** One of the values that `parts` gave, perhaps on another thread. Without it the whole file is read. */
  readonly part?: unknown;
}

/** @internal Tells by a file's last bytes, and with next to no parsing, that it has the columns of another. */
export interface Likeness {
  /** How many of those it needs. */
  readonly bytes: number;
  /** The file's rows, or undefined if it has to be opened. */
  rowsOf(end: Uint8Array): number | undefined;
}

export interface FileReader {
  /**
   * This file's columns. They are matched to the table's by name: one that is missing is NULL, and one of another
   * type is cast. A file with no columns is skipped.
   */
  readonly schema: readonly ColumnDefinition[];
  /** The names that the file was seen to have, if `schema` is simply the table's. */
  readonly storedNames?: readonly string[];
  readonly estimatedRows?: number;
  /** @internal A reader that has this knows its rows exactly, and checks its batches against `request.assumed`. */
  facts?(position: number): StreamFacts | undefined;
  /** @internal */
  likeness?(): Likeness | undefined;
  /**
   * Positions and filters refer to `schema`. Filters and the limit are hints that may be ignored, and the limit counts
   * rows that pass. As in `StreamSource.scan`, number arrays may be used again for the next batch, but a pool may not.
   */
  scan(request: FileScan): AsyncIterable<Batch> | Iterable<Batch>;
  /** Cuts a scan into pieces that can be read independently, in the order of their rows. Each is plain data. */
  parts?(request: ScanRequest): readonly unknown[] | Promise<readonly unknown[]>;
}

/** After a failure `finish` is not called, but `discard` is. */
export interface FileWriter {
  /** The batch is valid only until the promise has settled. */
  write(batch: Batch): void | Promise<void>;
  finish(): void | Promise<void>;
  /** Lets go of what the garbage collector would not. */
  discard?(): void;
}

export interface WriteContext extends FormatContext {
  readonly schema: readonly ColumnDefinition[];
  /** For `appendable` formats: the rows follow those of this file, so they get no header, and should match its style. */
  readonly existing?: InputFile;
  /** The user stated `schema` for the table that `existing` belongs to. */
  readonly declared?: boolean;
}

/** A way to read or write files. The built-in formats are written to this interface too. */
export interface FileFormat {
  /** As in `STORED AS`, in lower case. */
  readonly name: string;
  /** Without the dot. The first names the files that are written into a folder. */
  readonly extensions: readonly string[];
  /** The options that it takes, for reading and writing alike. Without this table, any option is passed on as it came. */
  readonly options?: Readonly<Record<string, OptionKind>>;
  /** Other names for options, in camelCase: `{ header: 'hasHeader' }`. */
  readonly optionAliases?: Readonly<Record<string, string>>;
  /** Its files may be compressed as a whole (`.csv.gz`). That, and the `compression` option, are dealt with for it. */
  readonly compressible?: boolean;
  /** It reads a file from the start to the end, and needs no size. So a pipe need not be stored first. */
  readonly sequential?: boolean;
  /** More rows can be written after the last byte of a file. */
  readonly appendable?: boolean;
  /** Reads as much as it takes to know the schema. It is called anew for each scan. */
  open?(file: InputFile, context: ReadContext): FileReader | Promise<FileReader>;
  /** For a format whose files state no types. Without it, the schemas that `open` gives are merged. */
  createInference?(context: ReadContext): TableInference;
  createWriter?(file: OutputFile, context: WriteContext): FileWriter | Promise<FileWriter>;
}

/** A format whose code is loaded when it is first used. */
export interface LazyFormat extends Pick<FileFormat, 'name' | 'extensions'> {
  load(): Promise<FileFormat>;
}
