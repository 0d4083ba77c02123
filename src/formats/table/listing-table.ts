import type { Assumptions, ScanFilter, ScanRequest, StreamFacts } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { INT64, UTF8 } from '../../types/sql-type.js';
import { withRequests } from '../cancellation.js';
import { checkCancelled } from '../damage.js';
import type { FileFormat, ReadContext } from '../file-format.js';
import { valueTest } from '../filters.js';
import type { FileEnvironment, FileTable } from '../requests.js';
import { isOneFile } from '../writing/targets.js';
import { restrictFilters } from './adapt.js';
import { BadRows } from './bad-rows.js';
import type { TableFacts } from './facts.js';
import { isRemoteFile, isSource, type ListedFile } from './input-file.js';
import { type FolderTest, type Location, listLocation } from './listing.js';
import { partitionsOf } from './partitions.js';
import { PartScanner, type ScanDescription, type ScanPart, type TableFile, type TableLayout } from './scan.js';
import type { TableServices } from './services.js';
import { scanSideBySide } from './side-by-side.js';
import { type Survey, surveyFiles } from './survey.js';
import { tableSql } from './table-sql.js';

const ORIGIN_COLUMNS = [
  { name: 'input_file_name()', type: UTF8, nullable: false },
  { name: 'file_row_index()', type: INT64, nullable: false },
];

const FILES_WORTH_SHARING = 8;

const reported = new WeakMap<AbortSignal, readonly string[]>();

export interface TableDefinition {
  readonly name: string;
  readonly estimatedRows: number;
  /** Present if the format's files state any. */
  readonly facts?: TableFacts;
  readonly kept: ReadContext['kept'];
  readonly layout: TableLayout;
  readonly format: FileFormat;
  readonly locations: readonly Location[];
  readonly environment: FileEnvironment;
  readonly services: TableServices;
  /** Undefined for a file that is not in folders for all partition columns. */
  partitionValues(file: ListedFile, depth?: number): Value[] | undefined;
  /** It has many files, each so small that opening it costs about as much as reading it. */
  readonly hasSmallFiles: boolean;
  list(signal: AbortSignal | undefined, mayHoldRows?: FolderTest): Promise<ListedFile[]>;
  /** Of listed files, those that are surely the table's data. */
  removable(files: readonly ListedFile[]): Promise<ListedFile[]>;
}

/** A table whose rows are those of the files that stand at its locations when it is scanned. */
export class ListingTable implements FileTable {
  readonly kind = 'stream';
  readonly name: string;
  readonly schema;
  readonly format: string;
  estimatedRows: number;
  readonly #definition: TableDefinition;

  constructor(definition: TableDefinition) {
    this.name = definition.name;
    this.schema = definition.layout.schema;
    this.format = definition.layout.format;
    this.estimatedRows = definition.estimatedRows;
    this.#definition = definition;
  }

  facts(position: number): StreamFacts | undefined {
    return this.#definition.facts?.of(position);
  }

  assume(positions: readonly number[]): Assumptions | undefined {
    return this.#isLocal && !this.#definition.hasSmallFiles ? this.#definition.facts?.assume(positions) : undefined;
  }

  async confirm({ assumed, ...request }: ScanRequest): Promise<Survey | undefined> {
    const [scan, createScanner] = await this.#start(request);
    const scanner = createScanner();
    try {
      return await surveyFiles(scan, assumed as Assumptions, scanner, this.#definition.facts as TableFacts);
    } finally {
      await scanner.close();
    }
  }

  /** Its files can be opened again at little cost. */
  get #isLocal(): boolean {
    return !this.#definition.locations.some((place) => ('path' in place ? place.remote : isSource(place.content)));
  }

  async *scan(request: ScanRequest): AsyncGenerator<Batch> {
    if (!this.#definition.layout.options.ignoreErrors) return yield* this.#scan(request);
    const badRows = new BadRows();
    try {
      yield* this.#scan(request, badRows);
    } finally {
      // Each query is told, but once, even if it scans the table twice.
      const [warning, told] = [badRows.warning(this.name), (request.run && reported.get(request.run)) ?? []];
      if (warning && !told.includes(warning)) this.#definition.environment.report(warning);
      if (warning && request.run) reported.set(request.run, [...told, warning]);
    }
  }

  async *#scan(request: ScanRequest, passedOver?: BadRows): AsyncGenerator<Batch> {
    const [{ files }, createScanner] = await this.#start(request, passedOver);
    let wanted = request.filters.length === 0 ? (request.limit ?? Infinity) : Infinity;
    if (wanted === Infinity && !passedOver && files.length > 1 && files.every(isRemoteFile))
      return yield* scanSideBySide(files.length, createScanner);
    const scanner = createScanner();
    try {
      for (let file = 0; file < files.length && wanted > 0; file++) {
        // What is wanted is asked anew for each part.
        const parts = request.latest && (request.survey as Survey | undefined)?.parts.get(files[file]);
        for (const part of parts ?? [undefined]) {
          for await (const batch of scanner.scan({ file, part }, request.latest?.())) {
            wanted -= batch.length;
            yield batch;
            if (wanted <= 0) break;
          }
        }
      }
    } finally {
      await scanner.close();
    }
  }

