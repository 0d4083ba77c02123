import { valueAt } from '../../runtime/column.js';
import { compareValues } from '../../runtime/compare.js';
import type { Value } from '../../runtime/value.js';
import type { ComparisonOperator, Expr } from '../expr.js';
import { columnsOf } from '../expr-tree.js';
import type { LogicalPlan, Scan } from '../plan.js';
import type { StoredTable } from '../table-source.js';
import { originOf } from './definitions.js';

const SAMPLE_ROWS = 512;
/** No plan for a smaller table is bad enough to pay for a sample. */
const LEAST_TABLE_ROWS = 2000;
const LONGEST_LIST = 64;

const samples = new WeakMap<StoredTable, Map<number, readonly Value[]>>();

/** The same rows for every column, spread by the golden ratio so that no period in the data is in step with them. */
function sampleOf(table: StoredTable, position: number, isBoolean: boolean): readonly Value[] {
  const columns = samples.get(table) ?? new Map<number, readonly Value[]>();
  samples.set(table, columns);
  let values = columns.get(position);
  if (!values) {
    const column = table.column(position);
    values = Array.from({ length: SAMPLE_ROWS }, (_, index) =>
      valueAt(column, Math.floor(((index * 0.6180339887498949) % 1) * table.rowCount), isBoolean),
    );
    columns.set(position, values);
  }
  return values;
}

/** The large stored table that all of a predicate's columns come from. */
export function sampledScanOf(predicate: Expr, input: LogicalPlan): Scan | undefined {
  let scan: Scan | undefined;
  for (const id of columnsOf(predicate)) {
    const origin = originOf(input, id);
    if (!origin || (scan && origin.scan !== scan)) return undefined;
    scan = origin.scan;
  }
  return scan?.source.kind === 'memory' && scan.source.current().rowCount >= LEAST_TABLE_ROWS ? scan : undefined;
}

const ORDERS: Record<ComparisonOperator, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Near enough for an estimate: the pieces between wildcards, in order. */
function resembles(text: string, pieces: readonly string[]): boolean {
  let position = 0;
  for (const piece of pieces) {
    position = text.indexOf(piece, position);
    if (position < 0) return false;
    position += piece.length;
  }
  return text.startsWith(pieces[0]) && text.endsWith(pieces[pieces.length - 1]);
}

type Values = readonly Value[];

function sampleValues(expr: Expr, input: LogicalPlan): Values | undefined {
  if (expr.kind === 'literal') return new Array(SAMPLE_ROWS).fill(expr.value);
  if (expr.kind === 'cast' && expr.type.kind === expr.operand.type.kind) {
    return ['int', 'float', 'string'].includes(expr.type.kind) ? sampleValues(expr.operand, input) : undefined;
  }
  const origin = expr.kind === 'column' ? originOf(input, expr.id) : undefined;
  if (origin?.scan.source.kind !== 'memory') return undefined;
  return sampleOf(origin.scan.source.current(), origin.position, expr.type.kind === 'boolean');
}

/** A simple predicate's truth on each sampled row. This only counts for estimates: no result comes from it. */
function sampleTruth(expr: Expr, input: LogicalPlan): Values | undefined {
  const each = (values: Values | undefined, test: (value: Value, row: number) => Value): Values | undefined =>
    values?.map((value, row) => (value === null ? null : test(value, row)));
  switch (expr.kind) {
    case 'comparison': {
      if (expr.operator === 'same' || expr.operator === 'distinct') return undefined;
      const holds = ORDERS[expr.operator];
      const right = sampleValues(expr.right, input);
      const left = right && sampleValues(expr.left, input);
      return (
        right && each(left, (value, row) => (right[row] === null ? null : holds(compareValues(value, right[row]))))
      );
    }
    case 'inList':
      if (expr.values.length > LONGEST_LIST) return undefined;
      return each(sampleValues(expr.operand, input), (value) => expr.values.includes(value));
    case 'isNull':
      return sampleValues(expr.operand, input)?.map((value) => value === null);
    case 'not':
      return each(sampleTruth(expr.operand, input), (value) => !value);
    case 'and':
    case 'or': {
      const parts = expr.operands.length > LONGEST_LIST ? [] : expr.operands.map((part) => sampleTruth(part, input));
      if (!parts.every((part) => part !== undefined)) return undefined;
      return parts[0]?.map((_, row) => parts[expr.kind === 'and' ? 'every' : 'some']((part) => part[row]));
    }
    case 'call': {
      const pattern = expr.args[1];
      if ((expr.fn.name !== 'like' && expr.fn.name !== 'ilike') || pattern.kind !== 'literal') return undefined;
      const fold = (text: Value): string => (expr.fn.name === 'like' ? String(text) : String(text).toLowerCase());
      const pieces = fold(pattern.value).split(/[%_]/);
      return each(sampleValues(expr.args[0], input), (value) => resembles(fold(value), pieces));
    }
    default:
      return sampleValues(expr, input);
  }
}

export interface SampledShare {
  /** The conjuncts that the sample could judge. */
  readonly judged: readonly Expr[];
  readonly hits: number;
  readonly rows: number;
}

/** How many sampled rows pass all of the simple ones among conjuncts over one table. */
export function sampleConjuncts(conjuncts: readonly Expr[], input: LogicalPlan): SampledShare {
  const passes = new Uint8Array(SAMPLE_ROWS).fill(1);
  const judged = conjuncts.filter((conjunct) => {
    const truth = sampleTruth(conjunct, input);
    for (let row = 0; truth && row < SAMPLE_ROWS; row++) if (truth[row] !== true) passes[row] = 0;
    return truth !== undefined;
  });
  return { judged, hits: passes.reduce((sum, pass) => sum + pass, 0), rows: SAMPLE_ROWS };
}
