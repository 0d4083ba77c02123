import { representationOf } from '../../../codegen/values/representation.js';
import type { Expr } from '../../plan/expr.js';
import { comparison, conjunction, exprKey } from '../../plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../plan/plan.js';
import { originOf } from '../../plan/properties/definitions.js';
import { splitCondition } from '../../plan/properties/equalities.js';
import {
  type Domain,
  domainOf,
  estimateFanOut,
  estimateMatches,
  estimateRows,
  estimateSelectivity,
  keySpace,
  MOST_ROWS,
  sharedSize,
} from '../../plan/properties/estimates.js';
import { filtered } from '../nodes.js';
import { type Bitmap, joinCost, joinWork, leastJoinCost, type Side, workWithin } from './cost.js';
import { bit, isEquality, type JoinGraph, type Predicate, type Relation, type RelationSet } from './graph.js';

/** What one side of a join knows of a key. */
interface Key {
  readonly expr: Expr;
  readonly domain: Domain;
  readonly distinct: number;
  /** The relations in which a bitmap on this key would stop rows. */
  readonly reaches: RelationSet;
}

/** One way to join some of the relations. */
export interface Candidate extends Side {
  readonly relations: RelationSet;
  /** By the index of the equivalence class. */
  readonly keys: readonly (Key | undefined)[];
  /** Present for a dependent relation that has not been joined yet. */
  readonly waiting?: Dependency;
  assemble(): LogicalPlan;
}

/** A join that has been weighed. Most are dropped, so only `complete` works out the rest. */
export interface Offer {
  readonly rows: number;
  readonly cost: number;
  complete(): Candidate;
}

interface Dependency {
  readonly join: Join;
  readonly requires: RelationSet;
  readonly fanOut: number;
  readonly matches: number;
  readonly keysOnly: boolean;
  readonly leftKeys: readonly Key[];
  readonly rightKeys: readonly Key[];
}

interface Weighed extends Predicate {
  readonly selectivity: number;
  /** For an equality: the relations of each side. */
  readonly sides?: readonly [RelationSet, RelationSet];
}

/** Below one row, estimates still tell a more selective plan from a less selective one. */
const FEWEST_ROWS = 0.1;

const contains = (set: RelationSet, subset: RelationSet): boolean => (set & subset) === subset;

function keyOf(plan: LogicalPlan, expr: Expr, relations: RelationSet): Key {
  const domain = domainOf(plan, expr);
  const column = expr.kind === 'cast' && expr.type.kind === 'int' ? expr.operand : expr;
  const takesBitmap =
    column.kind === 'column' && representationOf(column.type) === 'exact' && originOf(plan, column.id);
  return { expr, domain, distinct: Math.min(domain.size, estimateRows(plan)), reaches: takesBitmap ? relations : 0n };
}

/** The key of the larger table speaks for both: that is the side from which a foreign key points. */
function mergeKeys(a: Key, b: Key): Key {
  const { expr, domain } = a.domain.tableRows >= b.domain.tableRows ? a : b;
  const size = Math.min(a.domain.size, b.domain.size);
  return {
    expr,
    domain: size === domain.size ? domain : { ...domain, size },
    distinct: Math.min(a.distinct, b.distinct),
    reaches: a.reaches | b.reaches,
  };
}

const NO_BITMAPS: readonly Bitmap[] = [];

/** The keys of `build` and `probe` pair up by their positions. */
function bitmapsOf(build: readonly Key[], buildRows: number, probe: readonly Key[]): Bitmap[] {
  const bitmaps: Bitmap[] = [];
  for (let index = 0; index < build.length; index++) {
    const { domain, reaches } = probe[index];
    if (reaches === 0n) continue;
    const size = Math.max(1, sharedSize(build[index].domain, buildRows, domain, Infinity));
    bitmaps.push({ share: Math.min(1, Math.min(build[index].distinct, buildRows) / size), relations: reaches });
  }
  return bitmaps;
}

const domainOfKey = ({ domain }: Key): Domain => domain;

