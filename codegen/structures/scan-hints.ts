// Operators tell the scans of files below them which values they want, once that is known. The files' readers then
// leave out folders, row groups and pages. A hint only ever drops rows that the operator itself would drop.

import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { isVolatile } from '../../src/plan/expr-tree.js';
import type { LogicalPlan, Scan, Sort } from '../../src/plan/plan.js';
import { expressionsOf, inputsOf, perNode } from '../../src/plan/plan-tree.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import type { ScanOrder } from '../../src/plan/table-source.js';
import {
  bettersOf,
  bitmapKeys,
  keySummary,
  noteKey,
  noteLeader,
  rivalsOf,
  summarizedKeys,
} from '../../src/runtime/engine/scan-hints.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import { sameValuesAs, scannedOrigins } from '../physical/join-keys.js';
import type { PhysicalAggregate, PhysicalJoin } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { isUnsigned, nearCode } from '../values/words.js';
import type { JoinTable } from './join-table.js';
import type { KeyFilter, ScannedFilter } from './key-filter.js';

/** A key that takes a string or a bigint to look at is looked at only in a build side of so many rows. */
const MOST_COSTLY_KEYS = 4096;
/** A build side is gone through only if the scan has this many rows for each of its own. */
const LEAST_ROWS_PER_KEY = 4;
const MOST_LEADERS = 4096;

interface Hint {
  readonly column: ColumnId;
  /** Gives a `Wanted`, or undefined. */
  readonly wanted: Code;
  /** Present if it narrows during the scan, and sooner if the rows come in this order. */
  readonly ascending?: boolean;
}

const HINTS = {};
/** Those that wait for their scans to be written. */
const hintsOf = (module: ModuleBuilder): Hint[] => module.once(HINTS, (): Hint[] => []);

const isOfFiles = ({ source }: Scan): boolean => source.kind === 'stream' && source.assume !== undefined;

const fileScans: (plan: LogicalPlan) => readonly Scan[] = perNode((plan) =>
  plan.kind === 'scan' ? (isOfFiles(plan) ? [plan] : []) : inputsOf(plan).flatMap(fileScans),
);

const columnOf = (expr: Expr): ColumnId | undefined =>
  expr.kind === 'cast' && expr.type.kind === 'string' && expr.operand.type.kind === 'string'
    ? columnOf(expr.operand)
    : sameValuesAs(expr);

/** The keys of a join that are worth telling, by their positions, each with the columns of files that it bounds. */
export function hintedKeys({ node, keys, buildsLeft }: PhysicalJoin): { key: number; columns: ColumnId[] }[] {
  const [build, probe] = buildsLeft ? [node.left, node.right] : [node.right, node.left];
  const dropsUnmatched = node.type === 'inner' || node.type === 'semi' || (buildsLeft && node.type !== 'full');
  const scans = dropsUnmatched ? fileScans(probe) : [];
  const large = scans.filter((scan) => estimateRows(scan) >= LEAST_ROWS_PER_KEY * estimateRows(build));
  if (large.length === 0) return [];
  return keys.flatMap(({ probe: expr, nullSafe }, key) => {
    const representation = representationOf(expr.type);
    if (nullSafe || (representation !== 'exact' && representation !== 'string')) return [];
    const columns = scannedOrigins(probe, columnOf(expr)).filter((id) =>
      large.some((scan) => scan.columns.some(({ field }) => field.id === id)),
    );
    return columns.length > 0 ? [{ key, columns }] : [];
  });
}

function keysOfTable(table: JoinTable, key: number, module: ModuleBuilder): Code {
  const state = module.constant('keys', () => js`{ summary: undefined }`);
  const { name } = table.store;
  module.steps.line(js`${state}.summary = run.hasPages(${name}) ? undefined : ${keySummary}();`);
  const add = (out: FunctionWriter, value: Scalar): void => {
    if (value.words || value.type.kind === 'string')
      out.line(js`if (${name}.count > ${MOST_COSTLY_KEYS}) return void (${state}.summary = undefined);`);
    if (value.isNull) out.line(js`if (${value.isNull}) continue;`);
    out.line(js`${noteKey}(${state}.summary, ${value.code});`);
  };
  module.steps.when(js`${state}.summary`, () => table.fill({ add }, key));
  return js`${state}.summary && ${summarizedKeys}(${state}.summary)`;
}

/** To be called between a join's build side and its probe side. */
export function hintKeys(
  plan: PhysicalJoin,
  built: { readonly table: JoinTable } | { readonly bitmap: KeyFilter },
  module: ModuleBuilder,
): void {
  for (const { key, columns } of hintedKeys(plan)) {
    const wanted =
      'table' in built
        ? keysOfTable(built.table, key, module)
        : js`${bitmapKeys}(${built.bitmap.store.name}.index, ${built.bitmap.domain?.min ?? 0})`;
    hintsOf(module).push(...columns.map((column) => ({ column, wanted })));
  }
}

function isRowByRow(plan: LogicalPlan): boolean {
  if (plan.kind === 'scan') return isOfFiles(plan);
  return (
    (plan.kind === 'filter' || plan.kind === 'project') &&
    !expressionsOf(plan).some(isVolatile) &&
    isRowByRow(plan.input)
  );
}

