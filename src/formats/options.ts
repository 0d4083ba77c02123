import { fail } from '../runtime/errors.js';
import type { FileFormat, FormatOptions, OptionKind } from './file-format.js';
import type { FileEnvironment, GivenOptions } from './requests.js';

/** The options that the file layer acts on, whatever the format. */
const SHARED_OPTIONS: Readonly<Record<string, OptionKind>> = {
  fileExtension: 'string',
  maxDecompressedBytes: 'integer',
  singleFile: 'boolean',
  keepPartitionByColumns: 'boolean',
};
const OPTIONS_BY_USE: Readonly<Record<'read' | 'write', typeof SHARED_OPTIONS>> = {
  read: {
    columnTypes: 'any',
    'columnTypes::': 'string',
    inferPartitionTypes: 'boolean',
    hivePartitioning: 'boolean',
    unionByName: 'boolean',
    spool: 'boolean',
  },
  write: { overwrite: ['true', 'false', 'partitions'] },
};
const COMPRESSION_OPTIONS: typeof SHARED_OPTIONS = { compression: 'string', compressionLevel: 'integer' };
const SHARED_ALIASES = { singleFileOutput: 'singleFile', fileCompressionType: 'compression' };

const own = <T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function camelCase(name: string): string {
  if (/^[a-z][a-zA-Z\d]*$/.test(name)) return name;
  return name.toLowerCase().replace(/_([a-z\d])/g, (_, letter) => letter.toUpperCase());
}

/** SQL folds `inferAll` to `inferall`, so neither case nor underscores tell two names apart. */
export const foldOption = (name: string): string => name.replaceAll('_', '').toLowerCase();

function convert(value: unknown, kind: OptionKind, name: string): unknown {
  const text = String(value).toLowerCase();
  const isPrimitive = typeof value !== 'object' && typeof value !== 'function';
  const number = isPrimitive && text.trim() !== '' ? Number(text) : Number.NaN;
  const wrong = (expected: string): never =>
    fail('PLAN', `The option ${name} must be ${expected}, not '${String(value)}'`);
  switch (kind) {
    case 'any':
      return value;
    case 'boolean':
      return text === 'true' || (text === 'false' ? false : wrong('true or false'));
    case 'integer':
      return Number.isInteger(number) && number >= 0 ? number : wrong('a whole number');
    case 'number':
      return Number.isNaN(number) ? wrong('a number') : number;
    case 'string':
      return isPrimitive ? String(value) : wrong('text');
    default:
      return kind.find((choice) => choice.toLowerCase() === text) ?? wrong(`one of ${kind.join(', ')}`);
  }
}

/** The options that a format takes for a use, and the other names that all formats have for them. */
export function optionTables(format: FileFormat, use?: 'read' | 'write') {
  const kinds = {
    ...SHARED_OPTIONS,
    ...(use && OPTIONS_BY_USE[use]),
    ...(format.compressible ? COMPRESSION_OPTIONS : {}),
    ...format.options,
  };
  // A format without a table of options gets them under the names that they came with.
  const aliases = format.options ? { ...SHARED_ALIASES, types: 'columnTypes' } : SHARED_ALIASES;
  return { kinds, aliases };
}

/** The tables, with every spelling of a name and the session's setting that gives each option's default. */
function describeOptions(format: FileFormat, use?: 'read' | 'write') {
  const { kinds, aliases } = optionTables(format, use);
  const settings = Object.entries(kinds)
    .filter(([name]) => !name.endsWith('::'))
    .map(([name, kind]) => {
      const group =
        name === 'hasHeader' ? 'catalog' : name === 'keepPartitionByColumns' ? 'execution' : `execution.${format.name}`;
      return { name, kind, setting: `datafusion.${group}.${snakeCase(name)}` };
    });
  return { kinds, aliases, settings, spellings: [kinds, format.optionAliases ?? {}, aliases].flatMap(Object.keys) };
}

const described = new WeakMap<FileFormat, Record<string, ReturnType<typeof describeOptions>>>();

function knownOptions(format: FileFormat, use?: 'read' | 'write'): ReturnType<typeof describeOptions> {
  const byUse = described.get(format) ?? {};
  described.set(format, byUse);
  byUse[use ?? 'any'] ??= describeOptions(format, use);
  return byUse[use ?? 'any'];
}

/**
 * Checks options against the format's table, and gives them under their camelCase names. A table entry that ends in
 * `::` allows that option for single columns. The session's settings give the defaults.
 */
export function resolveOptions(
  given: GivenOptions | undefined,
  format: FileFormat,
  environment: FileEnvironment,
  use?: 'read' | 'write',
): FormatOptions {
  const { kinds, aliases, spellings, settings } = knownOptions(format, use);
  const options = new Map<string, unknown>();
  for (const [written, value] of Array.isArray(given) ? given : Object.entries(given ?? {})) {
    if (value === undefined) continue;
    const [base, ...suffix] = (written as string).replace(/^(format|execution)\./i, '').split('::');
    const spelled = spellings.includes(base)
      ? base
      : (spellings.find((each) => foldOption(each) === foldOption(base)) ?? camelCase(base));
    const name =
      own(format.optionAliases, spelled) ??
      (own(format.options, spelled) ? spelled : (own(aliases, spelled) ?? spelled));
    const kind = own(kinds, suffix.length > 0 ? `${name}::` : name) ?? (format.options ? undefined : 'any');
    if (!kind || suffix.length > 1 || suffix[0] === '') {
      const known = Object.keys(kinds).filter((key) => !key.endsWith('::'));
      const names = (Array.isArray(given) ? known.map(snakeCase) : known).sort().join(', ');
      fail('PLAN', `Unknown option '${written}' for the format ${format.name}. Its options are ${names}`);
    }
    const key = [name, ...suffix].join('::');
    if (options.has(key) && name !== 'metadata') fail('PLAN', `The option ${written} is given more than once`);
    options.set(key, convert(value, kind, written));
  }
  for (const { name, kind, setting } of settings) {
    const value = options.has(name) ? undefined : environment.setting(setting);
    if (value !== undefined && value !== null) options.set(name, convert(value, kind, setting));
  }
  return Object.fromEntries(options);
}

/** Splits `zstd(5)`. The name is in lower case, and `uncompressed` also stands for `none`. */
export function parseCompression(text: unknown): { name: string; level?: number } {
  const [, name, level] = /^\s*(\w*)\s*(?:\(\s*(\d+)\s*\))?\s*$/.exec(String(text).toLowerCase()) ?? [];
  if (name === undefined) fail('PLAN', `Unknown compression '${text}'`);
  return { name: name === 'none' || name === '' ? 'uncompressed' : name, level: level ? Number(level) : undefined };
}

export function unknownCompression(text: unknown, known: readonly string[]): never {
  return fail('PLAN', `Unknown compression '${text}'. It must be one of ${known.join(', ')}`);
}