function selectivityOf(predicates: readonly Weighed[]): number {
  let share = 1;
  for (let index = 0; index < predicates.length; index++) share *= predicates[index].selectivity;
  return share;
}

const isKeyBetween = ({ sides }: Weighed, a: Candidate, b: Candidate): boolean =>
  !!sides?.some((side, index) => contains(a.relations, side) && contains(b.relations, sides[1 - index]));

/** Estimates the rows and the cost of the ways to join a graph's relations. */
export class JoinModel {
  readonly leaves: readonly Candidate[];
  readonly #graph: JoinGraph;
  readonly #predicates: readonly Weighed[];

  constructor(graph: JoinGraph) {
    this.#graph = graph;
    this.#predicates = graph.predicates.map((predicate) => this.#weigh(predicate));
    const keys = graph.relations.map(() => graph.classes.map((): Key | undefined => undefined));
    graph.classes.forEach((members, index) => {
      for (const { expr, relation } of members) {
        keys[relation][index] = keyOf(graph.relations[relation].plan, expr, bit(relation));
      }
    });
    this.leaves = graph.relations.map((relation, index) => ({
      relations: relation.self,
      rows: estimateRows(relation.plan),
      work: [{ relations: relation.self, cost: workWithin(relation.plan) }],
      cost: workWithin(relation.plan),
      keys: keys[index],
      waiting: this.#dependency(relation),
      assemble: () => relation.plan,
    }));
  }

  /**
   * The cheaper way to join two candidates, if they can be. Without `crossing`, something must connect them.
   * A way that would cost `limit` or more may be left out.
   */
  join(a: Candidate, b: Candidate, crossing: boolean, limit = Infinity): Offer | undefined {
    if (a.waiting) return b.waiting ? undefined : this.join(b, a, crossing);
    if (b.waiting) return contains(a.relations, b.waiting.requires) ? this.#attach(a, b, b.waiting) : undefined;
    if (limit < Infinity && leastJoinCost(a, b) >= limit && leastJoinCost(b, a) >= limit) return undefined;
    const predicates = this.#predicatesBetween(a, b);
    const aKeys: Key[] = [];
    const bKeys: Key[] = [];
    for (let index = 0; index < a.keys.length; index++) {
      if (!a.keys[index] || !b.keys[index]) continue;
      aKeys.push(a.keys[index] as Key);
      bKeys.push(b.keys[index] as Key);
    }
    if (aKeys.length + predicates.length === 0 && !crossing) return undefined;

    const keyed = predicates.length > 0 ? predicates.filter((each) => isKeyBetween(each, a, b)) : predicates;
    const space = keySpace(aKeys.map(domainOfKey), a.rows, bKeys.map(domainOfKey), b.rows);
    const meeting = Math.min(MOST_ROWS, (a.rows * b.rows) / space);
    const hasKeys = aKeys.length + keyed.length > 0;
    const matches = meeting * selectivityOf(keyed);
    const buildingB = { hasKeys, keysOnly: false, matches, bitmaps: bitmapsOf(bKeys, b.rows, aKeys) };
    const buildingA = { hasKeys, keysOnly: false, matches, bitmaps: bitmapsOf(aKeys, a.rows, bKeys) };
    const costWithB = joinCost(a, b, buildingB);
    const cost = Math.min(costWithB, joinCost(b, a, buildingA));
    const swaps = cost < costWithB;
    const rows = Math.max(meeting * selectivityOf(predicates), FEWEST_ROWS);

    const assemble = (): LogicalPlan => {
      const [left, right, leftKeys, rightKeys] = swaps ? [b, a, bKeys, aKeys] : [a, b, aKeys, bKeys];
      const equalities = leftKeys.map(({ expr }, index) => comparison('=', expr, rightKeys[index].expr));
      const condition = conjunction([...equalities, ...predicates.map(({ expr }) => expr)]);
      return { kind: 'join', type: 'inner', left: left.assemble(), right: right.assemble(), condition };
    };
    const complete = (): Candidate => ({
      relations: a.relations | b.relations,
      rows,
      work: swaps ? joinWork(b, a, buildingA) : joinWork(a, b, buildingB),
      cost,
      keys: a.keys.map((key, index) => (key && b.keys[index] ? mergeKeys(key, b.keys[index]) : (key ?? b.keys[index]))),
      waiting: undefined,
      assemble,
    });
    return { rows, cost, complete };
  }

