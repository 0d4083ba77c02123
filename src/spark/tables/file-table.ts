// Files are listed here, for each query, and named to the cluster one by one. So it reads just the files that we would.

import { stat } from 'node:fs/promises';
import type { ListedFile } from '../../formats/table/input-file.js';
import type { ListingTable, TableDefinition } from '../../formats/table/listing-table.js';
import { partitionsOf } from '../../formats/table/partitions.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Files, queryOf, type Relation } from '../client/protocol.js';
import { tableOf } from '../client/results.js';
import type { Session } from '../client/session.js';
import { cast, columnOf, fieldText, refuse, Unsendable, unlessRefused } from '../sql/text.js';
import { sparkType } from '../sql/types.js';
import type { ClusterTable } from './cluster-table.js';
import { csvReading } from './csv.js';
import { jsonReading } from './json.js';
import { parquetReading } from './parquet.js';

/** How Spark reads the columns that the files themselves hold. */
export interface Reading extends Omit<Files, 'paths' | 'schema'> {
  /** As `name type`. */
  readonly fields: readonly string[];
  /** True if it rests on what the files held when it was made, so that other files need another look. */
  readonly isInspected: boolean;
  from?(name: string): string;
  column(column: ColumnDefinition, alias: string): string;
}

export interface ReadingRequest {
  readonly session: Session;
  readonly source: ListingTable;
  readonly definition: TableDefinition;
  readonly stored: readonly ColumnDefinition[];
  readonly files: readonly ListedFile[];
  readonly paths: readonly string[];
}

const READINGS: Readonly<Record<string, (request: ReadingRequest) => Promise<Reading>>> = {
  csv: csvReading,
  json: jsonReading,
  parquet: parquetReading,
};

const TRIED_ROWS = 10_000;

/** Spark takes every path for a glob, and one without a scheme for a path on its default file system. */
const sparkPath = (path: string): string => `file:${path.replace(/[\\*?[\]{}]/g, '\\$&')}`;

function pathOf({ content, name }: ListedFile): string {
  if (typeof content !== 'string' || !content.startsWith('/')) return refuse(`'${name}' is no path on a file system`);
  if (/\/[._][^/]*$|\._COPYING_$/.test(content)) refuse(`Spark takes '${name}' for a hidden file`);
  if (content.includes(':')) refuse(`Spark cannot read '${name}', whose path has a colon`);
  return content;
}

/** The one folder that holds all the partition folders, provided that Spark reads their names as we do. */
function partitionRoot(files: readonly ListedFile[], keys: readonly string[]): string {
  const roots = new Set<string>();
  for (const file of files) {
    const found = partitionsOf(file);
    const folders = file.folders.slice(-keys.length);
    const isPlain = (folder: string, index: number): boolean =>
      found[index][0] === keys[index] && /^[^=]+=./.test(folder) && !/%[89a-f]/i.test(folder);
    if (found.length !== keys.length || !folders.every(isPlain))
      refuse(`Spark reads the folders of '${file.name}' in another way`);
    roots.add(
      pathOf(file)
        .split('/')
        .slice(0, -keys.length - 1)
        .join('/'),
    );
  }
  return roots.size === 1 ? [...roots][0] : refuse('its partitions lie in several folders');
}

function partitionColumn({ name, type }: ColumnDefinition, alias: string): string {
  const text = columnOf(alias, name);
  if (type.kind === 'string') return text;
  if ((type.kind === 'int' && type.signed) || type.kind === 'date')
    return cast(`nullif(${text}, 'NULL')`, sparkType(type));
  return refuse(`Spark reads a folder's name as ${typeName(type)} in another way`);
}

/** Text that changes when any of the files does. */
async function fingerprint(files: readonly ListedFile[]): Promise<string> {
  const states = await Promise.all(files.map((file) => stat(pathOf(file)).catch(() => undefined)));
  return JSON.stringify(files.map((file, index) => [pathOf(file), states[index]?.size, states[index]?.mtimeMs]));
}

/** Has the cluster read the first rows of text files, so that a table which it could not read at all stays here. */
async function tryOut(
  session: Session,
  relation: Relation,
  { from }: Reading,
  columns: readonly string[],
): Promise<void> {
  const query = (name: string): string =>
    `SELECT max(hash(1, *)) FROM (SELECT ${[...columns, 1].join(', ')} FROM ${from?.(name) ?? name} AS t LIMIT ${TRIED_ROWS})`;
  try {
    await tableOf(session, queryOf(relation, query));
  } catch (error) {
    if (!(error instanceof QueryError) || !error.message.includes(' says: ')) throw error;
    refuse(error.message.replace(/^T/, 't'));
  }
}

/** Throws `Unsendable` if the cluster cannot read the files as we do. */
export async function fileTable(session: Session, source: ListingTable): Promise<ClusterTable> {
  const { definition } = source;
  const { name, layout, format, environment } = definition;
  const { schema, partitions } = layout;
  if (!definition.locations.every((location) => 'path' in location && !location.remote))
    refuse('its data is at no path');
  const isOwn = [...environment.formats()].includes(format);
  const readingOf = (!isOwn && READINGS[format.name]) || refuse(`the format ${format.name} is not sent`);
  if (new Set(schema.map((column) => column.name.toLowerCase())).size < schema.length)
    refuse('Spark does not tell its columns apart, whose names differ only in case');
  const keys = partitions.map((position) => schema[position].name);
  const stored = schema.filter((_, position) => !partitions.includes(position));
  const pathsOf = (files: readonly ListedFile[]): string[] => files.map((file) => sparkPath(pathOf(file)));
  const inspect = (files: readonly ListedFile[]): Promise<Reading> =>
    readingOf({ session, source, definition, stored, files, paths: pathsOf(files) });
  const columnsOf = (reading: Reading): string[] =>
    stored.flatMap((column) => unlessRefused(() => reading.column(column, 't')) ?? []);
  const outline = (reading: Reading): string => JSON.stringify([reading, reading.from?.('files'), columnsOf(reading)]);

  const first = await definition.list(undefined);
  let inspected = await fingerprint(first);
  const reading = await inspect(first);
  if (reading.fields.length === 0) refuse('Spark has a type for none of its columns');
  const relationOf = (files: readonly ListedFile[]): Relation => {
    const root = keys.length > 0 && files.length > 0 ? { basePath: `file:${partitionRoot(files, keys)}` } : undefined;
    const fields = [...reading.fields, ...keys.map((key) => fieldText(key, 'STRING'))].join(', ');
    const options = { ...reading.options, ...(root ?? { recursiveFileLookup: 'true' }) };
    return { read: { files: { format: reading.format, schema: fields, paths: pathsOf(files), options } } };
  };
  const relation = relationOf(first);
  if (format.compressible) await tryOut(session, relation, reading, columnsOf(reading));

  return {
    from: reading.from,
    column: (position, alias) =>
      (partitions.includes(position) ? partitionColumn : reading.column)(schema[position], alias),
    async location(signal): Promise<Relation> {
      try {
        const files = await definition.list(signal);
        const current = reading.isInspected && files.length > 0 ? await fingerprint(files) : inspected;
        if (current !== inspected && outline(await inspect(files)) !== outline(reading))
          refuse('its files have changed their form');
        inspected = current;
        return relationOf(files);
      } catch (error) {
        if (!(error instanceof Unsendable)) throw error;
        return fail('IO', `The cluster can no longer read '${name}': ${error.message}. Register it again`);
      }
    },
  };
}
