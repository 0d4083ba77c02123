import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnsOf, comparison, conjunctsOf, exprKey, isVolatile } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf } from '../../plan/plan-tree.js';
import { isPure } from '../expressions/junctions.js';
import { filtered } from '../nodes.js';

/** A set of relations: bit `i` stands for relation `i`. */
export type RelationSet = bigint;

export interface Relation {
  readonly plan: LogicalPlan;
  readonly self: RelationSet;
  /** For the right side of a join other than an inner one: that join, and the relations that must be there before it. */
  readonly dependent?: { readonly join: Join; readonly requires: RelationSet };
}

/** Expressions of different relations that are all equal. Any two of them make a join key. */
export type EquivalenceClass = readonly { readonly expr: Expr; readonly relation: number }[];

export interface Predicate {
  readonly expr: Expr;
  readonly requires: RelationSet;
}

/** A tree of joins, taken apart so that it can be put together in another order. */
export interface JoinGraph {
  readonly root: LogicalPlan;
  readonly relations: readonly Relation[];
  readonly classes: readonly EquivalenceClass[];
  readonly predicates: readonly Predicate[];
  /** Conjuncts that can fail, or are volatile. They see only the finished rows. */
  readonly last: readonly Expr[];
  relationsOf(expr: Expr): RelationSet;
}

export const bit = (index: number): RelationSet => 1n << BigInt(index);

/** Such a join looks at each left row alone, so it commutes with the inner joins around it. */
export const isMovable = (join: Join): boolean =>
  join.type !== 'full' && join.type !== 'single' && join.type !== 'nearest' && isPure(join.condition);

/** `visit` is given each input of the tree, and gives the plan that takes its place. */
export function buildGraph(top: Join, above: readonly Expr[], visit: (input: LogicalPlan) => LogicalPlan): JoinGraph {
  const leaves: { plan: LogicalPlan; join?: Join }[] = [];
  const conjuncts: Expr[] = [];
  const addLeaf = (plan: LogicalPlan): LogicalPlan => {
    leaves.push({ plan: visit(plan) });
    return leaves[leaves.length - 1].plan;
  };
  const addJoin = (join: Join): Join => {
    if (join.type === 'inner') {
      const rebuilt = { ...join, left: add(join.left), right: add(join.right) };
      conjuncts.push(...conjunctsOf(join.condition));
      return rebuilt;
    }
    const rebuilt = { ...join, left: (isMovable(join) ? add : addLeaf)(join.left), right: visit(join.right) };
    leaves.push({ plan: rebuilt.right, join: rebuilt });
    return rebuilt;
  };
  const add = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind === 'join' && isMovable(plan)) return addJoin(plan);
    if (plan.kind !== 'filter' || plan.input.kind !== 'join' || !isMovable(plan.input) || !isPure(plan.predicate)) {
      return addLeaf(plan);
    }
    conjuncts.push(...conjunctsOf(plan.predicate));
    return addJoin(plan.input);
  };
  const root = addJoin(top);
  const all = [...conjuncts, ...above];

  const owners = new Map<ColumnId, number>();
  leaves.forEach(({ plan, join }, index) => {
    for (const id of columnIdsOf(plan)) owners.set(id, index);
    if (join?.marker) owners.set(join.marker.id, index);
  });
  const ownersOf = (expr: Expr): number[] => [...new Set([...columnsOf(expr)].map((id) => owners.get(id) as number))];
  const relationsOf = (expr: Expr): RelationSet => ownersOf(expr).reduce((set, index) => set | bit(index), 0n);

  const classes = new Map<string, { expr: Expr; relation: number }[]>();
  const components = leaves.map((_, index) => index);
  const connect = (indexes: readonly number[]): boolean => {
    const merged = new Set(indexes.map((index) => components[index]));
    const [first] = merged;
    for (const [index, component] of components.entries()) if (merged.has(component)) components[index] = first;
    return merged.size > 1;
  };
  const predicates: Predicate[] = [];
  const addConjunct = (expr: Expr): void => {
    const sides = expr.kind === 'comparison' && expr.operator === '=' ? [expr.left, expr.right] : [];
    const members = sides.flatMap((side) => {
      const [relation, ...others] = ownersOf(side);
      return relation === undefined || others.length > 0 || leaves[relation].join ? [] : [{ expr: side, relation }];
    });
    if (members.length < 2 || members[0].relation === members[1].relation) {
      predicates.push({ expr, requires: relationsOf(expr) || 1n });
      return;
    }
    const [first, second] = members.map((member) => classes.get(exprKey(member.expr)) ?? [member]);
    const merged = first === second ? first : [...first, ...second];
    for (const member of merged) classes.set(exprKey(member.expr), merged);
  };

  for (const expr of all.filter(isPure)) {
    addConjunct(expr);
    if (isEquality(expr)) connect(ownersOf(expr));
  }
  // An equality that can fail becomes a key only where the tables would otherwise be multiplied.
  const last = all.filter((expr) => {
    if (isPure(expr)) return false;
    if (isVolatile(expr) || !isEquality(expr) || !connect(ownersOf(expr))) return true;
    addConjunct(expr);
    return false;
  });

  // Two members in one relation are compared there, and one of them then speaks for both.
  const local = leaves.map((): Expr[] => []);
  const distinct = [...new Set(classes.values())].map((members) =>
    members.filter((member) => {
      const first = members.find(({ relation }) => relation === member.relation) ?? member;
      if (first !== member) local[member.relation].push(comparison('=', first.expr, member.expr));
      return first === member;
    }),
  );
  const spanning = predicates.filter(({ expr, requires }) => {
    const [owner = 0] = ownersOf(expr);
    const isLocal = requires === bit(owner) && !leaves[owner].join;
    if (isLocal) local[owner].push(expr);
    return !isLocal;
  });

  const relations = leaves.map(({ plan, join }, index): Relation => {
    const self = bit(index);
    if (!join) return { plan: filtered(plan, local[index]), self };
    return { plan, self, dependent: { join, requires: relationsOf(join.condition) & ~self } };
  });
  return { root, relations, classes: distinct, predicates: spanning, last, relationsOf };
}

export const isEquality = (expr: Expr): boolean =>
  expr.kind === 'comparison' && (expr.operator === '=' || expr.operator === 'same');
