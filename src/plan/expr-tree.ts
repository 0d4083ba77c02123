import type { Value } from '../runtime/value.js';
import { BOOLEAN, type SqlType } from '../types/sql-type.js';
import { typeName } from '../types/type-name.js';
import { type ColumnId, type ColumnRef, type Comparison, type Expr, isLambdaParameter, type Literal } from './expr.js';

export const literal = (value: Value, type: SqlType): Literal => ({ kind: 'literal', type, value });
export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export function columnRef({ id, type }: { readonly id: ColumnId; readonly type: SqlType }): ColumnRef {
  return { kind: 'column', type, id };
}

/** Compares two expressions that already have one type. */
export function comparison(operator: Comparison['operator'], left: Expr, right: Expr): Comparison {
  return { kind: 'comparison', type: BOOLEAN, operator, left, right };
}

export function conjunctsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'and') return expr.operands.every(isConjunct) ? expr.operands : expr.operands.flatMap(conjunctsOf);
  return isConjunct(expr) ? [expr] : NONE;
}

const NONE: readonly Expr[] = [];

const isConjunct = (expr: Expr): boolean => expr.kind !== 'and' && !(expr.kind === 'literal' && expr.value === true);

export function conjunction(operands: readonly Expr[]): Expr {
  return operands.length > 1 ? { kind: 'and', type: BOOLEAN, operands } : (operands[0] ?? TRUE);
}

/** The expressions directly inside one. A subquery's plan is not among them. */
export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'column':
    case 'literal':
    case 'parameter':
      return NONE;
    case 'call':
      return expr.args;
    case 'lambda':
      return [expr.body];
    case 'cast':
    case 'not':
    case 'isNull':
    case 'inList':
      return [expr.operand];
    case 'comparison':
      return [expr.left, expr.right];
    case 'and':
    case 'or':
    case 'coalesce':
      return expr.operands;
    case 'case': {
      const operands: Expr[] = [];
      for (const { when, result } of expr.branches) operands.push(when, result);
      operands.push(expr.otherwise);
      return operands;
    }
    case 'subquery':
      return expr.test ? [expr.test] : [];
  }
}

/** Gives the same array if no expression changes. */
export function mapChanged(exprs: readonly Expr[], change: (expr: Expr) => Expr): readonly Expr[] {
  let changed: Expr[] | undefined;
  for (let index = 0; index < exprs.length; index++) {
    const expr = change(exprs[index]);
    if (expr === exprs[index]) continue;
    changed ??= exprs.slice();
    changed[index] = expr;
  }
  return changed ?? exprs;
}

/** Replaces each operand. Gives the same object if none changes. */
export function mapOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  const before = operandsOf(expr);
  const after = mapChanged(before, change);
  if (after === before) return expr;
  switch (expr.kind) {
    case 'call':
      return { ...expr, args: after };
    case 'lambda':
      return { ...expr, body: after[0] };
    case 'comparison':
      return { ...expr, left: after[0], right: after[1] };
    case 'and':
    case 'or':
    case 'coalesce':
      return { ...expr, operands: after };
    case 'case': {
      const branches = expr.branches.map((_, index) => ({ when: after[2 * index], result: after[2 * index + 1] }));
      return { ...expr, branches, otherwise: after[after.length - 1] };
    }
    case 'subquery':
      return { ...expr, test: after[0] };
    default:
      return { ...expr, operand: after[0] } as Expr;
  }
}

export function someExpr(expr: Expr, test: (part: Expr) => boolean): boolean {
  if (test(expr)) return true;
  const operands = operandsOf(expr);
  for (let index = 0; index < operands.length; index++) if (someExpr(operands[index], test)) return true;
  return false;
}

const columnSets = new WeakMap<Expr, ReadonlySet<ColumnId>>();

/** The columns that an expression names, leaving out the plans of its subqueries. */
export function columnsOf(expr: Expr): ReadonlySet<ColumnId> {
  let columns = columnSets.get(expr);
  if (!columns) {
    const found = new Set<ColumnId>();
    someExpr(expr, (part) => {
      if (part.kind === 'column' && !isLambdaParameter(part.id)) found.add(part.id);
      return false;
    });
    columns = found;
    columnSets.set(expr, columns);
  }
  return columns;
}

const isVolatileCall = (expr: Expr): boolean => expr.kind === 'call' && expr.fn.volatility === 'volatile';

export function isVolatile(expr: Expr): boolean {
  return someExpr(expr, isVolatileCall);
}

const keys = new WeakMap<Expr, string>();
const serials = new WeakMap<object, number>();
let nextSerial = 0;

function serialOf(thing: object): number {
  if (!serials.has(thing)) serials.set(thing, nextSerial++);
  return serials.get(thing) as number;
}

/** Text that is the same just for equal plain data. */
export function dataKey(data: unknown): string {
  if (typeof data === 'string') return JSON.stringify(data);
  if (typeof data !== 'object' || data === null) return Object.is(data, -0) ? '-0' : String(data);
  return `{${Object.entries(data).map(([name, value]) => `${name}:${dataKey(value)}`)}}`;
}

/** Text that is the same just for expressions that are written the same. */
export function exprKey(expr: Expr): string {
  if (expr.kind === 'column') return `#${expr.id}`;
  let key = keys.get(expr);
  if (key === undefined) {
    const operands = operandsOf(expr);
    key = `${headKey(expr)}(`;
    for (let index = 0; index < operands.length; index++) key += `${exprKey(operands[index])},`;
    key += ')';
    keys.set(expr, key);
  }
  return key;
}

function headKey(expr: Expr): string {
  switch (expr.kind) {
    case 'literal':
      return `${typeName(expr.type)} ${dataKey(expr.value)}`;
    case 'parameter':
      return `$${dataKey(expr.name)}`;
    case 'call':
      return `f${serialOf(expr.fn)}${expr.detail === undefined ? '' : dataKey(expr.detail)}`;
    case 'cast':
      return `${expr.lenient ? 'try' : 'cast'} ${typeName(expr.type)}`;
    case 'comparison':
      return expr.operator;
    case 'inList':
      return `in ${expr.values.map(dataKey)}`;
    case 'subquery':
      return `${expr.form} ${serialOf(expr.plan)}`;
    default:
      return expr.kind;
  }
}
