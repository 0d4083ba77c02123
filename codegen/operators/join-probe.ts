import { entryResults } from '../../src/runtime/engine/per-entry.js';
import { fail } from '../../src/runtime/errors.js';
import { type Code, js } from '../code/code.js';
import { compileCondition, compileExpr } from '../expressions/compile.js';
import { merged, padded, type Row } from '../expressions/row.js';
import type { PhysicalJoin } from '../physical/plan.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { JoinTable } from '../structures/join-table.js';
import { lookAhead } from '../structures/look-ahead.js';
import type { Candidates } from '../structures/range-index.js';
import type { Scalar } from '../values/scalar.js';
import { requireAll } from './filter.js';

export const SECOND_MATCH = js`${fail}("EXECUTION", "A scalar subquery gave more than one row");`;

/** The ways in which one probe row meets a join's table. */
export class Probe {
  readonly #join: PhysicalJoin;
  readonly #table: JoinTable;
  readonly #row: Row;
  readonly #out: PipelineWriter;
  readonly #keys: readonly Scalar[];
  /** A row whose keys have been compared already. */
  #knownMatch?: Code;

  constructor(join: PhysicalJoin, table: JoinTable, row: Row, out: PipelineWriter) {
    this.#join = join;
    this.#table = table;
    this.#row = row;
    this.#out = out;
    lookAhead(join, table, row, out);
    this.#keys = join.keys.map((key) => compileExpr(key.probe, row, out));
  }

  /** Whether the one key is a code into a pool that may have far fewer entries than there are rows. */
  get #isPooled(): boolean {
    return this.#keys.length === 1 && this.#keys[0].pooled !== undefined && !this.#keys[0].pooled.pool.plain;
  }

  /** Where the search for matches starts. For a pooled key it is the first row with that key, found once for each entry. */
  #head(): Code {
    const [out, table, [key]] = [this.#out, this.#table, this.#keys];
    if (!this.#isPooled || !key.pooled) return table.first(out, this.#keys);
    const { pool, entry } = key.pooled;
    const heads = out.local('heads', js`${entryResults}(${table.headsByEntry()}, ${pool.code})`);
    const place = key.isNull ? js`(${key.isNull} ? ${pool.code}.size : ${entry})` : entry;
    const head = out.variable('head', js`${heads}[${place}]`);
    out.when(js`${head} === undefined`, () => {
      out.block(
        js`for (${head} = ${table.first(out, this.#keys)}; ${head} >= 0; ${head} = ${table.next(out, head)})`,
        () => {
          table.requireKeys(out, head, this.#keys);
          out.line(js`break;`);
        },
      );
      out.line(js`${heads}[${place}] = ${head};`);
    });
    this.#knownMatch = head;
    return head;
  }

  #candidates(): Candidates {
    const [out, table] = [this.#out, this.#table];
    if (!table.range) return { head: this.#head(), next: (entry) => table.next(out, entry) };
    const bucket = table.inBucket(out, this.#keys, (code) => code);
    return table.range.search(out, bucket, this.#row, (test, entry) =>
      compileCondition(test, merged(this.#row, table.layout.read(entry)), out),
    );
  }

  /** Skips a row of the chain that is no match. */
  #requireMatch(entry: Code): Row {
    const requireKeys = (): void => this.#table.requireKeys(this.#out, entry, this.#keys);
    if (this.#knownMatch) this.#out.when(js`${entry} !== ${this.#knownMatch}`, requireKeys);
    else requireKeys();
    const row = merged(this.#row, this.#table.layout.read(entry));
    requireAll(this.#join.residual, row, this.#out);
    return row;
  }

  /** The number of the first build row that matches, or -1. */
  first(): Code {
    const [out, table] = [this.#out, this.#table];
    const { residual, isUnique } = this.#join;
    const needsOnlyKeys = residual.length === 0 && !table.range;
    if (table.isDirect && needsOnlyKeys) return out.constant('match', table.first(out, this.#keys));
    if (this.#isPooled && needsOnlyKeys) return this.#head();
    const { head, next } = this.#candidates();
    const entry = out.variable('entry', head);
    out.block(js`for (; ${entry} >= 0; ${entry} = ${next(entry)})`, () => {
      if (residual.length > 0 && !isUnique) out.countWork();
      this.#requireMatch(entry);
      out.line(js`break;`);
    });
    return entry;
  }

  /** Runs `body` for each match. `skip` may pass over a build row before it is compared. */
  each(body: (row: Row, entry: Code) => void, skip?: (entry: Code) => Code): void {
    const [out, table] = [this.#out, this.#table];
    if (this.#join.isUnique) {
      const match = this.first();
      out.line(js`if (${match} < 0) continue;`);
      body(merged(this.#row, table.layout.read(match)), match);
      return;
    }
    const entry = out.names.fresh('entry');
    const { head, next } = this.#candidates();
    out.block(js`for (let ${entry} = ${head}; ${entry} >= 0; ${entry} = ${next(entry)})`, () => {
      this.#multiply();
      if (skip) out.line(skip(entry));
      body(this.#requireMatch(entry), entry);
    });
  }

  /** Runs `body` for each match or else, once, with NULL for the build side. `onMatch` comes first for a real one. */
  eachOrNone(body: (row: Row) => void, onMatch?: (entry: Code) => void): void {
    const [out, table] = [this.#out, this.#table];
    const give = (entry: Code): void => {
      const missing = out.constant('missing', js`${entry} < 0`);
      if (onMatch) out.when(js`!${missing}`, () => onMatch(entry));
      body(merged(this.#row, padded(table.layout.read(out.constant('match', js`${missing} ? 0 : ${entry}`)), missing)));
    };
    if (this.#join.isUnique || this.#join.node.order) {
      give(this.first());
      return;
    }
    const [entry, matched] = [out.names.fresh('entry'), out.names.fresh('matched')];
    const { head, next } = this.#candidates();
    const advance = js`${entry} = ${entry} < 0 ? -1 : ${next(entry)}`;
    out.block(js`for (let ${entry} = ${head}, ${matched} = false; ${entry} >= 0 || !${matched}; ${advance})`, () => {
      this.#multiply();
      out.when(js`${entry} >= 0`, () => this.#requireMatch(entry));
      if (this.#join.node.type === 'single') out.line(js`if (${matched}) ${SECOND_MATCH}`);
      out.line(js`${matched} = true;`);
      give(entry);
    });
  }

  #multiply(): void {
    const out = this.#out;
    out.countWork();
    out.multiplies = true;
    out.fansOut ||= !this.#join.seemsUnique;
    out.maxRows = out.maxRows === 0 ? 0 : out.maxRows * Math.max(this.#table.store.maxRows, 1);
  }
}
