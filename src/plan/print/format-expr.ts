import type { Value } from '../../runtime/value.js';
import { valueFormatter } from '../../types/display.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { AggregateExpr, ColumnId, Expr, FrameBound, SortKey, WindowExpr } from '../expr.js';

export type ColumnNamer = (id: ColumnId) => string | undefined;

const LISTED_VALUES = 12;
const COMPARISONS: Record<string, string> = { same: 'IS NOT DISTINCT FROM', distinct: 'IS DISTINCT FROM' };

function formatValue(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  const text = valueFormatter(type)(value);
  const bare = ['int', 'float', 'decimal', 'boolean', 'list', 'struct', 'map'].includes(type.kind);
  return bare ? text : `'${text.replaceAll("'", "''")}'`;
}

function isCompound(expr: Expr): boolean {
  if (expr.kind === 'call') return expr.fn.operator !== undefined;
  return ['comparison', 'and', 'or', 'not', 'isNull', 'inList'].includes(expr.kind);
}

/** An expression as SQL, for people. A column that `nameOf` does not know is shown by its id. */
export function formatExpr(expr: Expr, nameOf: ColumnNamer = () => undefined): string {
  const whole = (part: Expr): string => formatExpr(part, nameOf);
  const nested = (part: Expr): string => (isCompound(part) ? `(${whole(part)})` : whole(part));
  const compared = (part: Expr): string => (part.type.kind === 'boolean' ? nested(part) : whole(part));
  switch (expr.kind) {
    case 'column':
      return expr.id < 0 ? `x${-expr.id}` : (nameOf(expr.id) ?? `#${expr.id}`);
    case 'literal':
      return formatValue(expr.value, expr.type);
    case 'parameter':
      return `$${expr.name}`;
    case 'call': {
      const { name, operator } = expr.fn;
      if (operator === 'prefix') return `${name === 'negate' ? '-' : name}${nested(expr.args[0])}`;
      if (operator === 'infix' && expr.args.length === 2) return expr.args.map(nested).join(` ${name.toUpperCase()} `);
      return `${name}(${expr.args.map(whole).join(', ')})`;
    }
    case 'lambda':
      return `(${expr.parameters.map(whole).join(', ')}) -> ${whole(expr.body)}`;
    case 'cast':
      return `${expr.lenient ? 'TRY_CAST' : 'CAST'}(${whole(expr.operand)} AS ${typeName(expr.type)})`;
    case 'comparison':
      return `${compared(expr.left)} ${COMPARISONS[expr.operator] ?? expr.operator} ${compared(expr.right)}`;
    case 'and':
    case 'or':
      return expr.operands
        .map((part) => (part.kind === 'and' || part.kind === 'or' ? nested(part) : whole(part)))
        .join(` ${expr.kind.toUpperCase()} `);
    case 'not':
      return expr.operand.kind === 'isNull'
        ? `${nested(expr.operand.operand)} IS NOT NULL`
        : `NOT ${nested(expr.operand)}`;
    case 'isNull':
      return `${nested(expr.operand)} IS NULL`;
    case 'inList': {
      const shown = expr.values.slice(0, LISTED_VALUES).map((value) => formatValue(value, expr.operand.type));
      if (expr.values.length > shown.length) shown.push(`... ${expr.values.length - shown.length} more`);
      return `${nested(expr.operand)} IN (${shown.join(', ')})`;
    }
    case 'case': {
      const branches = expr.branches.map(({ when, result }) => `WHEN ${whole(when)} THEN ${whole(result)}`);
      return `CASE ${branches.join(' ')} ELSE ${whole(expr.otherwise)} END`;
    }
    case 'coalesce':
      return `coalesce(${expr.operands.map(whole).join(', ')})`;
    case 'subquery':
      if (expr.test) return `ANY(<subquery>: ${whole(expr.test)})`;
      return expr.form === 'exists' ? 'EXISTS(<subquery>)' : '<subquery>';
  }
}

export function formatSortKeys(keys: readonly SortKey[], nameOf: ColumnNamer): string {
  const formatKey = ({ expr, ascending, nullsFirst }: SortKey): string => {
    const nulls = nullsFirst === ascending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
    return `${formatExpr(expr, nameOf)}${ascending ? '' : ' DESC'}${nulls}`;
  };
  return keys.map(formatKey).join(', ');
}

/** An aggregate or a window function. */
export function formatCall(call: AggregateExpr | WindowExpr, nameOf: ColumnNamer): string {
  const bound = (edge: FrameBound, side: string): string => {
    if ('offset' in edge) return `${formatExpr(edge.offset, nameOf)} ${edge.kind.toUpperCase()}`;
    return edge.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side}`;
  };
  const args = call.args.map((arg) => formatExpr(arg, nameOf)).join(', ') || (call.fn.kind === 'aggregate' ? '*' : '');
  const order = 'orderBy' in call && call.orderBy.length > 0 ? ` ORDER BY ${formatSortKeys(call.orderBy, nameOf)}` : '';
  const parts = [`${call.fn.name}(${call.distinct ? 'DISTINCT ' : ''}${args}${order})`];
  if (call.ignoreNulls) parts.push('IGNORE NULLS');
  if (call.filter) parts.push(`FILTER (WHERE ${formatExpr(call.filter, nameOf)})`);
  if ('frame' in call && call.fn.kind === 'aggregate') {
    const { units, start, end } = call.frame;
    parts.push(`${units.toUpperCase()} BETWEEN ${bound(start, 'PRECEDING')} AND ${bound(end, 'FOLLOWING')}`);
  }
  return parts.join(' ');
}