  async describeScan(request: ScanRequest): Promise<ScanDescription | undefined> {
    if ([...this.#definition.environment.formats()].includes(this.#definition.format)) return undefined;
    // Bad rows are counted on one thread.
    if (this.#definition.layout.options.ignoreErrors) return undefined;
    if (!this.#isLocal) return undefined;
    const [scan, createScanner] = await this.#start(request);
    const survey = request.survey as Survey | undefined;
    if (survey) {
      const parts = scan.files.flatMap((each, file) => survey.parts.get(each)?.map((part) => ({ file, part })) ?? []);
      return { ...scan, parts };
    }
    if (this.#definition.hasSmallFiles && scan.files.length >= FILES_WORTH_SHARING)
      return { ...scan, parts: scan.files.map((_, file) => ({ file })) };
    const scanner = createScanner();
    const parts: ScanPart[][] = [];
    try {
      for (const file of scan.files.keys()) parts.push(await scanner.partsOf(file));
    } finally {
      await scanner.close();
    }
    return { ...scan, parts: parts.flat() };
  }

  async openScan(description: ScanDescription, signal?: AbortSignal): Promise<PartScanner> {
    const { format, services, kept } = this.#definition;
    return new PartScanner(description, format, { ...services, signal, kept });
  }

  /** @internal Where the files are and how they are read, for an engine that reads them itself. */
  get definition(): TableDefinition {
    return this.#definition;
  }

  sql(): string {
    return tableSql(this.#definition);
  }

  warn(message: string): void {
    this.#definition.services.warn(message);
  }

  withOrigins(): FileTable {
    const { layout } = this.#definition;
    if (layout.hasOrigins) return this;
    const schema = [...layout.schema, ...ORIGIN_COLUMNS];
    return new ListingTable({
      ...this.#definition,
      estimatedRows: this.estimatedRows,
      layout: { ...layout, schema, hasOrigins: true },
    });
  }

  async #start(
    { run, mayRepeat, survey, latest: _, signal: given, ...request }: ScanRequest,
    passedOver?: BadRows,
  ): Promise<[Omit<ScanDescription, 'parts'>, () => PartScanner]> {
    const { format, services, kept } = this.#definition;
    let { layout } = this.#definition;
    if (mayRepeat) layout = { ...layout, options: { spool: true, ...layout.options } };
    checkCancelled(given);
    const signal = run ?? given;
    const listed = (survey as Survey | undefined)?.files ?? (await this.#listFiles(request.filters, signal));
    const files = listed.filter((file) => this.#mayPass(request.filters, file.partitionValues));
    const scan = { layout, request, files };
    return [scan, () => new PartScanner(scan, format, { ...services, signal, passedOver, kept })];
  }

  /** Judges by the values of the outermost partition columns. */
  #mayPass(filters: readonly ScanFilter[], values: readonly Value[]): boolean {
    const passes = restrictFilters(filters, (condition) => {
      const index = this.#definition.layout.partitions.indexOf(condition.column);
      return index < 0 || index >= values.length || valueTest(condition)(values[index]);
    });
    return passes !== undefined;
  }

  /** It may leave out those in folders that the filters rule out. */
  async #listFiles(filters: readonly ScanFilter[], signal: AbortSignal | undefined): Promise<TableFile[]> {
    const { layout, services, list, partitionValues } = this.#definition;
    let hasOthers = false;
    const mayHoldRows: FolderTest = (folders) => {
      const folder = { name: this.name, content: '', folders };
      try {
        if (this.#mayPass(filters, partitionValues(folder, partitionsOf(folder).length) ?? [])) return true;
      } catch {
        // A value that is not of its column's type is an error only if the folder holds a file.
        return true;
      }
      hasOthers = true;
      return false;
    };
    const listed = await list(signal, filters.length > 0 && layout.partitions.length > 0 ? mayHoldRows : undefined);
    return listed.flatMap((file): TableFile[] => {
      const values = partitionValues(file);
      if (values) return [{ partitionValues: values, isAmongOthers: hasOthers || listed.length > 1, ...file }];
      const names = layout.partitions.map((position) => layout.schema[position].name);
      services.warn(`'${file.name}' is left out, since it is not in folders for ${names.join(', ')}`);
      return [];
    });
  }

  async #dataFiles(signal: AbortSignal | undefined): Promise<ListedFile[]> {
    const { list, removable, partitionValues } = this.#definition;
    return removable((await list(signal)).filter((file) => partitionValues(file)));
  }

  async insert(
    batches: AsyncIterable<Batch>,
    { overwrite = false, signal }: Parameters<FileTable['insert']>[1] = {},
  ): Promise<number> {
    const { layout, format, locations, services, environment } = this.#definition;
    const [location] = locations;
    const { kind } = await withRequests(signal, (run) => listLocation(location, environment, run));
    if (locations.length > 1 || !('path' in location) || kind === 'glob') {
      fail('PLAN', `Cannot insert into ${this.name}: its location must be one file or one folder`);
    }
    const oneFile = kind === 'missing' ? isOneFile(location.written) : kind === 'file';
    const obsolete = overwrite && !oneFile ? () => withRequests(signal, (run) => this.#dataFiles(run)) : undefined;
    const { writeRows } = await import('../writing/write-rows.js');
    const target = { ...location, oneFile, append: !overwrite, obsolete, needsFile: false };
    const rows = await writeRows(batches, format, layout, target, { ...services, signal });
    this.estimatedRows = rows + (overwrite ? 0 : this.estimatedRows);
    return rows;
  }
}
