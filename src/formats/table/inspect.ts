// Looks into the files of a new table for its columns, its size and its first facts.

import { platform } from '#files';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { inFile } from '../damage.js';
import type {
  FileFormat,
  FileReader,
  InferredTable,
  InputFile,
  Likeness,
  ReadContext,
  TableInference,
} from '../file-format.js';
import { type Footer, hasFacts } from './facts.js';
import { type InputSettings, isRemoteFile, type ListedFile, withInput } from './input-file.js';
import { SchemaMerger } from './merge-schemas.js';
import { openReader } from './scan.js';

/** With a declared schema, files are opened only to estimate the rows. Without `unionByName` these give the columns. */
const SAMPLED_FILES = 4;
/** A table's first facts come from about so many of its files. */
const KEPT_FOOTERS = 16;
const BYTES_PER_UNKNOWN_ROW = 50;
/** So many remote files are opened at once before they are inspected one by one. Their table keeps what that fetches. */
const WARMED_FILES = 256;
/** After so many glances a file is opened, which lets the event loop turn. */
const GLANCES_IN_A_ROW = 128;
const MOST_GLANCED_BYTES = 2 ** 16;

/** For formats whose files state their types. With a declared schema, it only estimates the rows. */
function mergingSchemas(format: FileFormat, context: ReadContext, note: (reader: FileReader) => void): TableInference {
  const merger = new SchemaMerger(format.compressible === true);
  let last: readonly ColumnDefinition[] | undefined;
  return {
    async add(input) {
      // With a declared schema, a damaged file is for the scan to report.
      const reader = await openReader(format, input, context).catch((error) =>
        context.declared ? undefined : Promise.reject(error),
      );
      if (reader) note(reader);
      if (reader && !context.declared && reader.schema !== last) merger.add(reader.schema, input.name);
      last = reader?.schema;
      return reader?.estimatedRows ?? input.size / BYTES_PER_UNKNOWN_ROW;
    },
    finish: () => ({ columns: merger.columns }),
  };
}

/** Gives the rows of a local file that is like one that was opened. Most files of a large table are. */
function glancer({ allowFiles }: InputSettings): (file: ListedFile, likeness: Likeness) => number | undefined {
  let end = new Uint8Array(0);
  let credit = KEPT_FOOTERS;
  return ({ content }, { bytes, rowsOf }) => {
    if (typeof content !== 'string' || bytes > MOST_GLANCED_BYTES || credit === 0) return undefined;
    if (end.length < bytes) end = new Uint8Array(bytes);
    const length = platform.fileSystem(allowFiles).readEnd?.(content, end) ?? 0;
    const rows = rowsOf(end.subarray(0, length));
    credit += rows === undefined ? -1 : 1;
    return rows;
  };
}

export async function inspect(
  format: FileFormat,
  files: readonly ListedFile[],
  isSampled: boolean,
  settings: InputSettings,
  context: ReadContext,
  place: string,
): Promise<InferredTable & { rows: number; footers: Footer[]; mostRows: number }> {
  const footers: Footer[] = [];
  let likeness: Likeness | undefined;
  let isFooterDue = false;
  const note = (reader: FileReader): void => {
    likeness = reader.likeness?.();
    if (!isFooterDue || !hasFacts(reader)) return;
    footers.push(reader);
    isFooterDue = false;
  };
  const inference = (!context.declared && format.createInference?.(context)) || mergingSchemas(format, context, note);
  const step = isSampled ? Math.ceil(files.length / SAMPLED_FILES) : 1;
  const sample = files.filter((_, index) => index % step === 0);
  const warming = sample.length > 1 ? sample.slice(0, WARMED_FILES).filter(isRemoteFile) : [];
  const warm = (input: InputFile): Promise<unknown> =>
    input.read(format.sequential || input.isSequential ? 0 : Math.max(input.size - 1, 0), 1);
  await Promise.all(warming.map((file) => withInput(file, { ...settings, isSequential: true }, warm)));
  let [rows, mostRows] = [0, 0];
  const add = async (input: InputFile): Promise<number> => {
    if (input.size === 0 && files.length > 1) return 0;
    return inference.add(input).catch((error) => Promise.reject(inFile(error, input.name, 'read')));
  };
  const glance = glancer(settings);
  for (const [index, file] of sample.entries()) {
    isFooterDue ||= index % Math.ceil(sample.length / KEPT_FOOTERS) === 0 || index === sample.length - 1;
    const seen = likeness && !isFooterDue && index % GLANCES_IN_A_ROW > 0 ? glance(file, likeness) : undefined;
    const own = seen ?? (await withInput(file, settings, add));
    rows += own;
    mostRows = Math.max(mostRows, own);
  }
  const inferred = inference.finish(files.length === 1 ? files[0].name : place);
  return { ...inferred, footers, mostRows, rows: Math.round((rows * files.length) / Math.max(sample.length, 1)) };
}
