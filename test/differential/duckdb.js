import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { isNested, isTime, textOf } from './column-types.js';

/** DuckDB refuses arithmetic that DataFusion wraps, and refuses or trips over some kinds of correlation. */
const DECLINES = /^(Out of Range|Conversion|Not implemented|Binder|Invalid|INTERNAL|INTERRUPT) Error/;
const MILLISECONDS = 5000;

const CASED = '\\p{Lu}\\p{Ll}';
const CASE_IGNORABLE = "''.:\\p{Mn}\\p{Lm}\\p{Cf}";

/** What Sinter's functions mean, where DuckDB's own mean something else. `t` is a count of nanoseconds. */
const MACROS = [
  'wrapped(x) AS CAST(((x + 9223372036854775808) & 18446744073709551615) - 9223372036854775808 AS BIGINT)',
  'modulo(x, step) AS (x % step + step) % step',
  'floored(x, step) AS x - modulo(x, step)',
  'as_timestamp(t) AS make_timestamp(CAST(floored(t, 1000) / 1000 AS BIGINT))',
  'as_count(stamp) AS CAST(epoch_us(stamp) AS HUGEINT) * 1000',
  "wall_clock(t, zone) AS timezone(zone, timezone('UTC', as_timestamp(t)))",
  // Of a time that the clocks repeat, DuckDB takes the later and Sinter the earlier.
  `instant_at(wall, zone) AS as_count(timezone(zone, wall)) -
     CASE WHEN timezone(zone, timezone(zone, wall) - INTERVAL 1 HOUR) = wall THEN 3600000000000 ELSE 0 END`,
  'cut_to_clock(t, step, zone) AS floored(t, 1000) - modulo(as_count(wall_clock(t, zone)), step)',
  'cut_to_calendar(t, unit, zone) AS instant_at(CAST(date_trunc(unit, wall_clock(t, zone)) AS TIMESTAMP), zone)',
  'moved(t, span, zone) AS instant_at(wall_clock(t, zone) + span, zone) + modulo(t, 1000)',
  // DuckDB maps each character alone and to one character, where Unicode's full mapping does neither.
  "full_upper(s) AS upper(replace(s, 'ß', 'SS'))",
  `full_lower(s) AS lower(regexp_replace(replace(s, 'İ', 'i\u0307'),
     '([${CASED}][${CASE_IGNORABLE}]*)Σ([${CASE_IGNORABLE}]*(?:$|[^${CASED}${CASE_IGNORABLE}]))', '\\1ς\\2', 'g'))`,
  "folded(s) AS lower(translate(s, 'ςİ', 'σ☃'))",
];

/** The name under which DuckDB knows a zone. India has kept its offset since 1945. */
export const duckdbZone = (zone = 'UTC') => (zone === '+05:30' ? 'Asia/Kolkata' : zone);

function jsonOf(value, type) {
  if (value === null) return 'null';
  if (isNested(type.kind)) return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part));
  return JSON.stringify(isTime(type.kind) ? String(value) : textOf(value, type));
}

/** Native DuckDB, set up to answer as Sinter should. */
export class Duckdb {
  #instance;
  #connection;

  static async open() {
    const duckdb = new Duckdb();
    duckdb.#instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
    duckdb.#connection = await duckdb.#instance.connect();
    await duckdb.run("SET integer_division = true; SET TimeZone = 'UTC'");
    // Its rewriter drops the TRY_CAST from `TRY_CAST(big AS INT) < 3`, and so passes rows for which that is NULL.
    await duckdb.run("SET disabled_optimizers = 'expression_rewriter'");
    await duckdb.run(MACROS.map((macro) => `CREATE MACRO ${macro};`).join('\n'));
    return duckdb;
  }

  run(sql) {
    return this.#connection.run(sql);
  }

  /** Makes or replaces the table, by way of a file in the folder. */
  async load({ name, columns, rowCount }, folder) {
    await this.run(`CREATE OR REPLACE TABLE ${name} (${columns.map((c) => `${c.name} ${c.type.duckdb}`).join(', ')})`);
    if (rowCount === 0) return;
    const line = (_, row) => `{${columns.map((c) => `"${c.name}":${jsonOf(c.values[row], c.type)}`).join(',')}}\n`;
    const file = path.join(folder, `${name}.ndjson`);
    writeFileSync(file, Array.from({ length: rowCount }, line).join(''));
    const read = columns.map((c) => `${c.name}: '${isNested(c.kind) ? c.type.duckdb : 'VARCHAR'}'`).join(', ');
    await this.run(`INSERT INTO ${name} FROM read_json('${file}', format = 'newline_delimited', columns = {${read}})`);
    rmSync(file);
  }

  /** The rows as arrays, or nothing if DuckDB has no answer. */
  async rows(sql) {
    const timer = setTimeout(() => this.#connection.interrupt(), MILLISECONDS);
    try {
      return (await this.#connection.runAndReadAll(sql)).getRows();
    } catch (error) {
      if (DECLINES.test(error.message)) return undefined;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  close() {
    this.#connection.closeSync();
    this.#instance.closeSync();
  }
}
