import { fail } from '../../runtime/errors.js';

export type SettingValue = string | number | boolean | null;

interface Setting<T extends SettingValue> {
  readonly initial: T;
  readonly description: string;
  /** What a value must look like, for error messages. */
  readonly expected: string;
  parse(text: string): T | undefined;
}

const BYTE_UNITS: Readonly<Record<string, number>> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };

/** Reads `512M`, `1.5G` or a plain number of bytes. */
export function parseByteCount(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?$/.exec(text.trim().toLowerCase());
  return (match && Math.floor(Number(match[1]) * BYTE_UNITS[match[2]])) || undefined;
}

function flag(initial: boolean, description: string): Setting<boolean> {
  const parse = (text: string) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined);
  return { initial, description, expected: 'true or false', parse };
}

function count<T extends number | null>(initial: T, least: number, description: string): Setting<T | number> {
  const parse = (text: string) => (/^\d{1,9}$/.test(text) && Number(text) >= least ? Number(text) : undefined);
  return { initial, description, expected: `a whole number, ${least} or more`, parse };
}

function words<T extends string | null>(initial: T, description: string): Setting<T | string> {
  return { initial, description, expected: 'text', parse: (text) => text };
}

function choice<C extends string, T extends C | null>(initial: T, choices: C[], description: string): Setting<T | C> {
  const parse = (text: string) => choices.find((name) => name === (text.toLowerCase() || initial));
  return { initial, description, expected: `one of ${choices.join(', ')}`, parse };
}

function bytes(description: string): Setting<number | null> {
  return { initial: null, description, expected: 'a size such as 500M or 2G', parse: parseByteCount };
}

/** The settings that have an effect, by DataFusion's names without the leading `datafusion.`. */
const SETTINGS = {
  'catalog.default_catalog': words('datafusion', 'The catalog of a table name that has none.'),
  'catalog.default_schema': words('public', 'The schema of a table name that has none.'),
  'catalog.has_header': flag(true, 'Whether CREATE EXTERNAL TABLE takes the first line of a CSV file as its header.'),
  'catalog.information_schema': flag(false, 'Whether the information_schema tables can be queried.'),
  'execution.batch_size': count(8192, 1, 'The most rows in one batch of a result.'),
  'execution.enable_recursive_ctes': flag(true, 'Whether WITH RECURSIVE is accepted.'),
  'execution.keep_partition_by_columns': flag(false, 'Whether COPY also writes partition columns into the files.'),
  'execution.listing_table_factory_infer_partitions': flag(
    true,
    'Whether CREATE EXTERNAL TABLE takes key=value folders as columns.',
  ),
  'execution.listing_table_ignore_subdirectory': flag(
    true,
    'Whether an external table skips the folders in its location, other than key=value ones.',
  ),
  'execution.parquet.binary_as_string': flag(false, 'Whether binary Parquet columns are read as text.'),
  'execution.parquet.coerce_int96': choice(null, ['s', 'ms', 'us', 'ns'], 'The unit of INT96 Parquet timestamps.'),
  'execution.parquet.coerce_int96_tz': words(null, 'The time zone of INT96 Parquet timestamps.'),
  'execution.parquet.schema_force_view_types': flag(true, 'Whether Parquet text and binary columns are read as views.'),
  'execution.target_partitions': count(0, 0, 'The most threads that a query uses. 0 is one for each core.'),
  'execution.time_zone': words(null, 'The zone of now() and of TIMESTAMP WITH TIME ZONE.'),
  'runtime.memory_limit': bytes('The most bytes that a query holds in hash tables, buffers and results.'),
  'sql_parser.default_null_ordering': choice(
    'nulls_max',
    ['nulls_max', 'nulls_min', 'nulls_first', 'nulls_last'],
    'Where ORDER BY puts NULL unless it says so.',
  ),
  'sql_parser.dialect': choice(
    'generic',
    'generic mysql postgresql postgres hive sqlite snowflake redshift mssql clickhouse bigquery ansi duckdb databricks spark'.split(
      ' ',
    ),
    'The dialect whose extra syntax is accepted.',
  ),
  'sql_parser.enable_ident_normalization': flag(true, 'Whether unquoted names fold to lower case.'),
  'sql_parser.map_string_types_to_utf8view': flag(true, 'Whether VARCHAR and TEXT are Utf8View rather than Utf8.'),
  'sql_parser.parse_float_as_decimal': flag(false, 'Whether a literal such as 0.05 is a decimal rather than a float.'),
  'sql_parser.support_varchar_with_length': flag(true, 'Whether VARCHAR(n) is accepted. The length is not enforced.'),
};

