import type { ColumnId, Expr, FrameBound, WindowExpr } from '../../src/plan/expr.js';
import { columnRef, exprKey, isVolatile, literal } from '../../src/plan/expr-tree.js';
import type { Named, Window } from '../../src/plan/plan.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { arrangeRows, compareRows } from '../../src/runtime/engine/sort.js';
import { INT32 } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { sameCode } from '../expressions/comparisons.js';
import { compileCell } from '../expressions/compile.js';
import { narrowed, type Row } from '../expressions/row.js';
import type { PhysicalWindow } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { produceInto } from '../pipelines/produce.js';
import { GroupTable } from '../structures/group-table.js';
import { hashCode } from '../structures/hash.js';
import { numberedKey } from '../structures/numbered-keys.js';
import { copiedIfFew, MOST_COPIED_TEXTS, RowLayout } from '../structures/row-layout.js';
import type { RowsView, Slot } from '../structures/row-store.js';
import { RowStoreCode } from '../structures/row-store.js';
import { compileSortKeys, SortKeys, type SortValue } from '../structures/sort-keys.js';
import { ValueSlots } from '../structures/value-slots.js';
import { ordinalOf, type Scalar, scalarOf } from '../values/scalar.js';
import { requireAmongBest } from './window-top.js';

/** A window's input, lying in a store or in its `pages`: all of it, or some whole partitions at a time. */
export interface WindowRows {
  readonly store: RowStoreCode;
  /** Whether the store may have `pages`. */
  readonly mayOverflow: boolean;
  readonly count: Code;
  /** The functions that are needed. Their arguments, filters and RANGE bounds are literals or columns of `at`. */
  readonly functions: readonly Named<WindowExpr>[];
  /** The sort key, if a RANGE frame has an offset. */
  readonly rangeKey?: Window['orderBy'][number];
  /** Writes the step that puts the rows in the store into the window's order. */
  arrange(): void;
  at(entry: Code): Row;
  /** The first row after `start`, and before `limit`, that is in another partition, or else `limit`. */
  partitionEnd(start: Code, limit: Code): Code;
  /** The same for a row that does not tie with `start`. */
  peersEnd(start: Code, limit: Code): Code;
}

/** Above every id of a plan. */
const FIRST_INPUT_ID = 2 ** 40;
const SMALL_SPAN = 2048;
const LARGEST_SPAN = 2 ** 24;

/** Turns the expressions that functions read into stored columns, so that each is evaluated once for a row. */
class Inputs {
  readonly exprs = new Map<ColumnId, Expr>();
  readonly #ids = new Map<unknown, ColumnId>();

  keep(expr: Expr): Expr {
    if (expr.kind === 'literal') return expr;
    const key = isVolatile(expr) ? expr : exprKey(expr);
    const id = this.#ids.get(key) ?? (expr.kind === 'column' ? expr.id : FIRST_INPUT_ID + this.exprs.size);
    this.#ids.set(key, id);
    this.exprs.set(id, expr);
    return columnRef({ id, type: expr.type });
  }

  keepAll(expr: WindowExpr): WindowExpr {
    const { filter, frame } = expr;
    // An argument must not fail on a row that the filter leaves out.
    const guarded = (arg: Expr): Expr =>
      !filter || arg.kind === 'column' || arg.kind === 'literal'
        ? arg
        : {
            kind: 'case',
            type: arg.type,
            branches: [{ when: filter, result: arg }],
            otherwise: literal(null, arg.type),
          };
    const bound = (given: FrameBound): FrameBound =>
      frame.units === 'range' && 'offset' in given ? { ...given, offset: this.keep(given.offset) } : given;
    return {
      ...expr,
      args: expr.args.map((arg) => this.keep(guarded(arg))),
      filter: filter && this.keep(filter),
      frame: { ...frame, start: bound(frame.start), end: bound(frame.end) },
    };
  }
}

/** Finds the end of a run of equal rows by doubling steps, so that a long run costs only its logarithm. */
function defineRunEnd(
  module: ModuleBuilder,
  hint: string,
  same: (out: FunctionWriter, a: Code, b: Code) => Code,
): Code {
  const isSame = module.define('same', js`left, right`, (out) =>
    out.line(js`return ${same(out, js`left`, js`right`)};`),
  );
  return module.define(hint, js`last, limit`, (out) =>
    out.line(js`let step = 1;
for (; last + step < limit && ${isSame}(last, last + step); step *= 2) last += step;
for (step >>= 1; step > 0; step >>= 1) if (last + step < limit && ${isSame}(last, last + step)) last += step;
return last + 1;`),
  );
}

