// What the generated code takes to run, in nanoseconds. Only differences between plans count.

import type { LogicalPlan } from '../../plan/plan.js';
import { inputsOf, perNode } from '../../plan/plan-tree.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import type { RelationSet } from './graph.js';

const BUILD_ROW = 10;
/** A side that is only asked whether it has a key is kept as a set. */
const BUILD_KEY = 4;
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

export const totalCost = (work: readonly Work[]): number => work.reduce((sum, { cost }) => sum + cost, 0);

function remaining(bitmaps: readonly Bitmap[], relations: RelationSet | undefined): number {
  let share = 1;
  for (const bitmap of bitmaps) {
    if (relations === undefined || bitmap.relations & relations) share = Math.min(share, bitmap.share);
  }
  return share + (1 - share) * STOPPED_ROW;
}

export function joinWork(probe: Side, build: Side, shape: JoinShape): Work[] {
  const coldness = Math.min(1, Math.max(0, (build.rows - CACHED_ROWS) / UNCACHED_ROWS));
  const perProbe = shape.hasKeys
    ? PROBE_CACHED + (PROBE_UNCACHED - PROBE_CACHED) * coldness
    : build.rows * COMPARED_PAIR;
  const [flow, ...probeBuilds] = probe.work;
  const [fill, ...buildBuilds] = build.work;
  const flowing = (flow.cost + probe.rows * perProbe) * remaining(shape.bitmaps, undefined);
  return [
    { relations: flow.relations | fill.relations, cost: flowing + shape.matches * OUTPUT_ROW },
    { relations: fill.relations, cost: fill.cost + build.rows * (shape.keysOnly ? BUILD_KEY : BUILD_ROW) },
    ...probeBuilds.map(({ relations, cost }) => ({ relations, cost: cost * remaining(shape.bitmaps, relations) })),
    ...buildBuilds,
  ];
}
