import { sortBehind } from '../../src/optimizer/ordering.js';
import type { ColumnId, Expr } from '../../src/plan/expr.js';
import type { Join, LogicalPlan } from '../../src/plan/plan.js';
import { columnIdsOf, inputsOf, perNode } from '../../src/plan/plan-tree.js';
import { originOf } from '../../src/plan/properties/definitions.js';
import { readsOnly } from '../../src/plan/properties/equalities.js';
import { estimateDistinct, estimateRows } from '../../src/plan/properties/estimates.js';
import { hasAtMostOneRow, isUniqueOn, seemsUniqueOn } from '../../src/plan/properties/keys.js';
import type { StoredTable } from '../../src/plan/table-source.js';
import { representationOf } from '../values/representation.js';
import { isClustered } from './clustering.js';
import { sameValuesAs, scannedOrigins, splitCondition } from './join-keys.js';
import type { KeyFilterPlan, Needs, PhysicalJoin, PhysicalPlan, PlanOptions, RangePlan } from './plan.js';
import { isEnclosed, planRange } from './plan-range.js';
import type { Surroundings } from './planner.js';
import { needsOf, planNode } from './planner.js';

/** A filter that lets more than this share through is not worth its test. */
const WORTH_FILTERING = 0.7;

/** Dealing a probe side's rows into partitions costs less than missing the cache for each, if they are this narrow. */
const MOST_DEALT_COLUMNS = 4;
const CACHED_ROWS = 200_000;

/** Beyond this many rows, a probe of a table that is addressed directly waits for memory twice too. */
const HUGE_ROWS = 2_000_000;

function piecesFor(
  build: LogicalPlan,
  probe: LogicalPlan,
  keys: PhysicalJoin['keys'],
  { order, options }: Surroundings,
): PhysicalJoin['prefersPieces'] {
  const rows = estimateRows(build);
  const ids = keys.flatMap((key) => sameValuesAs(key.probe) ?? []);
  if (!options.memory || order === 'seen' || rows < CACHED_ROWS) return 'never';
  // Probes with few different keys stay in the cache.
  if (!ids.some((id) => estimateDistinct(probe, id) > CACHED_ROWS / 2)) return 'never';
  const isHuge = rows > HUGE_ROWS && !options.generic && sortBehind(probe) === undefined;
  if (isHuge && ids.length === 1 && isShuffled(probe, ids[0])) return 'always';
  return order === 'unseen' || isHuge ? 'hashed' : 'never';
}

/** Whether a column of integers is known to come in no order. */
function isShuffled(plan: LogicalPlan, id: ColumnId): boolean {
  const origin = originOf(plan, id);
  if (origin?.scan.source.kind !== 'memory') return false;
  const { schema } = origin.scan.source;
  return (
    representationOf(schema[origin.position].type) === 'exact' &&
    !isClustered(origin.scan.source.current(), origin.position)
  );
}

/** How many times as large a right side may be, and still be sorted for a range that has two ends. */
const MOST_SORTED_RATIO = 8;

/** A probe that marks left rows goes through all of its range, while one that looks for a right row takes the first. */
function isBetterSearched(node: Join, range: RangePlan | undefined, options: PlanOptions): boolean {
  if (!range || !['semi', 'anti', 'mark'].includes(node.type) || mayOutgrowMemory(node.right, 2, options)) return false;
  return !isEnclosed(range) || estimateRows(node.right) <= MOST_SORTED_RATIO * estimateRows(node.left);
}

/** `above` are the tests of a filter that its rows go to. Those that can fail stay there, but may still bound a search. */
export function planJoin(node: Join, needs: Needs, around: Surroundings, above: readonly Expr[] = []): PhysicalJoin {
  const { options } = around;
  const { keys: pairs, residual } = splitCondition(node);
  const later = above.filter((test) => readsOnly(test, columnIdsOf(node)));
  const rangeOn = (side: 'left' | 'right'): RangePlan | undefined =>
    planRange(node, side, node.type === 'inner' ? [...residual, ...later] : residual, options);
  const buildsLeft = node.build === 'left' && !node.order && !isBetterSearched(node, rangeOn('left'), options);
  const [buildSide, probeSide] = buildsLeft ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const [build, probe] = [node[buildSide], node[probeSide]];
  const keys = pairs.map((key) => ({ build: key[buildSide], probe: key[probeSide], nullSafe: key.nullSafe }));
  const keyColumns = keys.flatMap((key) => sameValuesAs(key.build) ?? []);
  const carried = needsOf(residual, needs);
  const carriedBy = (side: LogicalPlan): ColumnId[] => [...columnIdsOf(side)].filter((id) => carried.has(id));
  const payload = new Set(carriedBy(build));

  const dropsUnmatched = node.type === 'inner' || node.type === 'semi' || (buildsLeft && node.type !== 'full');
  const keyFilters = dropsUnmatched
    ? keys.flatMap((key, position) => keyFilterOf(key, position, build, probe) ?? [])
    : [];
  const probeNeeds = needsOf(
    keys.map((key) => key.probe),
    carriedBy(probe),
  );
  const isUnique = hasAtMostOneRow(build) || (keyColumns.length > 0 && isUniqueOn(build, keyColumns, !options.generic));
  const planSide = (side: LogicalPlan, read: Needs, surroundings: Surroundings): PhysicalPlan =>
    side.kind === 'join' && (node.type === 'inner' || (side === node.left && node.type !== 'full'))
      ? planJoin(side, read, surroundings, later)
      : planNode(side, read, surroundings);
  return {
    kind: 'join',
    node,
    needs,
    build: planSide(
      build,
      needsOf([...keys.map((key) => key.build), ...(node.order ?? []).map(({ expr }) => expr)], payload),
      around,
    ),
    probe: planSide(probe, probeNeeds, { ...around, keyFilters: [...around.keyFilters, ...keyFilters] }),
    buildsLeft,
    keys,
    residual,
    payload,
    range: isUnique ? undefined : rangeOn(buildSide),
    isUnique,
    seemsUnique: isUnique || (!options.generic && seemsUniqueOn(build, keyColumns)),
    keyFilters,
    maySpill: keys.length > 0 && mayOutgrowMemory(build, payload.size + keys.length, around.options),
    prefersPieces:
      !node.kept && keyFilters.length === 0 && probeNeeds.size <= MOST_DEALT_COLUMNS
        ? piecesFor(build, probe, keys, around)
        : 'never',
  };
}

