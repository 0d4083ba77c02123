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
} from '../../plan/properties/estimates.js';
import { filtered } from '../nodes.js';
import { type Bitmap, joinWork, type Side, totalCost, workWithin } from './cost.js';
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
  readonly cost: number;
  /** By the index of the equivalence class. */
  readonly keys: ReadonlyMap<number, Key>;
  /** Present for a dependent relation that has not been joined yet. */
  readonly waiting?: Dependency;
  assemble(): LogicalPlan;
}

interface Dependency {
  readonly join: Join;
  readonly requires: RelationSet;
  readonly fanOut: number;
  readonly matches: number;
  readonly keysOnly: boolean;
  readonly pairs: readonly (readonly [Key, Key])[];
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
  return {
    expr,
    domain: { ...domain, size: Math.min(a.domain.size, b.domain.size) },
    distinct: Math.min(a.distinct, b.distinct),
    reaches: a.reaches | b.reaches,
  };
}

function bitmapOf(build: Key, buildRows: number, probe: Key): Bitmap[] {
  if (probe.reaches === 0n) return [];
  const share = Math.min(build.distinct, buildRows) / keySpace([[{ ...build.domain, rows: buildRows }, probe.domain]]);
  return [{ share: Math.min(1, share), relations: probe.reaches }];
}

/** Estimates the rows and the cost of the ways to join a graph's relations. */
export class JoinModel {
  readonly leaves: readonly Candidate[];
  readonly #graph: JoinGraph;
  readonly #predicates: readonly Weighed[];

  constructor(graph: JoinGraph) {
    this.#graph = graph;
    this.#predicates = graph.predicates.map((predicate) => this.#weigh(predicate));
    const keys = graph.relations.map(() => new Map<number, Key>());
    graph.classes.forEach((members, index) => {
      for (const { expr, relation } of members) {
        keys[relation].set(index, keyOf(graph.relations[relation].plan, expr, bit(relation)));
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

  /** The cheaper way to join two candidates, if they can be. Without `crossing`, something must connect them. */
  join(a: Candidate, b: Candidate, crossing: boolean): Candidate | undefined {
    if (a.waiting) return b.waiting ? undefined : this.join(b, a, crossing);
    if (b.waiting && !contains(a.relations, b.waiting.requires)) return undefined;
    const relations = a.relations | b.relations;
    const predicates = this.#predicates.filter(
      ({ requires }) =>
        contains(relations, requires) &&
        !contains(a.relations, requires) &&
        (b.waiting !== undefined || !contains(b.relations, requires)),
    );
    const selectivity = predicates.reduce((share, predicate) => share * predicate.selectivity, 1);
    const residual = predicates.map(({ expr }) => expr);
    if (b.waiting) return this.#attach(a, b, b.waiting, residual, selectivity);

    const pairs: (readonly [Key, Key])[] = [];
    for (const [index, key] of b.keys) {
      const other = a.keys.get(index);
      if (other) pairs.push([other, key]);
    }
    if (pairs.length + predicates.length === 0 && !crossing) return undefined;

    const isKey = ({ sides }: Weighed): boolean =>
      !!sides?.some((side, index) => contains(a.relations, side) && contains(b.relations, sides[1 - index]));
    const keyed = predicates.filter(isKey);
    const space = keySpace(
      pairs.map(([left, right]) => [
        { ...left.domain, rows: a.rows },
        { ...right.domain, rows: b.rows },
      ]),
    );
    const meeting = Math.min(MOST_ROWS, (a.rows * b.rows) / space);
    const shape = {
      hasKeys: pairs.length + keyed.length > 0,
      keysOnly: false,
      matches: keyed.reduce((rows, predicate) => rows * predicate.selectivity, meeting),
    };
    const buildingB = joinWork(a, b, {
      ...shape,
      bitmaps: pairs.flatMap(([left, right]) => bitmapOf(right, b.rows, left)),
    });
    const buildingA = joinWork(b, a, {
      ...shape,
      bitmaps: pairs.flatMap(([left, right]) => bitmapOf(left, a.rows, right)),
    });
    const swaps = totalCost(buildingA) < totalCost(buildingB);
    const work = swaps ? buildingA : buildingB;

    const keys = new Map(a.keys);
    for (const [index, key] of b.keys) keys.set(index, keys.has(index) ? mergeKeys(keys.get(index) as Key, key) : key);
    const assemble = (): LogicalPlan => {
      const equalities = pairs.map((pair) => comparison('=', pair[Number(swaps)].expr, pair[Number(!swaps)].expr));
      const [left, right] = swaps ? [b, a] : [a, b];
      const condition = conjunction([...equalities, ...residual]);
      return { kind: 'join', type: 'inner', left: left.assemble(), right: right.assemble(), condition };
    };
    return {
      relations,
      rows: Math.max(meeting * selectivity, FEWEST_ROWS),
      work,
      cost: totalCost(work),
      keys,
      assemble,
    };
  }

  #attach(
    left: Candidate,
    right: Candidate,
    waiting: Dependency,
    after: readonly Expr[],
    selectivity: number,
  ): Candidate {
    const { join, pairs, keysOnly } = waiting;
    const rows = Math.max(Math.min(MOST_ROWS, left.rows * waiting.fanOut) * selectivity, FEWEST_ROWS);
    const matches = Math.min(MOST_ROWS, left.rows * waiting.matches);
    const hasKeys = pairs.length > 0;
    // A bitmap may stop only rows that the join would drop.
    const buildingRight = joinWork(left, right, {
      hasKeys,
      keysOnly,
      matches: keysOnly ? rows : matches,
      bitmaps: join.type === 'semi' ? pairs.flatMap(([probe, build]) => bitmapOf(build, right.rows, probe)) : [],
    });
    const buildingLeft = joinWork(right, left, {
      hasKeys,
      keysOnly: false,
      matches: matches + left.rows,
      bitmaps: join.type === 'full' ? [] : pairs.flatMap(([build, probe]) => bitmapOf(build, left.rows, probe)),
    });
    const build = !join.order && totalCost(buildingLeft) < totalCost(buildingRight) ? 'left' : 'right';
    const work = build === 'left' ? buildingLeft : buildingRight;
    return {
      relations: left.relations | right.relations,
      rows,
      work,
      cost: totalCost(work),
      keys: left.keys,
      assemble: () => filtered({ ...join, left: left.assemble(), right: right.assemble(), build }, after),
    };
  }

  #weigh(predicate: Predicate): Weighed {
    const { root, relationsOf } = this.#graph;
    const { expr } = predicate;
    if (expr.kind === 'comparison' && isEquality(expr)) {
      const sides = [relationsOf(expr.left), relationsOf(expr.right)] as const;
      if (sides[0] && sides[1]) {
        return {
          ...predicate,
          sides,
          selectivity: 1 / keySpace([[domainOf(root, expr.left), domainOf(root, expr.right)]]),
        };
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
      pairs: keys.map(({ left, right }) => [keyOf(join.left, left, reach(left)), keyOf(join.right, right, self)]),
    };
  }
}
