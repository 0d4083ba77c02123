import { fail } from '../../runtime/errors.js';
import { timeZone } from '../../runtime/temporal/zone.js';
import { BOOLEAN, isNumeric, listType, NULL, timestampType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Expr, SortKey } from '../expr.js';
import { columnRef, literal } from '../expr-tree.js';
import { MAX_EXPRESSION_DEPTH } from '../limits.js';
import type { Field } from '../plan.js';
import { bindCall } from './bind-call.js';
import { bindQuantified, bindSubquery } from './bind-subquery.js';
import { OUTER_PREFIX } from './binder.js';
import { call, getField } from './calls.js';
import { castTo, coerce, constantOf, isOpenParameter, toBoolean, unify } from './casts.js';
import type {
  BetweenNode,
  BinaryNode,
  CaseNode,
  CastNode,
  ColumnNode,
  ExprNode,
  IndexNode,
  InListNode,
  SortNode,
} from './expr-node.js';
import { isInstant } from './instants.js';
import { castJson } from './json.js';
import { flatOperands } from './naming.js';
import { isFixed } from './needed-values.js';
import { placed, within } from './place.js';
import { aligned, compare, inList, isNull, isTruth, junction, negatedIf, not } from './predicates.js';
import { warnOfColumnName } from './quoted-names.js';
import { bindReusedAlias } from './reused-aliases.js';
import { failUnknownColumn, fieldById, matchColumn, resolveColumn, type Scope } from './scope.js';
import { sharingOperand } from './shared-operand.js';

/** Resolves the names in an expression, checks its types, and makes each coercion a cast. */
export function bindExpr(node: ExprNode, scope: Scope): Expr {
  const { binder } = scope;
  try {
    if (++binder.depth > MAX_EXPRESSION_DEPTH) {
      fail('LIMIT', `An expression may be at most ${MAX_EXPRESSION_DEPTH} operators deep`);
    }
    return bindNode(node, scope);
  } catch (error) {
    throw placed(error, node.at);
  } finally {
    binder.depth--;
  }
}

export function bindPredicate(node: ExprNode, scope: Scope, role = `The condition of ${scope.clause}`): Expr {
  const expr = bindExpr(node, scope);
  try {
    return toBoolean(scope.binder, expr, role);
  } catch (error) {
    throw placed(error, node.at);
  }
}

export function sortKey({ ascending, nullsFirst }: Omit<SortNode, 'expr'>, expr: Expr, scope: Scope): SortKey {
  const defaults = { nulls_max: !ascending, nulls_min: ascending, nulls_first: true, nulls_last: false };
  return {
    expr,
    ascending,
    nullsFirst: nullsFirst ?? defaults[scope.binder.context.settings.nullOrdering ?? 'nulls_max'],
  };
}

export const bindSortKeys = (nodes: readonly SortNode[] | undefined, scope: Scope): SortKey[] =>
  (nodes ?? []).map((node) => sortKey(node, bindExpr(node.expr, scope), scope));