function keyFilterOf(
  key: PhysicalJoin['keys'][number],
  position: number,
  build: LogicalPlan,
  probe: LogicalPlan,
): KeyFilterPlan | undefined {
  if (key.nullSafe || representationOf(key.probe.type) !== 'exact') return undefined;
  const columns = scannedOrigins(probe, sameValuesAs(key.probe));
  const buildId = sameValuesAs(key.build);
  const present = buildId === undefined ? estimateRows(build) : matchedDistinct(build, buildId);
  const share = present / Math.max(1, ...columns.map((id) => scannedDistinct(probe, id)));
  return share < WORTH_FILTERING && columns.length > 0 ? { key: position, columns, share } : undefined;
}

/** An inner join leaves a key no more values than the other side has. */
function matchedDistinct(plan: LogicalPlan, id: ColumnId): number {
  const own = estimateDistinct(plan, id);
  if (plan.kind !== 'join' || plan.type !== 'inner') return own;
  const [side, other] = columnIdsOf(plan.left).has(id) ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const pair = splitCondition(plan).keys.find((key) => sameValuesAs(key[side]) === id);
  const twin = pair && sameValuesAs(pair[other]);
  return Math.min(own, matchedDistinct(plan[side], id), twin === undefined ? own : matchedDistinct(plan[other], twin));
}

function scannedDistinct(plan: LogicalPlan, id: ColumnId): number {
  if (plan.kind === 'scan') return columnIdsOf(plan).has(id) ? estimateDistinct(plan, id) : 0;
  return inputsOf(plan).reduce((most, input) => Math.max(most, scannedDistinct(input, id)), 0);
}

const BYTES_PER_VALUE = 32;
/** How many times its estimate a build side has to fit into memory: the machine's, and a limit that was set. */
const [MACHINE_MARGIN, LIMIT_MARGIN] = [16, 1024];
/** No machine is so small that a build side of this size is in doubt. */
const SMALL_BYTES = 2 ** 24;

const hasUnknownSize: (plan: LogicalPlan) => boolean = perNode((plan) =>
  plan.kind === 'scan'
    ? plan.source.kind === 'stream' && plan.source.estimatedRows === undefined
    : inputsOf(plan).some(hasUnknownSize),
);

const roomOf = ({ growth, rowCount }: StoredTable): number => growth?.maxRows ?? rowCount;

/** Whether a plan surely gives no more rows than the one table in memory that it reads, and if so how many. */
function mostRows(plan: LogicalPlan): number {
  if (plan.kind === 'scan') return plan.source.kind === 'memory' ? roomOf(plan.source.current()) : Infinity;
  if (plan.kind === 'values') return plan.rows.length;
  const inputs = inputsOf(plan);
  return inputs.length === 1 && plan.kind !== 'unnest' ? Math.max(mostRows(inputs[0]), 1) : Infinity;
}

/** A join that is ready to spill is slower, so one is made ready only where its build side is in doubt. */
function mayOutgrowMemory(build: LogicalPlan, values: number, { memory, pagesEarly, generic }: PlanOptions): boolean {
  if (!memory?.canSpill || hasAtMostOneRow(build)) return false;
  if (pagesEarly || hasUnknownSize(build)) return true;
  const rowBytes = BYTES_PER_VALUE * (values + 1);
  const bytes = rowBytes * estimateRows(build);
  if (memory.limit === undefined) return bytes > SMALL_BYTES && bytes * MACHINE_MARGIN > memory.machine();
  return (
    generic === true ||
    (bytes * LIMIT_MARGIN > memory.limit && mostRows(build) * rowBytes * MACHINE_MARGIN > memory.limit)
  );
}
