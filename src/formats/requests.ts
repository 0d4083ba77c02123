import type { ScanRequest, StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import type { ColumnCast, FileFormat } from './file-format.js';
import type { Spool } from './files/sources.js';
import type { RemoteAccess } from './remote/access.js';
import type { PartScanner, ScanDescription, TableLayout } from './table/scan.js';
import type { WriteThreads } from './writing/encoding-queue.js';

/** A path, a folder, a glob or a URL; bytes; a `Blob` or `File`; a `Response` or a stream; or a list of these. */
export type FileSource = FileLocation | readonly FileLocation[];
export type FileLocation =
  string | URL | Uint8Array | ArrayBuffer | Blob | Response | ReadableStream | AsyncIterable<Uint8Array | string>;

/** What the session lends to the file layer. It is asked anew at each scan. */
export interface FileEnvironment {
  readonly allowFiles: boolean | readonly string[];
  /** A function, so that printing a session shows no key. */
  remote(): RemoteAccess;
  /** Absent where there is no disk. */
  openSpool?(): Spool;
  /** The workers that a write may use. */
  writeThreads(): WriteThreads;
  /** What closing the session closes. */
  readonly closables: Set<WeakRef<{ close(): void }>>;
  /** The command lends these, which `-` then names and `allowFiles` does not restrict. */
  standardStreams?: { readonly hasInput: boolean; write(bytes: Uint8Array): Promise<void> };
  /** The formats that users registered. They go before the built-in ones. */
  formats(): Iterable<FileFormat>;
  warn(message: string): void;
  /** A warning that must be seen: without a listener it goes to the console. */
  report(message: string): void;
  /** Compiles a CAST between types that are not nested. Throws if there is none. */
  cast(from: SqlType, to: SqlType): ColumnCast;
  /** A setting by its full name, such as `datafusion.execution.time_zone`. */
  setting(name: string): string | null | undefined;
}

/** JavaScript's options (`{ hasHeader: true }`) or SQL's (`[['format.has_header', 'true']]`). */
export type GivenOptions = Readonly<Record<string, unknown>> | readonly (readonly [string, unknown])[];

export interface OpenRequest {
  readonly source: FileSource;
  /** The table's name. By default it is the path. */
  readonly name?: string;
  /** By default the extension tells, or else the first bytes. */
  readonly format?: string;
  /** The format's options, and `fileExtension`, `compression` and `maxDecompressedBytes`. */
  readonly options?: GivenOptions;
  /** Partition columns that stand in it move to the end. With a schema, the location need not exist yet. */
  readonly schema?: readonly ColumnDefinition[];
  /** The `key=value` folders, outermost first. By default they are found by looking. */
  readonly partitionBy?: readonly { readonly name: string; readonly type?: SqlType }[];
  /** CREATE EXTERNAL TABLE: a location with a declared schema may be missing. Otherwise that is an error. */
  readonly external?: boolean;
  readonly signal?: AbortSignal;
  /** It comes from `read_csv` or its like, where partition columns get types by default. */
  readonly isReaderCall?: boolean;
  /** The same for all the tables that one statement opens. */
  readonly statement?: object;
}

export interface FileTable extends StreamSource {
  readonly format: string;
  /** Lists the files and cuts the scan into parts for `openScan`. A user's format gives undefined: it is no plain data. */
  describeScan(request: ScanRequest): Promise<ScanDescription | undefined>;
  /** Reads parts of such a scan on this thread. */
  openScan(description: ScanDescription, signal?: AbortSignal): Promise<PartScanner>;
  /** Passes on a warning that arose on another thread, unless it has been given before. */
  warn(message: string): void;
  /** The same rows with two more columns: the name of each one's file, and its position in that file. */
  withOrigins(): FileTable;
  /** INSERT INTO. The batches have the table's schema. Gives the number of rows. */
  insert(batches: AsyncIterable<Batch>, options?: { overwrite?: boolean; signal?: AbortSignal }): Promise<number>;
}

export interface EncodeRequest extends Pick<WriteRequest, 'schema' | 'options' | 'signal'> {
  readonly format: string;
  /** The bytes of each batch are passed on at once, however few they are. */
  readonly isPrompt?: boolean;
}

/** The files that another engine is asked to make. */
export interface FileOrder extends Pick<TableLayout, 'options' | 'schema' | 'partitions'> {
  readonly format: FileFormat;
  readonly oneFile: boolean;
  /** Of each file as a whole. */
  readonly compression: string | undefined;
  readonly signal: AbortSignal | undefined;
  /** A hidden path beside the target, for a folder to write into. It is removed when the write ends. */
  stage(): Promise<string>;
  /** Takes a finished file from there, for a partition folder such as `day=1/`, or for `''`. */
  adopt(file: string, folder: string): Promise<void>;
}

export interface RowsToWrite extends AsyncIterable<Batch> {
  /** Has another engine write the rows, and gives their number. With undefined they must be read and written here. */
  writeElsewhere?(order: FileOrder): Promise<number | undefined>;
}

export interface WriteRequest {
  /** One file if it has an extension, no closing slash and no partitions. Otherwise a folder, which gains new files. */
  readonly path: string | URL;
  readonly schema: readonly ColumnDefinition[];
  /** By default the extension tells. */
  readonly format?: string;
  /** The format's options, and `compression`, `singleFile` and `keepPartitionByColumns`. */
  readonly options?: GivenOptions;
  readonly partitionBy?: readonly string[];
  readonly signal?: AbortSignal;
}