/** Numbers the partitions as one thread meets them. */
function numberPartitions(node: Window, keys: readonly Scalar[], store: RowStoreCode, out: PipelineWriter): Scalar {
  const table = new GroupTable(store, keys, out, { estimatedRows: Math.max(estimateRows(node.input), 1) });
  const number = out.constant(
    'partition',
    table.find(out, keys, () => undefined),
  );
  return scalarOf(INT32, number, undefined, { min: 0, max: Math.min(table.span, out.maxRows, 2 ** 31 - 1) });
}

/** The partition as a number from 0 up to `span`, if it has at most one key and that has a dense range. */
function densePartition(keys: readonly Scalar[], maxRows: number): { code: Code; span: number } | undefined {
  if (keys.length === 0) return { code: js`0`, span: 1 };
  const ordinal = keys.length === 1 ? ordinalOf(keys[0]) : undefined;
  if (!ordinal || ordinal.span > Math.min(maxRows + SMALL_SPAN, LARGEST_SPAN)) return undefined;
  return keys[0].isNull ? { code: js`(${keys[0].isNull} ? 0 : ${ordinal.code} + 1)`, span: ordinal.span + 1 } : ordinal;
}

/** A function that asks for a store's `pages` depends on them, so no other thread runs it while there are any. */
export function pagesOf(store: RowStoreCode, out: FunctionWriter): Code {
  out.reads(store);
  return out.local('pages', js`${store.name}.pages`);
}

/** What the input's pipeline leaves in the store. */
interface StoredInput {
  readonly keys: SortKeys;
  readonly sequence: Slot | undefined;
  readonly partitionSlots: readonly ValueSlots[];
  readonly layout: RowLayout;
  readonly mayOverflow: boolean;
  /** The stores that only that pipeline needs. */
  readonly spent: readonly (RowStoreCode | undefined)[];
}

function storeInput(
  { node, needs, rankLimit }: PhysicalWindow,
  inputs: Inputs,
  store: RowStoreCode,
  row: Row,
  out: PipelineWriter,
): StoredInput {
  const { module } = out;
  out.describe('window', node);
  const order = compileSortKeys(node.orderBy, row, out);
  let partitionKeys = node.partitionBy.map((expr) => {
    const cell = compileCell(expr, row, out);
    // Random ids spread over a radix sort's buckets better than their numbers do.
    const numbered = expr.type.kind === 'string' ? numberedKey(cell, estimateRows(node.input)) : undefined;
    return (numbered?.number ?? cell).load(out);
  });
  const mayOverflow = out.mayPage && module.isMemoryTight;
  const isPaged = mayOverflow || (out.mayPage && partitionKeys.length > 0);
  const limit = module.isMemoryTight && !densePartition(partitionKeys, out.maxRows) ? undefined : rankLimit;
  let dense = densePartition(partitionKeys, out.maxRows);
  let partitions: RowStoreCode | undefined;
  if (limit ? !dense : !isPaged && !partitionKeys.every(ordinalOf)) {
    partitions = new RowStoreCode(module, 'partitions', 'private');
    const number = numberPartitions(node, partitionKeys, partitions, out);
    dense = ordinalOf(number);
    // A number sorts much faster than the values that it stands for, but only one thread knows it.
    if (!isPaged) [partitionKeys, out.isShareable] = [[number], false];
  }
  const standings = limit && dense && requireAmongBest(limit, order[0], dense, out);

  const hash = isPaged ? store.addSlot('ints') : undefined;
  const byPartition = partitionKeys.map((scalar): SortValue => ({ scalar, ascending: true, nullsFirst: false }));
  const keys = new SortKeys(store, [...byPartition, ...order], out);
  // Rows that tie stay in the order of the input, whichever thread they come through.
  const sequence = isPaged && module.options.threads ? store.addSlot('floats') : undefined;
  const partitionSlots = partitionKeys.map((key) => new ValueSlots(store, key, out));
  const kept = narrowed(row, needs);
  for (const [id, expr] of inputs.exprs) kept.set(id, compileCell(expr, row, out));
  const layout = new RowLayout(store, isPaged ? copiedIfFew(kept) : kept, out, {
    copiesText: isPaged && kept.size <= MOST_COPIED_TEXTS,
  });

  const entry = store.append(out);
  if (hash)
    out.line(js`${store.at(out, hash, entry)} = ${partitionKeys.length > 0 ? hashCode(partitionKeys, out) : 0};`);
  keys.write(out, entry);
  if (sequence) {
    const next = out.localVariable('sequence', js`${store.name}.sequence`);
    out.line(js`${store.at(out, sequence, entry)} = ${next}++;`);
    out.atEnd(js`${store.name}.sequence = ${next};`);
  }
  for (const [index, slots] of partitionSlots.entries()) slots.write(out, entry, partitionKeys[index]);
  layout.write(out, entry, kept);
  const paging = js`${{ kind: 'rows', ...(mayOverflow && { order: keys.order(sequence) }) }}`;
  out.endIn(store, isPaged ? { paging } : { isOrdered: true });
  return { keys, sequence, partitionSlots, layout, mayOverflow, spent: [partitions, standings] };
}

