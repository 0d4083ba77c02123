// DESCRIBE and SUMMARIZE as tables, each with a row for each column of their input.

import { decimalType, FLOAT64, INT32, INT64, isNumeric, listType, type SqlType, UTF8 } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { literal } from '../expr-tree.js';
import type { Field, LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { ExprNode } from './expr-node.js';
import type { Scope, ScopeField } from './scope.js';
import { select } from './select.js';

const visibleFields = (plan: LogicalPlan): Field[] => fieldsOf(plan).filter((field: ScopeField) => !field.merged);

export function describe({ binder }: Scope, input: LogicalPlan): LogicalPlan {
  return {
    kind: 'values',
    fields: ['column_name', 'data_type', 'is_nullable'].map((name) => binder.newField(name, UTF8, false)),
    rows: visibleFields(input).map(({ name, type, nullable }) =>
      [name, typeName(type), nullable ? 'YES' : 'NO'].map((text) => literal(text, UTF8)),
    ),
  };
}

const call = (name: string, ...args: ExprNode[]): ExprNode => ({ kind: 'call', name, args });
const cast = (operand: ExprNode, type: SqlType): ExprNode => ({ kind: 'cast', operand, type });
const text = (value: string | null): ExprNode => ({ kind: 'literal', type: UTF8, value });
const float = (value: number): ExprNode => ({ kind: 'literal', type: FLOAT64, value });
const binary = (left: ExprNode, operator: '-' | '*' | '/', right: ExprNode): ExprNode => ({
  kind: 'binary',
  operator,
  left,
  right,
});

type Figure = (column: ExprNode, type: SqlType) => ExprNode | undefined;

/** A figure of numbers. Dates and times have it too, as the nearest value of their own type. */
const ofMagnitudes =
  (figure: (numbers: ExprNode) => ExprNode): Figure =>
  (column, type) => {
    if (isNumeric(type)) return figure(cast(column, FLOAT64));
    if (!['date', 'time', 'timestamp', 'duration'].includes(type.kind)) return undefined;
    const isNarrow =
      type.kind === 'date' ? type.bits === 32 : type.kind === 'time' && /^(milli)?second/.test(type.unit);
    const ticks = isNarrow ? INT32 : INT64;
    const nearest = call('round', figure(cast(cast(column, ticks), FLOAT64)));
    // A Float64 may round to just beyond the greatest value.
    const within: ExprNode = { kind: 'cast', operand: nearest, type: ticks, lenient: true };
    return call('coalesce', cast(within, type), call('max', column));
  };

const quantile = (fraction: number): Figure =>
  ofMagnitudes((numbers) => call('approx_percentile_cont', numbers, float(fraction)));

const extreme =
  (name: string): Figure =>
  (column, { kind }) => {
    if (kind === 'binary') return call('encode', call(name, column), text('hex'));
    return ['null', 'map', 'union'].includes(kind) ? undefined : call(name, column);
  };

function nullPercentage(column: ExprNode): ExprNode {
  const rows = call('nullif', cast(call('count'), FLOAT64), float(0));
  return call('round', binary(binary(binary(rows, '-', call('count', column)), '*', float(100)), '/', rows), {
    kind: 'literal',
    type: INT64,
    value: 2,
  });
}

const FIGURES: readonly (readonly [name: string, type: SqlType, figure: Figure])[] = [
  ['min', UTF8, extreme('min')],
  ['max', UTF8, extreme('max')],
  ['approx_unique', INT64, (column) => call('approx_distinct', column)],
  ['avg', UTF8, ofMagnitudes((numbers) => call('avg', numbers))],
  ['std', UTF8, (column, type) => (isNumeric(type) ? call('stddev', cast(column, FLOAT64)) : undefined)],
  ['q25', UTF8, quantile(0.25)],
  ['q50', UTF8, quantile(0.5)],
  ['q75', UTF8, quantile(0.75)],
  ['count', INT64, () => call('count')],
  ['null_percentage', decimalType(9, 2), nullPercentage],
];

/** One pass computes every figure. Each kind is gathered in a list, and the lists are unnested side by side. */
export function summarize(scope: Scope, input: LogicalPlan): LogicalPlan {
  const fields = visibleFields(input);
  const column = (name: string, list: ExprNode): ExprNode => ({ kind: 'alias', name, operand: call('unnest', list) });
  const texts = (value: string[]): ExprNode => ({ kind: 'literal', type: listType(UTF8), value });
  const figures = FIGURES.map(([name, type, figure]) => {
    const cells = fields.map((field) => cast(figure({ kind: 'field', id: field.id }, field.type) ?? text(null), type));
    return column(name, cast(call('make_array', ...cells), listType(type)));
  });
  const names = column('column_name', texts(fields.map(({ name }) => name)));
  const types = column('column_type', texts(fields.map(({ type }) => typeName(type))));
  return select(scope, input, { items: [names, types, ...figures], sql: true });
}
