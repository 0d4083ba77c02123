import type { ColumnId, Expr } from '../expr.js';
import { columnsOf, conjunction, conjunctsOf } from '../expr-tree.js';
import type { Aggregate, Join, LogicalPlan, Scan } from '../plan.js';
import { perNode } from '../plan-tree.js';
import { definitionsOf, passedFrom, sharedPlanOf } from './definitions.js';
import { splitCondition } from './equalities.js';
import { estimateSelectivity } from './selectivity.js';

export { estimateSelectivity };

const UNKNOWN_ROWS = 10_000;
const ELEMENTS_PER_LIST = 5;
const RECURSION_ROUNDS = 10;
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
    byTable.set(table, Math.min(tableRows, (byTable.get(table) ?? 1) * size));
  }
  const combinations = [...byTable.values()].reduce((product, size) => Math.min(MOST_ROWS, product * size), 1);
  return Math.min(combinations, estimateRows(input));
}

/** Without statistics, a join is taken to follow a foreign key into the smaller table. */
function sharedSize(a: Domain, b: Domain): number {
  if (!a.guessed && !b.guessed) return Math.max(a.size, b.size);
  return a.tableRows < b.tableRows ? a.size : b.size;
}

/** The number of different keys that two sides are matched by: a pair of rows matches once in so many times. */
export function keySpace(pairs: readonly (readonly [Domain, Domain])[]): number {
  let space = 1;
  const counted = new Set<readonly [Domain, Domain]>();
  for (const pair of pairs) {
    if (counted.has(pair)) continue;
    const [left, right] = pair;
    let [product, largest] = [1, 1];
    for (const other of pairs) {
      if (other[0].table !== left.table || other[1].table !== right.table) continue;
      const size = sharedSize(other[0], other[1]);
      product *= size;
      largest = Math.max(largest, size);
      counted.add(other);
    }
    // The columns of a composite key go together: there are no more combinations than rows in the table that it is of.
    space *= Math.max(largest, Math.min(product, left.tableRows, right.tableRows));
  }
  return Math.min(MOST_ROWS, space);
}

/** For each left row of a join: how many right rows it matches, and how likely it is to match any. */
export function estimateMatches(join: Join): { readonly matches: number; readonly share: number } {
  const { keys, residual } = splitCondition(join);
  const pairs = keys.map(({ left, right }) => [domainOf(join.left, left), domainOf(join.right, right)] as const);
  const space = keySpace(pairs);
  const passing = residual.length > 0 ? estimateSelectivity(conjunction(residual), join) : 1;
  const matches = (estimateRows(join.right) / space) * passing;
  const covered = pairs.reduce((share, [left, right]) => share * Math.min(1, right.size / sharedSize(left, right)), 1);
  return { matches, share: Math.min(matches, covered) };
}

/** The rows that a join gives for each of its left rows. */
export function estimateFanOut(join: Join): number {
  if (join.type === 'mark' || join.type === 'single') return 1;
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
  const largest = expr.type.kind === 'boolean' ? 2 : Infinity;
  const base = domains.length === 1 ? domains[0] : ownDomain(plan);
  return { ...base, size: Math.min(size, largest, base.tableRows) };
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
      return { ...domain, size: Math.max(1, domain.size * estimateSelectivity(conjunction(own), plan.input)) };
    }
    case 'project':
    case 'aggregate': {
      const definition = definitionsOf(plan).get(id);
      return definition ? domainOf(plan.input, definition) : ownDomain(plan);
    }
    case 'union': {
      const index = plan.fields.findIndex((field) => field.id === id);
      const sizes =
        index < 0 ? [] : plan.branches.map((branch) => estimateDistinct(branch.plan, branch.columns[index]));
      return { ...ownDomain(plan), size: sizes.reduce((sum, size) => sum + size, 0) || 1 };
    }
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

function scanDomain(scan: Scan, id: ColumnId): Domain {
  const whole = ownDomain(scan);
  const column = scan.columns.find(({ field }) => field.id === id);
  if (!column) return whole;
  if (scan.source.kind !== 'memory') {
    const facts = scan.source.kind === 'stream' ? scan.source.facts?.(column.position) : undefined;
    const span = (facts?.max ?? Infinity) - (facts?.min ?? 0) + 1;
    const size = Math.max(1, Math.min(whole.size, span, facts?.distinctCount ?? Infinity));
    return { ...whole, size, guessed: facts?.distinctCount === undefined && size > whole.size / 2 };
  }
  return { ...whole, size: Math.max(1, scan.source.current().facts(column.position).distinctCount) };
}
