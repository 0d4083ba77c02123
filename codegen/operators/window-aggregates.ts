import { rowCounter } from '../../src/functions/aggregate/basic.js';
import type { QuantileCode } from '../../src/functions/aggregate/quantiles.js';
import type { Span } from '../../src/functions/aggregate/window-code.js';
import type { AggregateFunction, StateSlot } from '../../src/functions/definition.js';
import type { WindowExpr } from '../../src/plan/expr.js';
import {
  createMovingQuantile,
  enterQuantile,
  leaveQuantile,
  quantileSize,
} from '../../src/runtime/aggregate/moving-quantile.js';
import { valueKey } from '../../src/runtime/compare.js';
import { type Code, js } from '../code/code.js';
import { FunctionWriter } from '../pipelines/module-builder.js';
import type { RowStoreCode } from '../structures/row-store.js';
import { standIn } from '../values/representation.js';
import { type Scalar, scalarOf } from '../values/scalar.js';
import { type CompiledAggregate, compileAggregate, finishAggregate } from './aggregate-calls.js';
import { holdsCurrentRow, type WindowPass } from './window-pass.js';

/** An assignable expression for each slot of each accumulator. */
type State = readonly (readonly Code[])[];

const AREAS = { int32: 'ints', float64: 'floats', any: 'objects' } as const;

/** An aggregate's four parts, on states that may lie anywhere and on any of the window's rows. */
class FrameAggregate {
  readonly code: CompiledAggregate;
  readonly expr: WindowExpr;
  readonly pass: WindowPass;
  readonly #compile: (row: Code, out: FunctionWriter) => CompiledAggregate;

  constructor(expr: WindowExpr, fn: AggregateFunction, pass: WindowPass) {
    const { rows } = pass;
    const limits = { maxRows: rows.store.maxRows, groupsHaveRows: holdsCurrentRow(expr.frame) };
    this.#compile = (row, out) =>
      compileAggregate({ ...expr, fn, distinct: false, orderBy: [] }, rows.at(row), out, limits);
    this.code = this.#compile(pass.row, new FunctionWriter(pass.out.module));
    this.expr = expr;
    this.pass = pass;
  }

  eachSlot<T>(make: (slot: StateSlot) => T): T[][] {
    return this.code.accumulators.map(({ slots }) => slots.map(make));
  }

  /** New variables that hold the state of no rows. */
  started(out: FunctionWriter): State {
    return this.eachSlot(({ name, start }) => out.variable(name, start));
  }

  /** Makes each row of a store a state. */
  statesIn(store: RowStoreCode): (out: FunctionWriter, entry: Code) => State {
    const slots = this.eachSlot(({ kind }) => store.addSlot(AREAS[kind]));
    return (out, entry) => slots.map((group) => group.map((slot) => store.at(out, slot, entry)));
  }

  assign(out: FunctionWriter, to: State, from: State = this.eachSlot(({ start }) => start)): void {
    const values = from.flat();
    for (const [index, target] of to.flat().entries()) out.line(js`${target} = ${values[index]};`);
  }

  /** Writes `body` for a row that passes the filter and has the values that the aggregate needs. */
  whenCounted(out: FunctionWriter, row: Code, body: (args: readonly Code[]) => void): void {
    const { condition, args } = this.#compile(row, out);
    if (condition) out.when(condition, () => body(args(out)));
    else body(args(out));
  }

  update(out: FunctionWriter, state: State, args: readonly Code[]): void {
    for (const [index, accumulator] of this.code.accumulators.entries())
      out.line(accumulator.update(state[index], args));
  }

  merge(out: FunctionWriter, state: State, later: State): void {
    for (const [index, accumulator] of this.code.accumulators.entries())
      out.line(accumulator.merge(state[index], later[index]));
  }

  finish(state: State): Scalar {
    return finishAggregate(this.code, this.expr.type, state, this.pass.out);
  }
}

const keyOf = (args: readonly Code[]): Code => js`${valueKey}(${args.length === 1 ? args[0] : args})`;

/** A frame that starts with its partition only grows. */
function growing(aggregate: FrameAggregate, frame: Span, isDistinct: boolean): () => Scalar {
  const { pass } = aggregate;
  const { out } = pass;
  const state = aggregate.eachSlot(({ name, kind, start }) => pass.perPartition(name, kind, start));
  const next = pass.perPartition('next', 'int32', pass.row);
  const seen = isDistinct && pass.perPartition('seen', 'any', js`new Set()`);
  pass.loop(js`${next} < ${frame.end}`, () => {
    aggregate.whenCounted(out, out.constant('row', js`${next}++`), (args) => {
      if (seen) out.line(js`if (${seen}.size === ${seen}.add(${keyOf(args)}).size) continue;`);
      aggregate.update(out, state, args);
    });
  });
  return () => aggregate.finish(state);
}

