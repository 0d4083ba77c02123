// The call that a message shows when it advises an option.

import { quoteName, quoteText } from '../../plan/unparse/literals.js';
import { typeName } from '../../types/type-name.js';
import type { FormatContext, FormatOptions } from '../file-format.js';
import { snakeCase } from '../options.js';
import { isRemote, shownUrl } from '../remote/access.js';
import type { OpenRequest } from '../requests.js';

const MOST_PATHS = 10;

/** How a table was opened. It is plain data. */
export interface TableCall {
  readonly format: string;
  /** Absent if SQL cannot name the sources, or they are too many to show. */
  readonly paths?: readonly string[];
  readonly options: FormatOptions;
}

export function callOf({ source, schema }: OpenRequest, format: string, stated: FormatOptions): TableCall {
  const items: readonly unknown[] = Array.isArray(source) ? source : [source];
  const arePaths = items.length <= MOST_PATHS && items.every((item) => typeof item === 'string' || item instanceof URL);
  const columns = schema?.length && Object.fromEntries(schema.map(({ name, type }) => [name, typeName(type)]));
  return {
    format,
    paths: arePaths ? items.map(String).map((path) => (isRemote(path) ? shownUrl(path) : path)) : undefined,
    options: columns ? { schema: columns, ...stated } : stated,
  };
}

function sqlValue(value: unknown): string {
  if (typeof value === 'string') return quoteText(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).map(([name, inner]) => `${quoteText(name)}: ${sqlValue(inner)}`);
  return `{${fields.join(', ')}}`;
}

export function adviser({ format, paths, options }: TableCall): NonNullable<FormatContext['advise']> {
  return (advised) => {
    const all: Record<string, unknown> = { ...options, ...advised };
    if (advised.columnTypes) all.columnTypes = { ...Object(options.columnTypes), ...advised.columnTypes };
    if (!paths) return `. Try: ctx.read(source, ${JSON.stringify({ format, ...all })})`;
    const source = paths.length === 1 ? quoteText(paths[0]) : `[${paths.map(quoteText).join(', ')}]`;
    const spell = (name: string): string => (name.includes('::') ? quoteName(name) : snakeCase(name));
    const named = Object.entries(all).map(([name, value]) => `, ${spell(name)} => ${sqlValue(value)}`);
    return `. Try: read_${format}(${source}${named.join('')})`;
  };
}
