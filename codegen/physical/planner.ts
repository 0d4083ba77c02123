import { sortBehind } from '../../src/optimizer/ordering.js';
import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { columnsOf, conjunctsOf, isVolatile, someExpr } from '../../src/plan/expr-tree.js';
import type { Aggregate, Branch, Field, Filter, Limit, LogicalPlan, Scan, Sort, Window } from '../../src/plan/plan.js';
import { columnIdsOf, expressionsOf, inputsOf } from '../../src/plan/plan-tree.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { scannedOrigins } from './join-keys.js';
import type {
  KeyFilterPlan,
  Needs,
  PhysicalBranch,
  PhysicalPlan,
  PhysicalScan,
  PhysicalWindow,
  PlanOptions,
} from './plan.js';
import { planJoin } from './plan-join.js';
import { rankLimitOf } from './rank-limit.js';
import { planTopScan } from './top-scan.js';

/** Over more rows than this, it pays to sort or partition an operator's input first, which all threads can do. */
const MANY_ROWS = 200_000;
const PLANNED_GROUPS_ROWS = 50_000;
/** With less memory than this for each row, a window's input may spill, and is then sorted in pages anyway. */
const ROOMY_ROW_BYTES = 512;

export function needsOf(exprs: readonly Expr[], others: Iterable<ColumnId> = []): Set<ColumnId> {
  const needs = new Set(others);
  for (const expr of exprs) for (const id of columnsOf(expr)) needs.add(id);
  return needs;
}

/** What the planning of a node knows of the plan around it. */
export interface Surroundings {
  readonly options: PlanOptions;
  /** The filters that the joins above pass down. */
  readonly keyFilters: readonly KeyFilterPlan[];
  /**
   * Whether the order of the rows is `unseen`, as they are all read before any goes on; is `open`, as it is the result's
   * and nothing has asked for one; or is `seen`, by a limit or a function.
   */
  readonly order: 'unseen' | 'open' | 'seen';
}

export function planPhysical(plan: LogicalPlan, options: PlanOptions): PhysicalPlan {
  return planNode(plan, columnIdsOf(plan), { options, keyFilters: [], order: 'open' });
}

export function planNode(node: LogicalPlan, needs: Needs, around: Surroundings): PhysicalPlan {
  const below = (
    input: LogicalPlan,
    exprs: readonly Expr[],
    passed: Needs = new Set(),
    order = around.order,
  ): PhysicalPlan => planNode(input, needsOf(exprs, passed), { ...around, order });
  switch (node.kind) {
    case 'scan':
      return planScan(node, undefined, needs, around);
    case 'values':
      return { kind: 'values', node, needs };
    case 'reference':
      return { kind: 'reference', node, needs };
    case 'filter': {
      const { input, predicate } = node;
      if (input.kind === 'scan') return planScan(input, node, needs, around);
      const read = needsOf([predicate], needs);
      const planned =
        input.kind === 'window'
          ? planWindow(input, read, around, predicate)
          : input.kind === 'join'
            ? planJoin(input, read, around, conjunctsOf(predicate))
            : planNode(input, read, around);
      return { kind: 'filter', node, needs, input: planned };
    }
    case 'project': {
      const exprs = node.columns.filter(({ field }) => needs.has(field.id)).map(({ expr }) => expr);
      return { kind: 'project', node, needs, input: below(node.input, exprs) };
    }
    case 'join':
      return planJoin(node, needs, around);
    case 'aggregate': {
      const aggregates = node.aggregates.filter(({ field }) => needs.has(field.id));
      const keepsOrder =
        node.aggregates.length === 0
          ? sortBehind(node.input) !== undefined
          : aggregates.some(({ expr }) => expr.fn.ordered && expr.orderBy.length === 0);
      const input = below(
        node.input,
        expressionsOf({ ...node, aggregates }),
        undefined,
        keepsOrder ? 'seen' : 'unseen',
      );
      const { memory, pagesEarly } = around.options;
      const partitionsInput =
        memory !== undefined &&
        !keepsOrder &&
        node.keys.length > 0 &&
        aggregates.some(({ expr }) => expr.fn.keepsValues) &&
        !node.keys.some(({ expr }) => isVolatile(expr)) &&
        (pagesEarly === true || estimateRows(node.input) > MANY_ROWS);
      const plannedGroups = keepsOrder || partitionsInput ? undefined : groupsToPlan(node, around);
      return { kind: 'aggregate', node, needs, input, aggregates, keepsOrder, partitionsInput, plannedGroups };
    }
    case 'window':
      return planWindow(node, needs, around);
    case 'sort': {
      const input = below(
        node.input,
        node.keys.map(({ expr }) => expr),
        needs,
        'unseen',
      );
      const sort = { kind: 'sort', node, needs, input, skip: undefined } as const;
      return around.options.analyze ? sort : planTopScan(sort);
    }
    case 'limit': {
      const input = below(node.input, [], needs, 'seen');
      if (input.kind === 'sort' && !around.options.analyze && isJustOffset(node, input.node))
        return { ...input, skip: node.skip };
      return { kind: 'limit', node, needs, input };
    }
    case 'unnest':
      return {
        kind: 'unnest',
        node,
        needs,
        input: below(
          node.input,
          node.lists.map(({ expr }) => expr),
          needs,
        ),
      };
    case 'union':
      return {
        kind: 'union',
        node,
        needs,
        branches: node.branches.map((branch) => planBranch(branch, node.fields, needs, around)),
      };
    case 'with': {
      const definition = below(node.definition, [], columnIdsOf(node.definition), 'seen');
      return { kind: 'with', node, needs, definition, input: planNode(node.input, needs, around) };
    }
    case 'recursive': {
      const [seed, step] = [node.seed, node.step].map((branch) =>
        planBranch(branch, node.fields, columnIdsOf(node), around),
      );
      return { kind: 'recursive', node, needs, seed, step };
    }
  }
}

