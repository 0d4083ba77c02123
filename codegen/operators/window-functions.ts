import type { RowPosition, Span } from '../../src/functions/aggregate/window-code.js';
import type { WindowFunction } from '../../src/functions/definition.js';
import type { Expr, WindowExpr } from '../../src/plan/expr.js';
import { createPartition } from '../../src/runtime/aggregate/partition.js';
import { INT32 } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import { siteOf } from '../expressions/calls.js';
import { compileExpr } from '../expressions/compile.js';
import { type Cell, cellOf, lazyCell, padded, type Row, valueCell } from '../expressions/row.js';
import { spanning } from '../values/range.js';
import { fromNullable, type Scalar, scalarOf, toNullable } from '../values/scalar.js';
import { WindowPass } from './window-pass.js';
import type { WindowRows } from './window-rows.js';

export interface WindowResult {
  /** What the pass stores for the current row. */
  readonly value: Scalar;
  /** Turns that into the function's value, if it is not the value already. `row` is the row that it belongs to. */
  readonly toCell?: (stored: Cell, row: Row) => Cell;
}

/** Counts the rows that count. `before` gives how many lie before a row, and `nth` the row that has so many before it. */
interface Counting {
  before(row: Code): Code;
  nth(count: Code): Code;
}

const EVERY_ROW: Counting = { before: (row) => row, nth: (count) => count };

/** For IGNORE NULLS: an earlier pass lists the rows in which `expr` has a value. */
function rowsWithValue(expr: Expr, pass: WindowPass): Counting {
  const { rows, out } = pass;
  const list = pass.addStore('rowsWithValue', js`${rows.count} + 1`);
  const [before, nth] = [list.addSlot('ints'), list.addSlot('ints')];
  out.module.steps.line(js`${list.name}.ints[0] = 0;`);
  rows.store.scan({ label: 'rows with a value', end: rows.count }, (inner, row) => {
    const { isNull } = compileExpr(expr, rows.at(row), inner);
    const count = inner.constant('count', list.at(inner, before, row));
    inner.line(js`${list.at(inner, nth, count)} = ${row};`);
    inner.line(js`${list.at(inner, before, js`(${row} + 1)`)} = ${count} + (${isNull ?? false} ? 0 : 1);`);
  });
  return { before: (row) => list.at(out, before, row), nth: (count) => list.at(out, nth, count) };
}

function rowWithin({ before, nth }: Counting, span: Span, count: Code | number): Code {
  const [first, past] = [before(span.start), before(span.end)];
  const fromStart = js`(${first} + ${count} < ${past} ? ${nth(js`(${first} + ${count})`)} : -1)`;
  const fromEnd = js`(${past} + ${count} >= ${first} ? ${nth(js`(${past} + ${count})`)} : -1)`;
  if (typeof count === 'number') return count < 0 ? fromEnd : fromStart;
  return js`(${count} < 0 ? ${fromEnd} : ${fromStart})`;
}

/** The value stays in its row, where it may be a code or a row number, until something above reads it. */
function pickedCell(value: Expr, fallback: Expr | undefined, rows: WindowRows, stored: Cell, own: Row): Cell {
  return lazyCell((out) => {
    const { code } = stored.load(out);
    const isMissing = out.bind('isMissing', js`(${code} < 0)`);
    const other = rows.at(out.bind('row', js`(${isMissing} ? 0 : ${code})`));
    const found = compileExpr(value, other, out);
    if (!fallback || (fallback.kind === 'literal' && fallback.value === null)) {
      return cellOf(padded(new Map([[0, valueCell(found)]]), isMissing), 0).load(out);
    }
    const spare = compileExpr(fallback, own, out);
    const either = (hint: string, a: Code | false, b: Code | false): Code =>
      out.constant(hint, js`${isMissing} ? ${a} : ${b}`);
    const isNull = (spare.isNull ?? found.isNull) && either('isNull', spare.isNull ?? false, found.isNull ?? false);
    return scalarOf(value.type, either('picked', spare.code, found.code), isNull, spanning(spare.range, found.range));
  });
}

/** A function of whole partitions has a pass of its own, which gathers each partition and calls it after the last row. */
function evaluateByPartition(expr: WindowExpr, evaluate: Code, main: WindowPass): Scalar {
  const { rows } = main;
  const results = main.addStore('partitionResults', rows.count);
  const slot = results.addSlot('objects');
  rows.store.scan({ label: 'partitions', end: rows.count }, (out, row) => {
    const pass = new WindowPass(rows, out, row);
    const { start, end } = pass.partition;
    const partition = pass.perPartition(
      'partition',
      'any',
      js`${createPartition}(${end} - ${start}, ${expr.args.length})`,
    );
    const [frame, { group }] = [pass.frame(expr.frame), pass.peers()];
    for (const [index, arg] of expr.args.entries()) {
      out.line(js`${partition}.args[${index}].push(${toNullable(compileExpr(arg, pass.current, out))});`);
    }
    out.line(js`${partition}.peerGroups.push(${group});
${partition}.frameStarts.push(${frame.start} - ${start});
${partition}.frameEnds.push(${frame.end} - ${start});`);
    out.when(js`${row} + 1 === ${end}`, () => {
      const values = out.constant('values', js`(${evaluate})(${partition})`);
      out.line(
        js`for (let at = ${start}; at < ${end}; at++) ${results.at(out, slot, js`at`)} = ${values}[at - ${start}];`,
      );
    });
  });
  return fromNullable(main.out, expr.type, main.out.constant('result', results.at(main.out, slot, main.row)));
}

export function evaluateWindowFunction(expr: WindowExpr, fn: WindowFunction, pass: WindowPass): WindowResult {
  const { out, rows } = pass;
  const scalars = expr.args.map((arg) => compileExpr(arg, pass.current, out));
  const args = scalars.map(({ type, range, constant }) => ({ type, range, constant }));
  const code = fn.compile({
    ...siteOf(out),
    args,
    returns: expr.type,
    detail: expr.detail,
    ignoreNulls: expr.ignoreNulls,
  });
  if (code.kind === 'partition') return { value: evaluateByPartition(expr, code.evaluate, pass) };

  const counting = expr.ignoreNulls && scalars[0]?.isNull ? rowsWithValue(expr.args[0], pass) : EVERY_ROW;
  const maxRows = Math.max(Math.min(rows.store.maxRows, 2 ** 31 - 1), 1);
  const position: RowPosition = {
    row: pass.row,
    partition: pass.partition,
    maxRows,
    peers: () => pass.peers(),
    peerGroup: () => pass.peers().group,
    frame: () => pass.frame(expr.frame),
    argument: (index) => out.bind('argument', toNullable(scalars[index])),
    rowWithin: (span, count) => rowWithin(counting, span, count),
  };
  if (code.kind === 'position') {
    const { code: value, range } = code.value(position);
    return { value: scalarOf(expr.type, out.constant(fn.name, value), undefined, range) };
  }
  const fallback = code.fallback === undefined ? undefined : expr.args[code.fallback];
  return {
    value: scalarOf(INT32, out.constant('picked', code.row(position))),
    toCell: (stored, row) => pickedCell(expr.args[0], fallback, rows, stored, row),
  };
}