function defineLeaders(count: number, module: ModuleBuilder): Code {
  const leaders = module.constant('leaders', () => js`{ heap: new Float64Array(${count}), count: 0 }`);
  module.begin.line(js`${leaders}.count = 0;`);
  return leaders;
}

/** The nearest double, negated if less is better. */
function meritOf({ code, words, type }: Scalar, ascending: boolean): Code {
  const near = words?.length === 2 && !isUnsigned(type) ? nearCode(words) : js`Number(${code})`;
  return ascending ? js`-(${near})` : near;
}

/**
 * To be called before a sort's input is written. What it gives must be called with the first key of at least each row
 * that may be among the first of a top-k.
 */
export function hintLeaders(
  { keys: [first], fetch, input }: Sort,
  module: ModuleBuilder,
): (out: FunctionWriter, key: Scalar) => void {
  const count = fetch?.kind === 'literal' && typeof fetch.value === 'number' ? fetch.value : 0;
  const isSuited = count > 0 && count <= MOST_LEADERS && first && representationOf(first.expr.type) === 'exact';
  // Each round of a recursion would count the same rows again.
  const columns =
    isSuited && module.rounds.length === 0 && isRowByRow(input) ? scannedOrigins(input, sameValuesAs(first.expr)) : [];
  if (columns.length === 0) return () => {};
  const { ascending, nullsFirst } = first;
  const leaders = defineLeaders(count, module);
  const wanted = js`${rivalsOf}(${leaders}, ${ascending}, ${nullsFirst})`;
  hintsOf(module).push({ column: columns[0], wanted, ascending });
  return (out, key) => {
    const call = js`${noteLeader}(${leaders}, ${meritOf(key, ascending)});`;
    out.line(key.isNull ? js`if (!${key.isNull}) ${call}` : call);
  };
}

/** Any other may take a bigint for each row. */
const hasCheapMerit = (type: SqlType): boolean =>
  representationOf(type) === 'exact' &&
  (type.kind === 'decimal' ? type.precision <= 18 : type.kind !== 'int' || type.signed || type.bits < 64);

/** The same for an aggregate that gives nothing but least and greatest values. What it gives must see each row. */
export function hintExtremes(
  { node, aggregates }: PhysicalAggregate,
  module: ModuleBuilder,
): (row: Row, out: PipelineWriter) => void {
  if (node.keys.length > 0 || module.rounds.length > 0 || !isRowByRow(node.input)) return () => {};
  const columns = aggregates.map(({ expr: { fn, args, filter } }) =>
    fn.extreme && !filter && hasCheapMerit(args[0].type)
      ? scannedOrigins(node.input, sameValuesAs(args[0]))[0]
      : undefined,
  );
  if (columns.includes(undefined)) return () => {};
  const extremes = aggregates.map(({ expr: { fn, args } }, index) => {
    const [ascending, leaders] = [fn.extreme === '<', defineLeaders(1, module)];
    const wanted = js`${bettersOf}(${leaders}, ${ascending})`;
    hintsOf(module).push({ column: columns[index] as ColumnId, wanted, ascending });
    return { argument: args[0], ascending, leaders };
  });
  return (row, out) => {
    for (const { argument, ascending, leaders } of extremes) {
      const value = compileExpr(argument, row, out);
      const merit = out.constant('merit', meritOf(value, ascending));
      const best = out.localVariable('best', js`${-Infinity}`);
      out.line(js`if (${merit} > ${best}${value.isNull ? js` && !${value.isNull}` : js``}) ${best} = ${merit};`);
      out.atEnd(js`if (${best} > ${-Infinity}) ${noteLeader}(${leaders}, ${best});`);
    }
  };
}

/** To be called before a scan is written, with the filters that it will test. */
export function hintKeyFilters(scan: Scan, filters: readonly ScannedFilter[], module: ModuleBuilder): void {
  for (const { id, filter } of isOfFiles(scan) ? filters : []) {
    const { domain, store } = filter;
    if (domain)
      hintsOf(module).push({ column: id, wanted: js`{ keys: { bits: ${store.name}.index, base: ${domain.min} } }` });
  }
}

export interface ScanHints {
  /** A list of positions and `Wanted`s that is known when the scan starts. */
  readonly atStart?: Code;
  /** The same for any time, on any thread. */
  readonly latest?: Code;
  readonly orders?: readonly ScanOrder[];
}

export function takeHints(scan: Scan, module: ModuleBuilder): ScanHints {
  const own: (Hint & { position: number })[] = [];
  for (const hint of hintsOf(module).splice(0)) {
    const position = scan.columns.find(({ field }) => field.id === hint.column)?.position;
    if (position === undefined) hintsOf(module).push(hint);
    else own.push({ ...hint, position });
  }
  const listOf = (hints: typeof own): Code | undefined =>
    hints.length > 0 ? js`[${join(hints.map(({ position, wanted }) => js`[${position}, ${wanted}]`))}]` : undefined;
  const narrowing = own.filter(({ ascending }) => ascending !== undefined);
  return {
    atStart: listOf(own.filter(({ ascending }) => ascending === undefined)),
    latest: listOf(narrowing),
    orders:
      narrowing[0] && narrowing.map(({ position, ascending }) => ({ column: position, ascending: ascending === true })),
  };
}
