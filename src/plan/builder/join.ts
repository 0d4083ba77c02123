import { fail } from '../../runtime/errors.js';
import { BOOLEAN } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { columnRef, conjunction } from '../expr-tree.js';
import type { Field, Join, JoinType, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { asOf } from './as-of.js';
import { bindExpr, bindPredicate } from './bind-expr.js';
import { unify } from './casts.js';
import type { ColumnNode, ExprNode } from './expr-node.js';
import { within } from './place.js';
import { compare } from './predicates.js';
import { passOn, requireFewColumns } from './projection.js';
import { fieldById, requireColumn, type Scope, type ScopeField, scopeOver } from './scope.js';

const JOINS = {
  inner: ['inner', false],
  left: ['left', false],
  right: ['left', true],
  full: ['full', false],
  leftSemi: ['semi', false],
  rightSemi: ['semi', true],
  leftAnti: ['anti', false],
  rightAnti: ['anti', true],
  leftMark: ['mark', false],
  rightMark: ['mark', true],
} as const satisfies Record<string, readonly [JoinType, swapped: boolean]>;

export type JoinKind = keyof typeof JOINS;

/** All that are given must hold. With none it is a cross join. */
export interface JoinConditions {
  readonly on?: readonly ExprNode[];
  /** Pairs that must be equal: an expression over the left side, and one over the right. */
  readonly keys?: readonly (readonly [ExprNode, ExprNode])[];
  readonly using?: readonly (string | ColumnNode)[];
  readonly natural?: boolean;
  /** In `keys` and `using`, NULL matches NULL. */
  readonly nullsEqual?: boolean;
  /** The right side reads columns of the left. */
  readonly lateral?: boolean;
  /** Makes it an as-of join. The last pair in `using` is compared by this operator. */
  readonly asOf?: '<' | '<=' | '>' | '>=';
}

type Pair = readonly [left: Field, right: Field];

function sharedColumns(
  left: readonly ScopeField[],
  right: readonly ScopeField[],
  { using = [], natural }: JoinConditions,
): Pair[] {
  const visibleNames = (fields: readonly ScopeField[]): Set<string> =>
    new Set(fields.filter(({ merged }) => !merged).map(({ name }) => name));
  const rightNames = natural ? visibleNames(right) : undefined;
  const columns = rightNames ? [...visibleNames(left)].filter((name) => rightNames.has(name)) : using;
  const seen = new Set<Field>();
  return columns.map((column) => {
    const node: ColumnNode = typeof column === 'string' ? { kind: 'column', path: [column] } : column;
    return within(node.at, () => {
      const pair = [requireColumn(left, node), requireColumn(right, node)] as const;
      if (seen.has(pair[0])) fail('PLAN', `The column '${pair[0].name}' is named twice in USING`);
      seen.add(pair[0]);
      return pair;
    });
  });
}

/**
 * Puts the columns in the order in which the sides were given. Of each pair in USING one column stays in sight,
 * at the left one's place: that of the side whose rows are all kept, or in a full join the first that is not NULL.
 */
function arrange(
  { binder }: Scope,
  plan: Join,
  kind: JoinKind,
  order: readonly Field[],
  pairs: readonly Pair[],
): LogicalPlan {
  const current = ({ id }: Field): Field => fieldById(fieldsOf(plan), id) as Field;
  const hide = (field: Field): Named<Expr> => passOn({ ...current(field), merged: true } as ScopeField);
  const partners = new Map(pairs);
  const onRight = new Set(partners.values());
  const columns = order.flatMap((field): Named<Expr>[] => {
    const partner = partners.get(field);
    if (onRight.has(field)) return [hide(field)];
    if (!partner || (kind !== 'right' && kind !== 'full')) return [passOn(current(field))];
    const operands = unify(binder, [columnRef(field), columnRef(partner)], `The columns '${field.name}'`);
    const { type } = operands[0];
    const expr: Expr = kind === 'right' ? operands[1] : { kind: 'coalesce', type, operands };
    return [{ field: binder.newField(field.name, type, true), expr }, hide(field)];
  });
  return { kind: 'project', input: plan, columns };
}

/** The two sides must have no id in common. */
export function join(
  base: Scope,
  left: LogicalPlan,
  right: LogicalPlan,
  kind: JoinKind,
  conditions: JoinConditions,
): LogicalPlan {
  const { binder } = base;
  if (!Object.hasOwn(JOINS, kind))
    fail('PLAN', `No join type named '${kind}'. The types are ${Object.keys(JOINS).join(', ')}.`);
  const [type, swapped] = JOINS[kind];
  if (conditions.asOf && kind !== 'inner' && kind !== 'left')
    fail('NOT_IMPLEMENTED', 'An ASOF join must be an inner or a left join');
  const { lateral, on = [], keys = [] } = conditions;
  if (lateral && (swapped || type === 'full'))
    fail('PLAN', 'The right side of a RIGHT or FULL join cannot read the left side');
  const [leftFields, rightFields] = [fieldsOf(left), fieldsOf(right)];
  const both = [...leftFields, ...rightFields];
  requireFewColumns(both.length);
  const over = (fields: readonly Field[]): Scope => scopeOver(base, fields, 'a join');
  const equal = (a: Expr, b: Expr): Expr => compare(binder, conditions.nullsEqual ? 'same' : '=', a, b);
  const pairs = sharedColumns(leftFields, rightFields, conditions);
  const condition = conjunction([
    ...pairs.map(([a, b], index) =>
      conditions.asOf && index === pairs.length - 1
        ? compare(binder, conditions.asOf, columnRef(a), columnRef(b))
        : equal(columnRef(a), columnRef(b)),
    ),
    ...keys.map(([a, b]) => equal(bindExpr(a, over(leftFields)), bindExpr(b, over(rightFields)))),
    ...on.map((node) => bindPredicate(node, over(both))),
  ]);
  const plain: Join = {
    kind: 'join',
    type,
    left: swapped ? right : left,
    right: swapped ? left : right,
    condition,
    ...(type === 'mark' && { marker: binder.newField('mark', BOOLEAN, false) }),
    ...(lateral && { lateral }),
  };
  const plan = conditions.asOf ? asOf(plain) : plain;
  const givesBothSides = type === 'inner' || type === 'left' || type === 'full';
  return givesBothSides && (swapped || pairs.length > 0) ? arrange(base, plan, kind, both, pairs) : plan;
}
