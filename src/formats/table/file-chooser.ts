import { fail, QueryError } from '../../runtime/errors.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { FileFormat, InputFile, LazyFormat, ReadContext } from '../file-format.js';
import { type FormatList, splitExtension } from '../format-list.js';
import { type InputSettings, type ListedFile, withInput } from './input-file.js';
import type { Listing } from './listing.js';
import { matchColumns } from './merge-schemas.js';
import { openReader } from './scan.js';

/** What people keep beside their data. */
const DOCUMENT =
  /(^|\/)(readme|licen[cs]e|notice|changelog|makefile)(\.[^/]*)?$|\.(md|rst|pdf|html?|docx?|xls[xmb]?|pptx?|od[tsp]|png|jpe?g|gif|svg|zip|ya?ml|toml|xml|sql|py|ipynb|[mc]?[jt]s|sh|bak|crc)$/i;

/** What the content of a file says of it, where its name says nothing. */
type Kinship = 'data' | 'doubtful' | 'foreign';

export interface ChooserRequest {
  readonly entry: LazyFormat;
  readonly format: FileFormat;
  readonly formats: FormatList;
  /** An external table also takes files that lack the extension, since an INSERT must not hide those that were there. */
  readonly isExternal: boolean;
  readonly settings: InputSettings;
  readonly context: ReadContext;
}

/** Tells which files of a folder are a table's. */
export class FileChooser {
  readonly #request: ChooserRequest;
  readonly #ending: string | undefined;

  constructor(request: ChooserRequest) {
    this.#request = request;
    this.#ending = request.context.options.fileExtension as string | undefined;
  }

  /** The files whose names say that they are of the format, or if there are none, those that may be. */
  byName({ kind, files }: Listing): readonly ListedFile[] {
    if (kind !== 'folder') return files;
    if (this.#ending === '') return files;
    const own = files.filter((file) => this.#isOwn(file));
    return own.length > 0 ? own : files.filter((file) => this.#mayBeOwn(file));
  }

  /** Whether the same would be chosen of these files if the folder held more. */
  needsNoOthers({ kind, files }: Listing): boolean {
    return kind !== 'folder' || files.some((file) => this.#isOwn(file)) || !files.some((file) => this.#mayBeOwn(file));
  }

  /** The files to read, for a table that has these columns in its files. */
  async choose(listing: Listing, columns: readonly ColumnDefinition[]): Promise<readonly ListedFile[]> {
    const { isExternal, context } = this.#request;
    if (!isExternal) return this.byName(listing);
    const chosen = new Set(this.byName(listing));
    for (const file of listing.files) {
      if (chosen.has(file) || !this.#mayBeOwn(file)) continue;
      if ((await this.#kinship(file, columns)) !== 'foreign') chosen.add(file);
      else context.warn(`'${file.name}' is left out, since neither its name nor its content fits the table`);
    }
    return listing.files.filter((file) => chosen.has(file));
  }

  /** Of the files that are read, those that an overwrite removes. It is refused where that cannot be told. */
  async removable(files: readonly ListedFile[], columns: readonly ColumnDefinition[]): Promise<ListedFile[]> {
    const removable: ListedFile[] = [];
    for (const file of files) {
      const kinship = this.#isOwn(file) ? 'data' : await this.#kinship(file, columns);
      if (kinship === 'data') removable.push(file);
      if (kinship !== 'doubtful') continue;
      fail(
        'PLAN',
        `Nothing was overwritten, since '${file.name}' may or may not be the table's data. ` +
          "Move it away, or give the extension of the table's files in the option fileExtension",
      );
    }
    return removable;
  }

  #isOwn({ name }: ListedFile): boolean {
    const ending = this.#ending;
    if (!ending) return this.#request.entry.extensions.includes(splitExtension(name).extension);
    return name.endsWith(ending) || name.replace(/\.(gz|zst|bz2|xz)$/, '').endsWith(ending);
  }

  #mayBeOwn({ name }: ListedFile): boolean {
    return this.#ending === undefined && !this.#request.formats.byPath(name) && !DOCUMENT.test(name);
  }

  async #kinship(file: ListedFile, columns: readonly ColumnDefinition[]): Promise<Kinship> {
    if (DOCUMENT.test(file.name)) return 'foreign';
    const { format, formats, entry, context, settings } = this.#request;
    // Hive and Hadoop give their files a number and no extension.
    const ifAlike = /\d[^./]*$/.test(file.name) && splitExtension(file.name).extension === '' ? 'data' : 'doubtful';
    return withInput(file, settings, async (input) => {
      if (input.size === 0) return ifAlike === 'data' ? 'data' : 'foreign';
      const found = await this.#columnsOf(input);
      // A damaged file of the format is for the scan to report.
      if (!found)
        return !format.compressible && formats.byContent(await input.read(0, 8)) === entry ? 'data' : 'foreign';
      const hasNames = context.options.hasHeader !== false;
      if (hasNames && matchColumns(found, columns).every((position) => position >= 0) && found.length > 0)
        return 'data';
      if (hasNames && matchColumns(found, columns).some((position) => position >= 0)) return ifAlike;
      // Declared columns of a text file go by position.
      const goesByPosition = entry.name === 'csv' && (context.declared || !hasNames);
      const isAlike = found.length === columns.length && (found.length > 1 || ifAlike === 'data');
      return goesByPosition && isAlike ? ifAlike : 'foreign';
    });
  }

  async #columnsOf(input: InputFile): Promise<readonly ColumnDefinition[] | undefined> {
    const { format, context } = this.#request;
    const untyped = Object.entries(context.options).filter(([name]) => !name.startsWith('columnTypes'));
    const options = { ...Object.fromEntries(untyped), inferAll: false, schemaInferMaxRec: 100 };
    try {
      const quiet = { ...context, options, warn() {}, declared: false, tableSchema: undefined };
      const inference = format.createInference?.(quiet);
      if (!inference) return (await openReader(format, input, quiet)).schema;
      await inference.add(input);
      return inference.finish(input.name).columns;
    } catch (error) {
      if (error instanceof QueryError && (error.code === 'IO' || error.code === 'CANCELLED')) throw error;
      return undefined;
    }
  }
}
