import type { Span } from '../../src/functions/aggregate/window-code.js';
import type { StateSlot } from '../../src/functions/definition.js';
import type { Expr, FrameBound, WindowFrame } from '../../src/plan/expr.js';
import { dataKey, exprKey } from '../../src/plan/expr-tree.js';
import { frameOffsetOf } from '../../src/runtime/aggregate/partition.js';
import { reserveRows } from '../../src/runtime/engine/row-store.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { RowStoreCode } from '../structures/row-store.js';
import { comparisonCode } from '../values/comparison.js';
import { toNullable, toOperand } from '../values/scalar.js';
import type { WindowRows } from './window-rows.js';

/** A pass that has gone through this many rows of frames pauses, and takes up the same row again in its next call. */
const WORK_PER_CALL = 65536;

const ARRAYS = { int32: js`Int32Array`, float64: js`Float64Array` };

/**
 * The one pass over a window's sorted rows: where the current row's partition, peers and frames lie. Since the pass may
 * pause within a row, whatever is written for a row must do no harm when it is run again.
 */
export class WindowPass {
  readonly rows: WindowRows;
  readonly out: PipelineWriter;
  readonly row: Code;
  readonly partition: Span;
  /** The current row's columns. */
  readonly current: Row;
  /** The stores that the pass has asked for. */
  readonly stores: RowStoreCode[] = [];
  readonly #saved = new Map<StateSlot['kind'], { readonly array: Code; length: number }>();
  readonly #resets: Code[] = [];
  #placeResets!: (statements: Code) => void;

  constructor(rows: WindowRows, out: PipelineWriter, row: Code) {
    this.rows = rows;
    this.out = out;
    this.row = row;
    this.current = rows.at(row);
    const [start, end] = [this.carried('partitionStart'), this.carried('partitionEnd')];
    this.partition = { start, end };
    out.when(js`${row} === ${end}`, () => {
      out.line(js`${start} = ${row};\n${end} = ${rows.partitionEnd(row, this.count)};`);
      this.#placeResets = out.reserve();
    });
  }

  get count(): Code {
    return this.out.local('count', this.rows.count);
  }

  /** A variable that keeps its value from row to row, and between the pipeline's calls. */
  carried(hint: string, kind: StateSlot['kind'] = 'int32', initial: Code = js`0`): Code {
    const { module } = this.out;
    let saved = this.#saved.get(kind);
    if (!saved) {
      // Objects lie in a store, where their memory is counted.
      const array =
        kind === 'any'
          ? js`${this.addStore('carried').name}.objects`
          : module.constant('carried', () => js`new ${ARRAYS[kind]}(${this.#saved.get(kind)?.length})`);
      saved = { array, length: 0 };
      this.#saved.set(kind, saved);
    }
    const place = js`${saved.array}[${saved.length++}]`;
    module.steps.line(js`${place} = ${initial};`);
    const variable = this.out.localVariable(hint, place);
    this.out.atEnd(js`${place} = ${variable};`);
    return variable;
  }

  /** A carried variable that is set anew as each partition begins. */
  perPartition(hint: string, kind: StateSlot['kind'], start: Code): Code {
    const variable = this.carried(hint, kind, kind === 'any' ? js`null` : js`0`);
    this.#resets.push(js`${variable} = ${start};`);
    this.#placeResets(this.#resets.reduce((all, reset) => js`${all}\n${reset}`));
    return variable;
  }

  /** A store, with room for `capacity` rows. */
  addStore(hint: string, capacity?: Code): RowStoreCode {
    const store = new RowStoreCode(this.out.module, hint);
    if (capacity) this.out.module.steps.line(js`${reserveRows}(${store.name}, ${capacity});`);
    this.stores.push(store);
    return store;
  }

  /** Makes sure that a store has room for so many rows. If it has to grow, it loses those that it has. */
  requireRoom({ name }: RowStoreCode, rows: Code): void {
    this.out.line(js`if (${rows} > ${name}.capacity) { ${reserveRows}(${name}, ${rows}); end = ${this.row}; break; }`);
  }

  /** A loop that pauses the pass once that has done enough work. */
  loop(condition: Code, body: () => void): void {
    const { out } = this;
    const work = out.oncePerCall('work', () => out.localVariable('work', js`0`));
    out.block(js`for (; ${condition} && ${work} < ${WORK_PER_CALL}; ${work}++)`, body);
    out.line(js`if (${condition}) { end = ${this.row}; break; }`);
  }

