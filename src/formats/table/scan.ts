import type { ScanFilter, ScanRequest } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { watchingLosses } from '../columns/exact-cast.js';
import { changedMeanwhile, checkCancelled, inFile } from '../damage.js';
import type { FileFormat, FileReader, FormatOptions, InputFile, ReadContext } from '../file-format.js';
import { type Adaptation, adaptScan } from './adapt.js';
import { adviser, type TableCall } from './advice.js';
import { checkingAllColumns } from './bad-rows.js';
import { type InputSettings, type ListedFile, type OpenInput, openInput } from './input-file.js';
import { matchColumns } from './merge-schemas.js';

/** How to read the files of a table. It is plain data. */
export interface TableLayout {
  readonly format: string;
  readonly options: FormatOptions;
  readonly schema: readonly ColumnDefinition[];
  /** The positions in `schema` of the partition columns, outermost first. */
  readonly partitions: readonly number[];
  readonly declared: boolean;
  /** For `ReadContext.findings`. */
  readonly findings?: unknown;
  /** The last two columns of `schema` are the file's name and the row's position in the file. */
  readonly hasOrigins?: boolean;
  readonly call: TableCall;
  readonly allowFiles: boolean | readonly string[];
  readonly timeZone?: string;
}

export interface TableFile extends ListedFile {
  readonly partitionValues: readonly Value[];
  /** If so, and it has no bytes, it is passed over: a job that had no rows leaves such files. */
  readonly isAmongOthers: boolean;
  /** Its share of the rows that the scan assumes. */
  readonly mostRows?: number;
}

/** A piece of a file, or without `part` all of it. */
export interface ScanPart {
  /** A position in `ScanDescription.files`. */
  readonly file: number;
  readonly part?: unknown;
}

/** A scan as plain data, which `structuredClone` can carry to another thread. Its parts are in the order of their rows. */
export interface ScanDescription {
  readonly layout: TableLayout;
  readonly request: Omit<ScanRequest, 'signal'>;
  readonly files: readonly TableFile[];
  readonly parts: readonly ScanPart[];
}

/** What a scan needs that is not data. */
export type ScanServices = Pick<ReadContext, 'warn' | 'cast' | 'signal' | 'passedOver'> & {
  readonly kept?: Map<string, unknown>;
};

export function inputSettings(
  format: FileFormat,
  { allowFiles, options }: Pick<TableLayout, 'allowFiles' | 'options'>,
  signal?: AbortSignal,
): InputSettings {
  const maxDecompressedBytes = options.maxDecompressedBytes as number | undefined;
  // Inferring from all of a pipe reads it twice.
  const spool = (options.spool ?? (options.inferAll || undefined)) as boolean | undefined;
  const isSequential = format.sequential;
  return { allowFiles, compressible: format.compressible === true, maxDecompressedBytes, isSequential, spool, signal };
}

export async function openReader(format: FileFormat, input: InputFile, context: ReadContext): Promise<FileReader> {
  if (!format.open) fail('NOT_IMPLEMENTED', `Files of the format ${format.name} can be written, but not read`);
  try {
    return await format.open(input, context);
  } catch (error) {
    throw inFile(error, input.name, 'read');
  }
}

/** A file that has none of a table's columns would give rows of nothing but NULLs. */
function checkKinship(reader: FileReader, { tableSchema = [], declared, warn }: ReadContext, name: string): void {
  const found = reader.storedNames?.map((each) => ({ name: each })) ?? reader.schema;
  if (found.length === 0 || tableSchema.length === 0) return;
  if (matchColumns(tableSchema, found).some((position) => position >= 0)) return;
  const names = (columns: typeof found): string =>
    columns
      .slice(0, 8)
      .map((column) => column.name)
      .join(', ');
  const cause = `has none of the table's columns (${names(tableSchema)}), but ${names(found)}`;
  if (!declared) fail('FORMAT', `'${name}' ${cause}. If the files have changed, register the table again`);
  warn(`'${name}' ${cause}, so its rows are all NULL`);
}

const NO_ROWS: FileReader = { schema: [], scan: () => [] };

interface CurrentFile {
  readonly position: number;
  readonly input: OpenInput;
  opened?: {
    readonly reader: FileReader;
    readonly adaptation: Adaptation | undefined;
    adaptWith(more: readonly ScanFilter[]): Adaptation | undefined;
  };
}

