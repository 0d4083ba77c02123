import type { ColumnId, Expr } from '../expr.js';
import { conjunctsOf } from '../expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf, inputsOf } from '../plan-tree.js';
import { subqueriesOf } from '../properties/subqueries.js';
import { type ColumnNamer, formatCall, formatExpr, formatSortKeys } from './format-expr.js';

const LISTED_ROWS = 3;

const childrenOf = (plan: LogicalPlan): LogicalPlan[] => [
  ...subqueriesOf(plan).map((subquery) => subquery.plan),
  ...inputsOf(plan),
];

/** Names each column of a plan, with its table where two tables have a column of that name. */
export function columnNamer(root: LogicalPlan): ColumnNamer {
  const fields = new Map<ColumnId, Field>();
  const tablesByName = new Map<string, Set<string>>();
  const visit = (plan: LogicalPlan): void => {
    childrenOf(plan).forEach(visit);
    for (const field of fieldsOf(plan)) {
      if (fields.has(field.id)) continue;
      fields.set(field.id, field);
      if (plan.kind !== 'scan' && plan.kind !== 'reference' && plan.kind !== 'values') continue;
      tablesByName.set(field.name, (tablesByName.get(field.name) ?? new Set<string>()).add(field.qualifier.join('.')));
    }
  };
  visit(root);
  return (id) => {
    const field = fields.get(id);
    const table = field && (tablesByName.get(field.name)?.size ?? 0) > 1 ? field.qualifier.at(-1) : undefined;
    return table === undefined ? field?.name : `${table}.${field?.name}`;
  };
}

/** One node, without its inputs. */
export function formatNode(plan: LogicalPlan, nameOf: ColumnNamer): string {
  const expr = (part: Expr): string => formatExpr(part, nameOf);
  const list = (exprs: readonly Expr[]): string => exprs.map(expr).join(', ');
  const names = (): string =>
    fieldsOf(plan)
      .map(({ name }) => name)
      .join(', ');
  const named = <E>(columns: readonly Named<E>[], format: (part: E) => string): string =>
    columns
      .map(({ field, expr: part }) => {
        const text = format(part);
        return text === field.name ||
          text === nameOf(field.id) ||
          text.endsWith(`.${field.name}`) ||
          /[( ]/.test(field.name)
          ? text
          : `${text} AS ${field.name}`;
      })
      .join(', ');
  const line = (head: string, ...parts: (string | false | undefined)[]): string => {
    const details = parts.filter(Boolean).join('; ');
    return details ? `${head}: ${details}` : head;
  };

  switch (plan.kind) {
    case 'scan':
      return line(
        `Scan ${plan.source.name}`,
        names(),
        plan.filters && `skipping by ${list(plan.filters)}`,
        plan.limit !== undefined && `at most ${plan.limit}`,
      );
    case 'values': {
      const rows = plan.rows.slice(0, LISTED_ROWS).map((row) => `(${list(row)})`);
      if (plan.rows.length > rows.length) rows.push(`... ${plan.rows.length - rows.length} more`);
      return rows.length === 0 ? 'Empty' : line('Values', rows.join(', '));
    }
    case 'filter':
      return line('Filter', expr(plan.predicate));
    case 'project':
      return line('Project', named(plan.columns, expr));
    case 'join': {
      const always = conjunctsOf(plan.condition).length === 0;
      const type = always && plan.type === 'inner' ? 'Cross' : plan.type[0].toUpperCase() + plan.type.slice(1);
      return line(
        `${type} join${plan.lateral ? ' lateral' : ''}`,
        !always && expr(plan.condition),
        plan.order && `by ${formatSortKeys(plan.order, nameOf)}`,
        plan.marker && `as ${plan.marker.name}`,
        plan.build === 'left' && 'build left',
        plan.kept === true && 'built once',
      );
    }
    case 'aggregate':
      return line(
        'Aggregate',
        named(plan.aggregates, (call) => formatCall(call, nameOf)),
        plan.keys.length > 0 && `by ${named(plan.keys, expr)}`,
      );
    case 'window':
      return line(
        'Window',
        named(plan.functions, (call) => formatCall(call, nameOf)),
        plan.partitionBy.length > 0 && `partition by ${list(plan.partitionBy)}`,
        plan.orderBy.length > 0 && `order by ${formatSortKeys(plan.orderBy, nameOf)}`,
      );
    case 'sort':
      return line('Sort', formatSortKeys(plan.keys, nameOf), plan.fetch && `top ${expr(plan.fetch)}`);
    case 'limit':
      return line('Limit', plan.skip && `skip ${expr(plan.skip)}`, plan.fetch && `fetch ${expr(plan.fetch)}`);
    case 'union':
      return line('Union', names());
    case 'unnest':
      return line('Unnest', named(plan.lists, expr));
    case 'with':
      return `With ${plan.name}`;
    case 'recursive':
      return line(`Recursive ${plan.name}`, names(), plan.distinct && 'distinct');
    case 'reference':
      return line(`Reference ${plan.name}`, names());
  }
}

/** A plan as an indented tree. `annotate` may add a note to a node's line, such as its rows. */
export function formatPlan(root: LogicalPlan, annotate?: (node: LogicalPlan) => string | undefined): string {
  const nameOf = columnNamer(root);
  const lines: string[] = [];
  const visit = (plan: LogicalPlan, indent: string): void => {
    const note = annotate?.(plan);
    lines.push(`${indent}${formatNode(plan, nameOf)}${note ? `  [${note}]` : ''}`);
    for (const subquery of subqueriesOf(plan)) {
      lines.push(`${indent}  Subquery`);
      visit(subquery.plan, `${indent}    `);
    }
    for (const input of inputsOf(plan)) visit(input, `${indent}  `);
  };
  visit(root, '');
  return lines.join('\n');
}
