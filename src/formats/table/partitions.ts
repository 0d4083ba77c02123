// Partition folders are named key=value, as Hive names them.

import { valueAt } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { poolOfStrings } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { type ColumnDefinition, type SqlType, UTF8 } from '../../types/sql-type.js';
import { inFile } from '../damage.js';
import type { FormatContext } from '../file-format.js';
import type { ListedFile } from './input-file.js';

const NULL_NAME = '__HIVE_DEFAULT_PARTITION__';

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** Leaves no character that means something in a path or a glob on any system. */
function escapeName(text: string): string {
  return text.replace(/[^\w\-.+,@\u0080-\uffff]|\.$/g, percent);
}

function unescapeName(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

export function folderName(key: string, text: string | null): string {
  // Other engines read these two as NULL unless they are escaped.
  const value =
    text === null ? NULL_NAME : escapeName(text).replace(/^(N(?=ULL$)|_(?=_HIVE_DEFAULT_PARTITION__$))/i, percent);
  return `${escapeName(key).replace(/^\./, percent)}=${value}`;
}

type Partition = readonly [key: string, value: string | null];

const parsed = new WeakMap<ListedFile['folders'], readonly Partition[]>();

/** The keys and values of the partition folders above a file, outermost first. */
export function partitionsOf({ folders }: ListedFile): readonly Partition[] {
  const known = parsed.get(folders);
  if (known) return known;
  const partitions: Partition[] = [];
  for (const folder of folders) {
    const at = folder.indexOf('=');
    const value = folder.slice(at + 1);
    if (at > 0) partitions.push([unescapeName(folder.slice(0, at)), value === NULL_NAME ? null : unescapeName(value)]);
  }
  parsed.set(folders, partitions);
  return partitions;
}

/** The keys that the folders use. Files outside all partition folders have no say. */
export function partitionKeys(files: readonly ListedFile[]): string[] {
  const layouts = new Map<string, string[]>();
  for (const file of files) {
    const keys = partitionsOf(file).map((partition) => partition[0]);
    if (keys.length > 0) layouts.set(keys.join('/'), keys);
  }
  if (layouts.size > 1)
    fail('PLAN', `The partition folders do not agree on their keys: ${[...layouts.keys()].join(' and ')}`);
  return [...layouts.values()][0] ?? [];
}

const MOST_REMEMBERED = 2 ** 16;

/** Gives a file's values for the partition columns (the first `depth`), or undefined if it is not in folders for all of them. */
export function partitionReader(
  columns: readonly ColumnDefinition[],
  cast: FormatContext['cast'],
): (file: ListedFile, depth?: number) => Value[] | undefined {
  const known = columns.map(() => new Map<string, Value>());
  const convert = (text: string, type: SqlType): Value =>
    // A cast takes as long to compile as a small query does to run.
    type.kind === 'int' && type.bits >= 32 && /^\d{1,9}$/.test(text)
      ? Number(text)
      : valueAt(
          cast(UTF8, type)({ values: new Int32Array(1), pool: poolOfStrings([text]) }, 1),
          0,
          type.kind === 'boolean',
        );
  return (file, depth) => {
    const found = partitionsOf(file);
    const wanted = depth === undefined ? columns : columns.slice(0, depth);
    if (!wanted.every(({ name }, index) => found[index]?.[0] === name)) return undefined;
    return wanted.map(({ type }, index) => {
      const text = found[index][1];
      if (text === null || type.kind === 'string') return text;
      if (text === '' || text === 'NULL') return null;
      try {
        const value = known[index].get(text) ?? convert(text, type);
        if (known[index].size < MOST_REMEMBERED) known[index].set(text, value);
        return value;
      } catch (error) {
        throw inFile(error, file.name, 'read');
      }
    });
  };
}
