import { valueFormatter } from '../../types/display.js';
import { typeName } from '../../types/type-name.js';
import type { CallNode, ExprNode, FrameBoundNode, LiteralNode, SortNode, WindowNode } from './expr-node.js';
import { fieldById, fullName, resolveColumn, type Scope } from './scope.js';

const OPERATORS: Readonly<Record<string, string>> = {
  '<>': '!=',
  same: 'IS NOT DISTINCT FROM',
  distinct: 'IS DISTINCT FROM',
  '^': 'BIT_XOR',
  like: 'LIKE',
  ilike: 'ILIKE',
  similar_to: 'SIMILAR TO',
};

function literalName({ value, type }: LiteralNode): string {
  if (type.kind === 'null') return 'NULL';
  if (value === null) return `${typeName(type)}(NULL)`;
  if (type.kind === 'string') return `${typeName(type)}("${value}")`;
  const plain = type.kind === 'int' || type.kind === 'float' || type.kind === 'boolean';
  return plain
    ? `${typeName(type)}(${value})`
    : `${typeName(type).replace(/\(.*/, '')}("${valueFormatter(type)(value)}")`;
}

/** The operands of nested ANDs or ORs, in order, found without recursion. */
export function flatOperands(node: ExprNode): ExprNode[] {
  const operands: ExprNode[] = [];
  for (const pending = [node]; pending.length > 0; ) {
    const next = pending.pop() as ExprNode;
    if ((next.kind !== 'and' && next.kind !== 'or') || next.kind !== node.kind) operands.push(next);
    else for (let index = next.operands.length - 1; index >= 0; index--) pending.push(next.operands[index]);
  }
  return operands;
}

function orderName(keys: readonly SortNode[], scope: Scope): string {
  const spell = ({ expr, ascending, nullsFirst = !ascending }: SortNode): string =>
    `${nameOf(expr, scope)} ${ascending ? 'ASC' : 'DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return keys.length > 0 ? `[${keys.map(spell).join(', ')}]` : '';
}

function windowName({ partitionBy = [], orderBy = [], frame }: WindowNode, scope: Scope): string {
  const bound = (edge: FrameBoundNode, side: string): string => {
    if (!('offset' in edge)) return edge.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side}`;
    return `${edge.offset.kind === 'literal' ? valueFormatter(edge.offset.type)(edge.offset.value) : nameOf(edge.offset, scope)} ${edge.kind.toUpperCase()}`;
  };
  const ordered = orderBy.length > 0;
  const units = frame?.units.toUpperCase() ?? (ordered ? 'RANGE' : 'ROWS');
  const start = bound(frame?.start ?? { kind: 'unbounded' }, 'PRECEDING');
  const end = bound(frame?.end ?? { kind: ordered ? 'current' : 'unbounded' }, 'FOLLOWING');
  const partitions = partitionBy.map((key) => nameOf(key, scope)).join(', ');
  const order = ordered ? ` ORDER BY ${orderName(orderBy, scope)}` : '';
  return `${partitions && ` PARTITION BY [${partitions}]`}${order} ${units} BETWEEN ${start} AND ${end}`;
}

function callName(node: CallNode, scope: Scope): string {
  const args = node.args.map((arg) => nameOf(arg, scope)).join(',');
  return [
    `${node.name === 'unnest' ? 'UNNEST' : node.name}(${node.distinct ? 'DISTINCT ' : ''}`,
    `${node.name === 'count' && node.args.length === 0 ? '*' : args})`,
    node.ignoreNulls ? ' IGNORE NULLS' : '',
    node.filter ? ` FILTER (WHERE ${nameOf(node.filter, scope)})` : '',
    node.orderBy?.length ? ` ORDER BY ${orderName(node.orderBy, scope)}` : '',
    node.withinGroup ? ` WITHIN GROUP ${orderName(node.withinGroup, scope)}` : '',
    node.over ? windowName(node.over, scope) : '',
  ].join('');
}