function bindNode(node: ExprNode, scope: Scope): Expr {
  const { binder } = scope;
  const bind = (operand: ExprNode): Expr => bindExpr(operand, scope);
  switch (node.kind) {
    case 'column':
      return bindColumn(node, scope);
    case 'field':
      return columnRef(fieldById(scope.fields, node.id) ?? fail('PLAN', 'The column is not in the input'));
    case 'outerColumn':
      return { kind: 'parameter', type: node.type, name: OUTER_PREFIX + node.name };
    case 'literal':
      if (node.bare) warnOfColumnName(node, scope);
      return literal(node.value, node.type);
    case 'parameter':
      return binder.parameter(node.name, node.type);
    case 'alias':
      return bind(node.operand);
    case 'binary':
      return bindBinary(node, scope);
    case 'and':
    case 'or': {
      const role = `An operand of ${node.kind.toUpperCase()}`;
      const operands = flatOperands(node).map((operand) => bindPredicate(operand, scope, role));
      return junction(node.kind, operands);
    }
    case 'not':
      return not(bindPredicate(node.operand, scope, 'The operand of NOT'));
    case 'negate':
      return call(scope, 'negate', [bind(node.operand)]);
    case 'plus': {
      const operand = bind(node.operand);
      const signed =
        isNumeric(operand.type) || ['null', 'interval', 'duration', 'timestamp'].includes(operand.type.kind);
      return signed ? operand : fail('TYPE', `Cannot apply + to ${typeName(operand.type)}`);
    }
    case 'is': {
      const operand = bind(node.operand);
      if (node.test === 'null') return negatedIf(node.negated, isNull(operand));
      if (node.test !== 'unknown') return isTruth(binder, operand, node.test === 'true', node.negated);
      return negatedIf(node.negated, isNull(toBoolean(binder, operand, 'The operand of IS UNKNOWN')));
    }
    case 'between':
      return negatedIf(node.negated, bindBetween(node, scope));
    case 'inList':
      return negatedIf(node.negated, bindInList(node, scope));
    case 'like': {
      const args = [node.operand, node.pattern, ...(node.escape ? [node.escape] : [])];
      return negatedIf(node.negated, call(scope, node.operator, args.map(bind)));
    }
    case 'case':
      if (!node.operand) return bindCase(node, undefined, scope);
      return sharingOperand(scope, bind(node.operand), (operand, inner) => bindCase(node, operand, inner));
    case 'cast':
      return bindCast(node, scope);
    case 'index':
      return bindIndex(node, scope);
    case 'call':
      return bindCall(node, scope);
    case 'subquery':
    case 'exists':
      return bindSubquery(node, scope);
    case 'quantified':
      return bindQuantified(node, scope);
    case 'tuple':
      return call(scope, 'struct', node.items.map(bind));
    case 'lambda':
      return fail('PLAN', 'A lambda may only be the argument of a function that takes one');
    case 'wildcard':
      return fail('PLAN', `* is not allowed within an expression in ${scope.clause}`);
    case 'columns':
      if (node.unpacked) fail('PLAN', '*COLUMNS may only be an argument of a function');
      return scope.repetition?.bind(node, scope) ?? fail('PLAN', `COLUMNS is not allowed in ${scope.clause}`);
    case 'groupingSets':
      return fail('PLAN', 'ROLLUP, CUBE and GROUPING SETS are allowed only in GROUP BY');
  }
}

function bindColumn(node: ColumnNode, scope: Scope): Expr {
  const access = (base: Expr, members: readonly string[]): Expr =>
    members.reduce((operand, member) => {
      const names = operand.type.kind === 'struct' ? operand.type.fields.map(({ name }) => name) : [];
      const similar =
        node.folded && !names.includes(member)
          ? names.filter((name) => name.toLowerCase() === member.toLowerCase())
          : [];
      return getField(scope, operand, similar.length === 1 ? similar[0] : member);
    }, base);

  const parameter = scope.lambdaParameters?.findLast(([name]) => name === node.path[0]);
  if (parameter && (node.path.length === 1 || parameter[1].type.kind === 'struct')) {
    return access(parameter[1], node.path.slice(1));
  }
  const aliased = scope.findAlias?.(node, () => matchColumn(scope.fields, node)?.field, scope.inCall === true);
  if (aliased) return aliased;
  const match = resolveColumn(scope, node);
  if (match) return access(columnRef(match.field), match.members);
  const reused = bindReusedAlias(node, scope);
  if (reused) return access(reused, node.path.slice(1));
  let visible: readonly Field[] = [];
  for (let level: Scope | undefined = scope; level; level = level.outer) visible = visible.concat(level.fields);
  return failUnknownColumn(visible, node);
}

/** In two rows of values, points in time are paired one by one, since a cast of a whole row might overflow. */
function bindOperands(left: ExprNode, right: ExprNode, scope: Scope): Expr[] {
  if (left.kind !== 'tuple' || right.kind !== 'tuple' || left.items.length !== right.items.length)
    return [bindExpr(left, scope), bindExpr(right, scope)];
  const rows = [left, right].map(({ items }) => items.map((item) => bindExpr(item, scope)));
  const pairs = rows[0].map((a, position) => {
    const b = rows[1][position];
    return isInstant(a.type) && isInstant(b.type) ? aligned(scope.binder, a, b) : [a, b];
  });
  return [0, 1].map((side) =>
    call(
      scope,
      'struct',
      pairs.map((pair) => pair[side]),
    ),
  );
}