/** Writes the pipelines that gather a window's input. */
export function gatherWindowRows(operator: PhysicalWindow, module: ModuleBuilder): WindowRows {
  const { node } = operator;
  const inputs = new Inputs();
  const functions = operator.functions.map(({ field, expr }) => ({ field, expr: inputs.keepAll(expr) }));
  const hasRange = functions.some(
    ({ expr: { frame } }) => frame.units === 'range' && ('offset' in frame.start || 'offset' in frame.end),
  );
  const rangeKey = hasRange ? { ...node.orderBy[0], expr: inputs.keep(node.orderBy[0].expr) } : undefined;
  const store = new RowStoreCode(module, 'window');
  const { keys, sequence, partitionSlots, layout, mayOverflow, spent } = produceInto(
    operator.input,
    module,
    (row, out) => storeInput(operator, inputs, store, row, out),
  );
  for (const used of spent) used?.clear();

  const placeOf = (out: FunctionWriter, position: Code): { rows: Code; entry: Code } => {
    if (!mayOverflow) return { rows: store.name, entry: position };
    const pages = pagesOf(store, out);
    const rows = out.bind('page', js`(${pages} === undefined ? ${store.name} : ${pages}.holding(${position}))`);
    return { rows, entry: out.bind('entry', js`(${pages} === undefined ? ${position} : ${position} - ${rows}.first)`) };
  };
  const viewAt = (position: Code): RowsView => (mayOverflow ? store.viewAt((out) => placeOf(out, position)) : store);
  const samePartition = (out: FunctionWriter, a: Code, b: Code): Code =>
    join(
      partitionSlots.map((slots) =>
        sameCode(slots.read(out, a, 'key', viewAt(a)), slots.read(out, b, 'key', viewAt(b)), out),
      ),
      js` && `,
    );
  const sameKeys = (out: FunctionWriter, a: Code, b: Code): Code => {
    if (!keys.isSettled) {
      const places = [a, b].flatMap((position) => Object.values(placeOf(out, position)));
      return js`${compareRows}(${keys.order()}, ${store.widths.floats}, ${join(places)}, 0) === 0`;
    }
    const words = keys.words.map((_, offset) =>
      [a, b].map((entry) => viewAt(entry).at(out, { area: 'floats', offset }, entry)),
    );
    return words.length === 0
      ? js`true`
      : join(
          words.map(([left, right]) => js`${left} === ${right}`),
          js` && `,
        );
  };
  const runEnd = (hint: string, same: typeof sameKeys, isOneRun: boolean) => (start: Code, limit: Code) =>
    isOneRun ? limit : js`${module.once(same, () => defineRunEnd(module, hint, same))}(${start}, ${limit})`;
  return {
    store,
    mayOverflow,
    count: mayOverflow ? js`(${store.name}.pages ?? ${store.name}).count` : js`${store.name}.count`,
    functions,
    rangeKey,
    arrange() {
      if (!keys.isEmpty || sequence)
        module.steps.line(js`yield* ${arrangeRows}(${store.name}, ${keys.order(sequence)});`);
    },
    at: (entry) => layout.read(entry, viewAt(entry)),
    partitionEnd: runEnd('partitionEnd', samePartition, node.partitionBy.length === 0),
    peersEnd: runEnd('peersEnd', sameKeys, node.orderBy.length === 0),
  };
}