export type SettingName = keyof typeof SETTINGS;
type Values = { [N in SettingName]: (typeof SETTINGS)[N]['initial'] };

/** An application that runs others' SQL sets these, so SQL may only lower them. */
const LIMITS: readonly SettingName[] = ['runtime.memory_limit', 'execution.target_partitions'];

const PREFIX = 'datafusion.';
const ALIASES = new Map(['timezone', 'time.zone', 'time zone'].map((alias) => [alias, `${PREFIX}execution.time_zone`]));

/** DataFusion's other settings tune its own engine. Scripts that set them still run. */
const TUNING = /^datafusion\.(catalog|execution|explain|format|optimizer|runtime|sql_parser)\.[\w.]+$/;

export interface SettingRow {
  readonly name: string;
  readonly value: string | null;
  readonly description: string;
}

export const fullSettingName = (name: string): string => ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();

function knownName(fullName: string): SettingName | undefined {
  const name = fullName.slice(PREFIX.length);
  if (fullName.startsWith(PREFIX) && Object.hasOwn(SETTINGS, name)) return name as SettingName;
  if (TUNING.test(fullName)) return undefined;
  return fail('PLAN', `There is no setting named '${fullName}'. SHOW ALL lists the settings.`);
}

/** A session's settings. RESET goes back to the values that the session began with. */
export class Settings {
  readonly #initial: Values;
  readonly #values: Values;
  readonly #withoutEffect = new Map<string, string>();

  constructor(given: Partial<Values> = {}) {
    const entries = (Object.keys(SETTINGS) as SettingName[]).map((name) => [
      name,
      given[name] ?? SETTINGS[name].initial,
    ]);
    this.#initial = Object.fromEntries(entries);
    this.#values = { ...this.#initial };
  }

  get<N extends SettingName>(name: N): Values[N] {
    return this.#values[name];
  }

  /** By full name. A setting that Sinter does not define is undefined until it is set. */
  text(fullName: string): string | null | undefined {
    const name = knownName(fullName);
    return name === undefined ? this.#withoutEffect.get(fullName) : (this.#values[name]?.toString() ?? null);
  }

  /** Gives false for a setting that is accepted but has no effect. */
  set(givenName: string, text: string): boolean {
    const fullName = fullSettingName(givenName);
    const name = knownName(fullName);
    if (name === undefined) {
      this.#withoutEffect.set(fullName, text);
      return false;
    }
    const value = SETTINGS[name].parse(text);
    if (value === undefined) fail('PLAN', `${fullName} must be ${SETTINGS[name].expected}, not '${text}'`);
    const ceiling = LIMITS.includes(name) && this.#initial[name];
    if (ceiling && (value === 0 || Number(value) > Number(ceiling))) {
      fail('LIMIT', `${fullName} cannot be set above ${ceiling}, which the session was created with`);
    }
    Object.assign(this.#values, { [name]: value });
    return true;
  }

  reset(givenName: string): void {
    const fullName = fullSettingName(givenName);
    const name = knownName(fullName);
    if (name === undefined) this.#withoutEffect.delete(fullName);
    else Object.assign(this.#values, { [name]: this.#initial[name] });
  }

  /** Every setting, by name. */
  rows(): SettingRow[] {
    const known = (Object.keys(SETTINGS) as SettingName[]).map((name) => ({
      name: PREFIX + name,
      value: this.text(PREFIX + name) ?? null,
      description: SETTINGS[name].description,
    }));
    const others = [...this.#withoutEffect].map(([name, value]) => ({ name, value, description: 'Has no effect.' }));
    return [...known, ...others].sort((a, b) => (a.name < b.name ? -1 : 1));
  }
}