/** Reads parts of a scan, one at a time and in any order. It keeps the last file open until `close`. */
export class PartScanner {
  readonly #scan: Omit<ScanDescription, 'parts'>;
  readonly #format: FileFormat;
  readonly #services: ScanServices;
  readonly #context: ReadContext;
  readonly #input: InputSettings;
  #current: CurrentFile | undefined;
  /** The columns of an earlier file, which are known to be of the table's kind. */
  #akin: FileReader['schema'] | undefined;

  constructor(scan: Omit<ScanDescription, 'parts'>, format: FileFormat, services: ScanServices) {
    this.#scan = scan;
    this.#format = format;
    this.#services = services;
    const { options, schema, partitions, declared, findings, hasOrigins, timeZone, call } = scan.layout;
    const tableSchema = schema.slice(0, hasOrigins ? -2 : undefined).filter((_, index) => !partitions.includes(index));
    const advise = adviser(call);
    this.#context = { kept: new Map(), ...services, options, timeZone, tableSchema, declared, findings, advise };
    this.#input = inputSettings(format, scan.layout, services.signal);
  }

  async partsOf(file: number): Promise<ScanPart[]> {
    try {
      const { reader, adaptation } = await this.#open(file);
      if (!adaptation) return [];
      return reader.parts && !adaptation.countsRows
        ? (await reader.parts(adaptation.request)).map((part) => ({ file, part }))
        : [{ file }];
    } catch (error) {
      throw inFile(error, this.#scan.files[file].name, 'read');
    }
  }

  async readerOf(file: number): Promise<FileReader> {
    return (await this.#open(file)).reader;
  }

  /** As in `StreamSource.scan`, a batch is valid until the next is asked for. None is empty. */
  async *scan({ file, part }: ScanPart, latest: readonly ScanFilter[] = []): AsyncGenerator<Batch> {
    try {
      const { reader, adaptation: usual, adaptWith } = await this.#open(file);
      const adaptation = latest.length > 0 ? adaptWith(latest) : usual;
      if (!adaptation) return;
      let rows = 0;
      for await (const batch of reader.scan(
        part === undefined ? adaptation.request : { part, ...adaptation.request },
      )) {
        checkCancelled(this.#services.signal);
        if (batch.length > 0) yield adaptation.adapt(batch, rows);
        rows += batch.length;
      }
      await this.#current?.input.verify?.();
    } catch (error) {
      throw inFile(error, this.#scan.files[file].name, 'read');
    }
  }

  async close(): Promise<void> {
    const current = this.#current;
    this.#current = undefined;
    await current?.input.close();
  }

  /** A type that the user stated asks for a cast. One that was inferred from other files does not. */
  #castFor({ name }: TableFile): ScanServices['cast'] {
    const { declared, options } = this.#scan.layout;
    let hasWarned = false;
    return watchingLosses(this.#services.cast, (loss) => {
      if (!declared && !Object.keys(options).some((option) => option.startsWith('columnTypes')))
        fail('FORMAT', `${loss}. The table got that type from earlier files: register it again`);
      if (!hasWarned) this.#services.warn(`${name}: ${loss}, and was cast to it`);
      hasWarned = true;
    });
  }

  async #open(position: number): Promise<NonNullable<CurrentFile['opened']>> {
    if (this.#current?.position === position && this.#current.opened) return this.#current.opened;
    await this.close();
    const { layout, request, files } = this.#scan;
    const { schema, partitions, declared, hasOrigins } = layout;
    const { signal } = this.#services;
    const file = files[position];
    checkCancelled(signal);
    const input = await openInput(file, this.#input);
    const current: CurrentFile = { position, input };
    this.#current = current;
    const origins = hasOrigins ? schema.length - 2 : schema.length;
    const context = this.#context;
    const opened = input.size === 0 && file.isAmongOthers ? NO_ROWS : await openReader(this.#format, input, context);
    const reader = context.passedOver ? checkingAllColumns(opened) : opened;
    if (reader.schema !== this.#akin) checkKinship(reader, { ...context, tableSchema: schema }, file.name);
    if (!declared && reader.facts) this.#akin = reader.schema;
    if ((reader.estimatedRows ?? 0) > (file.mostRows ?? Infinity)) changedMeanwhile();
    const cast = this.#castFor(file);
    const constants = new Map(partitions.map((column, index) => [column, file.partitionValues[index]]));
    if (hasOrigins) constants.set(origins, file.name);
    const table = { schema, constants, rowIndex: hasOrigins ? origins + 1 : -1 };
    const adaptWith = (more: readonly ScanFilter[]): Adaptation | undefined =>
      adaptScan(table, reader.schema, request, { filters: request.filters.concat(more), signal, cast });
    current.opened = { reader, adaptation: adaptWith([]), adaptWith };
    return current.opened;
  }
}