/**
 * Two stacks (Tangwongsan, Hirzel and Schneider, 2017). For each row from `low` to `middle` a stack holds the state of the
 * rows from there to `middle`, and `back` holds the rows from `middle` to `high`. A frame is one of the former merged with
 * the latter. When its start passes `middle` the stack is built anew, so each row is taken in at most twice.
 */
function sliding(aggregate: FrameAggregate, frame: Span): () => Scalar {
  const { pass } = aggregate;
  const { out } = pass;
  const store = pass.addStore('stack');
  const stack = aggregate.statesIn(store);
  const [low, middle, high] = [pass.carried('low'), pass.carried('middle'), pass.carried('high')];
  const back = aggregate.eachSlot(({ name, kind, start }) => pass.carried(name, kind, start));
  const from = (row: Code): State => stack(out, js`(${middle} - 1 - ${row})`);
  const take = (state: State, row: Code): void =>
    aggregate.whenCounted(out, row, (args) => aggregate.update(out, state, args));

  // A start that is whole months away can move back, and so ask for a taller stack.
  const isTooTall = js`${middle} - ${frame.start} > ${store.name}.capacity`;
  out.when(js`${frame.start} > ${middle} || ${frame.end} < ${high} || ${isTooTall}`, () => {
    out.line(js`${low} = ${middle} = ${high} = ${frame.end};`);
    aggregate.assign(out, back);
    pass.requireRoom(store, js`${frame.end} - ${frame.start}`);
  });
  pass.loop(js`${low} > ${frame.start}`, () => {
    const row = out.constant('row', js`--${low}`);
    const state = aggregate.started(out);
    take(state, row);
    out.when(js`${row} + 1 < ${middle}`, () => aggregate.merge(out, state, from(js`(${row} + 1)`)));
    aggregate.assign(out, from(row), state);
  });
  pass.loop(js`${high} < ${frame.end}`, () => take(back, out.constant('row', js`${high}++`)));
  return () => {
    const state = aggregate.started(out);
    out.when(js`${frame.start} < ${middle}`, () => aggregate.merge(out, state, from(frame.start)));
    aggregate.merge(out, state, back);
    return aggregate.finish(state);
  };
}

/** A summary from which any of its rows can be taken out again. */
interface Members {
  enter(row: Code, args: readonly Code[]): void;
  leave(row: Code): void;
  result(): Scalar;
}

function quantileMembers(aggregate: FrameAggregate, { readMoving }: QuantileCode): Members {
  const { pass, expr } = aggregate;
  const { out } = pass;
  const moving = pass.carried('quantile', 'any', js`${createMovingQuantile}()`);
  return {
    enter: (row, [value]) => out.line(js`${enterQuantile}(${moving}, ${row}, ${value});`),
    leave: (row) => out.line(js`${leaveQuantile}(${moving}, ${row});`),
    result() {
      const finish = () => ({ code: readMoving(moving), isNull: js`(${quantileSize}(${moving}) === 0)` });
      return finishAggregate({ accumulators: [], finish }, expr.type, [], out);
    },
  };
}

function countedMembers(aggregate: FrameAggregate): Members {
  const { pass } = aggregate;
  const count = pass.carried('count');
  return {
    enter: () => pass.out.line(js`${count}++;`),
    leave: () => pass.out.line(js`${count}--;`),
    result: () => aggregate.finish([[count]]),
  };
}

/** A segment tree with a leaf for each row. Its root is the state of the rows that have entered. */
function treeMembers(aggregate: FrameAggregate): Members {
  const { pass } = aggregate;
  const { out } = pass;
  const leaves = js`2 ** (32 - Math.clz32(${pass.rows.count}))`;
  const nodeAt = aggregate.statesIn(pass.addStore('tree', js`2 * ${leaves}`));
  const plant = out.module.define('startTree', js`size`, (inner) => {
    inner.block(js`for (let node = 0; node < size; node++)`, () => aggregate.assign(inner, nodeAt(inner, js`node`)));
  });
  out.module.steps.line(js`${plant}(2 * ${leaves});`);
  const mend = out.module.define('mendTree', js`leaf`, (inner) => {
    inner.block(js`for (let node = leaf >> 1; node > 0; node >>= 1)`, () => {
      const state = aggregate.started(inner);
      for (const child of [js`(2 * node)`, js`(2 * node + 1)`]) aggregate.merge(inner, state, nodeAt(inner, child));
      aggregate.assign(inner, nodeAt(inner, js`node`), state);
    });
  });
  const setLeaf = (row: Code, args?: readonly Code[]): void => {
    const leaf = out.constant('leaf', js`${out.local('leaves', leaves)} + ${row}`);
    aggregate.assign(out, nodeAt(out, leaf));
    if (args) aggregate.update(out, nodeAt(out, leaf), args);
    out.line(js`${mend}(${leaf});`);
  };
  return { enter: setLeaf, leave: setLeaf, result: () => aggregate.finish(nodeAt(out, js`1`)) };
}

