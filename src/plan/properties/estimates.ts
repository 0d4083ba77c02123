import type { ColumnId, Expr } from '../expr.js';
import { columnsOf, conjunction, conjunctsOf } from '../expr-tree.js';
import type { Aggregate, Join, LogicalPlan, Scan, Union } from '../plan.js';
import { perNode } from '../plan-tree.js';
import { definitionsOf, factsAt, originOf, type PlanColumn, passedFrom, sharedPlanOf } from './definitions.js';
import { splitCondition } from './equalities.js';
import { estimateSelectivity } from './selectivity.js';

export { estimateSelectivity };

const UNKNOWN_ROWS = 10_000;
const ELEMENTS_PER_LIST = 5;
const RECURSION_ROUNDS = 10;
/** A range says where a column's values lie only if they take up this much of it. */
const LEAST_DENSITY = 1 / 16;
/** A key is far wider than another if the other's range covers no more of it than this. */
const NARROW_SHARE = 1 / 4;
/** Keeps products of many tables finite. */
export const MOST_ROWS = 1e100;

/** The set from which a column's values are drawn. Filters on other columns thin the rows out, and leave it as it is. */
export interface Domain {
  readonly size: number;
  /** The table that it belongs to, and that table's rows. */
  readonly table: LogicalPlan;
  readonly tableRows: number;
  /** Nothing is known of the column, so `size` is only a bound. */
  readonly guessed?: boolean;
  /** Its least and greatest value, unless a filter has looked at the column. */
  readonly range?: { readonly min: number; readonly max: number };
}

/** At least 1, so that estimates can be divided by. */
export const estimateRows: (plan: LogicalPlan) => number = perNode((plan) =>
  Math.min(MOST_ROWS, Math.max(1, countRows(plan))),
);

function countRows(plan: LogicalPlan): number {
  switch (plan.kind) {
    case 'scan':
      if (plan.source.kind === 'memory') return plan.source.current().rowCount;
      return (plan.source.kind === 'stream' ? plan.source.estimatedRows : undefined) ?? UNKNOWN_ROWS;
    case 'values':
      return plan.rows.length;
    case 'filter':
      return estimateRows(plan.input) * estimateSelectivity(plan.predicate, plan.input);
    case 'join':
      return countJoined(plan);
    case 'aggregate':
      return countGroups(plan);
    case 'sort':
    case 'limit': {
      const fetch = plan.fetch?.kind === 'literal' ? plan.fetch.value : null;
      return Math.min(estimateRows(plan.input), fetch === null ? Infinity : Number(fetch));
    }
    case 'union':
      return plan.branches.reduce((rows, branch) => rows + estimateRows(branch.plan), 0);
    case 'unnest':
      return estimateRows(plan.input) * ELEMENTS_PER_LIST;
    case 'recursive':
      return estimateRows(plan.seed.plan) + estimateRows(plan.step.plan) * RECURSION_ROUNDS;
    case 'reference': {
      const shared = sharedPlanOf(plan);
      return shared ? estimateRows(shared) : RECURSION_ROUNDS;
    }
    default:
      return estimateRows(plan.input);
  }
}

function countGroups({ input, keys }: Aggregate): number {
  const byTable = new Map<LogicalPlan, number>();
  for (const { expr } of keys) {
    const { size, table, tableRows } = domainOf(input, expr);
    const rows = Math.min(tableRows, expr.kind === 'column' ? fewestRows({ plan: input, id: expr.id }) : Infinity);
    byTable.set(table, Math.min(rows, (byTable.get(table) ?? 1) * size));
  }
  const combinations = [...byTable.values()].reduce((product, size) => Math.min(MOST_ROWS, product * size), 1);
  return Math.min(combinations, estimateRows(input));
}

/** The fewest rows of any node that a column comes through. */
function fewestRows({ plan, id }: PlanColumn): number {
  const below = passedFrom(plan, id);
  return Math.min(estimateRows(plan), below ? fewestRows(below) : Infinity);
}

/**
 * A calendar is far longer than the time that the facts cover, and queries ask for days that have facts. So the rows
 * that a filter leaves of a far wider key are taken to lie within the narrow one, unless they are too many for that.
 */