const hasParameters = (plan: LogicalPlan): boolean =>
  expressionsOf(plan).some((expr) => someExpr(expr, ({ kind }) => kind === 'parameter')) ||
  inputsOf(plan).some(hasParameters);

/** The estimates know nothing of the key filters that joins pass down through it, and only guess what a parameter keeps. */
function groupsToPlan(node: Aggregate, { options, keyFilters }: Surroundings): number | undefined {
  if (!options.memory || (estimateRows(node.input) < PLANNED_GROUPS_ROWS && !options.allTablesLarge)) return undefined;
  if (hasParameters(node.input)) return 1;
  const origins = node.keys.flatMap(({ field }) => scannedOrigins(node, field.id));
  const filters = keyFilters.filter(({ columns }) => columns.some((id) => origins.includes(id)));
  return filters.reduce((groups, { share }) => groups * share, estimateRows(node));
}

/** Whether all that a limit does to the rows of the sort below it is to leave out a known number of the first. */
function isJustOffset({ skip, fetch }: Limit, sort: Sort): boolean {
  const countOf = (expr: Expr | undefined): number =>
    !expr
      ? Infinity
      : expr.kind === 'literal' && typeof expr.value === 'number' && expr.value >= 0
        ? expr.value
        : Number.NaN;
  return Number.isFinite(countOf(skip)) && countOf(sort.fetch) <= countOf(skip) + countOf(fetch);
}

function planScan(node: Scan, filter: Filter | undefined, needs: Needs, around: Surroundings): PhysicalScan {
  const ids = columnIdsOf(node);
  const keyFilters = around.keyFilters.filter(({ columns }) => columns.some((id) => ids.has(id)));
  return { kind: 'scan', node, needs, filter, keyFilters };
}

function planBranch(
  { plan, columns }: Branch,
  fields: readonly Field[],
  needs: Needs,
  around: Surroundings,
): PhysicalBranch {
  const feeds = fields.map(({ id }, index) => [id, columns[index]] as const).filter(([id]) => needs.has(id));
  return { plan: planNode(plan, new Set(feeds.map(([, source]) => source)), around), feeds };
}

/** `above` is a predicate on its rows: where that bounds a rank, rows that cannot pass need not be sorted. */
function planWindow(node: Window, needs: Needs, around: Surroundings, above?: Expr): PhysicalWindow {
  const functions = node.functions.filter(({ field }) => needs.has(field.id));
  const rankLimit = above && rankLimitOf({ ...node, functions }, above);
  const read = needsOf(expressionsOf({ ...node, functions }), needs);
  for (const { field } of node.functions) read.delete(field.id);
  const { memory, generic } = around.options;
  const isPresorted =
    node.partitionBy.length === 0 &&
    node.orderBy.length > 0 &&
    !rankLimit &&
    memory !== undefined &&
    !generic &&
    !node.orderBy.some(({ expr }) => isVolatile(expr)) &&
    estimateRows(node.input) > MANY_ROWS &&
    estimateRows(node.input) * ROOMY_ROW_BYTES < (memory.limit ?? Infinity);
  const input = planNode(isPresorted ? { kind: 'sort', input: node.input, keys: node.orderBy } : node.input, read, {
    ...around,
    order: 'seen',
  });
  return { kind: 'window', node, needs, input, functions, rankLimit };
}