/** Lets rows enter and leave as the frame moves. With DISTINCT only the last of the rows with the same values is a member. */
function tracked(aggregate: FrameAggregate, frame: Span, isDistinct: boolean, members: Members): () => Scalar {
  const { pass } = aggregate;
  const { out } = pass;
  const [low, high] = [pass.carried('low'), pass.carried('high')];
  const lastRows = isDistinct && pass.carried('lastRows', 'any', js`new Map()`);
  const movedBack = js`${frame.start} < ${low} || ${frame.end} < ${high}`;
  pass.loop(js`${low} < ${high} && (${low} < ${frame.start} || ${movedBack})`, () => {
    const row = out.constant('row', js`${low}++`);
    aggregate.whenCounted(out, row, (args) => {
      if (lastRows) {
        const key = out.constant('key', keyOf(args));
        out.line(js`if (${lastRows}.get(${key}) !== ${row}) continue;\n${lastRows}.delete(${key});`);
      }
      members.leave(row);
    });
  });
  out.line(js`if (${low} === ${high}) ${low} = ${high} = ${frame.start};`);
  pass.loop(js`${high} < ${frame.end}`, () => {
    const row = out.constant('row', js`${high}++`);
    aggregate.whenCounted(out, row, (args) => {
      if (lastRows) {
        const key = out.constant('key', keyOf(args));
        const earlier = out.constant('earlier', js`${lastRows}.get(${key})`);
        out.when(js`${earlier} !== undefined`, () => members.leave(earlier));
        out.line(js`${lastRows}.set(${key}, ${row});`);
      }
      members.enter(row, args);
    });
  });
  return members.result;
}

/** Moves the aggregate to the current row's frame, and gives what writes its result. */
function advance(aggregate: FrameAggregate, frame: Span, isDistinct: boolean): () => Scalar {
  const { code, expr, pass } = aggregate;
  const { units, start, end } = expr.frame;
  const isWhole = start.kind === 'unbounded' && end.kind === 'unbounded';
  const mayShrink = units === 'range' && 'offset' in end && pass.rows.rangeKey?.expr.type.kind === 'timestamp';
  if ('readMoving' in code && !isWhole)
    return tracked(aggregate, frame, isDistinct, quantileMembers(aggregate, code as QuantileCode & CompiledAggregate));
  if (start.kind === 'unbounded' && !mayShrink) return growing(aggregate, frame, isDistinct);
  if (!isDistinct) return sliding(aggregate, frame);
  const onlyCounts = code.accumulators.length === 1 && code.accumulators[0] === rowCounter;
  return tracked(aggregate, frame, true, onlyCounts ? countedMembers(aggregate) : treeMembers(aggregate));
}

/** The aggregate of the current row's frame. */
export function aggregateOverFrame(expr: WindowExpr, fn: AggregateFunction, pass: WindowPass): Scalar {
  const { out } = pass;
  const frame = pass.frame(expr.frame);
  const aggregate = new FrameAggregate(expr, fn, pass);
  const finish = advance(aggregate, frame, expr.distinct && !fn.ignoresDuplicates);
  const { units, start, end } = expr.frame;
  if (units === 'rows' && (start.kind === 'current' || end.kind === 'current')) return finish();

  // Neighbours often share a frame, and then its result.
  const [lastStart, lastEnd] = [pass.carried('lastStart', 'int32', js`-1`), pass.carried('lastEnd')];
  return out.when(js`${frame.start} !== ${lastStart} || ${frame.end} !== ${lastEnd}`, () => {
    const { type, code, isNull, range } = finish();
    const value = pass.carried('result', type.kind === 'float' ? 'float64' : 'any', standIn(type));
    const flag = isNull && pass.carried('isNull');
    out.line(js`${lastStart} = ${frame.start};\n${lastEnd} = ${frame.end};\n${value} = ${code};`);
    if (flag) out.line(js`${flag} = ${isNull} ? 1 : 0;`);
    return scalarOf(type, value, flag && js`(${flag} === 1)`, range);
  });
}