const lastOfPath = (path: string): string => /([^\\/]*)[\\/]*$/.exec(path.slice(-300))?.[1] || path;

/** Of a path, only the last name qualifies a column, unless another table ends in the same. */
function shortName(field: Parameters<typeof fullName>[0], { fields }: Scope): string {
  const [path, more] = field.qualifier ?? [];
  if (path === undefined || more !== undefined || !/[\\/]/.test(path)) return fullName(field);
  const last = lastOfPath(path);
  const isShared = fields.some(({ qualifier: [other = path] = [] }) => other !== path && lastOfPath(other) === last);
  return isShared ? fullName(field) : `${last}.${field.name}`;
}

/** The name of a result column that has no alias, as DataFusion spells it: `sum(t.x)`, `t.a + Int64(1)`. */
export function nameOf(node: ExprNode, scope: Scope): string {
  const name = (operand: ExprNode): string => nameOf(operand, scope);
  const not = 'negated' in node && node.negated ? 'NOT ' : '';
  switch (node.kind) {
    case 'column': {
      const match = resolveColumn(scope, node);
      return match
        ? shortName(match.field, scope) + match.members.map((member) => `[${member}]`).join('')
        : node.path.join('.');
    }
    case 'field': {
      const field = fieldById(scope.fields, node.id);
      return field ? shortName(field, scope) : '';
    }
    case 'outerColumn':
      return `outer_ref(${node.name})`;
    case 'literal':
      return literalName(node);
    case 'parameter':
      return `$${node.name}`;
    case 'alias':
      return node.name;
    case 'binary':
      return `${name(node.left)} ${OPERATORS[node.operator] ?? node.operator} ${name(node.right)}`;
    case 'and':
    case 'or':
      return flatOperands(node).map(name).join(` ${node.kind.toUpperCase()} `);
    case 'not':
      return `NOT ${name(node.operand)}`;
    case 'negate':
      return `(- ${name(node.operand)})`;
    case 'plus':
    case 'cast':
      return name(node.operand);
    case 'is':
      return `${name(node.operand)} IS ${not}${node.test.toUpperCase()}`;
    case 'between':
      return `${name(node.operand)} ${not}BETWEEN ${name(node.low)} AND ${name(node.high)}`;
    case 'inList':
      return `${name(node.operand)} ${not}IN ${node.items.map(name).join(', ')}`;
    case 'like':
      return `${name(node.operand)} ${not}${OPERATORS[node.operator]} ${name(node.pattern)}`;
    case 'case': {
      const branches = node.branches.map(({ when, result }) => `WHEN ${name(when)} THEN ${name(result)} `).join('');
      const otherwise = node.otherwise ? `ELSE ${name(node.otherwise)} ` : '';
      return `CASE ${node.operand ? `${name(node.operand)} ` : ''}${branches}${otherwise}END`;
    }
    case 'index': {
      const { index } = node;
      return `${name(node.operand)}[${index.kind === 'literal' && index.type.kind === 'string' ? index.value : name(index)}]`;
    }
    case 'call':
      return callName(node, scope);
    case 'lambda':
      return `(${node.parameters.join(', ')}) -> ${name(node.body)}`;
    case 'subquery':
      return scope.binder.subqueryNames.get(node) ?? '(<subquery>)';
    case 'exists':
      return 'EXISTS';
    case 'quantified':
      return `${name(node.operand)} ${OPERATORS[node.operator] ?? node.operator} ${node.quantifier.toUpperCase()}(${name(node.set)})`;
    case 'tuple':
      return `struct(${node.items.map(name)})`;
    case 'wildcard':
      return '*';
    case 'columns':
      return node.unpacked ? `*COLUMNS(${name(node.choice)})` : (scope.repetition?.current?.name ?? 'COLUMNS');
    case 'groupingSets':
      return node.form.toUpperCase();
  }
}
