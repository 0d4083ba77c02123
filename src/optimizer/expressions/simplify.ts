import type { Case, Coalesce, Comparison, Expr, Literal } from '../../plan/expr.js';
import { comparison, literal, mapOperands } from '../../plan/expr-tree.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { sameType } from '../../types/type-name.js';
import { isNull, not, UNKNOWN } from '../nodes.js';
import { simplifyJunction } from './junctions.js';
import { unwrapComparison, unwrapList } from './unwrap-cast.js';

type Operator = Comparison['operator'];

const MIRRORED: Partial<Record<Operator, Operator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** Every type is totally ordered, floats with their NaN too, so each comparison has an opposite. */
const OPPOSITE: Record<Operator, Operator> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  same: 'distinct',
  distinct: 'same',
};

const isNullLiteral = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === null;

/** A constant that equals just itself. A pushed filter meets these where the branches of a union label their rows. */
const isPlainLiteral = (expr: Expr): expr is Literal =>
  expr.kind === 'literal' &&
  expr.value !== null &&
  (expr.type.kind === 'string' || (expr.type.kind === 'int' && Math.abs(Number(expr.value)) < 2 ** 31));

/** An expression with the same type and the same value, NULL included, that is no harder to evaluate. */
export function simplify(expr: Expr): Expr {
  if (expr.kind === 'column' || expr.kind === 'literal') return expr;
  const inner = mapOperands(expr, simplify);
  const simple = simplifyTop(inner);
  return sameType(simple.type, expr.type) ? simple : inner;
}

function simplifyTop(expr: Expr): Expr {
  switch (expr.kind) {
    case 'and':
    case 'or':
      return simplifyJunction(expr);
    case 'not':
      return negate(expr.operand) ?? expr;
    case 'isNull':
      return expr.operand.kind === 'literal' ? literal(expr.operand.value === null, BOOLEAN) : expr;
    case 'comparison':
      return simplifyComparison(expr);
    case 'inList':
      if (isPlainLiteral(expr.operand) && !expr.values.includes(null))
        return literal(expr.values.includes(expr.operand.value), BOOLEAN);
      if (expr.values.length !== 1) return unwrapList(expr);
      return simplifyComparison(comparison('=', expr.operand, literal(expr.values[0], expr.operand.type)));
    case 'cast':
      return sameType(expr.operand.type, expr.type) ? expr.operand : expr;
    case 'case':
      return simplifyCase(expr);
    case 'coalesce':
      return simplifyCoalesce(expr);
    default:
      return expr;
  }
}

/** The opposite of a simple expression, if there is a simpler way to say it than NOT. */
function negate(expr: Expr): Expr | undefined {
  switch (expr.kind) {
    case 'literal':
      return expr.value === null ? UNKNOWN : literal(!expr.value, BOOLEAN);
    case 'not':
      return expr.operand;
    case 'comparison':
      return comparison(OPPOSITE[expr.operator], expr.left, expr.right);
    case 'and':
    case 'or': {
      const operands = expr.operands.map((operand) => negate(operand) ?? not(operand));
      return simplifyJunction({ kind: expr.kind === 'and' ? 'or' : 'and', type: BOOLEAN, operands });
    }
    default:
      return undefined;
  }
}

function simplifyComparison(expr: Comparison): Expr {
  const { operator, left, right } = expr;
  if (left.kind === 'literal' && right.kind !== 'literal') {
    return simplifyComparison(comparison(MIRRORED[operator] ?? operator, right, left));
  }
  if (isPlainLiteral(left) && isPlainLiteral(right) && (operator === '=' || operator === '<>')) {
    return literal((left.value === right.value) === (operator === '='), BOOLEAN);
  }
  if (isNullLiteral(right)) {
    return operator === 'same' ? isNull(left) : operator === 'distinct' ? not(isNull(left)) : UNKNOWN;
  }
  if (right.kind === 'literal' && typeof right.value === 'boolean' && (operator === '=' || operator === '<>')) {
    return right.value === (operator === '=') ? left : (negate(left) ?? not(left));
  }
  return unwrapComparison(expr);
}

function simplifyCase(expr: Case): Expr {
  if (!expr.branches.some(({ when }) => when.kind === 'literal')) return expr;
  const live = expr.branches.filter(({ when }) => when.kind !== 'literal' || when.value === true);
  const certain = live.findIndex(({ when }) => when.kind === 'literal');
  const branches = certain < 0 ? live : live.slice(0, certain);
  const otherwise = certain < 0 ? expr.otherwise : live[certain].result;
  return branches.length === 0 ? otherwise : { ...expr, branches, otherwise };
}

function simplifyCoalesce(expr: Coalesce): Expr {
  const live = expr.operands.filter((operand) => !isNullLiteral(operand));
  const certain = live.findIndex((operand) => operand.kind === 'literal');
  const operands = certain < 0 ? live : live.slice(0, certain + 1);
  if (operands.length < 2) return operands[0] ?? literal(null, expr.type);
  return operands.length === expr.operands.length ? expr : { ...expr, operands };
}