function sizeWithin(wide: Domain, rows: number, narrow: Domain): number | undefined {
  if (!wide.range || !narrow.range) return undefined;
  const span = wide.range.max - wide.range.min + 1;
  const share = (Math.min(wide.range.max, narrow.range.max) - Math.max(wide.range.min, narrow.range.min) + 1) / span;
  if (!(share > 0 && share <= NARROW_SHARE && wide.size >= span * LEAST_DENSITY)) return undefined;
  const inside = wide.size * share;
  return Math.max(narrow.size, Math.min(wide.size, inside * Math.max(1, rows / inside) ** 3));
}

/**
 * The number of different values that two keys are drawn from, given the rows of their sides. Without statistics, a
 * join is taken to follow a foreign key into the smaller table.
 */
export function sharedSize(a: Domain, aRows: number, b: Domain, bRows: number): number {
  const within = sizeWithin(a, aRows, b) ?? sizeWithin(b, bRows, a);
  if (within !== undefined) return within;
  const known = Math.max(a.guessed ? 0 : a.size, b.guessed ? 0 : b.size);
  return a.guessed || b.guessed ? Math.max(known, a.tableRows < b.tableRows ? a.size : b.size) : known;
}

/**
 * The number of different keys that two sides are matched by: a pair of rows matches once in so many times.
 * The keys of `left` and `right` pair up by their positions.
 */
export function keySpace(
  left: readonly Domain[],
  leftRows: number,
  right: readonly Domain[],
  rightRows: number,
): number {
  let space = 1;
  for (let first = 0; first < left.length; first++) {
    let product = 1;
    let largest = 1;
    for (let other = 0; other < left.length; other++) {
      if (left[other].table !== left[first].table || right[other].table !== right[first].table) continue;
      // The keys of one pair of tables are counted together, with the first of them.
      if (other < first) break;
      const size = sharedSize(left[other], leftRows, right[other], rightRows);
      product *= size;
      largest = Math.max(largest, size);
    }
    // The columns of a composite key go together: there are no more combinations than rows in the table that it is of.
    space *= Math.max(largest, Math.min(product, left[first].tableRows, right[first].tableRows));
  }
  return Math.min(MOST_ROWS, space);
}

/** For each left row of a join: how many right rows it matches, and how likely it is to match any. */
export function estimateMatches(join: Join): { readonly matches: number; readonly share: number } {
  const { keys, residual } = splitCondition(join);
  const left = keys.map((key) => domainOf(join.left, key.left));
  const right = keys.map((key) => domainOf(join.right, key.right));
  const [leftRows, rightRows] = [estimateRows(join.left), estimateRows(join.right)];
  const passing = residual.length > 0 ? estimateSelectivity(conjunction(residual), join) : 1;
  const matches = (rightRows / keySpace(left, leftRows, right, rightRows)) * passing;
  const covered = right.reduce(
    (share, domain, key) => share * Math.min(1, domain.size / sharedSize(left[key], leftRows, domain, rightRows)),
    1,
  );
  return { matches, share: Math.min(matches, covered) };
}

/** The rows that a join gives for each of its left rows. */
export function estimateFanOut(join: Join): number {
  if (join.type === 'mark' || join.type === 'single' || join.type === 'nearest') return 1;
  const { matches, share } = estimateMatches(join);
  if (join.type === 'inner') return matches;
  if (join.type === 'semi') return share;
  // An anti join is written because some rows are expected to lack a match.
  return join.type === 'anti' ? Math.max(0.1, 1 - share) : matches + 1 - share;
}

function countJoined(join: Join): number {
  const rows = estimateRows(join.left) * estimateFanOut(join);
  return join.type === 'full' ? Math.max(rows, estimateRows(join.right)) : rows;
}

/** How many different values a column has. */
export function estimateDistinct(plan: LogicalPlan, columnId: ColumnId): number {
  return Math.min(columnDomain(plan, columnId).size, estimateRows(plan));
}

export function domainOf(plan: LogicalPlan, expr: Expr): Domain {
  if (expr.kind === 'column') return columnDomain(plan, expr.id);
  const domains = [...columnsOf(expr)].map((id) => columnDomain(plan, id));
  const size = domains.reduce((product, domain) => product * domain.size, 1);
  const base = domains.length === 1 ? domains[0] : ownDomain(plan);
  const range =
    expr.kind === 'cast' && expr.type.kind === 'int' && expr.operand.type.kind === 'int' ? base.range : undefined;
  return { ...base, size: Math.min(size, mostValuesOf(expr), base.tableRows), range };
}

