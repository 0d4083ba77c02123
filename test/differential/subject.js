import { mkdirSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { compileFrame } from '../support/engine.js';
import { rowsOfArrow, toArrowTable } from './arrow-tables.js';

export const EXACT = { int64: 'bigint', decimal: 'string', timeout: 60_000 };

/** One dataset, loaded into both engines. `folder` is for its files. */
export class Subject {
  #made = new Map();

  static async load(dataset, { seed, duckdb, folder }) {
    mkdirSync(folder, { recursive: true });
    for (const table of dataset.tables) await duckdb.load(table, folder);
    return new Subject(dataset, { seed, duckdb, folder });
  }

  constructor(dataset, { seed, duckdb, folder }) {
    Object.assign(this, { dataset, seed, duckdb, folder });
    this.longRows = dataset.tables.at(-1).rowCount;
    this.arrow = Object.fromEntries(dataset.tables.map((table) => [table.name, toArrowTable(table)]));
    this.context = this.newContext({ threads: 1 });
  }

  newContext(options) {
    const context = new SessionContext(options);
    for (const [name, data] of Object.entries(this.arrow)) context.registerTable(name, data);
    return context;
  }

  /** What `make` gives, made once for all the dataset's queries. */
  once(key, make) {
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key);
  }
}

/** A frame's rows, by way of row objects or of Arrow as the query asks. `compiling` is for `compileFrame`. */
export async function rowsOf(frame, { asArrow }, compiling, options) {
  const compiled = compileFrame(frame, compiling);
  const all = { ...EXACT, ...options };
  return asArrow ? rowsOfArrow(await compiled.batches(all)) : compiled.rows(all);
}

/** The same through the public API alone. */
export const publicRowsOf = async (frame, { asArrow }) =>
  asArrow ? rowsOfArrow(await frame.collect({ timeout: EXACT.timeout })) : frame.toArray(EXACT);