  /** Those that can be tested once the two are joined, and no earlier. */
  #predicatesBetween(a: Candidate, b: Candidate): readonly Weighed[] {
    if (this.#predicates.length === 0) return this.#predicates;
    const relations = a.relations | b.relations;
    return this.#predicates.filter(
      ({ requires }) =>
        contains(relations, requires) &&
        !contains(a.relations, requires) &&
        (b.waiting !== undefined || !contains(b.relations, requires)),
    );
  }

  #attach(left: Candidate, right: Candidate, waiting: Dependency): Offer {
    const { join, leftKeys, rightKeys, keysOnly } = waiting;
    const predicates = this.#predicatesBetween(left, right);
    const rows = Math.max(Math.min(MOST_ROWS, left.rows * waiting.fanOut) * selectivityOf(predicates), FEWEST_ROWS);
    const matches = Math.min(MOST_ROWS, left.rows * waiting.matches);
    const hasKeys = leftKeys.length > 0;
    // A bitmap may stop only rows that the join would drop.
    const buildingRight = {
      hasKeys,
      keysOnly,
      matches: keysOnly ? rows : matches,
      bitmaps: join.type === 'semi' ? bitmapsOf(rightKeys, right.rows, leftKeys) : NO_BITMAPS,
    };
    const buildingLeft = {
      hasKeys,
      keysOnly: false,
      matches: matches + left.rows,
      bitmaps: join.type === 'full' ? NO_BITMAPS : bitmapsOf(leftKeys, left.rows, rightKeys),
    };
    const costWithRight = joinCost(left, right, buildingRight);
    const cost = join.order ? costWithRight : Math.min(costWithRight, joinCost(right, left, buildingLeft));
    const build = cost < costWithRight ? 'left' : 'right';
    const after = predicates.map(({ expr }) => expr);
    const complete = (): Candidate => ({
      relations: left.relations | right.relations,
      rows,
      work: build === 'left' ? joinWork(right, left, buildingLeft) : joinWork(left, right, buildingRight),
      cost,
      keys: left.keys,
      waiting: undefined,
      assemble: () => filtered({ ...join, left: left.assemble(), right: right.assemble(), build }, after),
    });
    return { rows, cost, complete };
  }

  #weigh(predicate: Predicate): Weighed {
    const { root, relationsOf } = this.#graph;
    const { expr } = predicate;
    if (expr.kind === 'comparison' && isEquality(expr)) {
      const sides = [relationsOf(expr.left), relationsOf(expr.right)] as const;
      if (sides[0] && sides[1]) {
        const size = sharedSize(domainOf(root, expr.left), Infinity, domainOf(root, expr.right), Infinity);
        return { ...predicate, sides, selectivity: 1 / Math.max(1, size) };
      }
    }
    return { ...predicate, selectivity: estimateSelectivity(expr, root) };
  }

  #dependency({ dependent, self }: Relation): Dependency | undefined {
    if (!dependent) return undefined;
    const { join } = dependent;
    const { classes, relationsOf } = this.#graph;
    const { keys, residual } = splitCondition(join);
    const reach = (expr: Expr): RelationSet => {
      const members = classes.find((others) => others.some((other) => exprKey(other.expr) === exprKey(expr))) ?? [];
      return members.reduce((set, { relation }) => set | bit(relation), relationsOf(expr));
    };
    return {
      ...dependent,
      fanOut: estimateFanOut(join),
      matches: estimateMatches(join).matches,
      keysOnly: residual.length === 0 && (join.type === 'semi' || join.type === 'anti' || join.type === 'mark'),
      leftKeys: keys.map(({ left }) => keyOf(join.left, left, reach(left))),
      rightKeys: keys.map(({ right }) => keyOf(join.right, right, self)),
    };
  }
}
