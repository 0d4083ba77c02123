// Which of a folder's files a write with the option `overwrite` replaces.

import type { Value } from '../../runtime/value.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { FormatContext } from '../file-format.js';
import type { FileEnvironment } from '../requests.js';
import { type ChooserRequest, FileChooser } from '../table/file-chooser.js';
import type { ListedFile } from '../table/input-file.js';
import { listLocation, type PathLocation } from '../table/listing.js';
import { partitionReader } from '../table/partitions.js';

/** The files that a table over the folder would read, as `INSERT OVERWRITE` finds them. */
export async function dataFilesOf(
  folder: PathLocation,
  columns: readonly ColumnDefinition[],
  request: Omit<ChooserRequest, 'isExternal'>,
  environment: FileEnvironment,
): Promise<ListedFile[]> {
  // The name of the target is never a glob.
  const listing = await listLocation({ ...folder, isLiteral: true }, environment, request.context.signal);
  if (listing.kind !== 'folder') return [];
  const chooser = new FileChooser({ ...request, context: { ...request.context, warn() {} }, isExternal: true });
  return chooser.removable(await chooser.choose(listing, columns), columns);
}

/** Those of `files` that are in the partitions of `folders`. Values are compared, so `month=09` is the number 9. */
export function inPartitions(
  files: readonly ListedFile[],
  folders: Iterable<string>,
  columns: readonly ColumnDefinition[],
  cast: FormatContext['cast'],
): ListedFile[] {
  const spell = (value: Value): string | null => (value === null ? null : String(value));
  const keyOf = (file: ListedFile): string | undefined => {
    try {
      return JSON.stringify(partitionReader(columns, cast)(file)?.map(spell));
    } catch {
      return undefined;
    }
  };
  const written = new Set([...folders].map((name) => keyOf({ name, content: name, folders: name.split('/') })));
  written.delete(undefined);
  return files.filter((file) => written.has(keyOf(file)));
}