function bindBinary({ operator, left: leftNode, right: rightNode }: BinaryNode, scope: Scope): Expr {
  const [left, right] = bindOperands(leftNode, rightNode, scope);
  switch (operator) {
    case '=':
    case '<>':
    case '<':
    case '<=':
    case '>':
    case '>=':
    case 'same':
    case 'distinct':
      return compare(scope.binder, operator, left, right);
    case '!~':
    case '!~*':
      return not(call(scope, operator.slice(1), [left, right]));
    case '@>':
      return call(scope, 'array_has_all', [left, right]);
    case '<@':
      return call(scope, 'array_has_all', [right, left]);
    case '||':
      return call(scope, concatenation(left, right), [left, right]);
    default:
      return call(scope, operator, [left, right]);
  }
}

function concatenation(left: Expr, right: Expr): string {
  const dimensions = ({ type }: Pick<Expr, 'type'>): number =>
    type.kind === 'list' ? 1 + dimensions({ type: type.element }) : 0;
  const [before, after] = [dimensions(left), dimensions(right)];
  if (before > 0 && after > 0) return 'array_concat';
  return before > 0 ? 'array_append' : after > 0 ? 'array_prepend' : '||';
}

function bindBetween(node: BetweenNode, scope: Scope): Expr {
  return sharingOperand(scope, bindExpr(node.operand, scope), (operand, inner) =>
    junction('and', [
      compare(scope.binder, '>=', operand, bindExpr(node.low, inner)),
      compare(scope.binder, '<=', operand, bindExpr(node.high, inner)),
    ]),
  );
}

function bindInList({ operand, items }: InListNode, scope: Scope): Expr {
  const test = (value: Expr, inner: Scope): Expr =>
    inList(
      scope.binder,
      value,
      items.map((item) => bindExpr(item, inner)),
    );
  const value = bindExpr(operand, scope);
  return items.every(({ kind }) => kind === 'literal') ? test(value, scope) : sharingOperand(scope, value, test);
}

function bindCase(node: CaseNode, operand: Expr | undefined, scope: Scope): Expr {
  const { binder } = scope;
  const conditions = node.branches.map(({ when }) => {
    if (operand) return compare(binder, '=', operand, bindExpr(when, scope));
    return coerce(binder, bindExpr(when, scope), BOOLEAN);
  });
  const given = node.branches.map(({ result }) => bindExpr(result, scope));
  given.push(node.otherwise ? bindExpr(node.otherwise, scope) : literal(null, NULL));
  const results = unify(binder, given, 'The results of CASE');
  const branches = conditions.map((when, index) => ({ when, result: results[index] }));
  return { kind: 'case', type: results[0].type, branches, otherwise: results[branches.length] };
}

function zoneName(zone: Expr, scope: Scope): string {
  const { value, type } = constantOf(scope.binder, zone, 'The zone of AT TIME ZONE');
  if (typeof value !== 'string') return fail('TYPE', `A time zone must be text, not ${typeName(type)}`);
  timeZone(value);
  return value;
}

function bindCast(node: CastNode, scope: Scope): Expr {
  const operand = bindExpr(node.operand, scope);
  const { lenient } = node;
  let { type } = node;
  if (node.zone) {
    const zone = bindExpr(node.zone, scope);
    // A zone is part of a type, so one that varies cannot be kept in the result.
    if (!isFixed(zone)) return call(scope, 'timezone', [zone, operand]);
    type = timestampType(
      'nanosecond',
      within(node.zone.at, () => zoneName(zone, scope)),
    );
  }
  if (operand.kind === 'parameter' && isOpenParameter(operand)) scope.binder.guesses.casts.add(operand.name);
  const isSeconds = node.sql && operand.type.kind === 'int' && operand.type.bits === 64 && operand.type.signed;
  if (isSeconds && type.kind === 'timestamp' && type.unit === 'nanosecond') {
    return castTo(castTo(operand, { ...type, unit: 'second' }, lenient), type, lenient);
  }
  return castJson(operand, type, lenient) ?? coerce(scope.binder, operand, type, lenient);
}

function bindIndex(node: IndexNode, scope: Scope): Expr {
  const operand = bindExpr(node.operand, scope);
  const index = bindExpr(node.index, scope);
  const { kind } = operand.type;
  if (kind === 'struct' || kind === 'map' || index.type.kind === 'string')
    return call(scope, 'get_field', [operand, index]);
  return call(scope, 'array_element', [
    kind === 'null' ? coerce(scope.binder, operand, listType(NULL)) : operand,
    index,
  ]);
}
