import type { Fetch, S3Options } from '../formats/remote/access.js';
import { nearestName } from '../plan/builder/index.js';
import { fail } from '../runtime/errors.js';
import { rejectArgument, requireObject } from './arguments.js';
import type { Cluster } from './cluster.js';

export interface SessionOptions {
  /** The most threads that a query uses. The default is the machine's cores. */
  readonly threads?: number;
  /** The most bytes that one query holds in hash tables, buffers and results. */
  readonly memoryLimit?: number;
  /** The most rows in one batch of a result. The default is 8,192. */
  readonly batchSize?: number;
  /** The zone of `now()` and of TIMESTAMP WITH TIME ZONE, such as `'Europe/Oslo'` or `'+01:00'`. */
  readonly timeZone?: string;
  /** Whether paths may be read and written: anywhere (the default), nowhere, or within these folders. */
  readonly allowFiles?: boolean | readonly string[];
  /** Whether `http:`, `https:` and `s3:` URLs may be opened: none (the default), all, or those within these. */
  readonly allowUrls?: boolean | readonly string[];
  /** Sends every request in place of the global `fetch`, for headers or a proxy. It must pass `init` on. */
  readonly fetch?: Fetch;
  /** Where `s3:` URLs lead, and the keys for them. They are never looked for elsewhere. */
  readonly s3?: S3Options;
  /** Unquoted names keep their capitals, so `AS totalRevenue` gives the property `totalRevenue`. */
  readonly keepCase?: boolean;
  /** Runs queries over files, and over its own tables, on a cluster: see `connectSpark` of `sinter-sql/spark`. */
  readonly cluster?: Cluster;
  /** Hears of doubtful input, such as a column of dates that can be read in two ways. */
  readonly onWarning?: (message: string) => void;
}

export interface ActionOptions {
  /** Stops the query with a `CANCELLED` error. */
  readonly signal?: AbortSignal;
  /** Stops the query with a `CANCELLED` error after this many milliseconds. */
  readonly timeout?: number;
}

export interface RowOptions extends ActionOptions {
  /** How 64-bit integers come out. By default as numbers, and one that a number cannot hold is an error. */
  readonly int64?: 'number' | 'bigint';
  /** How decimals come out: as the nearest number (the default), or as exact text. */
  readonly decimal?: 'number' | 'string';
}

/** A misspelt option would otherwise be ignored, and a limit or a guard with it. */
export function requireKnownOptions(what: string, options: object, known: readonly string[]): void {
  for (const name in requireObject(`The options of ${what}`, options)) {
    if (known.includes(name)) continue;
    const nearest = nearestName(name, known);
    const advice = nearest ? `Did you mean '${nearest}'?` : `It takes ${known.join(', ')}.`;
    fail('PLAN', `There is no option '${name}' for ${what}. ${advice}`);
  }
}

export const ACTION_OPTIONS = ['signal', 'timeout'];
export const ROW_OPTIONS = [...ACTION_OPTIONS, 'int64', 'decimal'];

export function checkRunOptions(options: RowOptions, known: readonly string[]): void {
  requireKnownOptions('this call', options, known);
  const { int64, decimal, timeout, signal } = options;
  if (int64 !== undefined && int64 !== 'number' && int64 !== 'bigint')
    rejectArgument('int64', "'number' or 'bigint'", int64);
  if (decimal !== undefined && decimal !== 'number' && decimal !== 'string') {
    rejectArgument('decimal', "'number' or 'string'", decimal);
  }
  if (timeout !== undefined && !(typeof timeout === 'number' && timeout >= 0)) {
    rejectArgument('timeout', 'a number of milliseconds', timeout);
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') rejectArgument('signal', 'an AbortSignal', signal);
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) fail('CANCELLED', 'The query was cancelled');
}

/** The options of `readCsv` and its like, as those of `read` or `write`. */
export function withFormat<Options extends object>(
  options: Options | undefined,
  format: string,
): Options & { format: string } {
  const given = requireObject('The options', options ?? {}) as Options & { format?: unknown };
  if (given.format !== undefined && String(given.format).toLowerCase() !== format)
    rejectArgument('format', `'${format}' here`, given.format);
  return { ...given, format };
}
