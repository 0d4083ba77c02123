// What the generated code takes to run, in nanoseconds. Only differences between plans count.

import type { LogicalPlan } from '../../plan/plan.js';
import { inputsOf, perNode } from '../../plan/plan-tree.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import type { RelationSet } from './graph.js';

const BUILD_ROW = 10;
/** A side that is only asked whether it has a key is kept as a set. */
const BUILD_KEY = 4;
/** Beyond the cache a row is written, filtered and chained with a miss for each, and one thread chains them all. */
const BUILD_UNCACHED = 30;
const PROBE_CACHED = 3;
const PROBE_UNCACHED = 15;
const CACHED_ROWS = 50_000;
const UNCACHED_ROWS = 2_000_000;
const OUTPUT_ROW = 2;
const COMPARED_PAIR = 2;
const GROUPED_ROW = 8;
/** What is left of a row's cost when a bitmap stops it in the scan. */
const STOPPED_ROW = 0.1;

/** The work of one pipeline, and the relations whose rows flow through it. */
export interface Work {
  readonly relations: RelationSet;
  readonly cost: number;
}

export interface Side {
  readonly rows: number;
  /** Of all its work. */
  readonly cost: number;
  /** The pipeline that gives the rows comes first, then those that fill its hash tables. */
  readonly work: readonly Work[];
}

/** A bitmap of a build side's key: the share of probe rows that pass it, and the relations that it reaches. */
export interface Bitmap {
  readonly share: number;
  readonly relations: RelationSet;
}

export interface JoinShape {
  readonly hasKeys: boolean;
  readonly keysOnly: boolean;
  /** The pairs of rows that meet. */
  readonly matches: number;
  readonly bitmaps: readonly Bitmap[];
}

/** What a relation costs beyond scanning its tables: the part that a bitmap can save. */
export const workWithin: (plan: LogicalPlan) => number = perNode((plan) => {
  const inputs = inputsOf(plan);
  const perRow = plan.kind === 'aggregate' ? GROUPED_ROW : plan.kind === 'join' ? PROBE_CACHED : 0;
  return inputs.reduce((cost, input) => cost + workWithin(input) + perRow * estimateRows(input), 0);
});

function remaining(bitmaps: readonly Bitmap[], relations: RelationSet | undefined): number {
  let share = 1;
  for (let index = 0; index < bitmaps.length; index++) {
    const bitmap = bitmaps[index];
    if (bitmap.share < share && (relations === undefined || bitmap.relations & relations)) share = bitmap.share;
  }
  return share + (1 - share) * STOPPED_ROW;
}

const coldnessOf = ({ rows }: Side): number => Math.min(1, Math.max(0, (rows - CACHED_ROWS) / UNCACHED_ROWS));

function probeCost(probe: Side, build: Side, shape: JoinShape): number {
  const perProbe = shape.hasKeys
    ? PROBE_CACHED + (PROBE_UNCACHED - PROBE_CACHED) * coldnessOf(build)
    : build.rows * COMPARED_PAIR;
  const flowing = (probe.work[0].cost + probe.rows * perProbe) * remaining(shape.bitmaps, undefined);
  return flowing + shape.matches * OUTPUT_ROW;
}

const buildCost = (build: Side, { keysOnly }: JoinShape): number =>
  build.rows * (keysOnly ? BUILD_KEY : BUILD_ROW + (BUILD_UNCACHED - BUILD_ROW) * coldnessOf(build));

/** No inner join that builds this side costs less. */
export const leastJoinCost = (probe: Side, build: Side): number =>
  build.cost + build.rows * BUILD_ROW + probe.cost * STOPPED_ROW;

/** The sum of `joinWork`. A search asks for it far more often. */
export function joinCost(probe: Side, build: Side, shape: JoinShape): number {
  let cost = probeCost(probe, build, shape) + build.cost + buildCost(build, shape);
  for (let index = 1; index < probe.work.length; index++) {
    cost += probe.work[index].cost * remaining(shape.bitmaps, probe.work[index].relations);
  }
  return cost;
}

export function joinWork(probe: Side, build: Side, shape: JoinShape): Work[] {
  const fill = build.work[0];
  const work = probe.work.map(({ relations, cost }, index) =>
    index === 0
      ? { relations: relations | fill.relations, cost: probeCost(probe, build, shape) }
      : { relations, cost: cost * remaining(shape.bitmaps, relations) },
  );
  work.push({ relations: fill.relations, cost: fill.cost + buildCost(build, shape) });
  return work.concat(build.work.slice(1));
}