function mostValuesOf(expr: Expr): number {
  if (expr.type.kind === 'boolean') return 2;
  const divisor = expr.kind === 'call' && expr.fn.name === '%' && expr.type.kind === 'int' && expr.args[1];
  return (divisor && divisor.kind === 'literal' && Math.abs(Number(divisor.value))) || Infinity;
}

function ownDomain(plan: LogicalPlan): Domain {
  const rows = estimateRows(plan);
  return { size: rows, table: plan, tableRows: rows };
}

const knownDomains = perNode(() => new Map<ColumnId, Domain>());

function columnDomain(plan: LogicalPlan, id: ColumnId): Domain {
  const known = knownDomains(plan);
  let domain = known.get(id);
  if (!domain) {
    domain = deriveDomain(plan, id);
    known.set(id, domain);
  }
  return domain;
}

function deriveDomain(plan: LogicalPlan, id: ColumnId): Domain {
  switch (plan.kind) {
    case 'scan':
      return scanDomain(plan, id);
    case 'filter': {
      const domain = columnDomain(plan.input, id);
      const own = conjunctsOf(plan.predicate).filter((part) => columnsOf(part).size === 1 && columnsOf(part).has(id));
      if (own.length === 0) return domain;
      const size = Math.max(1, domain.size * estimateSelectivity(conjunction(own), plan.input));
      return { ...domain, size, range: undefined };
    }
    case 'project':
    case 'aggregate': {
      const definition = definitionsOf(plan).get(id);
      return definition ? domainOf(plan.input, definition) : ownDomain(plan);
    }
    case 'union':
      return unionDomain(plan, id);
    case 'reference': {
      const shared = sharedPlanOf(plan);
      const column = plan.columns.find(({ field }) => field.id === id);
      return shared && column ? { ...columnDomain(shared, column.source), table: plan } : ownDomain(plan);
    }
    default: {
      const below = passedFrom(plan, id);
      return below ? columnDomain(below.plan, below.id) : ownDomain(plan);
    }
  }
}

/** Branches whose ranges overlap, or that read the same table's column, are taken to share their values. */
function unionDomain(union: Union, id: ColumnId): Domain {
  const index = union.fields.findIndex((field) => field.id === id);
  if (index < 0) return { ...ownDomain(union), size: 1 };
  const ranges = union.branches.map(({ plan, columns }) => columnDomain(plan, columns[index]).range);
  const origins = union.branches.map(({ plan, columns }) => originOf(plan, columns[index]));
  const sizes = union.branches.map(({ plan, columns }) => estimateDistinct(plan, columns[index]));
  const range = ranges.reduce((a, b) => a && b && { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) });
  const [first] = origins;
  const isOneColumn =
    first && origins.every((origin) => origin?.scan.source === first.scan.source && origin.position === first.position);
  const size = sizes.reduce((all, part) => (isOneColumn ? Math.max(all, part) : all + part), 0);
  return {
    ...ownDomain(union),
    size: Math.max(1, Math.min(size, range ? range.max - range.min + 1 : Infinity)),
    range,
  };
}

function scanDomain(scan: Scan, id: ColumnId): Domain {
  const whole = ownDomain(scan);
  const column = scan.columns.find(({ field }) => field.id === id);
  if (!column) return whole;
  const facts = factsAt({ scan, position: column.position });
  const [min, max] = [facts?.min ?? Infinity, facts?.max ?? -Infinity];
  const range = min <= max && column.field.type.kind !== 'float' ? { min, max } : undefined;
  if (scan.source.kind === 'memory') return { ...whole, size: Math.max(1, facts?.distinctCount ?? 1), range };
  const span = range ? range.max - range.min + 1 : Infinity;
  const size = Math.max(1, Math.min(whole.size, span, facts?.distinctCount ?? Infinity));
  // As many values as rows fit the range: the column numbers the rows.
  const isKnown = facts?.distinctCount !== undefined || size <= whole.size / 2 || span === whole.size;
  return { ...whole, size, range, guessed: !isKnown };
}
