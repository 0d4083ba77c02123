import type { StreamInput } from '../../codegen/pipelines/module-builder.js';
import type { ComparisonOperator, Expr } from '../plan/expr.js';
import { conjunctsOf } from '../plan/expr-tree.js';
import type { Scan } from '../plan/plan.js';
import type { ScanFilter, ScanRequest, StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import type { WantedColumns } from '../runtime/engine/scan-hints.js';
import type { Value } from '../runtime/value.js';
import type { RunOptions } from './compiled-query.js';

/** A source that is itself a part of the query, and so is told the values of the run's parameters. */
export interface QuerySource extends StreamSource {
  readonly readsParameters: true;
  scan(request: ScanRequest & Pick<RunOptions, 'parameters'>): AsyncIterable<Batch>;
}

const MIRRORED: Record<ComparisonOperator, ComparisonOperator> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** A filter that lets through at least the rows that the predicate does, if the predicate is simple enough. */
function toScanFilter(predicate: Expr, scan: Scan, parameters: RunOptions['parameters']): ScanFilter | undefined {
  const columnOf = (expr: Expr): number | undefined => {
    if (expr.kind === 'cast' && expr.type.kind === 'string' && expr.operand.type.kind === 'string')
      return columnOf(expr.operand);
    return expr.kind === 'column' ? scan.columns.find(({ field }) => field.id === expr.id)?.position : undefined;
  };
  const constantOf = (expr: Expr): Value =>
    expr.kind === 'literal' ? expr.value : expr.kind === 'parameter' ? (parameters?.[expr.name] ?? null) : null;
  const on = (expr: Expr, make: (column: number) => ScanFilter): ScanFilter | undefined => {
    const column = columnOf(expr);
    return column === undefined ? undefined : make(column);
  };

  switch (predicate.kind) {
    case 'comparison': {
      const { operator, left, right } = predicate;
      if (operator === 'same' || operator === 'distinct') return undefined;
      const [before, after] = [constantOf(left), constantOf(right)];
      if (after !== null) return on(left, (column) => ({ kind: 'comparison', column, operator, value: after }));
      if (before === null) return undefined;
      return on(right, (column) => ({ kind: 'comparison', column, operator: MIRRORED[operator], value: before }));
    }
    case 'inList':
      return on(predicate.operand, (column) => ({
        kind: 'inList',
        column,
        values: predicate.values.filter((value) => value !== null),
      }));
    case 'isNull':
      return on(predicate.operand, (column) => ({ kind: 'isNull', column }));
    case 'not':
      return predicate.operand.kind === 'isNull'
        ? on(predicate.operand.operand, (column) => ({ kind: 'isNotNull', column }))
        : undefined;
    case 'and':
    case 'or': {
      const operands = predicate.operands.flatMap((operand) => toScanFilter(operand, scan, parameters) ?? []);
      const suffices = predicate.kind === 'and' ? operands.length > 0 : operands.length === predicate.operands.length;
      return suffices ? { kind: predicate.kind, operands } : undefined;
    }
    default:
      return undefined;
  }
}

export function filtersFor(wanted: WantedColumns = []): ScanFilter[] {
  const alternatives: ScanFilter[] = [];
  const filters = wanted.flatMap(([column, { least, most, values, hasNull, isAlternative } = {}]): ScanFilter[] => {
    const own: ScanFilter[] = [];
    if (least !== undefined) own.push({ kind: 'comparison', column, operator: '>=', value: least });
    if (most !== undefined) own.push({ kind: 'comparison', column, operator: '<=', value: most });
    if (values) own.push({ kind: 'inList', column, values });
    if (isAlternative) alternatives.push({ kind: 'and', operands: [{ kind: 'isNotNull', column }, ...own] });
    if (isAlternative) return [];
    return hasNull ? own.map((filter) => ({ kind: 'or', operands: [filter, { kind: 'isNull', column }] })) : own;
  });
  return alternatives.length > 0 ? [...filters, { kind: 'or', operands: alternatives }] : filters;
}

export function scanRequest(input: StreamInput, { parameters, signal, surveys }: RunOptions): ScanRequest {
  const { scan, positions, assumed, orders } = input;
  const filters = (scan.filters ?? [])
    .flatMap(conjunctsOf)
    .flatMap((filter) => toScanFilter(filter, scan, parameters) ?? []);
  const request = {
    columns: positions,
    filters,
    limit: scan.limit,
    signal,
    assumed,
    orders,
    survey: surveys?.get(input),
  };
  return 'readsParameters' in scan.source ? Object.assign(request, { parameters }) : request;
}
