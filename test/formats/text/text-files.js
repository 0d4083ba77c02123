import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';

/** Reads text or bytes in a format, and gives all that a user would see. Integers and decimals come exact. */
export async function read(format, content, options = {}) {
  const warnings = [];
  const context = new SessionContext({ onWarning: (warning) => warnings.push(String(warning)) });
  const frame = await context.read(typeof content === 'string' ? Buffer.from(content) : content, {
    ...options,
    format,
  });
  context.registerTable('t', frame);
  const columns = await (await context.sql('DESCRIBE t')).toArray();
  const objects = await frame.toArray({ int64: 'bigint', decimal: 'string' });
  const plain = (value) => {
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    if (value instanceof Date) return value.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
    if (Array.isArray(value)) return value.map(plain);
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
  };
  return {
    names: columns.map((column) => column.column_name),
    types: columns.map((column) => column.data_type),
    rows: objects.map((row) => columns.map((column) => plain(row[column.column_name]))),
    warnings,
  };
}

/** Gives a function that names a file in a folder which lives as long as the suite. */
export function scratchFiles() {
  let folder;
  before(() => {
    folder = mkdtempSync(path.join(tmpdir(), 'sinter-text-'));
  });
  after(() => rmSync(folder, { recursive: true, force: true }));
  return (name) => path.join(folder, name);
}

/** The text that a query's result is written as. */
export async function written(sql, file, options) {
  await (await new SessionContext().sql(sql)).write(file, options);
  return readFileSync(file, 'utf8');
}

/** Repeats a line until the text is longer than the part from which types are inferred. */
export const pastTheSample = (line) => line.repeat(Math.ceil(4.3e6 / line.length));