  peers(): Span & { readonly group: Code } {
    return this.out.once('peers', () => {
      const { out, row } = this;
      const [start, end] = [this.carried('peersStart'), this.carried('peersEnd')];
      const group = this.perPartition('peerGroup', 'int32', js`-1`);
      out.when(js`${row} === ${end}`, () => {
        out.line(js`${start} = ${row};\n${end} = ${this.rows.peersEnd(row, this.partition.end)};\n${group}++;`);
      });
      return { start, end, group };
    });
  }

  /** Its end is never before its start. */
  frame(frame: WindowFrame): Span {
    const boundKey = (bound: FrameBound): string => bound.kind + ('offset' in bound ? exprKey(bound.offset) : '');
    return this.out.once(dataKey([frame.units, boundKey(frame.start), boundKey(frame.end)]), () => {
      const start = this.out.constant('frameStart', this.#bound(frame, 'start'));
      const end = this.#bound(frame, 'end');
      return {
        start,
        end: this.out.constant('frameEnd', holdsCurrentRow(frame) ? end : js`Math.max(${start}, ${end})`),
      };
    });
  }

  #distance(offset: Expr): Code {
    if (offset.kind === 'literal' && typeof offset.value === 'number' && offset.value >= 0) return js`${offset.value}`;
    const { module } = this.out;
    return module.once(offset, () => {
      const compute = module.define('frameOffset', js``, (out) => {
        out.line(js`return ${frameOffsetOf}(${toNullable(compileExpr(offset, new Map(), out))});`);
      });
      return module.perRun('frameOffset', js`${compute}()`);
    });
  }

  #bound(frame: WindowFrame, side: 'start' | 'end'): Code {
    const { out, row, partition } = this;
    const bound = frame[side];
    const past = side === 'end' ? js` + 1` : js``;
    if (bound.kind === 'unbounded') return partition[side];
    if (!('offset' in bound)) return frame.units === 'rows' ? js`${row}${past}` : this.peers()[side];
    if (frame.units === 'range') return this.#rangeBound(bound.offset, side);
    const step = js`${bound.kind === 'preceding' ? js`-` : js`+`} ${this.#distance(bound.offset)}${past}`;
    if (frame.units === 'rows') {
      return bound.kind === 'preceding'
        ? js`Math.max(${row} ${step}, ${partition.start})`
        : js`Math.min(${row} ${step}, ${partition.end})`;
    }
    const target = js`${this.peers().group} ${step}`;
    const [cursor, group] = [this.perPartition(side, 'int32', row), this.perPartition('group', 'int32', js`0`)];
    this.loop(js`${group} < ${target} && ${cursor} < ${partition.end}`, () => {
      out.line(js`${cursor} = ${this.rows.peersEnd(cursor, partition.end)};\n${group}++;`);
    });
    return cursor;
  }

  #rangeBound(offset: Expr, side: 'start' | 'end'): Code {
    const { out, partition, rows } = this;
    const { expr, ascending, nullsFirst } = rows.rangeKey as NonNullable<WindowRows['rangeKey']>;
    const operator = side === 'start' ? (ascending ? '<' : '>') : ascending ? '<=' : '>=';
    const comesBefore = out.module.define('comesBefore', js`entry, bound`, (inner) => {
      const key = compileExpr(expr, rows.at(js`entry`), inner);
      if (key.isNull) inner.line(js`if (${key.isNull}) return ${nullsFirst};`);
      inner.line(js`return ${comparisonCode(operator, key.type, toOperand(inner, key), { code: js`bound` })};`);
    });
    const bound = compileExpr(offset, this.current, out);
    const value = toOperand(out, bound).code;
    const cursor = this.perPartition(side, 'int32', this.row);
    // The frame of a row whose key is NULL reaches as far as its peers.
    const ofPeers = bound.isNull && this.peers()[side];
    const hasKey = bound.isNull ? js`!${bound.isNull} && ` : js``;
    this.loop(js`${hasKey}${cursor} < ${partition.end} && ${comesBefore}(${cursor}, ${value})`, () =>
      out.line(js`${cursor}++;`),
    );
    // Months differ in length, so a later timestamp's bound may be an earlier one.
    if (expr.type.kind === 'timestamp') {
      out.line(
        js`while (${hasKey}${cursor} > ${partition.start} && !${comesBefore}(${cursor} - 1, ${value})) ${cursor}--;`,
      );
    }
    return ofPeers ? js`(${bound.isNull} ? ${ofPeers} : ${cursor})` : cursor;
  }
}

/** Whether the frame surely has the current row in it. */
export function holdsCurrentRow({ units, start, end }: WindowFrame): boolean {
  if (units === 'range') return !('offset' in start || 'offset' in end);
  return start.kind !== 'following' && end.kind !== 'preceding';
}
